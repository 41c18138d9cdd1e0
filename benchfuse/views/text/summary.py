"""A live session's summary."""

from collections.abc import Iterator
from datetime import UTC

from ...analysis.trend import Stretch, Trend
from ...functions import DC_VOLTS, Measurand, Setting
from ...quantities import spelt
from ...rounding import NOTHING, Precision, amount, counted, duration, percent, with_unit
from ...units import takes_prefix
from . import answer, labels
from .blocks import Block, Heading, Table

_MOST_IN_ANSWER = 4


def _mean(each: Stretch, digits: int) -> str:
    size = each.nominal or max(abs(each.mean), each.half_width)
    precision = Precision.of(each.mean, each.half_width, digits).spelt(size, each.measurand.unit)
    return precision.covering(each.mean, each.half_width)


def _row(each: Stretch, trend: Trend, digits: int) -> list[str]:
    unit = each.measurand.unit
    if each.node == "output":
        place = "output"
    elif each.nominal is None:
        place = "standby" if trend.driven and not trend.faulted else "unknown"
    else:
        place = spelt(each.nominal, unit)
    drift = Precision.of(0, each.scatter or each.half_width, digits)
    name = labels.QUOTE if each.quoted and not trend.chosen else labels.title(each.method)
    head = [place if each.quoted else "", name]
    # They may be of two outputs, and so have no mean.
    if trend.faulted and each.nominal is None:
        return [*head, str(each.count), NOTHING, NOTHING, NOTHING]
    return [
        *head,
        str(each.count),
        _mean(each, digits),
        amount(each.scatter, unit, digits),
        NOTHING if each.drift is None else drift.deviation(each.drift, unit),
    ]


def opening(trend: Trend, digits: int) -> Iterator[str]:
    """The means at the set-points that have the most points, and who disagrees."""
    quoted = [each for each in trend.stretches.values() if each.quoted]
    worth = [e for e in quoted if not trend.driven or e.nominal is not None]
    most = sorted(worth, key=lambda each: -each.count)[:_MOST_IN_ANSWER]
    for each in (each for each in worth if any(each is one for one in most)):
        place = f"On the {each.node}" if each.node else ""
        if each.nominal is not None:
            place = f"At {Setting(each.nominal, *each.measurand)}"
        mean = with_unit(_mean(each, digits), each.measurand.unit)
        yield answer.of_mean(place, mean, each.method)
    yield from answer.of_tally(trend.tally, trend.points, len(+trend.voted) > 1)


def summary(trend: Trend, digits: int) -> Iterator[Block]:
    if trend.began is None:
        yield "The session has no points."
        return
    yield (
        f"A live session of {counted(trend.points, 'point')} over {duration(trend.seconds)}, "
        f"from {trend.began.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC."
    )
    places: dict[Measurand, dict[object, list[Stretch]]] = {}
    for each in trend.stretches.values():
        places.setdefault(each.measurand, {}).setdefault((each.nominal, each.node), []).append(each)
    for of in sorted(places, key=lambda each: each.order):
        rows = [
            _row(each, trend, digits)
            for own in places[of].values()
            for each in sorted(own, key=lambda each: not each.quoted)
        ]
        if places.keys() != {DC_VOLTS}:
            yield Heading(of.heading)
        mean = "Mean" if takes_prefix(of.unit) else f"Mean, {of.unit}"
        yield Table(["Nominal", "Method", "Points", mean, "Scatter", "Drift"], rows, "><>")
    if places:
        yield (
            "Each ± reaches the further bound, which averaging does not narrow; it is not the "
            "method's own. Scatter is a standard deviation. Drift is the change of a fitted line "
            "from first point to last."
        )
    if trend.tally.faults and not trend.corrected:
        yield labels.promise(trend.tally.faults)
    yield from answer.outside(trend.tally)
    yield from labels.corrections(trend.corrected)
    shares = []
    for name, seen in trend.seen.items():
        voted = trend.voted[name]
        agreed = voted - trend.tally.disagreeing[name]
        compared = voted and len(+trend.voted) > 1
        shares.append([name, percent(voted / seen), percent(agreed / voted if compared else None)])
    yield Table(["Meter", "Had a vote", "Agreed"], shares, "<>>")
