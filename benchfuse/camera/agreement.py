"""When several frames make one reading."""

from collections import deque
from decimal import Decimal

from ..spec.formats import OVERLOAD

FRAMES = 3
"""The fewest that make a reading."""
FLICKER = 3
_STALE = 6.0


def counts_apart(one: str, other: str) -> float:
    """In the coarser one's last digit. Beyond five digits, meters are noisy in more than one."""
    if OVERLOAD in (one, other):
        return 0.0 if one == other else float("inf")
    decimals = min(len(each.partition(".")[2]) for each in (one, other))
    digits = min(sum(map(str.isdigit, each)) for each in (one, other))
    return float(abs(Decimal(one) - Decimal(other)).scaleb(decimals - max(0, digits - 5)))


def _flickers(one: str, other: str) -> bool:
    same_point = len(one.partition(".")[2]) == len(other.partition(".")[2])
    return same_point and counts_apart(one, other) <= FLICKER


class Agreement:
    """The texts of the latest frames."""

    def __init__(self, steady: float) -> None:
        self._steady = steady
        self._texts: deque[tuple[float, str]] = deque(maxlen=64)

    def clear(self) -> None:
        self._texts.clear()

    def add(self, text: str, time: float) -> float | None:
        """If this text is now a reading, the time of the first frame that it rests on.

        Its neighbours may flicker, but it must itself have been seen twice, so that it is never
        a mean of two texts, nor one frame's mistake.
        """
        self._texts.append((time, text))
        same = 0
        for frames, (then, earlier) in enumerate(reversed(self._texts), 1):
            if time - then > _STALE + self._steady or not _flickers(text, earlier):
                break
            same += earlier == text
            if frames >= FRAMES and same > 1 and time - then >= self._steady:
                return then
        return None
