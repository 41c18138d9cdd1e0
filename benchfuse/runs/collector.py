"""Reads all meters side by side at one point, and records each reading as it arrives."""

import math
import queue
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from functools import partial

from ..bench.channel import Channel
from ..functions import Setting
from ..readings import Reading, Status
from ..safety.stop import POLL
from ..safety.threads import spawn
from ..session import events as ev
from .plausible import far_from_others
from .recording import Recording
from .rig import Rig
from .units import FROM_OTHERS, with_unit, witnesses

TYPED = "typed"
_TOO_LATE = "it had not been read when the time limit of the current was up"
_SEEN = (Status.OK, Status.OVERLOAD, Status.NO_SPEC)

_Arrival = tuple[Channel, Reading, datetime]


@dataclass(frozen=True)
class Task:
    """What is to be read."""

    point: Setting | None
    """None in standby."""
    place: int | None
    """None for a trial value, which is no point of the plan."""
    repeats: int
    dials: Mapping[str, Decimal]
    ranges: Mapping[str, Decimal]
    """For the meters that can be told theirs."""
    due: float = math.inf
    """When a time limit will end it, on the steady clock."""


class Collector:
    """It serves one point, and its queue is its own, so no reading can stray to another."""

    def __init__(
        self, rig: Rig, recording: Recording, task: Task, watch: Callable[[], None]
    ) -> None:
        self._rig, self._recording, self._task, self._watch = rig, recording, task, watch
        self._arrivals: queue.SimpleQueue[_Arrival | Future[None]] = queue.SimpleQueue()
        self._held: list[_Arrival] = []
        """Unreadable so far. The other meters, or the operator, may yet help."""
        self._ended: datetime | None = None

    def cut_short(self) -> None:
        """The output is about to go off. Only a person can still say what a display showed."""
        self._ended = ev.now()

    def run(self) -> None:
        self._gather()
        self._find_units()
        self._ask_for_the_rest()

    def _record(self, channel: Channel, reading: Reading, arrived: datetime) -> None:
        if self._ended and arrived > self._ended and reading.how != TYPED:
            reading = Reading(None, Status.TIMEOUT, raw=reading.raw, detail=_TOO_LATE)
        self._rig.announce(channel)
        self._recording.record(ev.Read.of(channel.station.name, reading, arrived, self._task.place))

    def _gather(self) -> None:
        channels = self._rig.wired
        typed = [each for each in channels if each.station.typed]
        jobs = [partial(self._read, each) for each in channels if each not in typed]
        for job in (*jobs, partial(self._type_all, typed)):
            spawn(job).add_done_callback(self._arrivals.put)
        owed = dict.fromkeys(channels, self._task.repeats)
        heard = dict.fromkeys(channels, time.monotonic())
        while any(owed.values()):
            self._watch()
            try:
                arrival = self._arrivals.get(timeout=POLL)
            except queue.Empty:
                waited = {c: time.monotonic() - heard[c] for c in channels if owed[c]}
                hung = [c for c in waited if c not in typed and waited[c] > c.patience]
                if not hung:
                    continue
                reading = Reading(None, Status.TIMEOUT, detail="its driver did not return")
                owed[hung[0]], arrival = 1, (hung[0], reading, ev.now())
            if isinstance(arrival, Future):
                arrival.result()
            elif owed[channel := arrival[0]]:
                owed[channel], heard[channel] = owed[channel] - 1, time.monotonic()
                if channel.station.watched and arrival[1].status not in _SEEN:
                    self._held.append(arrival)
                else:
                    self._record(*arrival)

    def _read(self, channel: Channel) -> None:
        wanted = self._task.ranges.get(channel.station.name)
        channel.expect(self._task.dials.get(channel.station.name))
        for repeat in range(self._task.repeats):
            self._arrivals.put((channel, channel.read(fresh=repeat == 0, range=wanted), ev.now()))

    def _find_units(self) -> None:
        """Dials first: what they settle can then speak for a meter that has none."""
        dials, borrowed = self._task.dials, set[str]()
        held, self._held = sorted(self._held, key=lambda e: e[0].station.name not in dials), []
        for channel, reading, arrived in held:
            meter = channel.station
            others = witnesses(meter, self._recording.timeline, borrowed)
            reading = with_unit(reading, channel.spec, dials.get(meter.name), others)
            borrowed |= {meter.name} if reading.how == FROM_OTHERS else set()
            if reading.value is None and self._rig.operator.interactive:
                self._held.append((channel, reading, arrived))
            else:
                self._record(channel, reading, arrived)

    def _ask_for_the_rest(self) -> None:
        rig = self._rig
        if self._held:
            self._invite()
        for channel, seen, arrived in self._held:
            rig.operator.tell(f"  The camera cannot read {channel.station.name}: {seen.detail}.")
            keyboard = Channel(channel.station.by_keyboard(), 1.0, operator=rig.operator)
            keyboard.switch(channel.spec, channel.wires)
            job = spawn(partial(self._type, keyboard))
            while wait([job], POLL).not_done:
                self._watch()
            if (typed := job.result()).status is Status.SKIPPED:
                self._record(channel, seen, arrived)
            else:
                why = "; ".join(filter(None, (f"typed in, since {seen.detail}", typed.detail)))
                self._record(channel, replace(typed, detail=why, picture=seen.picture), ev.now())

    def _invite(self) -> None:
        point, operator = self._task.point, self._rig.operator
        operator.discard()
        state = "" if point is None else f"OUTPUT ON at {point}. "
        if self._ended:
            state = f"The output is off again; give what was shown at {point}. "
        elif (left := self._task.due - time.monotonic()) < math.inf:
            state += f"It goes off in {left:.0f} s, so note the displays first. "
        operator.tell(f"{state}Type each display (OL; blank to skip).")

    def _type_all(self, channels: list[Channel]) -> None:
        if channels:
            self._invite()
        for channel in channels * self._task.repeats:
            self._arrivals.put((channel, self._type(channel), ev.now()))

    def _type(self, channel: Channel) -> Reading:
        operator, timeline = self._rig.operator, self._recording.timeline
        channel.expect(self._task.dials.get(channel.station.name))
        reading = channel.read(fresh=True)
        if reading.value is not None and far_from_others(channel.station, reading, timeline):
            doubt = f"{channel.spec.spelt(reading.value)} is far from the others"
            if operator.interactive:
                operator.tell(f"  {doubt}. A slipped decimal point? Type it once more.")
                first, reading = reading, channel.read(fresh=True)
                if reading.value != first.value:
                    reading = replace(reading, raw=f"{reading.raw} (first typed: {first.raw})")
            else:
                reading = replace(reading, detail=f"{doubt}, and is kept as typed")
        return replace(reading, how=TYPED)
