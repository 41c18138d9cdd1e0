"""Sets one point, and reads all meters side by side there. Sweeps and scripts both do it so."""

import contextlib
import math
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import Future
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from ..bench.channel import Channel
from ..bench.wiring import Wiring
from ..cautions import Caution
from ..errors import DeclinedError, InstrumentError
from ..functions import Setting
from ..points import Point
from ..rounding import duration
from ..safety.stop import POLL
from ..safety.threads import HungError, result, spawn
from ..safety.waiting import UnattendedError
from ..session import events as ev
from .collector import Collector, ReadingTask
from .operator.dials import Dials
from .operator.rewiring import Rewiring
from .operator.trial import doubts, trial_for
from .planning.plan import must_show
from .recording import Recording
from .requests import Answer, MeasureAgain
from .rig import Rig

SETTLE = 1.0
"""Default seconds between the calibrator settling and the meters being read."""
_CONFIRM_EVERY = 1.0
_MOST_FRUITLESS = 5


class Stepper:
    """Its methods are called from one thread, inside the rig's guarded scope."""

    def __init__(self, rig: Rig, recording: Recording, plan: ev.Plan) -> None:
        self.rig, self.recording, self._plan = rig, recording, plan
        self.dials = Dials(rig, self.standby)
        self.rewiring = Rewiring(rig, self.dials, self.standby, self._try_out)
        self._point: Setting | None = None
        self._wiring: Wiring | None = None
        self._last = Decimal(0)
        """The value that was last on."""
        self._ranges: dict[str, Decimal] = {}
        self._collector: Collector | None = None
        self._confirmed = time.monotonic()
        self._good = ev.now()

    @contextlib.contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except InstrumentError as error:
            where = "in standby" if self._point is None else f"at {self._point}"
            self.rig.fault = ev.Fault(ev.now(), f"{where}, {error}", self._good)
            raise

    def prepare(self, point: Setting) -> Wiring:
        """Have leads and dials put right for an approved point, and let its jacks rest."""
        wiring = Wiring.of(self.rig.bench, point)
        self.rewiring.prepare(wiring, point)
        self.dials.prepare(wiring, point)
        self.rewiring.prove_volts(wiring, point)
        self._rest(wiring, point)
        return wiring

    def set(self, point: Setting) -> None:
        """Switch on at an approved point, and wait until the meters may be read."""
        self._check_wanted(point)
        wiring = self.prepare(point)
        self._switch_on(point, wiring, {e.meter.name: e.used.range for e in wiring.hookups})

    def _check_wanted(self, point: Setting) -> None:
        """A pipe is asked only once the output is on, but its answer may be known before that."""
        typed = [each.meter.typed for each in Wiring.of(self.rig.bench, point).hookups]
        answer = self.rig.prompter.person.upcoming() if any(typed) else None
        if answer is Answer.STOP:
            raise DeclinedError(f"the input says to stop, so {point} was not switched on")
        if answer is Answer.ENDED and all(typed) and point.hazardous:
            raise DeclinedError(
                f"the input has ended, and nobody else can read {point}, so it was not switched on"
            )

    def _switch_on(self, point: Setting, wiring: Wiring, ranges: Mapping[str, Decimal]) -> None:
        assert self.rig.output
        if self.rig.output.unattended:
            self.standby()
        free = {e.meter.name for e in wiring.hookups if not (e.fixed or e.meter.divided)}
        self._ranges = {name: to for name, to in ranges.items() if name in free}
        if self._point is None:
            self._let_cameras_follow(point.value)
        self._point, self._wiring, self._last, self._good = point, wiring, point.value, ev.now()
        with self._noting_faults():
            self._widen_ranges()
            self.recording.record(ev.OutputChanged(ev.now(), "changing", point.value))
            self.rig.output.set(point, partial(self.rig.changing, point.value), wiring)
        self._confirmed = time.monotonic()
        settled = self._confirmed + self._plan.settle
        while (left := settled - time.monotonic()) > 0:
            self.rig.stop.sleep(min(left, POLL))
            self.watch()
        if self._point is None:
            raise InstrumentError(
                f"{point} had not settled within its time limit; shorten --settle"
            )
        self.recording.record(ev.OutputChanged(ev.now(), "on", point.value))

    def _let_cameras_follow(self, value: Decimal) -> None:
        """Back at the same value, a display that never showed the standby would seem stuck."""
        watched = (each for each in self.rig.wired if each.station.watched and self._last)
        self._look_at([each for each in watched if not must_show(each, self._last, value)])

    def _look_at(self, channels: list[Channel]) -> None:
        self._await([(each, spawn(partial(each.read, fresh=True))) for each in channels])

    def _try_out(self, wiring: Wiring, point: Setting) -> str:
        trial = trial_for(self.rig.bench, wiring, point)
        self._rest(wiring, trial)
        # Only the range can choose a jack. On DC volts alone a meter may go on ranging by itself.
        ranges = {
            each.meter.name: max(each.lowest.range, each.spec.pick(trial.value).range)
            for each in wiring.hookups
            if self.rig.guided
        }
        # A display is seen to follow the trial only from what it shows with its dial turned.
        self._look_at([each for each in self.rig.wired if each.station.watched])
        self._switch_on(trial, wiring, ranges)
        # A script's answers for DC volts have no line for a trial value.
        asking = self.rig.guided or not self.rig.prompter.scripted
        self._collect(replace(self._task(), asking=asking))
        wrong = doubts(self.recording.timeline, wiring, trial, self.rig.excused(asking))
        self.standby()
        if not asking and (unasked := [e.name for e in self.rig.wired if e.station.typed]):
            self.rig.prompter.warn(Caution("trial-not-read", meters=tuple(unasked)))
        return wrong

    def _rest(self, wiring: Wiring, point: Setting) -> None:
        if (output := self.rig.output) is None:
            return
        if output.duty.due < math.inf:
            self.standby()
        seconds, jack = output.duty.resting(wiring, point.value)
        if seconds:
            self.standby()
            self.rig.prompter.tell(
                f"The output is off for {duration(seconds + 1)}, while {jack} rests."
            )
            self.rig.stop.sleep(seconds + POLL)

    def _task(self) -> ReadingTask:
        return ReadingTask(point=self._point, dials=self.dials.confirmed, ranges=self._ranges)

    def _collect(self, task: ReadingTask) -> None:
        """The readings count only if the output held meanwhile. If not, they are all taken anew."""
        fruitless = 0
        while True:
            due = self.rig.output.duty.due if self.rig.output else math.inf
            collector = Collector(self.rig, self.recording, replace(task, due=due), self.watch)
            try:
                self._run(collector)
                return
            except UnattendedError:
                assert task.point
                # A script that is always too slow would have a hazard switched on for ever.
                scripted = self.rig.prompter.scripted
                fruitless += scripted and len(collector.typed) <= len(task.given or ())
                if fruitless == _MOST_FRUITLESS:
                    raise
                self._measure_again(task.point, task.ranges)
                task = replace(task, given=collector.typed if scripted else None)

    def _run(self, collector: Collector) -> None:
        self._collector = collector
        try:
            collector.run()
            self._confirm()
        finally:
            self._collector = None
        self._good = ev.now()

    def _measure_again(self, point: Setting, ranges: Mapping[str, Decimal]) -> None:
        wiring = self._wiring
        assert wiring
        self.standby()
        self.rig.prompter.ask(MeasureAgain(point, self.rig.bench.file.max_wait))
        self._rest(wiring, point)
        self._switch_on(point, wiring, ranges)

    def read(self, place: int) -> tuple[Point, ...]:
        """Fresh readings of every connected meter, as a point. A large current then ends."""
        output = self.rig.output
        timed = output is not None and output.duty.due < math.inf
        self._collect(replace(self._task(), place=place, repeats=self._plan.repeats))
        points = self.recording.record(ev.Finished(ev.now(), place))
        if timed:
            self.standby()
        return points

    def standby(self) -> None:
        if self.rig.output:
            self._point, self._ranges = None, {}
            self.rig.changing(None)
            self.rig.output.standby()
            self.recording.record(ev.OutputChanged(ev.now(), "standby"))

    def watch(self) -> None:
        """Call this while waiting, so that a stop, a fault or a time limit is noticed."""
        self.rig.stop.check()
        if (output := self.rig.output) and output.unattended:
            self._confirm()
        elif output and time.monotonic() > output.duty.due:
            self._confirm()
            if self._collector:
                # What was read so far holds, so the standby is recorded after the point.
                self._collector.cut_short()
                output.standby()
            else:
                self.standby()
            self.rig.prompter.tell("The time limit of this current is up, and the output is off.")
        elif time.monotonic() - self._confirmed > _CONFIRM_EVERY:
            self._confirm()

    def _confirm(self) -> None:
        if self.rig.output:
            try:
                with self._noting_faults():
                    self.rig.output.confirm()
            except UnattendedError:
                if self._collector:
                    raise
                self.standby()
                self.rig.prompter.warn(Caution("unattended", seconds=self.rig.bench.file.max_wait))
        self._confirmed = time.monotonic()

    def _widen_ranges(self) -> None:
        """A range goes up before the output, and down after it, so that no meter is overloaded."""
        channels = [e for e in self.rig.wired if e.programmable and e.name in self._ranges]
        jobs = [(e, spawn(partial(e.widen, self._ranges[e.name]))) for e in channels]
        self._await(jobs)

    def _await(self, jobs: list[tuple[Channel, Future[Any]]]) -> None:
        """A meter that hangs is left to its next reading, which will say so."""
        for channel, job in jobs:
            with contextlib.suppress(HungError):
                result(job, channel.patience, self.rig.stop)
