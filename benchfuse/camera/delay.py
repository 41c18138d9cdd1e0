"""Which frames were taken after the output had settled, though a phone may send them late.

When the output changes by enough, the display must follow. The time until it is seen to do so
is at least the camera's delay, so frames count that long after the output has settled.
"""

from collections import deque
from dataclasses import dataclass, field

from .agreement import counts_apart

_DIFFERENT = 8
"""Counts: more than flicker, and fewer than any change that a display must show."""


@dataclass
class _Change:
    """A visible change of the output, or several if the display did not follow between them."""

    times: list[float]
    before: str | None
    """What the display showed until then."""
    overtaking: bool
    """Whether an earlier change may still have been on its way, and be taken for this one."""
    blind: bool
    unchanged: float
    """When `before` was last seen."""
    differed: list[float] = field(default_factory=list)
    bound: float | None = None


class Delay:
    """It is told what happens and when, and has no clock. It can measure up to `longest`."""

    def __init__(self, usual: float, least: float, longest: float) -> None:
        self._usual, self._least, self._longest = usual, least, longest
        self._bounds: deque[float] = deque(maxlen=5)
        self._glimpsed: str | None = None
        self._shown: str | None = None
        self._change: _Change | None = None
        self._changed = float("-inf")

    @property
    def blind(self) -> bool:
        """Whether the display had never been read before the latest change."""
        return bool(self._change and self._change.blind)

    @property
    def seconds(self) -> float | None:
        """By how much frames may be late; None while the display has not followed the output."""
        change, bounds = self._change, self._bounds
        if change is None:
            return max(self._least, max(bounds, default=self._usual))
        if change.bound is None:
            return None
        known = max(bounds, default=self._usual) if change.overtaking else min(bounds, default=0)
        return max(self._least, change.bound, known)

    def changing(self, visibly: bool, time: float) -> None:
        change, delay = self._change, self.seconds
        if delay is not None:
            # After the display was hidden for long, its bound says little about the camera.
            if (
                change
                and change.bound
                and change.differed[0] - change.unchanged < self._longest / 5
            ):
                self._bounds.append(change.bound)
            overtaking = time < self._changed + 2 * delay
            change = _Change([time], self._shown, overtaking, self._shown is None, time)
            self._change = change if visibly else None
        elif change and visibly:
            change.times = [*(t for t in change.times if time - t < self._longest), time]
            change.blind, change.differed = change.before is None, []
        self._changed = time

    def saw(self, text: str, time: float) -> None:
        """Take what one frame showed with nothing in the way. One frame alone proves nothing."""
        if self._glimpsed is not None and counts_apart(text, self._glimpsed) <= _DIFFERENT:
            self._shown = text
        self._glimpsed, change = text, self._change
        if change is None:
            return
        if change.before is None or time < change.times[0]:
            change.before = self._shown
        elif counts_apart(text, change.before) > _DIFFERENT:
            if change.bound is None:
                change.differed.append(time)
            if len(change.differed) > 1:
                change.bound = min(change.differed[0] - change.times[0], self._longest)
        elif change.bound is None or len(change.times) == 1:
            # The old digits are back, so what came between was not the output's doing.
            change.unchanged, change.differed, change.bound = time, [], None
