"""Which figures a report draws, and how many. None is taller than a page."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from ...analysis import verification
from ...analysis.checks import Check
from ...functions import Measurand
from ..plots import canvas, intervals, sweep, trend
from ..plots.ratio import possibility
from ..text import labels, linearity, logs, ratio, verdicts
from ..text.blocks import Heading
from .parts import Part, laid_out
from .report import Report

_MOST_INTERVALS = 8
_MOST_ENVELOPES = 24
_MOST_LINES = 16
_MOST_COURSES = 9
_MOST_RATIOS = 4
_T = TypeVar("_T")


def _batches(items: Sequence[_T], size: int) -> Iterator[Sequence[_T]]:
    return (items[first : first + size] for first in range(0, len(items), size))


def _envelopes(report: Report) -> list[tuple[Measurand, str, list[Check]]]:
    """A panel for each meter and function, the worst first if there are too many to draw."""
    found = [
        (of, verification.summarised(meter.name, "", checks), checks)
        for meter, of, checks in (verdicts.grouped(report.verdicts) if report.verdicts else ())
    ]
    found = [each for each in found if each[1].worst_share is not None]
    if len(found) > _MOST_ENVELOPES:
        found.sort(key=lambda each: (not each[1].failed, -(each[1].worst_share or 0)))
    return [
        (of, f"{canvas.label(e.name)}: {e.verdict}{' ?' if e.unconfirmed else ''}", checks)
        for of, e, checks in found
    ]


def _over_time(report: Report) -> Iterator[Part]:
    if report.trend:
        yield report.picture(trend.live(report.trend), "The reference value over time.")
    if report.log and report.log.meters:
        count = len(list(logs.groups(report.log)))
        if count > _MOST_COURSES:
            yield f"These are the first {_MOST_COURSES} of {count} functions and set-points."
        caption = "Each meter over time, and its Allan deviation. Shading spans the extremes."
        for first in range(0, min(count, _MOST_COURSES), 3):
            yield report.picture(trend.log(report.log, slice(first, first + 3)), caption)


def by_function(report: Report) -> Iterator[Part]:
    yield from _over_time(report)
    panels = _envelopes(report)
    if len(panels) > _MOST_ENVELOPES:
        yield (
            f"Of {len(panels)} plots of a meter's errors, the {_MOST_ENVELOPES} that fail or use "
            "most of the MPE are drawn."
        )
    for heading, own in labels.by_function(report.outcomes):
        start, found = f"{heading}. " if heading else "", []
        if swept := sweep.swept(own):
            caption = "Deviation from nominal, and ±, of each result. Grey is the bounds."
            found.append(report.picture(sweep.deviations(swept), start + caption))
        meters = [e[1:] for e in panels[:_MOST_ENVELOPES] if e[0] == own[0].point.measurand]
        caption = "Each meter's error inside its MPE. The bars are the error's uncertainty U."
        for part in _batches(meters, 8):
            found.append(report.picture(sweep.envelopes(part), start + caption))
        if heading and found:
            yield Heading(heading)
        yield from found


def _troubled(report: Report) -> list[int]:
    """The points with a failure or a disagreement, the worst first."""
    failed: dict[tuple[Measurand, float | None, str], float] = {
        (each.measurand, each.nominal, each.meter): each.share or 1
        for each in (report.verdicts.checks if report.verdicts else ())
        if "fail" in each.verdict and each.nominal is not None
    }
    trouble = {}
    for number, each in enumerate(report.outcomes):
        at = each.point.measurand, each.nominal
        shares = sum(failed.get((*at, name), 0) for name in each.readings)
        if shares or each.disagreeing or each.source_outside:
            trouble[number] = shares, len(each.disagreeing), each.source_outside
    return sorted(trouble, key=trouble.__getitem__, reverse=True)


def points(report: Report) -> Iterator[Part]:
    """The intervals of every point if there are few, and otherwise of those that matter."""
    count = len(report.outcomes)
    chosen = list(range(count))
    if count > _MOST_INTERVALS:
        troubled = _troubled(report)
        chosen = sorted(troubled[:_MOST_INTERVALS])
        if not chosen:
            yield f"None of the {count} points has a failure or a disagreement, so none is drawn."
            return
        which = f"{len(troubled)} of {count}"
        if len(troubled) > len(chosen):
            which += f" have one, and these are the worst {len(chosen)}"
        yield f"Only points with a failure or a disagreement are drawn: {which}."
    if chosen:
        yield (
            "Each axis is zoomed to its bounds. An arrowhead marks what runs off it. "
            "A dashed interval disagrees, is excluded, or belongs to a reference meter."
        )
    for part in _batches(chosen, 4):
        names = [report.names[n] if count > 1 else "" for n in part]
        figure = intervals.intervals([report.outcomes[n] for n in part], names)
        caption = f"Intervals and results: {', '.join(report.names[n] for n in part)}."
        yield report.picture(figure, caption)


def gains_and_offsets(report: Report) -> Iterator[Part]:
    if not (found := report.lines):
        return
    yield from laid_out(linearity.lines(found))
    if len(found) > _MOST_LINES:
        yield f"The first {_MOST_LINES} of {len(found)} lines are drawn."
    caption = "Linearity: each reading's distance from its meter's line."
    several = len({each.measurand for each in found}) > 1
    for part in _batches(found[:_MOST_LINES], 8):
        yield report.picture(sweep.linearity(part, several), caption)


def ratios(report: Report) -> Iterator[Part]:
    found = report.divider[0]
    yield from laid_out(ratio.ratios(found, report.digits))
    for each in sorted(found, key=lambda each: -abs(each.input.x))[:_MOST_RATIOS]:
        yield report.picture(possibility(each), "Possibility distributions of the ratio.")
