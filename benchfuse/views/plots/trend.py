"""Figures over time: a log with its Allan deviation, and a live session."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...analysis.logs import Course, Summary
from ...analysis.trend import Trend
from ...errors import InputError
from ...functions import DC_VOLTS
from ...fusion.inputs import Floats
from ...rounding import Precision, prefix
from ..text import labels, logs
from .canvas import (
    GREY,
    QUOTE,
    axis_label,
    key_below,
    label,
    logarithmic,
    scaled_unit,
    series,
    sheet,
)

_MOST_DRAWN = 600
_MOST_PANELS = 8
_FUSED = "#b8b8b8"


def _thinned(course: Course) -> tuple[Floats, ...]:
    """Time, mean, least and most of each stretch, so that no spike is lost."""
    order = np.argsort(course.seconds, kind="stable")
    starts = np.unique(np.linspace(0, len(order), _MOST_DRAWN, endpoint=False).astype(int))
    seconds, values = course.seconds[order], course.values[order] - course.values[0]
    means = np.add.reduceat(values, starts) / np.diff(starts, append=len(order))
    figures = (means, np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts))
    return seconds[starts], *(each + course.values[0] for each in figures)


def _trend(axes: Axes, named: list[tuple[str, Course]], unit: str, timed: bool) -> None:
    longest = max(float(np.nanmax(np.abs(each.seconds), initial=0)) for _, each in named)
    units = ((86_400, "days"), (3600, "h"), (60, "min"))
    per, name = next((each for each in units if timed and longest > 3 * each[0]), (1, "s"))
    scale, scaled = scaled_unit(max(float(np.ptp(e.values)) for _, e in named) or 1, unit)
    for number, (title, each) in enumerate(named):
        seconds, mean, least, most = _thinned(each)
        style = series(number)
        style.update(markevery=len(mean) // 8 + 1, linestyle="-")
        if each.name != title:
            # A fused value steps with its grid, and must not hide the meters.
            style.update(color=_FUSED, marker="", zorder=1)
        shown = f"{label(title)}, mean {Precision.of(each.mean, each.scatter).value(each.mean)}"
        axes.plot(seconds / per, (mean - each.mean) / scale, label=shown, **style)
        low, high = ((end - each.mean) / scale for end in (least, most))
        axes.fill_between(seconds / per, low, high, color=style["color"], alpha=0.15, linewidth=0)
    axes.set_ylabel(axis_label("From its own mean", scaled))
    axes.set_xlabel(f"Time from the first reading, {name}" if timed else "Point")


def _allan(axes: Axes, named: list[tuple[str, Course]], unit: str, timed: bool) -> None:
    curves = [each.allan() for _, each in named]
    largest = max((float(deviations.max(initial=0)) for _, deviations in curves), default=0)
    if not largest:
        axes.set_axis_off()
        return
    scale, scaled = scaled_unit(largest, unit)
    for number, (taus, deviations) in enumerate(curves):
        axes.plot(taus, np.where(deviations > 0, deviations, np.nan) / scale, **series(number))
    logarithmic(axes, "xy")
    axes.set_ylabel(axis_label("Allan deviation", scaled))
    axes.set_xlabel("Averaging time, s" if timed else "Readings averaged")


def log(found: Summary, part: slice = slice(_MOST_PANELS)) -> Figure:
    """For each function and set-point, the readings over time beside their Allan deviation."""
    groups = list(logs.groups(found))[part]
    if not groups:
        raise InputError("there is no reading to plot")
    figure, panels = sheet(0.7 + 2.9 * len(groups), len(groups), 2, width_ratios=(5, 3))
    for row, (title, meters, fused) in enumerate(groups):
        named = [(e.name, e) for e in meters] + [(labels.title(e.name), e) for e in fused[:1]]
        about = named, found.unit(meters[0].measurand), found.log.times is not None
        _trend(panels[2 * row], *about)
        _allan(panels[2 * row + 1], named[: len(meters)], *about[1:])
        panels[2 * row].set_title(title, loc="left")
    key_below(figure, panels, 3)
    return figure


def live(found: Trend) -> Figure:
    """The reference value and its bounds over time, for each function and node."""
    valued = [each for each in found.samples if np.isfinite(each[2])] or found.samples
    places = list(dict.fromkeys(each[0] for each in valued)) or [(DC_VOLTS, None)]
    figure, panels = sheet(0.6 + 2.5 * len(places), len(places), sharex=True)
    longer = (each for each in ((3600, "h"), (60, "min")) if found.seconds > 3 * each[0])
    per, name = next(longer, (1, "s"))
    for axes, (of, node) in zip(panels, places, strict=True):
        rows = np.array([e[1:] for e in found.samples if e[0] == (of, node)]).reshape(-1, 4)
        size = float(np.nan_to_num(np.abs(rows[:, 1])).max(initial=0))
        power, unit = prefix(size, of.unit) or (0, of.unit)
        rows[:, 1:] /= 10.0**power
        seconds, value, low, high = rows[np.argsort(rows[:, 0])].T
        axes.fill_between(seconds / per, low, high, step="post", color=GREY, label="Bounds")
        axes.step(
            seconds / per,
            value,
            where="post",
            color=QUOTE["color"],
            linewidth=1,
            label="Reference value",
        )
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.set_ylabel(f"{node.title()}, {unit}" if node else unit)
        axes.set_title(of.heading * (of != DC_VOLTS), loc="left")
    panels[-1].set_xlabel(f"Time from the first point, {name}")
    key_below(figure, panels)
    return figure
