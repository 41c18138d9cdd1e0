"""Figures over time: a log with its Allan deviation, and a live session."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...analysis.logs import Course, Summary
from ...analysis.trend import Trend
from ...errors import InputError
from ...functions import Measurand
from ...fusion.inputs import Floats
from ...rounding import Precision, prefix
from ..text import labels, logs
from . import canvas
from .canvas import GREY, QUOTE, axis_label, scaled_unit, series

_MOST_DRAWN = 600
_MOST_PANELS = 8
_PALE = ("#8c8c8c", "#c4c4c4")
_Styled = tuple[str, Course, dict[str, Any]]
"""A course, with its title and how to draw it."""


def _thinned(course: Course) -> tuple[Floats, ...]:
    """Time, mean, least and most of each stretch, so that no spike is lost."""
    order = np.argsort(course.seconds, kind="stable")
    starts = np.unique(np.linspace(0, len(order), _MOST_DRAWN, endpoint=False).astype(int))
    seconds, values = course.seconds[order], course.values[order] - course.values[0]
    means = np.add.reduceat(values, starts) / np.diff(starts, append=len(order))
    figures = (means, np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts))
    return seconds[starts], *(each + course.values[0] for each in figures)


def _time_unit(seconds: float) -> tuple[int, str]:
    units = ((86_400, "days"), (3600, "h"), (60, "min"))
    return next((each for each in units if seconds > 3 * each[0]), (1, "s"))


def _styled(found: Summary, meters: list[Course], fused: list[Course]) -> Iterator[_Styled]:
    """The methods beside the quote are pale: IF&PA steps with its grid, and would hide the rest."""
    for number, each in enumerate(fused):
        pale = {"color": _PALE[number % 2], "linestyle": series(number)["linestyle"], "zorder": 1}
        style = QUOTE | {"linewidth": 1.3, "zorder": 3} if each.quoted else pale
        yield logs.method_name(found, each), each, {"linewidth": 0.7, **style, "marker": ""}
    for number, each in enumerate(meters):
        yield canvas.label(each.name), each, series(number) | {"linestyle": "-"}


def _trend(axes: Axes, styled: list[_Styled], unit: str, timed: bool) -> None:
    longest = max(float(np.nanmax(np.abs(each.seconds), initial=0)) for _, each, _ in styled)
    per, name = _time_unit(longest if timed else 0)
    scale, scaled = scaled_unit(max(float(np.ptp(e.values)) for _, e, _ in styled) or 1, unit)
    for title, each, style in styled:
        seconds, mean, least, most = _thinned(each)
        style["markevery"] = len(mean) // 8 + 1
        shown = f"{title}, mean {Precision.of(each.mean, each.scatter).value(each.mean)}"
        axes.plot(seconds / per, (mean - each.mean) / scale, label=shown, **style)
        low, high = ((end - each.mean) / scale for end in (least, most))
        axes.fill_between(seconds / per, low, high, color=style["color"], alpha=0.15, linewidth=0)
    axes.set_ylabel(axis_label("From its own mean", scaled))
    axes.set_xlabel(f"Time from the first reading, {name}" if timed else "Point")


def _allan(axes: Axes, meters: list[Course], unit: str, timed: bool) -> None:
    curves = [each.allan() for each in meters]
    largest = max((float(deviations.max(initial=0)) for _, deviations in curves), default=0)
    if not largest:
        axes.set_axis_off()
        return
    scale, scaled = scaled_unit(largest, unit)
    for number, (taus, deviations) in enumerate(curves):
        axes.plot(taus, np.where(deviations > 0, deviations, np.nan) / scale, **series(number))
    canvas.logarithmic(axes, "xy")
    axes.set_ylabel(axis_label("Allan deviation", scaled))
    axes.set_xlabel("Averaging time, s" if timed else "Readings averaged")


def log(found: Summary, part: slice = slice(_MOST_PANELS)) -> Figure:
    """For each function and set-point, the readings over time beside their Allan deviation."""
    groups = list(logs.groups(found))[part]
    if not groups:
        raise InputError("there is no reading to plot")
    figure, panels = canvas.sheet(0.7 + 2.9 * len(groups), len(groups), 2, width_ratios=(5, 3))
    for row, (title, meters, fused) in enumerate(groups):
        unit, timed = found.unit(meters[0].measurand), found.log.times is not None
        _trend(panels[2 * row], list(_styled(found, meters, fused)), unit, timed)
        _allan(panels[2 * row + 1], meters, unit, timed)
        panels[2 * row].set_title(title, loc="left")
    canvas.key_below(figure, panels, 3)
    return figure


def live(found: Trend) -> Figure:
    """The reference value and its bounds over time, and the means of the methods beside it."""
    valued = [each for each in found.samples if np.isfinite(each[2])] or found.samples
    places = list(dict.fromkeys(each[0] for each in valued)) or [(Measurand(), None)]
    figure, panels = canvas.sheet(0.6 + 2.5 * len(places), len(places), sharex=True)
    per, name = _time_unit(found.seconds)
    beside = [each for each in found.stretches.values() if not each.quoted]
    for axes, (of, node) in zip(panels, places, strict=True):
        rows = np.array([e[1:] for e in found.samples if e[0] == (of, node)]).reshape(-1, 4)
        size = float(np.nan_to_num(np.abs(rows[:, 1])).max(initial=0))
        power, unit = prefix(size, of.unit) or (0, of.unit)
        rows[:, 1:] /= 10.0**power
        seconds, value, low, high = rows[np.argsort(rows[:, 0])].T
        axes.fill_between(seconds / per, low, high, step="post", color=GREY, label="Bounds")
        axes.step(seconds / per, value, where="post", color=QUOTE["color"], label=labels.QUOTE)
        for number, method in enumerate(dict.fromkeys(each.method for each in beside)):
            own = [e for e in beside if (e.measurand, e.node, e.method) == (of, node, method)]
            style: dict[str, Any] = series(number) | {"linestyle": "none"}
            times, means = [e.last / per for e in own], [e.mean / 10.0**power for e in own]
            title = f"{labels.title(method)}, mean at that set-point"
            axes.plot(times, means, label=title, **style)
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.set_ylabel(f"{node.title()}, {unit}" if node else unit)
        axes.set_title(of.heading, loc="left")
    panels[-1].set_xlabel(f"Time from the first point, {name}")
    canvas.key_below(figure, panels, 2)
    return figure
