"""Figures of single points: their intervals, and their degrees of equivalence."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...results import Outcome
from ...rounding import PREFIXES, Precision, exact, prefix, with_unit
from ..text import labels
from ..text.axis import Axis
from ..text.point import standing
from .canvas import ACCENT, ALARM, GREY, key_below, label, series, sheet

_MOST_NAMES = 60


def scaled_unit(size: float, unit: str) -> tuple[float, str]:
    """A power of a thousand that suits numbers of this size, and what to call it."""
    power = 3 * math.floor(math.log10(size) / 3) if size > 0 else 0
    if unit in ("V", "A", "Ω") and power in PREFIXES:
        return 10.0**power, PREFIXES[power] + unit
    if power > 0 and (found := prefix(size, unit)) and found[0] == power:
        return 10.0**power, found[1]
    return 10.0**power, " ".join(filter(None, (f"1e{power}" * bool(power), unit)))


def _name_rows(axes: Axes, names: Sequence[str]) -> None:
    places = range(0, len(names), -(-len(names) // _MOST_NAMES))
    axes.set_yticks(places, [label(names[place]) for place in places])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0, pad=7)
    axes.xaxis.set_major_locator(MaxNLocator(5))


def _bar(
    axes: Axes,
    row: int,
    ends: tuple[float, float, float],
    axis: Axis,
    at: Callable[[float], float],
    colour: str,
    dashed: bool,
) -> None:
    """An interval, with an arrowhead wherever it runs off the axis."""
    low, middle, high = (at(min(max(each, axis.low), axis.high)) for each in ends)
    axes.plot([low, high], [row, row], "--" if dashed else "-", color=colour, linewidth=1.3)
    for end, place in ((ends[0], low), (ends[2], high)):
        marker = "<" if end < axis.low else ">" if end > axis.high else "|"
        axes.plot(place, row, marker, color=colour, markersize=5, clip_on=False)
    if axis.low <= ends[1] <= axis.high:
        axes.plot(middle, row, "o", color=colour, markersize=3)


def _panel(axes: Axes, outcome: Outcome, name: str, unit: str) -> None:
    axes.set_title(label(name), loc="left")
    axis, point, bounds = Axis.of(outcome), outcome.point, outcome.bounds
    if axis is None:
        axes.text(0.5, 0.5, "no usable reading", ha="center", transform=axes.transAxes)
        axes.set_axis_off()
        return
    width, unit = axis.high - axis.low, labels.unit_of(point, unit)
    origin = Precision.of(axis.high, width, 1).value((axis.low + axis.high) / 2)
    nominal = None if point.nominal is None else float(point.nominal)
    if nominal is not None and axis.low - width < nominal < axis.high + width:
        axis, origin = (
            Axis(min(axis.low, nominal - width / 20), max(axis.high, nominal + width / 20)),
            f"{nominal:.10g}",
        )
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
            colour = ALARM if word == "disagrees" else "#333333"
            _bar(
                axes, row, (each.x - each.w, each.x, each.x + each.w), axis, at, colour, bool(word)
            )
        else:
            axes.text(at(axis.low), row, f" {word}", va="center", style="italic")
    for number, (method, value) in enumerate(outcome.shown.items()):
        if value.value is not None:
            style = series(number)
            style.update(linestyle="none", color=ACCENT, elinewidth=2)
            axes.errorbar(
                at(value.value), len(names), xerr=(value.uncertainty or 0) / scale, **style
            )
            names.append(labels.title(method) + " *" * (value.kind in ("resolution", "margin")))
    if any(name.endswith(" *") for name in names[len(point.intervals) :]):
        axes.plot([], [], " ", label="* its ± is no uncertainty")
    if outcome.disagreeing:
        axes.plot([], [], "--", color=ALARM, label="Disagrees")
    _name_rows(axes, names)
    axes.set_xlim(at(axis.low), at(axis.high))
    start = origin if point.measurand.unit == "V" else exact(Decimal(origin), unit)
    axes.set_xlabel(f"Difference from {with_unit(start, unit)}" + f", in {scaled}" * bool(scaled))


def intervals(outcomes: Sequence[Outcome], names: Sequence[str], unit: str) -> Figure:
    """A panel for each point, zoomed to its bounds."""
    columns = min(len(outcomes), 2)
    rows = -(-len(outcomes) // columns)
    lines = min(max(len(each.point.intervals) + len(each.shown) for each in outcomes), _MOST_NAMES)
    figure, panels = sheet(rows * (0.95 + 0.15 * lines) + 0.45, rows, columns)
    for axes, outcome, name in zip(panels, outcomes, names, strict=False):
        _panel(axes, outcome, name, unit)
    for axes in panels[len(outcomes) :]:
        axes.set_axis_off()
    key_below(figure, panels)
    return figure


def equivalence(outcome: Outcome, unit: str) -> Figure:
    """d ± U for each input, and En beside it, which a thousandfold spread in U does not hide."""
    found, unit = outcome.equivalences, labels.unit_of(outcome.point, unit)
    figure, (left, right) = sheet(
        1 + 0.16 * min(len(found), _MOST_NAMES), 1, 2, sharey=True, width_ratios=(2, 1)
    )
    scale, scaled = scaled_unit(max(abs(each.d) + each.expanded for each in found), unit)
    for row, each in enumerate(found):
        colour = ALARM if abs(each.en or 0) > 1 else ACCENT
        style = {
            "color": colour,
            "markersize": 4,
            "markerfacecolor": colour if each.member else "white",
        }
        left.errorbar(each.d / scale, row, xerr=each.expanded / scale, fmt="o", capsize=2, **style)  # type: ignore[arg-type]
        right.plot(each.en or 0, row, "o", **style)  # type: ignore[arg-type]
    left.axvline(0, color="black", linewidth=0.8)
    right.axvspan(-1, 1, color=GREY, linewidth=0)
    _name_rows(left, [each.name for each in found])
    left.set_xlabel("d ± U" + f", in {scaled}" * bool(scaled))
    right.set_xlabel("En")
    right.tick_params(axis="y", length=0)
    return figure
