"""SCPI meters: what they all understand, and the 34401A, 34461A and 34465A."""

import re
from collections import deque
from decimal import Decimal

from .system_meter import FOUR_WIRE, LEFT_NULL, NUMBER, SystemMeter
from .wiring import ALTERNATING, CURRENTS

_OPTIONAL_NODES = re.compile(r"^:?(SENS:)?|:DC\b")
_MODES = {
    "VOLT:AC": "acv",
    "VOLT": "dcv",
    "CURR:AC": "aci",
    "CURR": "dci",
    "RES": "ohms",
    "FRES": FOUR_WIRE,
}
_SETTING = re.compile(f"({'|'.join(_MODES)}):(.+)")
_FILTERS = {3: 2.5, 20: 0.625, 200: 0.025}
"""The seconds that each AC filter takes to settle, by its lowest frequency."""
_FILTERS_34401A = {3: 7.0, 20: 1.0, 200: 0.6}
_OUT_OF_RANGE, _UNDEFINED = '-222,"Data out of range"', '-113,"Undefined header"'


class ScpiCore(SystemMeter):
    """A subclass takes its own commands in `_own`, and passes the rest to this one's."""

    _no_error = '+0,"No error"'
    _longest_nplc = 100.0
    _nplc_steps: tuple[float, ...] = ()
    _rs232 = False

    def _reset(self) -> None:
        super()._reset()
        self._samples = 1

    def _left(self) -> None:
        self._errors = deque([_UNDEFINED], maxlen=20)
        self._lost, self._null, self._samples = True, LEFT_NULL, 3

    async def execute(self, header: str, argument: str) -> str | None:
        return await self._own(_OPTIONAL_NODES.sub("", header), argument)

    async def _own(self, header: str, argument: str) -> str | None:
        match header:
            case "*IDN?":
                return self.identity
            case "*OPC?":
                return "1"
            case "SYST:ERR?":
                return self._errors.popleft() if self._errors else self._no_error
            case "*RST":
                self._reset()
            case "*CLS":
                self._errors.clear()
            case "SYST:REM" | "SYST:LOC" if self._rs232:
                self.remote = header == "SYST:REM"
            case "FUNC" if argument[:1] in "'\"" and argument[:1] == argument[-1:]:
                if not self._choose(_MODES.get(_OPTIONAL_NODES.sub("", argument[1:-1]), "")):
                    self._errors.append(_OUT_OF_RANGE)
            case "FUNC?":
                return f'"{self._node}"'
            case _ if (found := _SETTING.fullmatch(header)) and _MODES[found[1]] in self._modes:
                return self._setting(_MODES[found[1]], found[2], argument)
            case _:
                self._errors.append(_UNDEFINED)
        return None

    @property
    def _node(self) -> str:
        nodes = {mode: node for node, mode in _MODES.items()}
        return "FREQ" if self._lost else nodes[self._mode]

    def _setting(self, mode: str, name: str, argument: str) -> str | None:
        """A command under the node of one function, which need not be the one in use."""
        kept = self._modes[mode]
        match name:
            case "RANG?":
                return self._range_text(kept.used.range)
            case "RANG:AUTO" if argument in ("ON", "OFF"):
                kept.auto = argument == "ON"
            case "RANG":
                if not self._expect(argument, mode):
                    self._errors.append(_OUT_OF_RANGE)
            case "NPLC" if mode not in ALTERNATING:
                if NUMBER.fullmatch(argument) and 0 < float(argument) <= self._longest_nplc:
                    asked = float(argument)
                    kept.nplc = min((e for e in self._nplc_steps if e >= asked), default=asked)
                else:
                    self._errors.append(_OUT_OF_RANGE)
            case _:
                self._errors.append(_UNDEFINED)
        return None

    def _range_text(self, name: Decimal) -> str:
        return f"{name:f}"

    def _filter(self, mode: str, argument: str) -> None:
        """Choose the fastest AC filter that passes a frequency."""
        if mode in self._modes and NUMBER.fullmatch(argument) and float(argument) >= min(_FILTERS):
            self._modes[mode].filter_hertz = max(e for e in _FILTERS if e <= float(argument))
        else:
            self._errors.append(_OUT_OF_RANGE)

    def _ac_seconds(self) -> float:
        filters = _FILTERS_34401A if self.model == "34401A" else _FILTERS
        return filters[int(self._now.filter_hertz)]

    async def _sample(self) -> list[float | None]:
        """One trigger's readings. Auto-zero doubles the time that each takes."""
        seconds = self._ac_seconds() if self._mode in ALTERNATING else self._now.nplc * 2 / 50
        taken = [await self._measure(seconds, 7) for _ in range(self._samples)]
        return [None if shown is None else float(shown) for shown in taken]


