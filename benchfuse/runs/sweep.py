"""Steps the calibrator through a plan, and reads all meters side by side at each point."""

import contextlib
import queue
import time
from collections.abc import Collection
from concurrent.futures import Future
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import partial

from ..bench.channel import Channel
from ..errors import InstrumentError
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


class Sweep:
    """One pass through the unfinished points of a plan."""

    def __init__(self, rig: Rig, recording: Recording, plan: ev.Plan) -> None:
        assert rig.output
        self._rig, self._output, self._recording, self._plan = rig, rig.output, recording, plan
        self._dials: dict[str, Decimal] = {}
        self._confirmed = time.monotonic()

    def run(self, finished: Collection[int] = ()) -> None:
        for place, point in enumerate(self._plan.points):
            if place in finished:
                continue
            self._select_ranges(point)
            began = ev.now()
            try:
                self._measure(place, point)
            except InstrumentError as error:
                self._rig.fault = ev.Fault(ev.now(), f"at {volts(point)}, {error}", began)
                raise
            self._recording.record(ev.Finished(ev.now(), place))

    def _select_ranges(self, point: Decimal) -> None:
        """Have the dials turned with the output off, so that no meter meets the wrong voltage."""
        dials = dial_settings(self._rig.bench, point)
        turns, self._dials = dial_prompt(dials, self._dials), dials
        if not turns:
            return
        message = f"Next is {volts(point)}. {turns}"
        if self._rig.operator.interactive:
            self._output.standby()
            self._recording.record(ev.Output(ev.now(), "standby"))
            self._rig.operator.discard()
            self._rig.ask(f"{message} The output is off; press Enter when ready. ")
        else:
            self._rig.operator.tell(message)

    def _widen_ranges(self, point: Decimal) -> None:
        """A range goes up before the voltage, and down after it, so that no meter is overloaded."""
        ranges = {each: range_to_select(each.station, point) for each in self._rig.channels}
        jobs = [(c, spawn(partial(c.widen, r))) for c, r in ranges.items() if r and c.programmable]
        for channel, job in jobs:
            with contextlib.suppress(HungError):
                result(job, channel.patience, self._rig.stop)

    def _measure(self, place: int, point: Decimal) -> None:
        self._widen_ranges(point)
        self._recording.record(ev.Output(ev.now(), "changing", point))
        self._output.set(point)
        self._confirmed = time.monotonic()
        settled = self._confirmed + self._plan.settle
        while (left := settled - time.monotonic()) > 0:
            self._rig.stop.sleep(min(left, POLL))
            self._watch_source()
        self._recording.record(ev.Output(ev.now(), "on", point))
        self._collect(place, point)
        self._output.confirm()

    def _watch_source(self) -> None:
        self._rig.stop.check()
        if time.monotonic() - self._confirmed > _CONFIRM_EVERY:
            self._output.confirm()
            self._confirmed = time.monotonic()

    def _collect(self, place: int, point: Decimal) -> None:
        """Record each reading as it arrives. The queue is this point's own, so none can stray."""
        arrivals: queue.SimpleQueue[_Arrival | Future[None]] = queue.SimpleQueue()
        channels = self._rig.channels
        typed = [each for each in channels if each.station.typed]
        jobs = [
            partial(self._read, each, point, arrivals) for each in channels if each not in typed
        ]
        for job in (*jobs, partial(self._type, typed, point, arrivals)):
            spawn(job).add_done_callback(arrivals.put)
        owed = dict.fromkeys(channels, self._plan.repeats)
        heard = dict.fromkeys(channels, time.monotonic())
        while any(owed.values()):
            self._watch_source()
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
                self._rig.announce(channel)
                self._recording.record(ev.Read.of(channel.station.name, *arrival[1:], place))

    def _read(
        self,
        channel: Channel,
        point: Decimal,
        arrivals: "queue.SimpleQueue[_Arrival | Future[None]]",
    ) -> None:
        wanted = range_to_select(channel.station, point)
        for repeat in range(self._plan.repeats):
            arrivals.put((channel, channel.read(fresh=repeat == 0, range=wanted), ev.now()))

    def _type(
        self,
        channels: list[Channel],
        point: Decimal,
        arrivals: "queue.SimpleQueue[_Arrival | Future[None]]",
    ) -> None:
        operator = self._rig.operator
        if channels:
            operator.discard()
            operator.tell(f"OUTPUT ON at {volts(point)}. Type each display (OL; blank to skip).")
        for channel in channels * self._plan.repeats:
            reading = channel.read(fresh=True)
            timeline = self._recording.timeline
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
