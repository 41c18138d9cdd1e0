"""What the screen knows. It follows from a session's events alone, live or replayed."""

from collections import deque
from datetime import datetime, timedelta

from ...points import Point
from ...results import Choices, Outcome, evaluate
from ...session import Timeline
from ...session import events as ev

TREND = timedelta(minutes=5)
_TREND_STEP = timedelta(seconds=1)


class State:
    """Fusing waits until something is drawn, so that seeking through a session is quick."""

    def __init__(self, start: ev.Start, choices: Choices, corrected: bool = True) -> None:
        self.start, self.choices = start, choices
        self.timeline = Timeline(start, corrected=corrected)
        self.time = start.time
        self.count = 0
        """How many points there have been."""
        self.message = ""
        self.read_at: dict[str, datetime] = {}
        """When each reading on show was taken."""
        self._latest: dict[str, datetime] = {}
        self._points = self.timeline.points(start.time)
        self._outcomes: list[Outcome] | None = None
        length = TREND // _TREND_STEP
        self._unfused: deque[Point] = deque(maxlen=length)
        self._trend: deque[tuple[datetime, float, float]] = deque(maxlen=length)
        self._sampled = start.time - _TREND_STEP

    def apply(self, event: ev.Event) -> None:
        points = self.timeline.apply(event)
        self.time = max(self.time, event.time)
        if isinstance(event, ev.Read):
            self._latest[event.meter] = event.time
        elif points:
            self.count += 1
            self._show(points)
            if event.time - self._sampled >= _TREND_STEP or self.start.mode == "sweep":
                self._sampled = event.time
                self._unfused.append(points[0])
        elif isinstance(event, ev.FunctionChanged) or (
            isinstance(event, ev.OutputChanged) and self.start.mode == "live"
        ):
            self._show(self.timeline.points(event.time))
            self._unfused.clear()
            self._trend.clear()
        elif isinstance(event, ev.Note):
            self.message = f"Note: {event.text}"
        elif isinstance(event, ev.Fault):
            self.message = f"Fault: {event.message}"

    def _show(self, points: tuple[Point, ...]) -> None:
        self._points, self._outcomes, self.read_at = points, None, dict(self._latest)

    @property
    def outcomes(self) -> list[Outcome]:
        """The last point, on each node."""
        if self._outcomes is None:
            self._outcomes = list(evaluate(self._points, self.choices))
        return self._outcomes

    @property
    def trend(self) -> list[tuple[datetime, float, float]]:
        """The first node's reference value over the last minutes, and its bounds' half-width."""
        fresh = len(self._unfused) == 1 and self._unfused[0] is self._points[0]
        for outcome in self.outcomes[:1] if fresh else evaluate(self._unfused, self.choices):
            time, quote, bounds = outcome.point.time, outcome.quote, outcome.bounds
            if time and quote and bounds:
                self._trend.append((time, quote.value, (bounds.high - bounds.low) / 2))
        self._unfused.clear()
        while self._trend and self.time - self._trend[0][0] > TREND:
            self._trend.popleft()
        return list(self._trend)
