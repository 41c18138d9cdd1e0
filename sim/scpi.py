"""SCPI meters: what they all understand, and the 34401A, 34461A and 34465A."""

import re
from collections import deque

from .system_meter import LEFT_NULL, NUMBER, SystemMeter

_OPTIONAL_NODES = re.compile(r"^:?(SENS:)?|:DC\b")


class ScpiCore(SystemMeter):
    """A subclass takes its own commands in `_own`, and passes the rest to this one's."""

    _no_error = '+0,"No error"'
    _longest_nplc = 100.0
    _rs232 = False

    def _reset(self) -> None:
        super()._reset()
        self._nplc, self._samples = 10.0, 1

    def _left(self) -> None:
        self._errors = deque(['-113,"Undefined header"'], maxlen=20)
        self._dc_volts, self._null, self._samples = False, LEFT_NULL, 3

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
            case "VOLT:RANG:AUTO" if argument in ("ON", "OFF"):
                self._auto = argument == "ON"
            case "VOLT:RANG" if self._expect(argument):
                pass
            case "VOLT:NPLC" if NUMBER.fullmatch(argument) and self._takes(float(argument)):
                self._nplc = float(argument)
            case "VOLT:RANG" | "VOLT:NPLC":
                self._errors.append('-222,"Data out of range"')
            case _:
                self._errors.append('-113,"Undefined header"')
        return None

    def _takes(self, nplc: float) -> bool:
        return 0 < nplc <= self._longest_nplc

    async def _sample(self) -> list[float | None]:
        """One trigger's readings. Auto-zero doubles the time that each takes."""
        taken = [await self._measure(self._nplc * 2 / 50, 7) for _ in range(self._samples)]
        return [None if shown is None else float(shown) for shown in taken]


class Scpi(ScpiCore):
    """Left on another function, with a null, three samples a trigger, and the bus as its trigger.

    The 34465A alone is as it is switched on, for programs that take a meter as they find it.
    """

    _in_read = False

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
        self._rs232 = self.model == "34401A" and self._meter.link != "gpib"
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
            case "ABOR" | "ABORT":
                pass
            case "CONF:VOLT":
                self._reset()
                return await super()._own("VOLT:RANG", argument) if argument else None
            case "CONF?":
                function, span = "VOLT" if self._dc_volts else "VOLT:AC", float(self._used.range)
                return f'"{function} {span:+.8E},{span / 1e7:+.8E}"'
            case "VOLT:RANG?":
                return f"{float(self._used.range):+.8E}"
            case "ROUT:TERM?":
                return "REAR" if self.rear else "FRON"
            case _:
                return await super()._own(header, argument)
        return None

    async def _readings(self) -> str:
        return ",".join(f"{9.9e37 if each is None else each:+.8E}" for each in await self._sample())
