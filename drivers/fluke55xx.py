"""Fluke 5500A and 5520A calibrators, and the 5502A and 5522A, which speak the same language.

How the instrument behaves around 33 V is unconfirmed, so nothing here relies on it: OPER follows
every OUT, and every step is read back. Nor does it rely on the standby that a change of function
is said to bring.
"""

import contextlib
import time
from decimal import Decimal
from typing import Literal, NamedTuple

import msgspec

from benchfuse.bench.protocols import Identity, Setup, SourcePanel, Terminals
from benchfuse.errors import InstrumentError
from benchfuse.functions import DCV, Measurand, Setting
from benchfuse.quantities import plain
from benchfuse.spec import Spec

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
_PANEL = SourcePanel(
    post="NORMAL",
    current_post="AUX",
    sense_post="AUX",
    four_wires_below=Decimal(110_000),
    labels={"A20": "20 A post and AUX LO"},
    settling=5.0,
    # STBY alone may do nothing on a calibrator that was left in remote.
    by_hand="on the calibrator, press Go to Local, then STBY, or switch it off",
)


class _Mode(NamedTuple):
    """Something besides OUT that shapes the output, and that the last user may have left."""

    header: str
    argument: str
    reply: str = _WORD
    wanted: Decimal | None = None
    """The number that its query must give. Without one, the query must give `argument`."""
    unwanted: tuple[str, ...] = ()
    """Where the form of its answer is unconfirmed: the only answers that are a fault."""

    def __str__(self) -> str:
        return f"{self.header} {self.argument}"


_SINE = _Mode("WAVE", "SINE", rf"{_WORD}(?:,\s*\w+)?")
_NO_OFFSET = _Mode("DC_OFFSET", "0V", _NUMBER, Decimal(0))
_NO_LCOMP = _Mode("LCOMP", "OFF")
_ANYTHING, _ON = r"\s*(.+)", ("ON", "1")
_UNLOCKED = _Mode("RANGELCK", "OFF", _ANYTHING, unwanted=_ON)
"""On a range that was left locked, a small output is far less accurate than its spec says."""
_NO_BOOST = _Mode("BOOST", "OFF", _ANYTHING, unwanted=_ON)
"""A 5725A amplifier has other terminals and other figures."""


class _Fluke55xxOptions(msgspec.Struct, forbid_unknown_fields=True):
    earth: Literal["open", "tied"] = "open"
    guard: Literal["internal", "external"] = "internal"


