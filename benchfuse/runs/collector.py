"""Reads all meters side by side at one point, and records each reading as it arrives."""

import math
import queue
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from functools import partial

from ..bench.channel import Channel
from ..functions import Setting
from ..readings import Reading, Status
from ..safety.stop import POLL
from ..safety.threads import spawn
from ..safety.waiting import must_not_wait
from ..session import events as ev
from ..spec.display import describe
from .display_units import FROM_OTHERS, with_unit, witnesses
from .operator.entry import TYPED, entering
from .recording import Recording
from .requests import EnterReading, ReadingRound
from .rig import Rig

_TOO_LATE = "it had not been read when the time limit of the current was up"
_IN_STANDBY = "it came after the output had gone off for want of an answer, and may be of standby"
_GIVEN_BEFORE = "given before the output went off for want of an answer"
_SEEN = (Status.OK, Status.OVERLOAD, Status.NO_SPEC)

_Arrival = tuple[Channel, Reading, datetime]


@dataclass(frozen=True, kw_only=True)
class ReadingTask:
    """What is to be read."""

    point: Setting | None
    """None in standby."""
    place: int | None = None
    """None for a trial value, which is no point of the plan."""
    repeats: int = 1
    dials: Mapping[str, Decimal]
    ranges: Mapping[str, Decimal]
    """For the meters that can be told theirs."""
    due: float = math.inf
    """When a time limit will end it, on the steady clock."""
    asking: bool = True
    """Whether anybody may be asked for a display."""
    given: Sequence[Reading] | None = None
    """If it is measured again: what a script gave the first time, and cannot give twice."""


