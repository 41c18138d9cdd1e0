"""The one scope in which the output can be on. Every way out of it ends in a confirmed standby."""

import contextlib
import threading
import time
from collections.abc import Callable
from decimal import Decimal
from typing import Self

from ..bench.config import Bench, Station
from ..bench.plugins import check_identity
from ..bench.protocols import Identity, Source, Trace
from ..errors import InstrumentError, OutputMayBeLiveError
from ..quantities import HAZARDOUS_VOLTS
from .calibrator import BY_HAND, Calibrator
from .claim import Claim
from .guardian import Guardian
from .interlock import Interlock
from .limits import check_setting
from .stop import POLL, Stop

_SETTLING_LIMIT = 15.0
"""Three times what Fluke allows a 55xx."""


class Output:
    """Entering claims the calibrator, connects and confirms standby; leaving confirms it again."""

    def __init__(
        self,
        bench: Bench,
        station: Station,
        stop: Stop,
        trace: Trace | None = None,
        before: Identity | None = None,
        interlock: Interlock | None = None,
    ) -> None:
        self._bench, self._station, self._stop, self._before = bench, station, stop, before
        self._calibrator = Calibrator(station, bench.file.time_scale, trace)
        self._interlock = interlock or Interlock(())
        self._claim = Claim(station)
        self._guardian: Guardian | None = None
        self._leaving = threading.Event()
        self._sentry = threading.Thread(target=self._stand_by_on_stop, daemon=True)
        self._gave_up: OutputMayBeLiveError | None = None
        self._reached = False
        self._setting: Decimal | None = None
        self.identity = Identity()
        self.limits = Decimal(0), Decimal(0)
        self.safe = False
        """Whether the scope has ended in a confirmed standby."""

    def __enter__(self) -> Self:
        self._claim.take()
        try:
            self._calibrator.call(self._connect, self._stop)
            self._sentry.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def _connect(self, source: Source) -> None:
        try:
            self.identity = source.connect()
        except InstrumentError as error:
            raise type(error)(
                f"{error}. The state of its output is unknown; if it is on: {BY_HAND}"
            ) from None
        check_identity(self._station, self.identity, self._before)
        self._reached = True
        source.standby()
        self.limits = source.limits()

    def __exit__(self, *_: object) -> None:
        try:
            self._leaving.set()
            if self._sentry.is_alive():
                self._sentry.join()
            if self._gave_up:
                raise self._gave_up
            if self._reached:
                self._calibrator.standby()
                self.safe = True
        finally:
            self._calibrator.interrupt()
            self._calibrator.close()
            if self._guardian:
                self._guardian.dismiss()
            self._claim.release()

    def _stand_by_on_stop(self) -> None:
        """A stop must reach the calibrator even if the main thread is stuck on a write."""
        while not self._leaving.wait(POLL):
            if self._stop.signal is not None:
                try:
                    self._calibrator.standby()
                except OutputMayBeLiveError as error:
                    self._gave_up = error
                return

    def prepare(self) -> Guardian:
        """Start the guardian ahead of need, so that it loads while the meters connect."""
        scale = self._bench.file.time_scale
        self._guardian = self._guardian or Guardian(self._station, scale, self._stop.taps)
        return self._guardian

    def check(self, volts: Decimal) -> None:
        """Refuse a voltage that the bench, or the calibrator's own limits, do not allow."""
        check_setting(self._bench, volts, self.limits)

    def set(self, volts: Decimal, just_before: Callable[[], object] = bool) -> None:
        """Switch on at this voltage, and return once the calibrator confirms it has settled."""
        self.check(volts)
        self.prepare().require(self._stop)
        if abs(volts) > HAZARDOUS_VOLTS:
            self._interlock.read(lambda: self._calibrator.check_cancelled(self._stop))
        call = self._calibrator.call
        just_before()
        call(lambda source: source.program(volts), self._stop)
        self._setting = volts
        call(lambda source: source.operate(), self._stop)
        deadline = time.monotonic() + _SETTLING_LIMIT
        while not call(lambda source: source.settled(), self._stop):
            if time.monotonic() > deadline:
                raise InstrumentError(f"{self._station}: not settled after {_SETTLING_LIMIT:.0f} s")
            self._stop.sleep(POLL / 2)
        self.confirm()

    def confirm(self) -> None:
        """Check that the output is still what it was set to."""
        if (volts := self._setting) is not None:
            if abs(volts) > HAZARDOUS_VOLTS:
                self._interlock.check()
            self.prepare().require(self._stop)
            self._calibrator.call(lambda source: source.confirm(volts), self._stop)

    def interrupt(self) -> None:
        """From any thread: make a `set` or `confirm` in progress give way to `standby`."""
        self._calibrator.interrupt()

    def standby(self) -> None:
        self._setting = None
        self._calibrator.standby()


def switch_off(station: Station, trace: Trace | None = None, wait: float = 0.0) -> None:
    """Put a calibrator in standby, whatever model it turns out to be."""
    claim, calibrator = Claim(station), Calibrator(station, 1.0, trace)
    claim.take(wait)
    with contextlib.ExitStack() as stack:
        stack.callback(claim.release)
        stack.callback(calibrator.close)
        calibrator.standby()
