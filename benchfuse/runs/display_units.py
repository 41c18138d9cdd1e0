"""Finds the unit of a watched display whose digits could be millivolts or volts.

It is never told the set-point, which would let a reading confirm itself.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from decimal import Decimal

from ..bench.config import Station
from ..points import Interval
from ..readings import Reading
from ..session import Timeline
from ..spec import Spec

FROM_DIAL = "camera, unit from the dial"
FROM_OTHERS = "camera, unit from other meters"
_MPES = 3
_SHARE = 0.5
"""Units are a thousand apart, so even a badly wrong meter comes this close in only one."""


def neighbours(meter: Station, timeline: Timeline) -> list[Interval]:
    """The usable readings of the other meters on its node."""
    return [
        each
        for each, other in zip(timeline.intervals, timeline.start.meters, strict=True)
        if each.usable and each.name != meter.name and (other.node == "output") == meter.divided
    ]


def witnesses(meter: Station, timeline: Timeline, borrowed: Collection[str]) -> list[Interval]:
    """Its neighbours that have a vote, except those whose own unit is `borrowed` from others."""
    return [e for e in neighbours(meter, timeline) if not (e.excluded or e.name in borrowed)]


def _agrees(candidate: Reading, spec: Spec, others: Sequence[Interval]) -> bool:
    value = candidate.value
    assert value is not None
    x, w = float(value), float(spec.pick(value, candidate.range).mpe(value))
    near = sum(abs(x - each.x) <= _SHARE * abs(each.x) + _MPES * (w + each.w) for each in others)
    return 2 * near > len(others)


def with_unit(
    reading: Reading, spec: Spec, dial: Decimal | None, others: Sequence[Interval]
) -> Reading:
    """The candidate that the dial or the other meters single out, or else still unreadable."""
    if not reading.candidates:
        return reading
    agreeing = [each for each in reading.candidates if _agrees(each, spec, others)]
    for each in reading.candidates:
        if each.range == dial and (each in agreeing or not agreeing):
            return replace(each, how=FROM_DIAL, picture=reading.picture)
        if dial and each.range == dial:
            doubt = f"by the other meters its dial is not on {spec.spelt(dial)}"
            return replace(reading, detail=f"it shows {reading.raw}, but {doubt}")
    if len(agreeing) == 1:
        return replace(agreeing[0], how=FROM_OTHERS, picture=reading.picture)
    if agreeing and not spec.dial:
        # Near zero every unit agrees, and a meter that ranges by itself is on the finest.
        finest = min(agreeing, key=lambda each: each.range or 0)
        return replace(finest, how=FROM_OTHERS, picture=reading.picture, assumed=True)
    return replace(reading, detail=f"{reading.detail}, and nor does a dial or another meter")