class Collector:
    """It serves one point, and its queue is its own, so no reading can stray to another."""

    def __init__(
        self, rig: Rig, recording: Recording, task: ReadingTask, watch: Callable[[], None]
    ) -> None:
        self._rig, self._recording, self._task, self._watch = rig, recording, task, watch
        self._arrivals: queue.SimpleQueue[_Arrival | Future[None]] = queue.SimpleQueue()
        self._owed: dict[Channel, int] = {}
        self._heard: dict[Channel, float] = {}
        self._held: list[_Arrival] = []
        """Unreadable so far. The other meters, or the operator, may yet help."""
        self._ended: datetime | None = None
        self._over = False
        self.typed: list[Reading] = []

    def cut_short(self) -> None:
        """The output is about to go off. Only a person can still say what a display showed."""
        self._ended = ev.now()

    def run(self) -> None:
        try:
            self._gather()
        finally:
            self._over = True
        self._find_units()
        self._ask_for_the_rest()

    def _record(self, channel: Channel, reading: Reading, arrived: datetime) -> None:
        if self._ended and arrived > self._ended and reading.how != TYPED:
            reading = Reading(None, Status.TIMEOUT, raw=reading.raw, detail=_TOO_LATE)
        self._rig.announce(channel)
        self._recording.record(ev.Read.of(channel.name, reading, arrived, self._task.place))

    def _gather(self) -> None:
        task, typed = self._task, [each for each in self._rig.wired if each.station.typed]
        for channel in (each for each in self._rig.wired if each not in typed):
            self._owed[channel], self._heard[channel] = task.repeats, time.monotonic()
            spawn(partial(self._read, channel)).add_done_callback(self._arrivals.put)
        for place, channel in enumerate(typed * task.repeats if task.asking else ()):
            if task.given and place < len(task.given):
                self.typed.append(reading := task.given[place])
                detail = "; ".join(filter(None, (reading.detail, _GIVEN_BEFORE)))
                reading = replace(reading, detail=detail)
            else:
                self.typed.append(reading := self._type(channel, opens=not place))
            self._record(channel, reading, ev.now())
        while any(self._owed.values()):
            self._take_arrivals(POLL)

    def _take_arrivals(self, patience: float = 0.0) -> None:
        self._watch()
        while arrival := self._next_arrival(patience):
            patience = 0.0
            if isinstance(arrival, Future):
                arrival.result()
            elif self._owed[channel := arrival[0]]:
                self._owed[channel] -= 1
                self._heard[channel] = time.monotonic()
                if channel.station.watched and arrival[1].status not in _SEEN:
                    self._held.append(arrival)
                else:
                    self._record(*arrival)
            self._watch()

    def _next_arrival(self, patience: float) -> _Arrival | Future[None] | None:
        try:
            return self._arrivals.get(timeout=patience)
        except queue.Empty:
            for channel, heard in self._heard.items():
                if self._owed[channel] and time.monotonic() - heard > channel.patience:
                    self._owed[channel] = 1
                    hung = Reading(None, Status.TIMEOUT, detail="its driver did not return")
                    return channel, hung, ev.now()
        return None

    def _read(self, channel: Channel) -> None:
        wanted = self._task.ranges.get(channel.name)
        channel.expect(self._task.dials.get(channel.name))
        for repeat in range(self._task.repeats):
            if self._over:
                return
            self._arrivals.put((channel, channel.read(fresh=repeat == 0, range=wanted), ev.now()))

    def _find_units(self) -> None:
        """Dials first: what they settle can then speak for a meter that has none."""
        dials, borrowed = self._task.dials, set[str]()
        held, self._held = sorted(self._held, key=lambda e: e[0].name not in dials), []
        for channel, reading, arrived in held:
            others = witnesses(channel.station, self._recording.timeline, borrowed)
            reading = with_unit(reading, channel.spec, dials.get(channel.name), others)
            if reading.how == FROM_OTHERS:
                borrowed.add(channel.name)
            if reading.value is None and self._rig.prompter.interactive and self._task.asking:
                self._held.append((channel, reading, arrived))
            else:
                self._record(channel, reading, arrived)

    def _ask_for_the_rest(self) -> None:
        held, self._held = self._held, []
        for place, (channel, seen, arrived) in enumerate(held):
            typed = self._type(channel, opens=not place, unseen=seen.detail or str(seen.status))
            if typed.status is Status.SKIPPED:
                self._record(channel, seen, arrived)
            else:
                why = "; ".join(filter(None, (f"typed in, since {seen.detail}", typed.detail)))
                self._record(channel, replace(typed, detail=why, picture=seen.picture), ev.now())

    def _round(self) -> ReadingRound:
        point, max_wait = self._task.point, self._rig.bench.file.max_wait
        left = self._task.due - time.monotonic()
        return ReadingRound(
            point,
            trial=self._task.place is None,
            off=self._ended is not None,
            time_limit=left if left < max_wait else None,
            max_wait=max_wait if point and must_not_wait(point) else None,
        )

    def _may_be_standby(self, channel: Channel, reading: Reading) -> bool:
        """Behind a divider, any value may. Elsewhere a meter that is merely wrong must be kept."""
        if reading.value is None or self._task.point is None:
            return False
        small = 2 * abs(reading.value) < abs(self._task.point.value)
        return small or channel.station.divided

    def _type(self, channel: Channel, opens: bool, unseen: str = "") -> Reading:
        prompter, meter, timeline = self._rig.prompter, channel.station, self._recording.timeline
        request = EnterReading(meter, opens=self._round() if opens else None, unseen=unseen)
        dial = self._task.dials.get(meter.name)
        steps = entering(request, channel, dial, timeline, again=prompter.interactive)
        reading = prompter.converse(steps, self._take_arrivals)
        if self._task.given is not None and meter.typed and self._may_be_standby(channel, reading):
            reading = Reading(None, Status.STALE, raw=reading.raw, detail=_IN_STANDBY, how=TYPED)
        if reading.status is not Status.SKIPPED:
            prompter.tell(f"    {describe(reading, channel.spec)}")
        return channel.within_spec(reading)
