"""A live session's summary."""

from collections.abc import Iterator

from ...analysis.trend import Stretch, Trend
from ...quantities import volts
from ...rounding import NOTHING, Precision, amount, counted, covering, duration, percent
from . import labels
from .blocks import Block, Table


def _row(each: Stretch, driven: bool, digits: int) -> list[str]:
    name = "standby" if driven and each.node != "output" else "unknown"
    name = name if each.nominal is None else volts(each.nominal)
    drift = Precision.of(0, each.scatter or each.half_width, digits)
    return [
        "output" if each.node == "output" else name,
        labels.title(each.method),
        str(each.count),
        covering(each.mean, each.half_width, digits),
        amount(each.scatter, "V", digits),
        NOTHING if each.drift is None else drift.deviation(each.drift, "V"),
    ]


def summary(trend: Trend, driven: bool, digits: int) -> Iterator[Block]:
    """`driven` says whether there was a calibrator."""
    if trend.began is None:
        yield "The session has no points."
        return
    yield (
        f"A live session of {counted(trend.points, 'point')} over {duration(trend.seconds)}, "
        f"from {trend.began:%Y-%m-%d %H:%M:%S} UTC."
    )
    rows = [_row(each, driven, digits) for each in trend.stretches.values()]
    if rows:
        yield Table(["Nominal", "Method", "Points", "Mean, V", "Scatter", "Drift"], rows, "><>")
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
