"""Moves through a session in either direction, holding only the state that it has reached."""

from collections.abc import Callable
from datetime import datetime, timedelta

from ...results import Choices
from ...session import Session, Timeline
from ...session import events as ev
from .state import State

_LONGEST_WAIT = timedelta(seconds=60)
"""A longer silence, such as the night before a sweep was resumed, is skipped."""


class Player:
    def __init__(self, session: Session, choices: Choices, corrected: bool = True) -> None:
        self._session, self._choices, self._corrected = session, choices, corrected
        self._doubts = session.doubts()
        self._rewind()
        self._run(lambda _: True)
        self.points, self.end = self.state.count, self.state.time
        self._rewind()

    def _rewind(self) -> None:
        self.state = State(self._session.start, self._choices, self._corrected)
        self.state.timeline.expect_faults(self._doubts)
        self.clock = self.state.time
        # Reading runs one event ahead of the screen, so it checks them on a timeline of its own.
        ahead = Timeline(self._session.start)
        self._events = (event for event, _ in self._session.walk(ahead))
        self._next = next(self._events, None)

    def _run(self, wanted: Callable[[ev.Event], bool]) -> None:
        while self._next and wanted(self._next):
            self.state.apply(self._next)
            self._next = next(self._events, None)

    @property
    def over(self) -> bool:
        return self._next is None

    def seek(self, time: datetime) -> None:
        time = max(self._session.start.time, min(time, self.end))
        if time < self.state.time:
            self._rewind()
        self._run(lambda event: event.time <= time)
        self.clock = time

    def play(self, seconds: float) -> None:
        idle = self._next and self._next.time - self.state.time > _LONGEST_WAIT
        later = self.clock + timedelta(seconds=seconds)
        self.seek(self._next.time if self._next and idle else later)

    def step(self, points: int) -> None:
        """To the moment at which a later or an earlier point was finished."""
        target = max(self.state.count + points, 0)
        if points < 0:
            self._rewind()
        self._run(lambda _: self.state.count < target)
        self.clock = self.state.time
