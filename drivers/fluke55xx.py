"""Fluke 5500A and 5520A calibrators, and the 5502A and 5522A, which speak the same language.

How the instrument behaves around 33 V is unconfirmed, so nothing here relies on it: OPER follows
every OUT, and every step is read back.
"""

import time
from decimal import Decimal

from benchfuse.bench.protocols import Identity, Setup
from benchfuse.errors import InstrumentError
from benchfuse.quantities import plain, volts

from .dialogue import Dialogue
from .links import LineSettings

_NUMBER = r"\s*([+-]?\d+(?:\.\d*)?(?:[Ee][+-]?\d{1,2})?)\s*"
_OPERATING, _SETTLED = 1 << 0, 1 << 12
_DEVICE_CLEAR = "\x03"
_LONGEST_LAG = 2.0
"""Seconds for which OPER? may still give the state before OPER or STBY. Whether it lags at all is
unconfirmed, but other drivers wait there."""
_POLL = 0.05


class Fluke55xx:
    def __init__(self, setup: Setup) -> None:
        setup.no_options()
        self._talk = Dialogue(setup, LineSettings(xon_xoff=True))
        self.timeout = self._talk.timeout
        # It has no network port, so a socket leads to its RS-232 port through a device server.
        self._rs232 = bool(setup.address and setup.address.port)
        self._setup, self._switched = setup, -_LONGEST_LAG

    def connect(self) -> Identity:
        talk = self._talk
        talk.open()
        # Never lead with a line end: it would complete a half-sent OPER left by a killed program.
        talk.send("STBY")
        talk.clear()
        if talk.serial:
            talk.send(_DEVICE_CLEAR)
        if self._rs232:
            talk.send("REMOTE")
        talk.send("STBY")
        talk.send("*CLS")
        return talk.identify()

    def standby(self) -> None:
        self._switch("STBY")
        if not self._becomes(operating=False):
            raise InstrumentError("it still reports its output on after STBY")
        self._talk.send("*CLS")

    def limits(self) -> tuple[Decimal, Decimal]:
        match = self._talk.ask("LIMIT?", ",".join([_NUMBER] * 4))
        return -abs(Decimal(match[2])), abs(Decimal(match[1]))

    def program(self, setting: Decimal, /) -> None:
        # Without 0 HZ an earlier frequency stays, and the output is AC. Base units only: M is
        # milli in MV but mega in MHZ.
        self._talk.send(f"OUT {plain(setting)} V, 0 HZ")
        self._check_errors()
        self._check_setting(setting)

    def operate(self) -> None:
        self._switch("OPER")
        self._check_errors()

    def settled(self) -> bool:
        # *OPC? alone would block the instrument's parser, and with it STBY, for up to 5 s.
        status = int(self._talk.ask("ISR?", r"\+?\d{1,5}")[0])
        if not status & _OPERATING:
            self._check_output()
        return bool(status & _SETTLED and self._talk.ask("*OPC?", r"\+?1", self.timeout + 5))

    def confirm(self, setting: Decimal, /) -> None:
        self._check_output()
        self._check_setting(setting)

    def close(self) -> None:
        self._talk.close("LOCAL" if self._rs232 else "")

    def _switch(self, command: str) -> None:
        self._talk.send(command)
        self._switched = time.monotonic()

    def _becomes(self, *, operating: bool) -> bool:
        while (self._talk.ask("OPER?", r"\+?([01])")[1] == "1") != operating:
            time.sleep(_POLL)
            if time.monotonic() > self._switched + min(_LONGEST_LAG, self.timeout):
                return False
            self._setup.check_cancelled()
        return True

    def _check_output(self) -> None:
        self._check_errors()
        if not self._becomes(operating=True):
            self._check_errors()
            raise InstrumentError("it dropped to standby; look for a short or an overload")

    def _check_errors(self) -> None:
        code, text = self._talk.ask("ERR?", r'([+-]?\d{1,6})\s*,\s*"(.*)"').groups()
        if int(code):
            raise InstrumentError(f"it reports error {code}: {text}")

    def _check_setting(self, setting: Decimal) -> None:
        match = self._talk.ask("OUT?", rf"{_NUMBER},\s*(\w+)\s*,{_NUMBER},\s*(\w+)\s*,{_NUMBER}")
        amplitude, unit, second, _, frequency = match.groups()
        if (Decimal(amplitude), unit) != (setting, "V") or Decimal(second) or Decimal(frequency):
            raise InstrumentError(f"it is set to {match[0]!r}, not to DC {volts(setting)}")
