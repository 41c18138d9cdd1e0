"""Decides when a reading in a live run no longer says anything about the present."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ..bench.config import Station
from ..points import Interval
from ..readings import Status

SLOW = 2.0
"""Seconds after which an automatic reading is as open to doubt as a typed one."""


@dataclass
class _Held:
    began: float
    others: dict[str, Interval]
    """What the other meters showed when it began."""


class Freshness:
    """Times are seconds on any steady clock."""

    def __init__(
        self, meters: Sequence[Station], lifetimes: Mapping[str, float], slow: float = SLOW
    ) -> None:
        self._meters = {each.name: each for each in meters}
        self._lifetimes, self._slow = lifetimes, slow
        self._held: dict[str, _Held] = {}

    def taken(self, name: str, began: float, others: Sequence[Interval]) -> None:
        """A meter has a new reading."""
        self._held[name] = _Held(began, {each.name: each for each in others if each.usable})

    def expired(self, intervals: Sequence[Interval], now: float) -> Iterator[tuple[str, str]]:
        """Each meter whose reading has gone stale, and why."""
        for each in intervals:
            held = self._held.get(each.name)
            if held is None or not each.usable:
                continue
            if now - held.began > self._lifetimes[each.name]:
                yield each.name, f"older than {self._lifetimes[each.name]:.0f} s"
            elif (self._meters[each.name].typed or now - held.began > self._slow) and (
                moved := self._mover(each.name, held, intervals)
            ):
                yield each.name, f"{moved} has moved since"

    def _mover(self, name: str, held: _Held, intervals: Sequence[Interval]) -> str | None:
        divided = self._meters[name].divided
        for other in intervals:
            meter = self._meters[other.name]
            if other.name == name or other.excluded or meter.typed or meter.divided != divided:
                continue
            if other.usable:
                held.others.setdefault(other.name, other)
            before = held.others.get(other.name)
            if before and (other.status is Status.OVERLOAD or abs(other.x - before.x) > other.w):
                return other.name
        return None
