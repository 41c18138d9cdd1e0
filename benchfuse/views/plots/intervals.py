"""Figures of single points: their intervals, and their degrees of equivalence."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import count
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...points import Interval
from ...results import Outcome
from ...rounding import Precision, exact, with_unit
from ...units import takes_prefix
from ..text import labels
from ..text.axis import Axis
from ..text.point import standing
from . import canvas
from .canvas import ACCENT, ALARM, GREY, axis_label, label, scaled_unit

_MOST_NAMES = 60


def quote_label(outcomes: Sequence[Outcome]) -> str:
    """With where it comes from, if that is the same at every point."""
    bases = {labels.basis_of(each) for each in outcomes if each.quote}
    return f"{labels.QUOTE} ({bases.pop()})" if len(bases) == 1 else labels.QUOTE


def _name_rows(axes: Axes, names: Sequence[str]) -> None:
    places = range(0, len(names), math.ceil(len(names) / _MOST_NAMES))
    axes.set_yticks(places, [label(names[place]) for place in places])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0, pad=7)
    axes.xaxis.set_major_locator(MaxNLocator(5))


def _bar(
    axes: Axes, each: Interval, *, row: int, axis: Axis, at: Callable[[float], float], word: str
) -> None:
    """An interval, with an arrowhead wherever it runs off the axis. `word` is its standing."""
    ends = each.x - each.w, each.x, each.x + each.w
    colour = ALARM if word == "disagrees" else "#555555"
    low, middle, high = (at(min(max(end, axis.low), axis.high)) for end in ends)
    axes.plot([low, high], [row, row], "--" if word else "-", color=colour, linewidth=1.3)
    for end, place in ((ends[0], low), (ends[2], high)):
        marker = "<" if end < axis.low else ">" if end > axis.high else "|"
        axes.plot(place, row, marker, color=colour, markersize=5, clip_on=False)
    if axis.low <= ends[1] <= axis.high:
        axes.plot(middle, row, "o", color=colour, markersize=3)


def _panel(axes: Axes, outcome: Outcome, name: str) -> None:
    axes.set_title(label(name), loc="left")
    axis, point, bounds = Axis.of(outcome), outcome.point, outcome.bounds
    if axis is None:
        axes.text(0.5, 0.5, "no usable reading", ha="center", transform=axes.transAxes)
        axes.set_axis_off()
        return
    width, unit = axis.high - axis.low, outcome.unit
    origin = Precision.of(axis.high, width, 1).value((axis.low + axis.high) / 2)
    nominal = None if point.nominal is None else float(point.nominal)
    if nominal is not None and axis.low - width < nominal < axis.high + width:
        axis = Axis(min(axis.low, nominal - width / 20), max(axis.high, nominal + width / 20))
        origin = f"{nominal:.10g}"
    scale, scaled = scaled_unit(width / 2, unit)

    def at(value: float) -> float:
        return (value - float(origin)) / scale

    if bounds:
        axes.axvspan(at(bounds.low), at(bounds.high), color=GREY, linewidth=0.5, label="Bounds")
    if nominal is not None and axis.low <= nominal <= axis.high:
        axes.axvline(at(nominal), color="black", linestyle=":", linewidth=1, label="Nominal")
    names = []
    for row, each in enumerate(point.intervals):
        word = standing(each, outcome)
        names.append(each.name)
        if each.usable:
            _bar(axes, each, row=row, axis=axis, at=at, word=word)
        else:
            axes.text(at(axis.low), row, f" {word}", va="center", style="italic")
    others = map(canvas.series, count())
    for title, value in labels.shown(outcome).items():
        if value.value is None:
            continue
        style = canvas.QUOTE if value is outcome.quote else next(others)
        spread = labels.own_spread(outcome, value) / scale
        axes.errorbar(at(value.value), len(names), xerr=spread, **style)
        quotable = value.kind not in ("resolution", "margin")
        names.append(title if quotable else f"{title} *")
        if not quotable:
            axes.plot([], [], " ", label="* its ± is no uncertainty")
    if outcome.disagreeing:
        axes.plot([], [], "--", color=ALARM, label="Disagrees")
    _name_rows(axes, names)
    axes.set_xlim(at(axis.low), at(axis.high))
    start = exact(Decimal(origin), unit) if takes_prefix(unit) else with_unit(origin, unit)
    axes.set_xlabel(axis_label(f"Difference from {start}", scaled))


def intervals(outcomes: Sequence[Outcome], names: Sequence[str]) -> Figure:
    """A panel for each point, zoomed to its bounds."""
    lines = max(len(each.point.intervals) + len(labels.shown(each)) for each in outcomes)
    figure, panels = canvas.two_abreast(len(outcomes), 0.95 + 0.15 * min(lines, _MOST_NAMES))
    panels[0].plot([], [], label=quote_label(outcomes), **canvas.QUOTE)
    for axes, outcome, name in zip(panels, outcomes, names, strict=True):
        _panel(axes, outcome, name)
    canvas.key_below(figure, panels, 3)
    return figure


def equivalence(outcome: Outcome) -> Figure:
    """d ± U for each input, and En beside it, which a thousandfold spread in U does not hide."""
    found = outcome.equivalences
    height = 1 + 0.16 * min(len(found), _MOST_NAMES)
    figure, (left, right) = canvas.sheet(height, 1, 2, sharey=True, width_ratios=(2, 1))
    scale, scaled = scaled_unit(max(abs(each.d) + each.expanded for each in found), outcome.unit)
    for row, each in enumerate(found):
        colour = ALARM if each.outlying else ACCENT
        face = colour if each.member else "white"
        style: dict[str, Any] = {"color": colour, "markersize": 4, "markerfacecolor": face}
        left.errorbar(each.d / scale, row, xerr=each.expanded / scale, fmt="o", capsize=2, **style)
        right.plot(each.en or 0, row, "o", **style)
    left.axvline(0, color="black", linewidth=0.8)
    right.axvspan(-1, 1, color=GREY, linewidth=0)
    _name_rows(left, [each.name for each in found])
    left.set_xlabel(axis_label("d ± U", scaled))
    right.set_xlabel("En")
    right.tick_params(axis="y", length=0)
    return figure