class Scpi(ScpiCore):
    """Left on another function, with a null, three samples a trigger, and the bus as its trigger.

    The 34465A alone is as it is switched on, for programs that take a meter as they find it.
    """

    _in_read = False
    _nplc_steps = (0.02, 0.2, 1, 10, 100)

    def status_byte(self, waiting: bool) -> int:
        """After READ?, a 34401A sets MAV at the trigger (user's guide, p. 139)."""
        return super().status_byte(waiting or (self._in_read and self.model == "34401A"))

    def _identity(self, serial: str) -> str:
        maker = "HEWLETT-PACKARD" if self.model == "34401A" else "Keysight Technologies"
        return f"{maker},{self.model},{serial},1-1-1"

    def _reset(self) -> None:
        super()._reset()
        self._bus_triggered, self._memory = False, ""

    def _left(self) -> None:
        super()._left()
        self._bus_triggered = True
        # It has no network port, so any byte stream ends at its RS-232 port.
        self._rs232 = self.model == "34401A" and self._converter.definition.link != "gpib"
        self.line_end = b"\r\n" if self._rs232 else b"\n"
        if self.model == "34465A":
            self._reset()

    async def _own(self, header: str, argument: str) -> str | None:
        match header:
            case "READ?" | "INIT" if self._rs232 and not self.remote:
                self._errors.append('+550,"Command not allowed in local"')
            case "READ?" if self._bus_triggered:
                self._errors.append('-214,"Trigger deadlock"')
            case "READ?":
                self._in_read = True
                try:
                    return await self._readings()
                finally:
                    self._in_read = False
            case "INIT":
                self._memory = "" if self._bus_triggered else await self._readings()
            case "FETC?" | "FETCH?" if self._memory:
                return self._memory
            case "FETC?" | "FETCH?":
                self._errors.append('-230,"Data stale"')
            case "ABOR" | "ABORT" if self.model != "34401A":
                pass
            case _ if header.startswith("CONF:") and header[5:] in _MODES:
                self._configure(_MODES[header[5:]], argument.partition(",")[0].strip())
            case "CONF?":
                span = float(self._used.range)
                return f'"{self._node} {span:+.8E},{span / 1e7:+.8E}"'
            case "DET:BAND" if self.model == "34401A":
                for mode in (each for each in ALTERNATING if each in self._modes):
                    self._filter(mode, argument)
            case "ROUT:TERM?":
                return "REAR" if self.rear else "FRON"
            case _:
                return await super()._own(header, argument)
        return None

    def _configure(self, mode: str, expected: str) -> None:
        self._reset()
        auto = expected in ("", "AUTO", "DEF")
        if not (self._choose(mode) and (auto or self._expect(expected, mode, any_jack=True))):
            self._errors.append(_OUT_OF_RANGE)

    def _setting(self, mode: str, name: str, argument: str) -> str | None:
        """RANG and RANG? concern the 3 A terminal, even while the 10 A one is in use."""
        kept, two_jacks = self._modes[mode], mode in CURRENTS and bool(self._ranges(mode, True))
        match name:
            case "BAND" if mode in ALTERNATING and self.model != "34401A":
                self._filter(mode, argument)
            case "TERM" if two_jacks and argument in ("3", "10"):
                kept.other_jack = argument == "10"
            case "TERM?" if two_jacks:
                return "+10" if kept.other_jack else "+3"
            case _:
                return super()._setting(mode, name, argument)
        return None

    def _range_text(self, name: Decimal) -> str:
        return f"{float(name):+.8E}"

    async def _readings(self) -> str:
        return ",".join(f"{9.9e37 if each is None else each:+.8E}" for each in await self._sample())
