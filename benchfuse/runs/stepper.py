"""Sets one point, and reads all meters side by side there. Sweeps and scripts both do it so."""

import contextlib
import time
from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from ..errors import InstrumentError
from ..points import Point
from ..quantities import volts
from ..safety.stop import POLL
from ..safety.threads import HungError, result, spawn
from ..session import events as ev
from .collector import Collector, Task
from .dials import Dials
from .plan import range_to_select
from .rig import Recording, Rig

SETTLE = 1.0
"""Default seconds between the calibrator settling and the meters being read."""
_CONFIRM_EVERY = 1.0


class Stepper:
    """Its methods are called from one thread, inside the rig's guarded scope."""

    def __init__(self, rig: Rig, recording: Recording, plan: ev.Plan) -> None:
        self.rig, self.recording, self._plan = rig, recording, plan
        self._dials = Dials(rig, self.standby)
        self._point: Decimal | None = None
        self._confirmed = time.monotonic()
        self._good = ev.now()

    @contextlib.contextmanager
    def _minding_faults(self) -> Iterator[None]:
        try:
            yield
        except InstrumentError as error:
            where = "in standby" if self._point is None else f"at {volts(self._point)}"
            self.rig.fault = ev.Fault(ev.now(), f"{where}, {error}", self._good)
            raise

    def set(self, point: Decimal) -> None:
        """Switch on at an approved point, and wait until the meters may be read."""
        assert self.rig.output
        self._dials.prepare(point)
        self._point, self._good = point, ev.now()
        with self._minding_faults():
            self._widen_ranges(point)
            self.recording.record(ev.Output(ev.now(), "changing", point))
            self.rig.output.set(point, partial(self.rig.changing, point))
        self._confirmed = time.monotonic()
        settled = self._confirmed + self._plan.settle
        while (left := settled - time.monotonic()) > 0:
            self.rig.stop.sleep(min(left, POLL))
            self.watch()
        self.recording.record(ev.Output(ev.now(), "on", point))

    def read(self, place: int) -> tuple[Point, ...]:
        """Fresh readings of every meter. They make a point only if the output held meanwhile."""
        task = Task(self._point, place, self._plan.repeats, self._dials.confirmed)
        Collector(self.rig, self.recording, task, self.watch).run()
        self._confirm()
        self._good = ev.now()
        return self.recording.record(ev.Finished(ev.now(), place))

    def standby(self) -> None:
        if self.rig.output:
            self._point = None
            self.rig.changing(None)
            self.rig.output.standby()
            self.recording.record(ev.Output(ev.now(), "standby"))

    def watch(self) -> None:
        """Call this while waiting, so that a stop or a calibrator's fault is noticed."""
        self.rig.stop.check()
        if time.monotonic() - self._confirmed > _CONFIRM_EVERY:
            self._confirm()

    def _confirm(self) -> None:
        if self.rig.output:
            with self._minding_faults():
                self.rig.output.confirm()
        self._confirmed = time.monotonic()

    def _widen_ranges(self, point: Decimal) -> None:
        """A range goes up before the voltage, and down after it, so that no meter is overloaded."""
        ranges = {each: range_to_select(each.station, point) for each in self.rig.channels}
        jobs = [(c, spawn(partial(c.widen, r))) for c, r in ranges.items() if r and c.programmable]
        for channel, job in jobs:
            with contextlib.suppress(HungError):
                result(job, channel.patience, self.rig.stop)
