"""How far a stream may have fallen behind, judged by the frames that did not come.

A camera films at a steady rate. While fewer new frames arrive than that, the rest were either
dropped or are waiting in a queue, and only the worse can be assumed. It has no clock.
"""

from collections import deque
from itertools import pairwise
from statistics import median

_BLOCK, _BLOCKS = 1.0, 60
"""The rate is measured over each second of the last minute."""
_UNEVEN, _SMALL = 0.05, 1.0
"""A backlog under so many seconds is forgiven at this rate, as no camera keeps perfect time."""
_KEY_FRAMES = 0.4, 3.0
"""Seconds for which video compression may habitually repeat a scene in which nothing moves."""


class Backlog:
    def __init__(self) -> None:
        self._periods: deque[float] = deque(maxlen=_BLOCKS)
        self._spells: deque[float] = deque(maxlen=5)
        self._block: tuple[int, float] | None = None
        self._last = 0, 0.0
        self._still = self._seconds = 0.0

    def add(self, number: int, time: float, *, still: bool) -> float:
        """The seconds lost, or made up, by this frame. A `still` one repeats the picture."""
        frames, gap = number - self._last[0], time - self._last[1]
        self._last = number, time
        if self._block is None:
            self._block = self._last
            return 0.0
        lost = 0.0
        if still:
            self._still += gap
        else:
            lost = self._end_spell()
            if self._periods:
                # The fastest that it has kept up: one second alone may be a queue emptying.
                period = min(map(max, pairwise(self._periods)), default=self._periods[0])
                lost += gap - frames * period
        if time - self._block[1] >= _BLOCK:
            self._periods.append((time - self._block[1]) / (number - self._block[0]))
            self._block = self._last
        forgiven = _UNEVEN * gap if self._seconds < _SMALL else 0.0
        before, self._seconds = self._seconds, max(0.0, self._seconds + lost - forgiven)
        return self._seconds - before

    def _end_spell(self) -> float:
        spell, self._still = self._still, 0.0
        self._spells.append(spell)
        usual = median(self._spells)
        return max(0.0, spell - usual) if _KEY_FRAMES[0] < usual < _KEY_FRAMES[1] else spell
