"""Which frames were taken after the output had settled, though a phone may send them late.

When the output changes by enough, the display must follow. The time until it is seen to do so
is at least the camera's delay, so frames count that long after the output has settled. Frames
come in order, so a change that is seen belongs to the oldest step that has not been followed.
Where that leaves a doubt, the longest delay is allowed for.
"""

import math
import re
from collections import deque
from dataclasses import dataclass

from ..spec.formats import OVERLOAD
from .agreement import FLICKER, counts_apart

_DIFFERENT = 8
"""Counts: more than flicker, and fewer than any change that a display must show."""
_BRIEF, _QUIET, _RESTLESS = 1.5, 1.25, 5.0
"""In a display's response times: an output that it may skip, how long it must have stopped
moving after a step, and how long that is waited for."""
_LONG = 2.0
"""In response times: more than a good camera and a slow display take together."""
_STUCK, _STUCK_ONCE = 2, 6
"""In longest delays: when a display is taken at its word, after several steps or only one."""


@dataclass(kw_only=True)
class _Step:
    """A change of the output, or several in such haste that the display may show them as one."""

    time: float
    visible: bool
    alone: bool
    """Whether every earlier step had been seen to its end, and so cannot be taken for this one."""
    before: str | None
    """What the display showed until then."""
    unchanged: float
    """When `before` was last seen."""
    several: bool = False
    differed: float | None = None
    """When something else was first seen."""
    slip: float = 0.0
    """What the stream had lost by then, which that time includes."""


