"""A live session's summary."""

from collections.abc import Iterator
from datetime import UTC

from ...analysis.trend import Stretch, Trend
from ...functions import DC_VOLTS
from ...quantities import spelt
from ...rounding import NOTHING, Precision, amount, counted, duration, percent
from . import labels
from .blocks import Block, Heading, Table


def _row(each: Stretch, driven: bool, faulted: bool, digits: int) -> list[str]:
    name = "standby" if driven and not faulted and each.node != "output" else "unknown"
    unit = each.measurand.unit
    name = name if each.nominal is None else spelt(each.nominal, unit)
    size = each.nominal or max(abs(each.mean), each.half_width)
    mean = Precision.of(each.mean, each.half_width, digits).spelt(size, unit)
    drift = Precision.of(0, each.scatter or each.half_width, digits)
    head = ["output" if each.node == "output" else name, labels.title(each.method), str(each.count)]
    if faulted and each.nominal is None:
        return [*head, NOTHING, NOTHING, NOTHING]
    return [
        *head,
        mean.covering(each.mean, each.half_width),
        amount(each.scatter, unit, digits),
        NOTHING if each.drift is None else drift.deviation(each.drift, unit),
    ]


def summary(trend: Trend, driven: bool, digits: int, faulted: bool = False) -> Iterator[Block]:
    """`driven` says whether there was a calibrator.

    If it `faulted`, the points with no nominal value may be of two outputs, and have no mean.
    """
    if trend.began is None:
        yield "The session has no points."
        return
    yield (
        f"A live session of {counted(trend.points, 'point')} over {duration(trend.seconds)}, "
        f"from {trend.began.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC."
    )
    measured = {each.measurand for each in trend.stretches.values()}
    for of in sorted(measured, key=lambda each: each.order):
        own = (each for each in trend.stretches.values() if each.measurand == of)
        rows = [_row(each, driven, faulted, digits) for each in own]
        mean = "Mean, V" if of.unit == "V" else "Mean"
        yield from [Heading(of.heading)] * (measured != {DC_VOLTS})
        yield Table(["Nominal", "Method", "Points", mean, "Scatter", "Drift"], rows, "><>")
    if measured:
        yield (
            "± reaches the mean of either bound, which averaging does not narrow. Scatter is a "
            "standard deviation. Drift is the change of a fitted line from first point to last."
        )
    if trend.displaced:
        yield (
            f"IF&PA lay outside the bounds at {counted(trend.displaced, 'point')}, because its "
            "grid is too coarse. The overlap value, their middle, stands for it there."
        )
    yield from labels.corrections(trend.corrected)
    shares = [
        [
            name,
            percent(trend.voted[name] / seen),
            percent(trend.agreed[name] / v if (v := trend.voted[name]) else None),
        ]
        for name, seen in trend.seen.items()
    ]
    yield Table(["Meter", "Had a vote", "Agreed"], shares, "<>>")


def warnings(trend: Trend) -> list[str]:
    doubted = dict.fromkeys(
        e.name for point in trend.final for e in point.intervals if e.unconfirmed
    )
    found = [f"{name}: its interval rests on an unconfirmed spec" for name in doubted]
    if trend.outside:
        found.append(
            f"at {trend.outside} points the result is outside the bounds; use --method overlap"
        )
    if trend.source_outside:
        found.append(
            f"at {counted(trend.source_outside, 'point')} the calibrator's own interval lies "
            "outside the bounds, so one of the two is false"
        )
    return found
