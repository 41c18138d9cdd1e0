"""Takes a display that a person types, and asks again after a slip."""

from collections.abc import Generator
from dataclasses import replace
from decimal import Decimal

from ...bench.channel import Channel
from ...bench.config import Station
from ...errors import InputError
from ...readings import Reading, Status
from ...session import Timeline
from ...spec.display import describe, read_display
from ..display_units import neighbours
from ..requests import EnterReading, Reply

TYPED = "typed"
_FAR = 5
"""Two values are far apart if they differ by this many times their MPEs together."""

Entering = Generator[EnterReading, Reply, Reading]


def far_from_others(station: Station, reading: Reading, timeline: Timeline) -> bool:
    """Whether a value is far from the nominal value and from every other meter on its node."""
    if reading.value is None:
        return False
    others = [(each.x, each.w) for each in neighbours(station, timeline)]
    if timeline.nominal is not None and not station.divided:
        others.append((float(timeline.nominal), 0.0))
    used = timeline.specs[station.name].pick(reading.value, reading.range)
    x, w = float(reading.value), float(used.mpe(reading.value))
    return bool(others) and all(abs(x - y) > _FAR * (w + v) for y, v in others)


def _understood(
    request: EnterReading, channel: Channel, dial: Decimal | None, again: bool
) -> Entering:
    spec, fixed = channel.spec, channel.station.range_on(channel.spec.function)
    while True:
        text = yield request
        if not isinstance(text, str):
            return Reading(None, Status.SKIPPED, detail="the input has ended")
        if not text.strip():
            return Reading(None, Status.SKIPPED)
        try:
            reading = read_display(text, spec, fixed, dial)
        except InputError as error:
            if not again:
                return Reading(None, Status.GARBLED, raw=text, detail=str(error))
            request = EnterReading(channel.station, problem=str(error))
        else:
            # A slip in the unit is likelier than a dial that has been turned.
            if not (again and reading.status is Status.WRONG_FUNCTION):
                return reading
            request = EnterReading(channel.station, problem=describe(reading, spec))


def entering(
    request: EnterReading,
    channel: Channel,
    dial: Decimal | None,
    timeline: Timeline,
    *,
    again: bool,
) -> Entering:
    """Yields each request, takes its answer, and returns the reading.

    `dial` is the range that was asked for. Without `again`, nothing is asked twice.
    """
    reading = yield from _understood(request, channel, dial, again)
    if (value := reading.value) is not None and far_from_others(channel.station, reading, timeline):
        if again:
            first, once_more = reading, EnterReading(channel.station, doubted=reading)
            reading = yield from _understood(once_more, channel, dial, again)
            if reading.value != first.value:
                reading = replace(reading, raw=f"{reading.raw} (first typed: {first.raw})")
        else:
            doubt = f"{channel.spec.spelt(value)} is far from the others"
            reading = replace(reading, detail=f"{doubt}, and is kept as typed")
    return replace(reading, how=TYPED)