class Delay:
    """It is told what happens and when, and has no clock.

    `usual` is the delay until the output first changes, and None if it has been stated as
    `least`. `response` is how much sooner or later one display may follow one step than another.
    """

    def __init__(self, usual: float | None, least: float, longest: float, response: float) -> None:
        self._usual, self._least, self._response = usual, least, response
        self.longest = self._first_longest = longest
        self._steps: deque[_Step] = deque()
        """Those that have not been followed, oldest first."""
        self._followed: _Step | None = None
        self._measures: deque[tuple[float, float]] = deque(maxlen=5)
        """When the display was seen to follow, and how late."""
        self._lag: float | None = None
        self._slip = self._growth = 0.0
        self._glimpsed: str | None = None
        self._shown: str | None = None
        self._stuck = False
        self.changed = self._settled = self._now = self._moved = self._stirred = -math.inf

    @property
    def seconds(self) -> float | None:
        """By how much frames may be late; None while the display has not followed the output."""
        if any(step.visible for step in self._steps):
            return None
        if self._lag is None and self._usual is not None and self.changed > -math.inf:
            return self.longest
        return self._estimate

    @property
    def valid_from(self) -> float | None:
        """Frames that arrive from then on show the settled output."""
        if (seconds := self.seconds) is None:
            return None
        valid = max(self._settled, self.changed) + seconds
        if self._stirred < self.changed or self.changed == -math.inf:
            return valid
        # A growing delay shows the settling in slow motion, and each stage of it looks steady.
        quiet = self._stirred + _QUIET * self._response
        return max(valid, min(quiet, valid + _RESTLESS * self._response))

    @property
    def _estimate(self) -> float:
        lag = (self._usual or 0.0) if self._lag is None else self._lag
        return min(max(self._least, lag) + self._slip, self.longest)

    def changing(self, visibly: bool, time: float) -> None:
        steps, valid = self._steps, self.valid_from
        alone = self._settled > self.changed and valid is not None and self._now >= valid
        if steps and not alone and time - self.changed < _BRIEF * self._response:
            steps[-1].visible |= visibly
            steps[-1].several = True
        else:
            if steps and not steps[-1].visible:
                steps.pop()
            alone |= self.changed == -math.inf
            before = None if steps else self._shown
            step = _Step(time=time, visible=visibly, alone=alone, before=before, unchanged=time)
            steps.append(step)
        if self._lag is not None:
            self._lag = max([self._lag, *self._lags])
            # A long delay that has been measured only once may have been growing all along.
            if len(self._measures) == 1 and self._lag > self._least + _LONG * self._response:
                self._growth = 0.0 if visibly else 1.0
        self.changed, self._followed = time, None

    def settled(self, time: float) -> None:
        self._settled = time

    def passed(self, time: float, slip: float = 0.0) -> None:
        """A frame has come, and the stream has lost `slip` more seconds, or made some up."""
        growth = self._growth * (time - self._now) if self._growth else 0.0
        self._now, self._slip = time, max(0.0, self._slip + slip + growth)
        steps = self._steps
        while steps and time - steps[0].time > self.longest:
            if steps[0].visible:
                several = steps[0].several or sum(step.visible for step in steps) > 1
                patience = (_STUCK if several else _STUCK_ONCE) * self._first_longest
                if self._moved < steps[0].time:
                    # Only a display that is in view can be seen to be stuck.
                    self._stuck |= steps[0].unchanged - steps[0].time > patience
                    if not self._stuck:
                        return
                self._lag = self.longest
            steps.popleft()

    def saw(self, text: str, time: float) -> None:
        """Take what one frame showed with nothing in the way. One frame alone proves nothing."""
        apart = math.inf if self._glimpsed is None else counts_apart(text, self._glimpsed)
        if apart > FLICKER:
            self._stirred = time
        if apart <= _DIFFERENT:
            if self._shown is None or counts_apart(text, self._shown) > _DIFFERENT:
                self._moved, self._stuck = time, False
            self._shown = text
        self._glimpsed = text
        if (last := self._followed) and last.before:
            if counts_apart(text, last.before) <= _DIFFERENT:
                self._take_back(last, text, time)
        elif self._steps:
            self._compare(self._steps[0], text, time)

    @property
    def _lags(self) -> list[float]:
        return [lag for _, lag in self._measures]

    def _compare(self, step: _Step, text: str, time: float) -> None:
        early = not step.alone and time - self._estimate + self._response < step.time
        # The first step leads away from zero. A fall to zero is the standby before the run.
        falling = self._lag is None and _near_zero(text)
        if step.before is None or time < step.time or early or falling:
            step.before, step.unchanged, step.differed = self._shown, time, None
        elif counts_apart(text, step.before) <= _DIFFERENT:
            step.unchanged, step.differed = time, None
        elif step.differed is None:
            step.differed, step.slip = time, self._slip
        else:
            self._shown, self._moved, self._stuck = text, time, False
            self._measure(self._steps.popleft(), step.differed)

    def _measure(self, step: _Step, seen: float) -> None:
        lag, lags = seen - step.time, self._lags
        if step.unchanged - step.time > self.longest - self._response:
            self.longest = 2 * self._first_longest
        floor = min(lags, default=0.0) if step.alone else max(lags, default=self._usual or 0.0)
        self._lag = max(lag + (self._response if step.several else 0.0), floor)
        self._slip, self._growth = max(0.0, self._slip - step.slip), 0.0
        if lags and lag > max(lags) + self._response:
            # Twice the rate seen, since each measure is out by up to a display's response.
            then, before = self._measures[-1]
            self._growth = min(1.0, 2 * (lag - before) / max(seen - then, self._response))
        # After the display was hidden for long, the time says little about the camera.
        if seen - step.unchanged < self.longest / 5 and not self._steps:
            self._measures.append((seen, lag))
        if step.visible and not (step.several or self._steps):
            self._followed = step

    def _take_back(self, step: _Step, text: str, time: float) -> None:
        """The old digits are back, so what came between was not the output's doing."""
        if self._measures and self._measures[-1][0] == step.differed:
            self._measures.pop()
        step.unchanged, step.differed = time, None
        self._steps.append(step)
        self._followed, self._shown, self._moved = None, text, -math.inf


def _near_zero(text: str) -> bool:
    return text != OVERLOAD and counts_apart(text, re.sub(r"\d", "0", text)) <= _DIFFERENT
