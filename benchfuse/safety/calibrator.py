"""A source's driver behind one lock, with a time limit on each call and a dogged way to standby."""

import contextlib
import threading
import time
from collections.abc import Callable
from typing import TypeVar, cast

from ..bench.config import Station
from ..bench.plugins import make_driver, panel_of
from ..bench.protocols import CancelledError, Source, Trace
from ..errors import InstrumentError, OutputMayBeLiveError
from .stop import Stop
from .threads import HungError, result, spawn

T = TypeVar("T")

PATIENCE = 10.0
"""Seconds for which standby is tried again when the link is down."""
_LEAST_PATIENCE = 3.0
_REPLIES_A_CALL = 4


class Calibrator:
    """Safe to use from several threads."""

    def __init__(self, station: Station, time_scale: float, trace: Trace | None = None) -> None:
        self.station = station
        self.time_scale = time_scale
        self._trace = trace
        self._interrupted = threading.Event()
        self._one_standby = threading.Lock()
        self._renew()
        self.panel = panel_of(station)

    def _renew(self) -> None:
        driver = make_driver(self.station, self.time_scale, self._trace, self._interrupted.is_set)
        self._driver, self._lock = cast(Source, driver), threading.Lock()

    def call(self, step: Callable[[Source], T], stop: Stop) -> T:
        """One step. None begins after a stop or an `interrupt`, so no OPER can follow standby."""
        driver, lock = self._driver, self._lock

        def run() -> T:
            with lock:
                stop.check()
                if self._interrupted.is_set() or driver is not self._driver:
                    raise CancelledError
                return step(driver)

        try:
            return result(spawn(run), _REPLIES_A_CALL * driver.timeout + 5, stop)
        except CancelledError:
            stop.check()
            raise
        except InstrumentError as error:
            raise type(error)(f"{self.station}: {error}") from error

    def check_cancelled(self, stop: Stop) -> None:
        """For a wait between steps, which must give way to standby as a step does."""
        stop.check()
        if self._interrupted.is_set():
            raise CancelledError

    def interrupt(self) -> None:
        """Abandon the step in flight, and refuse further ones until `standby`."""
        self._interrupted.set()

    def standby(self) -> None:
        """Switch off and confirm, reconnecting as often as it takes, within a bounded time."""
        with self._one_standby:
            self.interrupt()
            deadline = time.monotonic() + max(PATIENCE * self.time_scale, _LEAST_PATIENCE)
            tries = 0
            while True:
                try:
                    self._try_standby(reconnect=tries > 0)
                    return
                except Exception as error:
                    tries += 1
                    if tries > 1 and time.monotonic() > deadline:
                        by_hand = self.panel.by_hand
                        raise OutputMayBeLiveError(
                            f"THE OUTPUT MAY BE LIVE. Standby could not be confirmed on "
                            f"{self.station}: {error}. Before you touch any lead: {by_hand}"
                        ) from None
                    time.sleep(0.1 if tries > 1 else 0)

    def _try_standby(self, reconnect: bool) -> None:
        if not self._lock.acquire(timeout=1):
            self._abandon()
            self._lock.acquire()
            reconnect = True
        driver, lock = self._driver, self._lock
        self._interrupted.clear()

        def run() -> None:
            try:
                if reconnect:
                    with contextlib.suppress(Exception):
                        driver.close()
                    driver.connect()
                driver.standby()
            finally:
                lock.release()

        try:
            result(spawn(run), min(2 * driver.timeout + 2, PATIENCE))
        except HungError:
            self._abandon()
            raise

    def _abandon(self) -> None:
        """Leave a driver that is stuck in a library call, and start afresh with a new one."""
        stuck = self._driver
        self._renew()
        with contextlib.suppress(Exception):
            result(spawn(stuck.close), 0.5)

    def close(self) -> None:
        driver, lock = self._driver, self._lock

        def run() -> None:
            with lock:
                driver.close()

        with contextlib.suppress(Exception):
            result(spawn(run), 2)
