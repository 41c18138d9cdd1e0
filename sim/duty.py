"""Watches how long a large current flows through each jack, and how long the jack then rests."""

import asyncio
import time
from collections.abc import Callable, Iterable

from benchfuse.spec.model import Jack

_JackOf = tuple[str, Jack]
"""An instrument's name, and its jack or post."""


class DutyCycle:
    def __init__(self, log: Callable[..., None], time_scale: float) -> None:
        self._log, self._time_scale = log, time_scale
        self._limits: dict[_JackOf, asyncio.TimerHandle] = {}
        self._rested: dict[_JackOf, float] = {}

    def flowing(self, amps: float, through: Iterable[_JackOf]) -> None:
        """From now on, this current goes through these jacks and no others."""
        now, loop = time.monotonic(), asyncio.get_running_loop()
        hot = [
            (name, jack)
            for name, jack in through
            if jack.timed_above is not None and abs(amps) > float(jack.timed_above)
        ]
        for place in [each for each in self._limits if each not in hot]:
            self._limits.pop(place).cancel()
            self._rested[place] = now + place[1].rest * self._time_scale
        for place in [each for each in hot if each not in self._limits]:
            if now < self._rested.get(place, now):
                self._tell("rest-cut-short", place)
            self._limits[place] = loop.call_later(
                place[1].seconds, self._tell, "time-limit-passed", place
            )

    def _tell(self, event: str, place: _JackOf) -> None:
        self._log(event, device=place[0], jack=place[1].name)
