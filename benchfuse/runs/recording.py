"""The session that a run is writing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..points import Point
from ..results import Choices
from ..session import Timeline, Writer
from ..session import events as ev

Listener = Callable[[ev.Event, tuple[Point, ...]], None]


@dataclass
class Recording:
    """The session being written, and the state that follows from it."""

    writer: Writer
    timeline: Timeline
    listener: Listener | None = None

    def record(self, event: ev.Event) -> tuple[Point, ...]:
        """Nothing is shown that has not been written first."""
        self.writer.write(event)
        points = self.timeline.apply(event)
        if self.listener:
            self.listener(event, points)
        return points

    def preface(self, choices: Choices, notes: Sequence[str]) -> None:
        """Record what was said before the run began."""
        for name in sorted(choices.exclude | choices.include):
            self.record(ev.Exclude(ev.now(), name, name in choices.exclude))
        for note in notes:
            self.record(ev.Note(ev.now(), note))
