"""A meter that can be read whatever happens to it: a failure is a status, and it may come back."""

import contextlib
import re
import threading
from dataclasses import replace
from decimal import Decimal
from typing import cast

from ..errors import (
    GarbledReplyError,
    InputError,
    InstrumentError,
    LinkLostError,
    NoReplyError,
    WrongInstrumentError,
)
from ..functions import DCV
from ..readings import Reading, Status
from ..spec import Spec
from ..units import CURRENTS
from .config import Station
from .plugins import check_identity, make_driver
from .protocols import (
    CancelledError,
    Delayed,
    Identity,
    Meter,
    Multimeter,
    Operator,
    Programmable,
    Trace,
)

_STATUSES = (
    (LinkLostError, Status.DISCONNECTED),
    (NoReplyError, Status.TIMEOUT),
    (GarbledReplyError, Status.GARBLED),
)
_CONNECTING = 10.0
_POLL = 0.02
_CURRENT_WORDS = re.compile(r"(?i)amp(s|eres?)\b|\bcurrent\b|\b[mµu]A\b")
"""For a driver that names the function only in words."""


class Channel:
    """One meter. A lock spans each whole query and reply."""

    def __init__(
        self,
        station: Station,
        time_scale: float,
        trace: Trace | None = None,
        operator: Operator | None = None,
    ) -> None:
        self.station, self.name = station, station.name
        self.identity: Identity | None = None
        """What it said when first reached; it must say the same ever after."""
        self._closing = threading.Event()
        self._lock = threading.RLock()
        self._connected = False
        driver = make_driver(station, time_scale, trace, self._closing.is_set, operator=operator)
        self._driver = cast(Meter, driver)
        self.programmable = isinstance(driver, Programmable)
        self.tells_function = self.programmable or getattr(driver, "tells_function", False) is True
        """Whether it can report being on a current range."""
        self._selected: Decimal | None = None
        self._reads = 0
        self.spec, self.wires = station.spec, 2
        """Of what it is to measure."""
        self.wired = True
        """Whether its leads are connected."""
        self._configured = station.spec, 2
        self.answering = False
        """Whether its last reading was of that function, in range or not."""
        self.on_current = False
        """Whether it was measuring current when it last said what it measures."""

    @property
    def patience(self) -> float:
        """Seconds after which a `read` that has not returned is taken to have hung."""
        return 2 * self._driver.timeout + _CONNECTING

    def connect(self) -> None:
        with self._lock:
            if self._closing.is_set():
                raise CancelledError
            try:
                identity = self._driver.connect()
                check_identity(self.station, identity, self.identity)
            except InstrumentError:
                self._drop()
                raise
            self.identity, self._connected, self._selected = identity, True, None
            self._configured = self.station.spec, 2

    def read(self, *, fresh: bool, range: Decimal | None = None) -> Reading:
        """The next reading; with `fresh`, one that the meter begins after this call.

        A programmable meter takes it on `range`, if that is given.
        """
        with self._lock:
            was_connected = self._connected
            reading = self._attempt(fresh, range)
            # The port may have gone and come back since the last reading.
            if reading.status is Status.DISCONNECTED and was_connected:
                reading = self._attempt(fresh, range)
            self._note(reading)
            return self.within_spec(reading)

    def switch(self, spec: Spec, wires: int, range: Decimal | None = None) -> None:
        """Measure another function, now. If that fails, the next `read` tries again or says why."""
        with self._lock:
            if spec.function != self.spec.function:
                self.answering = False
            self.spec, self.wires = spec, wires
            try:
                if self._connected:
                    self._configure()
                    self._select(range)
            except InstrumentError:
                self._drop()

    def expect(self, dial: Decimal | None) -> None:
        """The range that a person was asked to select, which tells the unit of bare digits."""
        if expect := getattr(self._driver, "expect", None):
            expect(dial)

    def glance(self) -> None:
        """Return once it has made a new reading, which may be for another thread."""
        before = self._reads
        while not self._lock.acquire(timeout=_POLL):
            if self._reads > before + 1 or self._closing.is_set():
                return
        try:
            self.read(fresh=True)
        finally:
            self._lock.release()

    def changing(self, visibly: bool) -> None:
        """The output is about to change. It takes no lock, so it cannot hold that up."""
        if isinstance(self._driver, Delayed):
            self._driver.changing(visibly)

    def widen(self, range: Decimal) -> None:
        """Go up to a range before the voltage does. If that fails, the next `read` says why."""
        with self._lock:
            if self._connected and self._selected and self._selected < range:
                try:
                    self._select(range)
                except InstrumentError:
                    self._drop()

    def _configure(self) -> None:
        if self._configured != (self.spec, self.wires):
            cast(Multimeter, self._driver).configure(self.spec, self.wires)
            self._configured, self._selected = (self.spec, self.wires), None

    def _select(self, range: Decimal | None) -> None:
        if range is not None and range != self._selected and self.programmable:
            cast(Programmable, self._driver).select(range)
            self._selected = range

    def _note(self, reading: Reading) -> None:
        self.answering = reading.status in (Status.OK, Status.OVERLOAD)
        if reading.status is Status.WRONG_FUNCTION:
            worded = not reading.function and bool(_CURRENT_WORDS.search(reading.detail))
            self.on_current = worded or reading.function in CURRENTS
        elif self.answering or reading.status is Status.LOW_BATTERY:
            self.on_current = self.spec.function in CURRENTS
        self._reads += 1

    def _attempt(self, fresh: bool, range: Decimal | None) -> Reading:
        try:
            if not self._connected:
                self.connect()
            elif fresh:
                self._driver.discard()
            self._configure()
            self._select(range)
            return self._driver.read()
        except WrongInstrumentError as error:
            return Reading(None, Status.ERROR, detail=str(error))
        except InstrumentError as error:
            self._drop()
            status = next((s for kind, s in _STATUSES if isinstance(error, kind)), Status.ERROR)
            return Reading(None, status, raw=error.raw, detail=str(error))

    def within_spec(self, reading: Reading) -> Reading:
        """The reading with its range, or without its value if the spec does not cover it."""
        if reading.status is not Status.OK:
            return replace(reading, value=None)
        if reading.value is None or not reading.value.is_finite():
            return replace(reading, value=None, status=Status.GARBLED, detail="not a number")
        spec, reported = self.spec, None if reading.assumed else reading.range
        known = reported or self.station.range_on(spec.function) or self._selected
        try:
            used = spec.pick(reading.value, known or reading.range)
        except InputError as error:
            return replace(reading, value=None, status=Status.NO_SPEC, detail=str(error))
        assumed = known is None and spec.pick(reading.value) is not spec.ranges[-1]
        cure = "; state `range` in the bench file" if spec.function == DCV else ""
        guess = f"its range is assumed{cure}" if assumed else ""
        detail = "; ".join(filter(None, (reading.detail, guess)))
        return replace(reading, range=used.range, assumed=assumed, detail=detail)

    def _drop(self) -> None:
        self._connected = False
        with contextlib.suppress(InstrumentError, OSError):
            self._driver.close()

    def cancel(self) -> None:
        """From any thread: end the wait in progress, and begin no other."""
        self._closing.set()

    def close(self) -> None:
        with self._lock:
            self._drop()