class Fluke55xx:
    """It learns its model from the instrument, and needs no spec, so nothing can stop standby."""

    functions = tuple(_UNITS)
    bench_file_lines = ('# options = { earth = "open", guard = "internal" }',)

    @staticmethod
    def source_panel(spec: Spec, /) -> SourcePanel:
        return _PANEL

    def __init__(self, setup: Setup) -> None:
        self._options = setup.options_as(_Fluke55xxOptions)
        self._talk = Dialogue(setup, LineSettings(xon_xoff=True))
        self.timeout = self._talk.timeout
        self._setup, self._switched = setup, -_LONGEST_LAG
        self._is_5500a = self._has_amplifier = False
        self._state: tuple[Measurand, Terminals] | None = None
        """What it was last confirmed to be set to, but for the amplitude."""

    def connect(self) -> Identity:
        talk, self._state = self._talk, None
        talk.open()
        # Never lead with a line end: it would complete a half-sent OPER left by a killed program.
        talk.send("STBY")
        self._break_in()
        talk.send("*CLS")
        identity = talk.identify()
        self._is_5500a = "5500" in identity.model
        # The last of its firmware versions is the amplifier's, or a star.
        self._has_amplifier = self._is_5500a and not identity.text.endswith("*")
        return identity

    def _break_in(self) -> None:
        """Send STBY past whatever command its parser is stuck in."""
        talk = self._talk
        talk.clear()
        if talk.serial:
            talk.send(_DEVICE_CLEAR)
            talk.send("REMOTE")
        talk.send("STBY")

    def standby(self) -> None:
        # Whoever moves the leads now may also touch the panel.
        self._state = None
        self._switch("STBY")
        try:
            off = self._becomes(operating=False)
        except InstrumentError:
            # Only a new connection can confirm it, and a device server may refuse one for a while.
            with contextlib.suppress(InstrumentError):
                self._break_in()
            raise
        if not off:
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
        self._talk.close("LOCAL" if self._talk.serial else "")

    def _limits(self) -> list[Decimal]:
        match = self._talk.ask("LIMIT?", ",".join([_NUMBER] * 4))
        return [abs(Decimal(each)) for each in match.groups()]

    def _post(self, setting: Setting, terminals: Terminals) -> tuple[_Mode, ...]:
        current, post = setting.unit == "A", terminals.post
        for_current = ("AUX",) if self._is_5500a else ("AUX", "A20")
        if post not in (for_current if current else ("NORMAL",)):
            raise InstrumentError(f"it cannot put {setting} on a post called {post!r}")
        return (_Mode("CUR_POST", post),) if current else ()

    def _shapes(self, setting: Setting, terminals: Terminals) -> tuple[_Mode, ...]:
        """What can be set only within the function."""
        match setting.function:
            case "ohms":
                # WIRE2 is not two leads: it takes a second pair, joined to the first at the meter.
                return (_Mode("ZCOMP", "WIRE4" if terminals.wires == 4 else "NONE"),)
            case "acv":
                return _SINE, _NO_OFFSET
            case "aci":
                return (_SINE,) if self._is_5500a else (_SINE, _NO_LCOMP)
        return ()

    @property
    def _routing(self) -> tuple[_Mode, ...]:
        """What holds for every function."""
        earth = _Mode("EARTH", self._options.earth.upper())
        return (earth, _NO_BOOST) if self._has_amplifier else (earth,)

    def _enter(self, line: str, setting: Setting, terminals: Terminals) -> None:
        """In standby, undo what was left.

        Any of this may be refused in the function that it was left in. What was left may also bar
        a first OUT, or change its meaning, as a square wave does. So errors are dropped here: OUT
        is sent afterwards, and the settings are read back.
        """
        talk, external = self._talk, self._options.guard == "external"
        if self._is_5500a and external:
            raise InstrumentError("a 5500A has no external guard; take `guard` out of its options")
        for each in (_UNLOCKED, *self._routing):
            talk.send(str(each))
        if not (self._is_5500a or external):
            talk.send("EXTGUARD OFF")
        if shapes := self._shapes(setting, terminals):
            talk.send(line)
            self._drop_errors()
        for each in shapes:
            # From 110 kΩ up, ZCOMP may be refused whatever its argument.
            if each.header != "ZCOMP" or self._differs(each):
                talk.send(str(each))
        self._drop_errors()
        if external:
            # No answer to EXTGUARD? is known, but a refusal of this one is reported with OUT's.
            talk.send("EXTGUARD ON")

    def _drop_errors(self) -> None:
        """In terminal mode it prints them too, and they must not pass for an answer."""
        self._talk.send("*CLS")
        self._talk.identify()

    def _differs(self, mode: _Mode) -> str:
        """Its answer, if that is not the one wanted."""
        said = self._talk.ask(f"{mode.header}?", mode.reply)[1]
        if mode.unwanted:
            return said if said.upper() in mode.unwanted else ""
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
        direct = setting.function in (DCV, "dci")
        if (Decimal(amplitude), unit, Decimal(second), Decimal(frequency)) != wanted:
            kind = "DC " if direct else ""
            raise InstrumentError(f"it is set to {match[0]!r}, not to {kind}{setting}")
        modes = [*self._post(setting, terminals), *self._shapes(setting, terminals), *self._routing]
        for each in [*modes, _UNLOCKED] if direct else modes:
            if said := self._differs(each):
                raise InstrumentError(f"its {each.header} is {said}, not {each.argument}")
