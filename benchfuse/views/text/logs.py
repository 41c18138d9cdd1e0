"""A log's summary."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from ...analysis.logs import Course, Slope, Summary
from ...functions import DC_VOLTS
from ...quantities import spelt
from ...rounding import NOTHING, Precision, amount, counted, covering, duration, percent
from . import labels
from .blocks import Block, Heading, Table


def groups(found: Summary) -> Iterator[tuple[str, list[Course], list[Course]]]:
    """The courses of each function at each set-point: a title, the meters', and the fused ones."""
    places = dict.fromkeys((each.measurand, each.nominal) for each in found.meters)
    for measurand, nominal in places:
        title = [measurand.heading] * (len(places) > 1 or measurand != DC_VOLTS)
        if nominal is not None:
            title.append(f"set to {spelt(Decimal(repr(nominal)), found.unit(measurand))}")
        meters, fused = (
            [each for each in courses if (each.measurand, each.nominal) == (measurand, nominal)]
            for courses in (found.meters, found.fused)
        )
        yield ", ".join(title), meters, fused


def _slope(slope: Slope | None, unit: str) -> str:
    """With its standard error, unless that is lost beyond its third digit."""
    if slope is None:
        return NOTHING
    size = max(slope.error or 0, abs(slope.value) / 100)
    error = slope.error if size == slope.error else None
    return Precision.of(0, size, 1).deviation(slope.value, unit, error) if size else "0"


def _row(name: str, each: Course, unit: str, digits: int) -> list[str]:
    mean = Precision.of(each.mean, each.scatter, digits).value(each.mean)
    return [
        name,
        str(len(each.values)),
        mean if each.limit is None else covering(each.mean, each.limit, digits),
        amount(each.scatter, unit, digits),
        _slope(each.drift, unit),
        _slope(each.tempco, unit),
        percent(each.agreed),
    ]


def _extent(found: Summary) -> str:
    log = found.log
    text = f"A log of {counted(log.count, 'point')}"
    if log.times and np.isfinite(seconds := log.times.seconds).any():
        text += f" over {duration(np.nanmax(seconds) - np.nanmin(seconds))}"
        if began := log.time(int(np.nanargmin(seconds))):
            text += f", from {began:%Y-%m-%d %H:%M:%S}{' UTC' * bool(began.tzinfo)}"
    return f"{text}."


def summary(found: Summary, digits: int) -> Iterator[Block]:
    yield _extent(found)
    for title, meters, fused in groups(found):
        unit = found.unit(meters[0].measurand)
        headings = [
            "Meter",
            "Readings",
            f"Mean, {unit}".rstrip(", "),
            "Scatter",
            "Drift/h",
            "Per °C",
            "Agreed",
        ]
        rows = [_row(each.name, each, unit, digits) for each in meters]
        rows += [_row(labels.title(each.name), each, unit, digits) for each in fused]
        kept = [n for n in range(len(headings)) if any(row[n] != NOTHING for row in rows)]
        yield from [Heading(title[0].upper() + title[1:])] if title else ()
        yield Table(
            [headings[n] for n in kept],
            [[row[n] for n in kept] for row in rows],
            "".join("<><>>>>"[n] for n in kept),
        )
    everything = [*found.meters, *found.fused]
    notes = {
        "A meter's ± is its mean MPE, which averaging does not narrow.": any(
            e.limit for e in found.meters
        ),
        "That of a fused value reaches the further bound.": found.fused,
        "Scatter is the standard deviation of the readings, drift included.": everything,
        "The ± of a drift is a standard error.": any(e.drift for e in everything),
        "Drift and temperature coefficient are fitted together.": any(
            e.tempco and e.drift for e in everything
        ),
    }
    yield from filter(None, [" ".join(note for note, applies in notes.items() if applies)])
    if found.displaced:
        yield (
            f"IF&PA lay outside the bounds at {counted(found.displaced, 'point')}, because its "
            "grid is too coarse. The overlap value, their middle, stands for it there."
        )
    for name, lacking in found.log.lacking.items():
        if reasons := ", ".join(f"{n} × {why}" for why, n in lacking.items()):
            yield f"{name} gave no value: {reasons}."
