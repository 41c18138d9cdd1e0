"""Sets one point, and reads all meters side by side there. Sweeps and scripts both do it so."""

import contextlib
import queue
import time
from collections.abc import Iterator
from concurrent.futures import Future
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import partial

from ..bench.channel import Channel
from ..errors import InstrumentError
from ..points import Point
from ..quantities import plain, volts
from ..readings import Reading, Status
from ..safety.stop import POLL
from ..safety.threads import HungError, result, spawn
from ..session import events as ev
from .plan import dial_prompt, dial_settings, range_to_select
from .plausible import far_from_others
from .rig import Recording, Rig

SETTLE = 1.0
"""Default seconds between the calibrator settling and the meters being read."""
_CONFIRM_EVERY = 1.0

_Arrival = tuple[Channel, Reading, datetime]


class Stepper:
    """Its methods are called from one thread, inside the rig's guarded scope."""

    def __init__(self, rig: Rig, recording: Recording, plan: ev.Plan) -> None:
        self.rig, self.recording, self._plan = rig, recording, plan
        self._dials: dict[str, Decimal] = {}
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
        self._select_ranges(point)
        self._point, self._good = point, ev.now()
        with self._minding_faults():
            self._widen_ranges(point)
            self.recording.record(ev.Output(ev.now(), "changing", point))
            self.rig.output.set(point)
        self._confirmed = time.monotonic()
        settled = self._confirmed + self._plan.settle
        while (left := settled - time.monotonic()) > 0:
            self.rig.stop.sleep(min(left, POLL))
            self.watch()
        self.recording.record(ev.Output(ev.now(), "on", point))

    def read(self, place: int) -> tuple[Point, ...]:
        """Fresh readings of every meter. They make a point only if the output held meanwhile."""
        self._collect(place)
        self._confirm()
        self._good = ev.now()
        return self.recording.record(ev.Finished(ev.now(), place))

    def standby(self) -> None:
        if self.rig.output:
            self._point = None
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

    def _select_ranges(self, point: Decimal) -> None:
        """Have the dials turned with the output off, so that no meter meets the wrong voltage."""
        dials = dial_settings(self.rig.bench, point)
        turns, self._dials = dial_prompt(dials, self._dials), dials
        if not turns:
            return
        message = f"Next is {volts(point)}. {turns}"
        if self.rig.operator.interactive:
            self.standby()
            self.rig.operator.discard()
            self.rig.ask(f"{message} The output is off; press Enter when ready. ")
        else:
            self.rig.operator.tell(message)

    def _widen_ranges(self, point: Decimal) -> None:
        """A range goes up before the voltage, and down after it, so that no meter is overloaded."""
        ranges = {each: range_to_select(each.station, point) for each in self.rig.channels}
        jobs = [(c, spawn(partial(c.widen, r))) for c, r in ranges.items() if r and c.programmable]
        for channel, job in jobs:
            with contextlib.suppress(HungError):
                result(job, channel.patience, self.rig.stop)

    def _collect(self, place: int) -> None:
        """Record each reading as it arrives. The queue is this point's own, so none can stray."""
        arrivals: queue.SimpleQueue[_Arrival | Future[None]] = queue.SimpleQueue()
        channels, point = self.rig.channels, self._point
        typed = [each for each in channels if each.station.typed]
        jobs = [
            partial(self._read, each, point, arrivals) for each in channels if each not in typed
        ]
        for job in (*jobs, partial(self._type, typed, point, arrivals)):
            spawn(job).add_done_callback(arrivals.put)
        owed = dict.fromkeys(channels, self._plan.repeats)
        heard = dict.fromkeys(channels, time.monotonic())
        while any(owed.values()):
            self.watch()
            try:
                arrival = arrivals.get(timeout=POLL)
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
                self.rig.announce(channel)
                self.recording.record(ev.Read.of(channel.station.name, *arrival[1:], place))

    def _read(
        self,
        channel: Channel,
        point: Decimal | None,
        arrivals: "queue.SimpleQueue[_Arrival | Future[None]]",
    ) -> None:
        wanted = None if point is None else range_to_select(channel.station, point)
        for repeat in range(self._plan.repeats):
            arrivals.put((channel, channel.read(fresh=repeat == 0, range=wanted), ev.now()))

    def _type(
        self,
        channels: list[Channel],
        point: Decimal | None,
        arrivals: "queue.SimpleQueue[_Arrival | Future[None]]",
    ) -> None:
        operator = self.rig.operator
        if channels:
            operator.discard()
            state = "" if point is None else f"OUTPUT ON at {volts(point)}. "
            operator.tell(f"{state}Type each display (OL; blank to skip).")
        for channel in channels * self._plan.repeats:
            reading = channel.read(fresh=True)
            timeline = self.recording.timeline
            if reading.value is not None and far_from_others(channel.station, reading, timeline):
                doubt = f"{plain(reading.value)} V is far from the others"
                if operator.interactive:
                    operator.tell(f"  {doubt}. A slipped decimal point? Type it once more.")
                    first, reading = reading, channel.read(fresh=True)
                    if reading.value != first.value:
                        reading = replace(reading, raw=f"{reading.raw} (first typed: {first.raw})")
                else:
                    reading = replace(reading, detail=f"{doubt}, and is kept as typed")
            arrivals.put((channel, reading, ev.now()))
