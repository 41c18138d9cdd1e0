"""A live run: every meter at its own pace, and the calibrator at the operator's word.

One thread records, one drives the calibrator, and one reads each meter. Only the first touches the
disk or a screen, so nothing that blocks there can hold up standby.
"""

import contextlib
import math
import queue
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from msgspec import structs

from ..bench.channel import Channel
from ..bench.protocols import CancelledError
from ..bench.wiring import Wiring
from ..errors import InputError, StoppedError
from ..functions import Setting
from ..points import Interval
from ..readings import Reading, Status
from ..safety.threads import spawn
from ..session import events as ev
from ..spec import Spec
from .display_units import FROM_OTHERS, with_unit, witnesses
from .freshness import SLOW, Freshness
from .live_output import LiveOutput
from .planning.checks import check_readable
from .recording import Recording
from .rig import Rig

_TICK = 0.2
_SHORTEST = 0.04
"""Seconds between points that follow the readings."""
_RETRY = 1.0


class _Moment(NamedTuple):
    """How things stood when a reading began."""

    epoch: int
    time: float
    intervals: list[Interval]


class Live:
    """`run` blocks. The other methods may be called from any thread, and return at once."""

    def __init__(
        self, rig: Rig, recording: Recording, settle: float = 0.0, interval: float | None = None
    ) -> None:
        self.rig, self.recording, self._interval = rig, recording, interval
        file, self.timeline = rig.bench.file, recording.timeline
        lifetimes = {
            e.name: file.stale_after if e.station.typed else e.patience for e in rig.channels
        }
        self._slow = max(SLOW * file.time_scale, 0.5)
        self._freshness = Freshness(rig.bench.meters, lifetimes, self._slow)
        self._due = 0.0
        """When the next point may be made."""
        self._jobs: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._output = LiveOutput(rig, rig.output, settle, self.record) if rig.output else None
        self._trial = False
        self._read_now: set[str] = set()
        """The meters that have been read in this epoch."""
        self._failure: BaseException | None = None
        self.points = self._epoch = 0
        """An epoch lasts until the output changes. A reading belongs to the one it began in."""
        self._changed = self._urgent = False
        self.dials: Mapping[str, Decimal] = {}
        """Where the operator has said that they stand."""
        self._borrowed: set[str] = set()
        self.wiring: Wiring | None = None
        """The one that a trial value has proved, in a run beyond DC volts."""
        self._ranges: dict[str, Decimal] = {}
        """Where a trial value has ended the meters' own ranging."""

    def check(self, point: Setting) -> Setting:
        """The point for the meters that are connected. A live run keeps to one wiring."""
        rig, function = self.rig, self.rig.function
        setting = structs.replace(point, meters=function.meters)
        another = "; end this run, and start another with --set"
        if setting.measurand != function.measurand:
            raise InputError(f"this run measures {function.measurand.title}{another}")
        assert rig.output
        rig.output.check(setting)
        check_readable(rig.bench, setting)
        wiring = Wiring.of(rig.bench, setting)
        if rig.guided and (self.wiring is None or wiring.leads != self.wiring.leads):
            raise InputError(f"{setting} needs leads to be moved{another}")
        if rig.output.duty.due < math.inf:
            raise InputError("this current must go off, and its jack must rest, before another")
        rig.output.check_rested(wiring, setting)
        return setting

    def set(self, point: Setting, *, trial: bool = False) -> None:
        """A `trial` value makes no point."""
        setting = self.check(point)
        assert self.rig.output
        assert self._output
        self.rig.output.consent.check(setting)
        self.rig.output.waiting.end(self)
        self._trial = trial
        if self.wiring:
            hookups = Wiring.of(self.rig.bench, setting).hookups
            self._ranges = {each.meter.name: each.used.range for each in hookups}
        self._output.set(setting)

    def standby(self) -> None:
        if self._output:
            self._output.standby()

    def when_obeyed(self) -> threading.Event | None:
        """None until every `set` and `standby` is carried out. It is set once that is recorded."""
        if self._output and not self._output.idle:
            return None
        recorded = threading.Event()
        self._jobs.put(recorded.set)
        return recorded

    @property
    def all_read(self) -> bool:
        """Whether every connected meter has been read since the output last changed."""
        return all(each.name in self._read_now for each in self.rig.wired)

    def take_unattended(self) -> Setting | None:
        """Once: the point that was switched off because nobody answered."""
        return self._output.take_unattended() if self._output else None

    def _attended(self) -> None:
        """Where every meter is typed in, the output is on only to wait for a person."""
        if self.rig.output and all(each.station.typed for each in self.rig.wired):
            waiting = self.rig.output.waiting
            (waiting.begin if self.timeline.output == "on" else waiting.end)(self)

    def type(self, channel: Channel, reading: Reading) -> None:
        """A display that was read just now."""
        self._attended()
        self._jobs.put(partial(self._take, channel, reading, ev.now(), self._moment()))

    def record(self, event: ev.Event) -> None:
        self._jobs.put(partial(self._record, event))

    def run(self, duration: float | None = None, each_tick: Callable[[], object] = bool) -> None:
        """Until `duration` has passed, or `rig.stop` is set. A calibrator's fault ends it too."""
        stop = self.rig.stop
        automatic = (each for each in self.rig.wired if not each.station.typed)
        jobs: list[Callable[[], None]] = [partial(self._read, each) for each in automatic]
        if self._output:
            jobs.append(self._output.drive)
        if duration is not None:
            jobs.append(partial(stop.sleep, duration))
        for job in jobs:
            spawn(job).add_done_callback(self._ended)
        try:
            self._loop(each_tick)
        finally:
            stop.finish()
        if self._failure:
            raise self._failure
        if stop.signal:
            stop.check()

    def _ended(self, job: Future[None]) -> None:
        """The end of any thread ends the run, and the stop sends standby at once."""
        if not isinstance(job.exception(), StoppedError | CancelledError):
            self._failure = self._failure or job.exception()
        self.rig.stop.finish()
        self._jobs.put(lambda: None)

    def _await_meters(self) -> None:
        """A timed point waits for the quick meters to read a new output."""
        if self._interval:
            self._due = time.monotonic() + self._slow

    def _loop(self, each_tick: Callable[[], object]) -> None:
        self._await_meters()
        while self.rig.stop.signal is None:
            wait = _TICK
            if self._changed or self._interval:
                wait = min(max(self._due - time.monotonic(), 0), wait)
            with contextlib.suppress(queue.Empty):
                self._jobs.get(timeout=wait)()
            each_tick()
            now = time.monotonic()
            for name, reason in list(self._freshness.expired(self.timeline.intervals, now)):
                self._record(ev.Stale(ev.now(), name, reason))
            if now >= self._due and (self._changed or self._interval):
                on_time = self._interval and self._due + self._interval > now
                self._due = (self._due if on_time else now) + (self._interval or _SHORTEST)
                self._finish_point()
            elif self._urgent:
                self._finish_point()
        while not self._jobs.empty():
            self._jobs.get()()

    def _finish_point(self) -> None:
        self._changed = self._urgent = False
        # After a stop the output may be off already, though no record says so yet.
        unsettled = self.timeline.output == "changing" or (self._trial and self.timeline.nominal)
        if not unsettled and self.rig.stop.signal is None:
            self.recording.record(ev.Finished(ev.now(), self.points))
            self.points += 1

    def _record(self, event: ev.Event) -> None:
        self.recording.record(event)
        if isinstance(event, ev.OutputChanged):
            self._epoch, self._read_now = self._epoch + 1, set()
            self._await_meters()
            self._attended()
        self._changed |= isinstance(event, ev.Read | ev.Stale)
        self._urgent |= isinstance(event, ev.Exclude | ev.Methods)

    def _moment(self) -> _Moment:
        return _Moment(self._epoch, time.monotonic(), list(self.timeline.intervals))

    def _take(self, channel: Channel, reading: Reading, arrived: datetime, began: _Moment) -> None:
        if channel.station.watched:
            reading = self._with_unit(channel, reading)
        current = began.epoch == self._epoch
        if reading.value is not None and (not current or self.timeline.output == "changing"):
            why = "begun before the output had settled"
            reading = Reading(None, Status.STALE, reading.range, reading.raw, why)
        if current:
            self._read_now.add(channel.name)
        self.rig.announce(channel)
        self._record(ev.Read.of(channel.name, reading, arrived))
        self._freshness.taken(channel.name, began.time, began.intervals)

    def _with_unit(self, channel: Channel, reading: Reading) -> Reading:
        others = witnesses(channel.station, self.timeline, self._borrowed)
        reading = with_unit(reading, channel.spec, self.dials.get(channel.name), others)
        self._borrowed.discard(channel.name)
        if reading.how == FROM_OTHERS:
            self._borrowed.add(channel.name)
        return reading

    def _read(self, channel: Channel) -> None:
        last, vouched = -1, None
        while True:
            began = self._moment()
            fresh = began.epoch != last
            reading = channel.read(fresh=fresh, range=self._ranges.get(channel.name))
            arrived = ev.now()
            # A jump may be an output that has dropped out, until the calibrator says otherwise.
            if self._output and (fresh or _has_jumped(reading, vouched, channel.spec)):
                self._output.await_read_back()
                vouched = reading
            self._jobs.put(partial(self._take, channel, reading, arrived, began))
            last = began.epoch
            lost = reading.status in (Status.DISCONNECTED, Status.ERROR)
            self.rig.stop.sleep(_RETRY if lost else 0)


def _has_jumped(reading: Reading, before: Reading | None, spec: Spec) -> bool:
    """Whether it differs from an earlier reading by more than its MPE."""
    if before is None or reading.value is None or before.value is None:
        return bool(reading.value is not None or reading.candidates)
    mpe = spec.pick(reading.value, reading.range).mpe(reading.value)
    return abs(reading.value - before.value) > mpe
