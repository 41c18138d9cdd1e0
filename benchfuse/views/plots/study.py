"""The figure of a Monte Carlo study."""

from matplotlib.figure import Figure

from ...analysis.montecarlo import Study
from ..text import labels
from .canvas import QUOTE, axis_label, key_below, name_ticks, series, sheet


def deviations(found: Study) -> Figure:
    """The sorted deviations of each method, and IF&PA's by grid size."""
    figure, panels = sheet(3.8, 1, 2, width_ratios=(2, 1)) if found.grids else sheet(3.8)
    axes = panels[0]
    axes.plot(*zip(*found.quote.curve, strict=True), label=labels.QUOTE, markevery=20, **QUOTE)
    for number, each in enumerate(found.methods):
        title = labels.title(each.method)
        axes.plot(*zip(*each.curve, strict=True), label=title, markevery=20, **series(number))
    what = axis_label("Deviation from the truth", found.unit and f"{found.unit}s")
    axes.set(xlabel="Probability of not exceeding it", ylabel=what, ylim=(0, None))
    axes.set_title(f"{found.scenario}: {found.trials} trials of {found.inputs} inputs", loc="left")
    if found.grids:
        deviations = [each.deviations[0.95] for each in found.grids]
        panels[1].plot(deviations, **series(0))
        name_ticks(panels[1], [str(each.grid) for each in found.grids], 6)
        panels[1].set(xlabel="Grid size", ylim=(0, 1.08 * max(deviations) or 1))
        panels[1].set_title("IF&PA at P = 0.95", loc="left")
    key_below(figure, panels, 4)
    return figure
