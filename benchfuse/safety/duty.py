"""How long a large current may flow, and how long its jacks must then rest.

The rests are kept in a file too, so that they hold for the next run from the same folder.
"""

import contextlib
import math
import time
from collections.abc import Mapping
from pathlib import Path

import msgspec

from ..spec import Jack
from .claim import file_named

_DUE, _OVERDUE = 0.8, 0.9
"""Shares of the time allowed: when the run is to switch off, and when that is done for it."""


def usable_seconds(timed: Mapping[str, Jack]) -> float:
    """For how long a run may keep a current on."""
    return _DUE * min((each.seconds for each in timed.values()), default=math.inf)


class Duty:
    """The time on is real even on a fast simulated bench. Only rests are scaled."""

    def __init__(self, place: str, time_scale: float) -> None:
        self._place, self._scale = place, time_scale
        self._file: Path | None = None
        self._timed: Mapping[str, Jack] = {}
        self._rested: dict[str, float] = {}
        """When each jack may be used again, in Unix time."""
        self.due = self.overdue = math.inf
        """On the steady clock."""

    def remember_in(self, folder: Path) -> None:
        self._file = file_named(f"{self._place} {folder.resolve()}", ".rest")
        with contextlib.suppress(OSError, msgspec.DecodeError):
            self._rested = msgspec.json.decode(self._file.read_bytes(), type=dict[str, float])

    def resting(self, jacks: Mapping[str, Jack]) -> tuple[float, str]:
        """The seconds until all of these have rested, and the one that takes longest."""
        left = (
            (min(self._rested.get(name, 0) - time.time(), jack.seconds + jack.rest), name)
            for name, jack in jacks.items()
        )
        return max((each for each in left if each[0] > 0), default=(0.0, ""))

    def begin(self, timed: Mapping[str, Jack]) -> None:
        """Call this before the output goes on. The rest is noted now, in case of a kill."""
        if timed:
            seconds, now = min(each.seconds for each in timed.values()), time.monotonic()
            self._timed, self.due, self.overdue = (
                timed,
                now + _DUE * seconds,
                now + _OVERDUE * seconds,
            )
            self._rest_from(time.time() + seconds)

    def end(self) -> None:
        """Call this once standby is confirmed."""
        self.due = self.overdue = math.inf
        if self._timed:
            self._rest_from(time.time())
            self._timed = {}

    def _rest_from(self, moment: float) -> None:
        self._rested |= {
            name: moment + jack.rest * self._scale for name, jack in self._timed.items()
        }
        if self._file:
            with contextlib.suppress(OSError):
                self._file.unlink(missing_ok=True)
                with self._file.open("xb") as file:
                    file.write(msgspec.json.encode(self._rested))
