"""How long a large current may flow, and how long its jacks must then rest.

The rests are kept in a file beside the calibrator's lock, so that they hold for every later run.
"""

import contextlib
import hashlib
import math
import os
import tempfile
import time
from collections.abc import Collection, Mapping
from decimal import Decimal
from pathlib import Path

import msgspec

from ..bench.wiring import Wiring
from ..spec import Jack
from .claim import file_named

_DUE, _OVERDUE = 0.8, 0.9
"""Shares of the time allowed: when the run is to switch off, and when that is done for it."""
_WARM = ", warm"


def usable_seconds(timed: Mapping[str, Jack]) -> float:
    """For how long a run may keep a current on."""
    return _DUE * min((each.seconds for each in timed.values()), default=math.inf)


class Duty:
    """The time on is real even on a fast simulated bench. Only rests are scaled."""

    def __init__(self, places: Collection[str], time_scale: float) -> None:
        self._scale, self._stems = time_scale, [file_named(each, "") for each in places]
        self._timed: Mapping[str, Jack] = {}
        self._warm: Mapping[str, Jack] = {}
        self._counted = 0.0
        self._rested: dict[str, float] = {}
        """When each jack may be used again, in Unix time."""
        self.due = self.overdue = math.inf
        """On the steady clock."""

    def recall(self) -> None:
        """Read what earlier runs left. Each user has a file, since none may replace another's."""
        for file in (e for stem in self._stems for e in stem.parent.glob(f"{stem.name}-*.rest")):
            with contextlib.suppress(OSError, msgspec.DecodeError, RecursionError):
                noted = msgspec.json.decode(file.read_bytes(), type=dict[str, float])
                self._rested |= {n: max(t, self._rested.get(n, 0)) for n, t in noted.items()}

    def resting(self, wiring: Wiring, amps: Decimal) -> tuple[float, str]:
        """The seconds until its jacks may carry this current, and the one that takes longest."""
        timed, longest = wiring.timed(amps), (0.0, "")
        for name, jack in wiring.jacks.items():
            keys = (name, name + _WARM) if name in timed else (name,)
            left = max(self._rested.get(each, 0) for each in keys) - time.time()
            # The clock may have been put back.
            if (left := min(left, jack.seconds + jack.rest)) > longest[0]:
                longest = left, name
        return longest

    def begin(self, wiring: Wiring, amps: Decimal) -> None:
        """Call this before anything is sent. The rest is noted now, in case of a kill."""
        self.count_warmth()
        self._warm = wiring.warm(amps)
        if timed := wiring.timed(amps):
            seconds, now = min(each.seconds for each in timed.values()), time.monotonic()
            self._timed = timed
            self.due, self.overdue = now + _DUE * seconds, now + _OVERDUE * seconds
            self._rest_from(time.time() + seconds)

    def count_warmth(self) -> None:
        """Call this now and then. No figure is known, so it counts as time at the top current."""
        now = time.time()
        before, self._counted = self._counted, now
        for name, jack in self._warm.items():
            owed = max(self._rested.get(name + _WARM, 0) - before, 0)
            owed += (now - before) * jack.rest / jack.seconds * self._scale
            self._rested[name + _WARM] = now + min(owed, jack.rest * self._scale)
            self._save()

    def end(self) -> None:
        """Call this once standby is confirmed."""
        self.due = self.overdue = math.inf
        self.count_warmth()
        if self._timed:
            self._rest_from(time.time())
        self._timed = self._warm = {}

    def _rest_from(self, moment: float) -> None:
        self._rested |= {
            name: moment + jack.rest * self._scale for name, jack in self._timed.items()
        }
        self._save()

    def _save(self) -> None:
        user = hashlib.sha256(os.fsencode(os.path.expanduser("~"))).hexdigest()[:8]
        for stem in self._stems:
            with contextlib.suppress(OSError):
                handle, name = tempfile.mkstemp(prefix=stem.name, dir=stem.parent)
                try:
                    with open(handle, "wb") as file:
                        file.write(msgspec.json.encode(self._rested))
                    os.chmod(name, 0o644)
                    os.replace(name, f"{stem}-{user}.rest")
                finally:
                    Path(name).unlink(missing_ok=True)
