"""Fluke 5500A and 5520A calibrators, and the 5502A and 5522A, which speak the same language.

How the instrument behaves around 33 V is unconfirmed, so nothing here relies on it: OPER follows
every OUT, and every step is read back. Nor does it rely on the standby that a change of function
is said to bring.
"""

import time
from decimal import Decimal
from typing import NamedTuple

from benchfuse.bench.protocols import Identity, Setup, Terminals
from benchfuse.errors import InstrumentError
from benchfuse.functions import DCV, Measurand, Setting
from benchfuse.quantities import plain

from .dialogue import Dialogue
from .links import LineSettings

_NUMBER = r"\s*([+-]?\d+(?:\.\d*)?(?:[Ee][+-]?\d{1,2})?)\s*"
_OPERATING, _SETTLED = 1 << 0, 1 << 12
_DEVICE_CLEAR = "\x03"
_LONGEST_LAG = 2.0
"""Seconds for which OPER? may still give the state before OPER or STBY. Whether it lags at all is
unconfirmed, but other drivers wait there."""
_POLL = 0.05
_WORD = r"\s*(\w+)\s*"
_UNITS = {"dcv": "V", "acv": "V", "dci": "A", "aci": "A", "ohms": "OHM"}


class _Mode(NamedTuple):
    """Something besides OUT that shapes the output, and that the last user may have left."""

    header: str
    argument: str
    reply: str = _WORD
    wanted: Decimal | None = None
    """The number that its query must give. Without one, the query must give `argument`."""

    def __str__(self) -> str:
        return f"{self.header} {self.argument}"


_SINE = _Mode("WAVE", "SINE", rf"{_WORD}(?:,\s*\w+)?")
_NO_OFFSET = _Mode("DC_OFFSET", "0V", _NUMBER, Decimal(0))
_SHAPES = {"acv": (_SINE, _NO_OFFSET), "aci": (_SINE, _Mode("LCOMP", "OFF"))}


class Fluke55xx:
    functions = tuple(_UNITS)

    def __init__(self, setup: Setup) -> None:
        setup.no_options()
        self._talk = Dialogue(setup, LineSettings(xon_xoff=True))
        self.timeout = self._talk.timeout
        # It has no network port, so a socket leads to its RS-232 port through a device server.
        self._rs232 = bool(setup.address and setup.address.port)
        self._setup, self._switched = setup, -_LONGEST_LAG
        self._two_posts = True
        self._state: tuple[Measurand, Terminals] | None = None
        """What it was last confirmed to be set to, but for the amplitude."""

    def connect(self) -> Identity:
        talk, self._state = self._talk, None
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
        identity = talk.identify()
        self._two_posts = "5500" not in identity.model
        return identity

    def standby(self) -> None:
        # Whoever moves the leads now may also touch the panel.
        self._state = None
        self._switch("STBY")
        if not self._becomes(operating=False):
            raise InstrumentError("it still reports its output on after STBY")
        self._talk.send("*CLS")

    def limits(self) -> tuple[Decimal, Decimal]:
        high, low, _, _ = self._limits()
        return -low, high

    def current_limits(self) -> tuple[Decimal, Decimal]:
        _, _, high, low = self._limits()
        return -low, high

    def program(self, setting: Decimal, /) -> None:
        self.program_setting(Setting(setting), Terminals())

    def program_setting(self, setting: Setting, terminals: Terminals, /) -> None:
        # Without 0 HZ an earlier frequency stays, and the output is AC. Base units only: M is
        # milli in MV but mega in MHZ.
        line = f"OUT {plain(setting.value)} {_UNITS[setting.function]}"
        if setting.function != "ohms":
            line += f", {plain(setting.frequency or Decimal(0))} HZ"
        line += "".join(f";{each}" for each in self._post(setting, terminals))
        before, self._state = self._state, None
        if before != (setting.measurand, terminals):
            self.standby()
            self._enter(line, setting, terminals)
        self._talk.send(line)
        self._check_errors()
        self._check_setting(setting, terminals)
        self._state = setting.measurand, terminals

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
        self.confirm_setting(Setting(setting), Terminals())

    def confirm_setting(self, setting: Setting, terminals: Terminals, /) -> None:
        self._check_output()
        self._check_setting(setting, terminals)

    def close(self) -> None:
        self._talk.close("LOCAL" if self._rs232 else "")

    def _limits(self) -> list[Decimal]:
        match = self._talk.ask("LIMIT?", ",".join([_NUMBER] * 4))
        return [abs(Decimal(each)) for each in match.groups()]

    def _post(self, setting: Setting, terminals: Terminals) -> tuple[_Mode, ...]:
        current, post = setting.unit == "A", terminals.post
        if current and self._two_posts and post in ("AUX", "A20"):
            return (_Mode("CUR_POST", post),)
        if post != ("AUX" if current else "NORMAL"):
            raise InstrumentError(f"it cannot put {setting} on a post called {post!r}")
        return ()

    def _enter(self, line: str, setting: Setting, terminals: Terminals) -> None:
        """In standby, undo what was left. That may be possible only within the function.

        What was left may also bar this first OUT, or change its meaning, as a square wave does. So
        its errors are dropped: OUT is sent again, and everything is read back.
        """
        if not (modes := _modes(setting, terminals)):
            return
        self._talk.send(line)
        for each in modes:
            # From 110 kΩ up, ZCOMP may be refused whatever its argument.
            if each.header != "ZCOMP" or self._differs(each):
                self._talk.send(str(each))
        self._talk.send("*CLS")

    def _differs(self, mode: _Mode) -> str:
        """Its answer, if that is not the one wanted."""
        said = self._talk.ask(f"{mode.header}?", mode.reply)[1]
        same = said == mode.argument if mode.wanted is None else Decimal(said) == mode.wanted
        return "" if same else said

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

    def _check_setting(self, setting: Setting, terminals: Terminals) -> None:
        match = self._talk.ask("OUT?", ",".join((_NUMBER, _WORD, _NUMBER, _WORD, _NUMBER)))
        amplitude, unit, second, _, frequency = match.groups()
        wanted = setting.value, _UNITS[setting.function], Decimal(0), setting.frequency or 0
        if (Decimal(amplitude), unit, Decimal(second), Decimal(frequency)) != wanted:
            direct = "DC " * (setting.function in (DCV, "dci"))
            raise InstrumentError(f"it is set to {match[0]!r}, not to {direct}{setting}")
        for each in (*self._post(setting, terminals), *_modes(setting, terminals)):
            if said := self._differs(each):
                raise InstrumentError(f"its {each.header} is {said}, not {each.argument}")


def _modes(setting: Setting, terminals: Terminals) -> tuple[_Mode, ...]:
    if setting.function == "ohms":
        # WIRE2 is not two leads: it takes a second pair, joined to the first at the meter.
        return (_Mode("ZCOMP", "WIRE4" if terminals.wires == 4 else "NONE"),)
    return _SHAPES.get(setting.function, ())
