"""How long the output has been waiting for a person."""

import contextlib
import math
import time
from collections.abc import Iterator

from ..errors import BenchfuseError
from ..functions import Setting


class UnattendedError(BenchfuseError):
    """Nobody answered in time, so the output has gone to standby. The run may go on."""

    exit_status = 3


def must_not_wait(point: Setting) -> bool:
    return point.hazardous or point.unit == "A"


class Waiting:
    """Any thread may use it. Of several waits, the oldest counts."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self._since: dict[object, float] = {}

    def begin(self, who: object) -> None:
        """Also to begin again, when somebody has shown that they are there."""
        self._since[who] = time.monotonic()

    def end(self, who: object) -> None:
        self._since.pop(who, None)

    @contextlib.contextmanager
    def for_a_person(self) -> Iterator[None]:
        self.begin(who := object())
        try:
            yield
        finally:
            self.end(who)

    @property
    def due(self) -> float:
        """On the steady clock."""
        return min(self._since.copy().values(), default=math.inf) + self.seconds
