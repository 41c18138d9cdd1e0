"""The one scope in which the output can be on. Every way out of it ends in a confirmed standby."""

import contextlib
import math
import threading
import time
from collections.abc import Callable
from decimal import Decimal
from typing import Self, TypeVar, cast

from ..bench.config import Bench, Station
from ..bench.plugins import check_identity
from ..bench.protocols import CancelledError, Identity, Multifunction, Source, Trace
from ..bench.wiring import Wiring
from ..errors import InputError, InstrumentError, OutputMayBeLiveError
from ..functions import DCV, Setting
from ..rounding import duration
from ..units import FUNCTIONS
from .calibrator import Calibrator
from .claim import Claim
from .consent import Consent
from .duty import Duty
from .guardian import Guardian
from .interlock import Interlock
from .limits import check_setting
from .stop import POLL, Stop
from .waiting import UnattendedError, Waiting, must_not_wait

T = TypeVar("T")

_SETTLING_MARGIN = 3
"""A calibrator may take this many times as long to settle as its maker allows."""


class Output:
    """Entering claims the calibrator, connects and confirms standby; leaving confirms it again."""

    def __init__(
        self,
        bench: Bench,
        station: Station,
        stop: Stop,
        trace: Trace | None = None,
        *,
        before: Identity | None = None,
        interlock: Interlock | None = None,
    ) -> None:
        self._bench, self._station, self._stop, self._before = bench, station, stop, before
        self._calibrator = Calibrator(station, bench.file.time_scale, trace)
        self._interlock = interlock or Interlock(())
        self._claim = Claim(station)
        self._guardian: Guardian | None = None
        self._leaving = threading.Event()
        self._sentry = threading.Thread(target=self._stand_guard, daemon=True)
        self._gave_up: OutputMayBeLiveError | None = None
        self._reached = False
        self._on: tuple[Setting, Wiring] | None = None
        self._overran = False
        self._switching_off = threading.Lock()
        self._limits: dict[str, tuple[Decimal, Decimal]] = {}
        """Those set in the calibrator, by unit."""
        self.consent = Consent()
        # After a replug, a link such as /dev/serial/by-id/… may lead to another port.
        written = " ".join(each.text for each in (station.adapter, station.address) if each)
        self.duty = Duty({station.place, written}, bench.file.time_scale)
        self.waiting = Waiting(bench.file.max_wait)
        self.unattended = False
        """Whether it was cut off for want of an answer. Nothing goes on again before `standby`."""
        self.identity = Identity()
        self.safe = False
        """Whether the scope has ended in a confirmed standby."""

    def __enter__(self) -> Self:
        self._claim.take()
        try:
            self._calibrator.call(self._connect, self._stop)
            self.duty.recall()
            self._sentry.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def _connect(self, source: Source) -> None:
        try:
            self.identity = source.connect()
        except InstrumentError as error:
            by_hand = self._calibrator.panel.by_hand
            raise type(error)(
                f"{error}. The state of its output is unknown; if it is on: {by_hand}"
            ) from None
        check_identity(self._station, self.identity, self._before)
        self._reached = True
        source.standby()
        # The bench file alone never waives consent.
        self.consent.harmless = self._bench.file.simulated and self.identity.simulated
        self._limits["V"] = source.limits()
        if self._bench.file.max_amps and isinstance(source, Multifunction):
            self._limits["A"] = source.current_limits()

    def __exit__(self, *_: object) -> None:
        try:
            self._leaving.set()
            if self._sentry.is_alive():
                self._sentry.join()
            if self._gave_up:
                raise self._gave_up
            if self._reached:
                self.standby()
                self.safe = True
        finally:
            self._calibrator.interrupt()
            self._calibrator.close()
            if self._guardian:
                self._guardian.dismiss()
            self._claim.release()

    def _stand_guard(self) -> None:
        """A stop or a time limit must reach the calibrator even if the main thread is stuck."""
        while not self._leaving.wait(POLL):
            self._overran = time.monotonic() > self.duty.overdue
            if self._stop.signal is not None or self._overran:
                try:
                    self._calibrator.standby()
                except OutputMayBeLiveError as error:
                    self._gave_up = error
                return
            self._end_long_wait()

    def _end_long_wait(self) -> None:
        """If this fails, it is tried again, and the run's own standby will say so."""
        with self._switching_off, contextlib.suppress(OutputMayBeLiveError):
            if (on := self._on) and must_not_wait(on[0]) and time.monotonic() > self.waiting.due:
                self.unattended = True
                self._calibrator.standby()
                self._on = None
                self.duty.end()

    def prepare(self) -> Guardian:
        """Start the guardian ahead of need, so that it loads while the meters connect."""
        scale = self._bench.file.time_scale
        self._guardian = self._guardian or Guardian(self._station, scale, self._stop.taps)
        return self._guardian

    def check(self, point: Setting) -> None:
        """Refuse a point that the bench, or the calibrator's own limits, do not allow."""
        limits = self._limits.get(point.unit, (Decimal(0), Decimal(0)))
        check_setting(self._bench, point, None if FUNCTIONS[point.function].passive else limits)

    def check_rested(self, wiring: Wiring, point: Setting) -> None:
        seconds, jack = self.duty.resting(wiring, point.value)
        if seconds:
            raise InputError(f"{jack} must rest for another {duration(seconds + 1)}")

    def check_not_cut_off(self) -> None:
        if self._overran:
            raise InstrumentError("a current reached its time limit, and was cut off")
        if self.unattended:
            raise UnattendedError(
                f"nobody answered within {self.waiting.seconds:g} s, so the output is off"
            )

    def _call(self, step: Callable[[Source], T]) -> T:
        def guarded(source: Source) -> T:
            if self._overran or self.unattended:
                raise CancelledError
            return step(source)

        try:
            return self._calibrator.call(guarded, self._stop)
        except CancelledError:
            self.check_not_cut_off()
            raise

    def set(
        self,
        setting: Setting,
        just_before: Callable[[], object] = bool,
        wiring: Wiring | None = None,
    ) -> None:
        """Switch on at this point, and return once the calibrator confirms it has settled.

        A trial value comes with the `wiring` of the point that it is a trial for.
        """
        self.check(setting)
        self.consent.check(setting)
        wiring = wiring or Wiring.of(self._bench, setting)
        if self._on and (_circuit(self._on[1]) != _circuit(wiring) or self.duty.due < math.inf):
            self.standby()
        self.check_rested(wiring, setting)
        self.prepare().require(self._stop)
        if setting.hazardous:
            self._interlock.read(lambda: self._calibrator.check_cancelled(self._stop))
        just_before()
        # If the output is on already, the new value is there as soon as it is programmed.
        self._on = setting, wiring
        self.duty.begin(wiring, setting.value)
        # DC volts have their own two methods, which are all that a plain `Source` has.
        if setting.function == DCV:
            self._call(lambda source: source.program(setting.value))
        else:
            self._call(lambda s: cast(Multifunction, s).program_setting(setting, wiring.terminals))
        self._call(lambda source: source.operate())
        limit = _SETTLING_MARGIN * self._calibrator.panel.settling
        deadline = time.monotonic() + limit
        while not self._call(lambda source: source.settled()):
            if time.monotonic() > deadline:
                raise InstrumentError(f"{self._station}: not settled after {limit:g} s")
            self._stop.sleep(POLL / 2)
        self.confirm()

    def confirm(self) -> None:
        """Check that the output is still what it was set to."""
        if (on := self._on) is None:
            if self.unattended:
                self.check_not_cut_off()
            return
        setting, wiring = on
        self.duty.count_warmth()
        if setting.hazardous:
            self._interlock.check()
        self.prepare().require(self._stop)
        if setting.function == DCV:
            self._call(lambda source: source.confirm(setting.value))
        else:
            self._call(lambda s: cast(Multifunction, s).confirm_setting(setting, wiring.terminals))

    def interrupt(self) -> None:
        """From any thread: make a `set` or `confirm` in progress give way to `standby`."""
        self._calibrator.interrupt()

    def standby(self) -> None:
        self._on = None
        with self._switching_off:
            self._calibrator.standby()
            self.duty.end()
            self.unattended = False


def _circuit(wiring: Wiring) -> object:
    return wiring.measurand, wiring.leads
