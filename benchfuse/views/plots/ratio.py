"""The figure of a divider's ratio."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...analysis.divider import Ratio
from ...rounding import Precision
from .canvas import ACCENT, ALARM, GREY, axis_label, key_below, scaled_unit, sheet


def possibility(found: Ratio) -> Figure:
    """A ratio's internal and external possibility distributions."""
    figure, (axes,) = sheet(3.4)
    alphas = np.geomspace(0.003, 1, 120)
    low, high = np.array([found.variable.external(alpha) for alpha in alphas]).T
    origin = Precision.of(found.value, high[0] - low[0]).value(found.value)
    scale, scaled = scaled_unit((high[0] - low[0]) / 2, "")

    def at(values: Sequence[float]) -> list[float]:
        return [(each - float(origin)) / scale for each in values]

    axes.plot(at([*low, *high[::-1]]), [*alphas, *alphas[::-1]], color=ACCENT, label="External")
    axes.fill_between(at(found.internal), 0, 1, color=GREY, label="Internal")
    level = f"{100 * (1 - found.alpha):g} %"
    axes.plot(at(found.gum), [found.alpha] * 2, "|--", color="black", label=f"GUM, {level}")
    if len(found.pairings) > 1:
        marks = at([each.value for each in found.pairings])
        heights = [0.5] * len(marks)
        axes.plot(marks, heights, "|", color="#444444", markersize=9, label="Pairings of meters")
    if found.reference:
        (place,) = at([found.reference.value])
        axes.axvline(place, color=ALARM, linestyle=":", label="Reference ratio")
    axes.xaxis.set_major_locator(MaxNLocator(8))
    axes.set(ylabel="Possibility α", ylim=(0, 1.05))
    axes.set_xlabel(axis_label(f"Difference from the ratio {origin}", scaled))
    axes.set_title(f"Input {found.input.x:g} V", loc="left")
    key_below(figure, [axes])
    return figure
