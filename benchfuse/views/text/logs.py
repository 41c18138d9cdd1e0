"""A log's summary."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

import numpy as np

from ...analysis.logs import Course, Slope, Summary
from ...functions import DC_VOLTS
from ...quantities import spelt
from ...rounding import NOTHING, Precision, amount, counted, duration, percent, with_unit
from ...units import takes_prefix
from . import answer, labels
from .blocks import Block, Heading, Table

_MOST_IN_ANSWER = 4


def groups(found: Summary) -> Iterator[tuple[str, list[Course], list[Course]]]:
    """The courses of each function at each set-point: a title, the meters', and the fused ones.

    Of those, the quote is the first.
    """
    places = dict.fromkeys((each.measurand, each.nominal) for each in found.meters)
    for measurand, nominal in places:
        title = [measurand.heading] if len(places) > 1 or measurand != DC_VOLTS else []
        if nominal is not None:
            value = spelt(Decimal(repr(nominal)), found.unit(measurand))
            title.append(f"set to {value}" if title else f"Set to {value}")
        meters, fused = (
            [each for each in courses if (each.measurand, each.nominal) == (measurand, nominal)]
            for courses in (found.meters, [*found.quotes, *found.beside])
        )
        yield ", ".join(title), meters, fused


def _slope(slope: Slope | None, unit: str) -> str:
    """With its standard error, unless that is lost beyond its third digit."""
    if slope is None:
        return NOTHING
    size = max(slope.error or 0, abs(slope.value) / 100)
    error = slope.error if size == slope.error else None
    return Precision.of(0, size, 1).deviation(slope.value, unit, error) if size else "0"


def _mean(each: Course, unit: str, digits: int) -> str:
    spread = each.scatter if each.limit is None else each.limit
    size = each.nominal or max(abs(each.mean), spread or 0)
    precision = Precision.of(each.mean, spread, digits).spelt(size, unit)
    if each.limit is None:
        return precision.value(each.mean)
    return precision.covering(each.mean, each.limit)


def _row(name: str, each: Course, unit: str, digits: int) -> list[str]:
    return [
        name,
        str(len(each.values)),
        _mean(each, unit, digits),
        amount(each.scatter, unit, digits),
        _slope(each.drift, unit),
        _slope(each.tempco, unit),
        percent(each.agreed),
    ]


def _table(headings: list[str], rows: list[list[str]], width: int) -> Table:
    """Without its empty columns; and if it is too wide, those that say nothing new."""

    def only(kept: list[int]) -> Table:
        cells = [[row[n] for n in kept] for row in rows]
        return Table([headings[n] for n in kept], cells, "".join("<><>>>>"[n] for n in kept))

    distinct = [{*column} - {NOTHING} for column in zip(*rows, strict=True)]
    filled = [n for n, cells in enumerate(distinct) if cells]
    if len(rows) == 1 or only(filled).width <= width:
        return only(filled)
    spare = {"Readings": len(distinct[1]) == 1, "Agreed": distinct[-1] == {percent(1)}}
    return only([n for n in filled if not spare.get(headings[n])])


def _extent(found: Summary) -> str:
    log = found.log
    text = f"A log of {counted(log.count, 'point')}"
    if log.times and np.isfinite(seconds := log.times.seconds).any():
        text += f" over {duration(np.nanmax(seconds) - np.nanmin(seconds))}"
        if began := log.time(int(np.nanargmin(seconds))):
            text += f", from {began:%Y-%m-%d %H:%M:%S}{' UTC' if began.tzinfo else ''}"
    return f"{text}."


def method_name(found: Summary, fused: Course) -> str:
    return labels.QUOTE if fused.quoted and not found.chosen else labels.title(fused.name)


def opening(found: Summary, digits: int) -> Iterator[str]:
    """The means, and who disagrees. Where nothing is fused, each meter's mean is all there is."""
    for title, meters, fused in islice(groups(found), _MOST_IN_ANSWER):
        unit = found.unit(meters[0].measurand)
        if fused and fused[0].quoted:
            mean = with_unit(_mean(fused[0], unit, digits), unit)
            yield answer.of_mean(title, mean, fused[0].name, found.quoted_k, limited=not found.k)
        elif len(meters) == 1:
            mean = with_unit(_mean(meters[0], unit, digits), unit)
            yield f"{f'{title}: the' if title else 'The'} mean of {meters[0].name} is {mean}."
    yield from answer.of_tally(found.tally, found.log.count, bool(found.quotes and not found.k))


def summary(found: Summary, digits: int, width: int = 1000) -> Iterator[Block]:
    yield _extent(found)
    for title, meters, fused in groups(found):
        unit = found.unit(meters[0].measurand)
        first = "Method or meter" if fused else "Meter"
        mean = f"Mean, {unit}" if unit and not takes_prefix(unit) else "Mean"
        headings = [first, "Readings", mean, "Scatter", "Drift/h", "Per °C", "Agreed"]
        rows = [_row(method_name(found, each), each, unit, digits) for each in fused]
        rows += [_row(each.name, each, unit, digits) for each in meters]
        if title:
            yield Heading(title)
        yield _table(headings, rows, width)
    everything = [*found.meters, *found.quotes]
    notes = []
    if any(each.limit for each in found.meters):
        limit = "stated uncertainty" if found.k else "MPE"
        notes.append(f"A meter's ± is its mean {limit}, which averaging does not narrow.")
    if found.quotes:
        which = "An interval method" if found.k else "A fused value"
        notes.append(f"{which}'s reaches the further bound.")
    if corrected := [each.name for each in found.log.series if each.kind.corrected]:
        notes += labels.corrections(corrected)
    elif found.tally.faults and not found.k:
        notes.append(labels.promise(found.tally.faults))
    if everything:
        notes.append("Scatter is a standard deviation, drift included.")
    if any(each.drift for each in everything):
        notes.append("A drift's ± is a standard error.")
    if any(each.tempco and each.drift for each in everything):
        notes.append("Drift/h and Per °C are fitted together.")
    if notes:
        yield " ".join(notes)
    yield from answer.outside(found.tally)
    for name, lacking in found.log.lacking.items():
        if reasons := ", ".join(f"{n} × {why}" for why, n in lacking.items()):
            yield f"{name} gave no value: {reasons}."
