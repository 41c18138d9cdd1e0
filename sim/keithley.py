"""The Keithley 2000 and DMM6500, left on another function, with a null and a sample count."""

from .converter import Converter
from .faults import Faults
from .scpi import ScpiCore
from .wiring import ALTERNATING


class _SimKeithley(ScpiCore):
    _no_error = '0,"No error"'

    def _setting(self, mode: str, name: str, argument: str) -> str | None:
        if name == "DET:BAND" and mode in ALTERNATING:
            self._filter(mode, argument)
            return None
        return super()._setting(mode, name, argument)


class SimKeithley2000(_SimKeithley):
    """It is also left measuring without end, and sending the unit with each reading."""

    _longest_nplc = 10.0

    def _identity(self, serial: str) -> str:
        return f"KEITHLEY INSTRUMENTS INC.,MODEL 2000,{serial},A20  /A02"

    def _reset(self) -> None:
        super()._reset()
        self._continuous, self._unit = False, ""

    def _left(self) -> None:
        super()._left()
        self._continuous, self._unit = True, "VDC"
        self._rs232 = self._converter.definition.link != "gpib"

    def receive(self, data: bytes) -> None:
        """On RS-232, only a carriage return ends a command."""
        super().receive(data.replace(b"\n", b"") if self._rs232 else data)

    async def _own(self, header: str, argument: str) -> str | None:
        match header, argument:
            case "READ?", "":
                if self._continuous:
                    self._errors.append('-213,"Init ignored"')
                texts = ["+9.9E37" if v is None else f"{v:+.8E}" for v in await self._sample()]
                return ",".join(text + self._unit for text in texts)
            case "SYST:FRSW?", "":
                return "0" if self.rear else "1"
            case "INIT:CONT", "ON" | "OFF":
                self._continuous = argument == "ON"
            case "FORM:ELEM", "READ":
                self._unit = ""
            case _:
                return await super()._own(header, argument)
        return None


class SimDMM6500(_SimKeithley):
    language = "SCPI"
    """Or "TSP". It keeps this when switched off."""
    _no_error = '0,"No error;0;0 0"'
    _longest_nplc = 12.0

    def _identity(self, serial: str) -> str:
        return f"KEITHLEY INSTRUMENTS,MODEL DMM6500,{serial},1.7.12b"

    def _reset(self) -> None:
        super()._reset()
        self._digits = 7

    async def _own(self, header: str, argument: str) -> str | None:
        match header:
            case "*LANG?":
                return self.language
            case "*LANG":
                self.circuit.log("non-volatile", device=self.name, command=header)
            case _ if self.language != "SCPI" and not header.startswith("*"):
                self._errors.append('-285,"TSP Syntax error"')
            case "READ?":
                last = (await self._sample())[-1]
                return f"{9.9e37 if last is None else last:.{self._digits - 1}E}"
            case "ROUT:TERM?":
                return "REAR" if self.rear else "FRON"
            case "COUN" if argument.isdecimal() and 1 <= float(argument) <= 1e6:
                self._samples = int(argument)
            case "FORM:ASC:PREC" if argument.isdecimal() and 1 <= float(argument) <= 16:
                self._digits = int(argument)
            case _:
                return await super()._own(header, argument)
        return None


def keithley(converter: Converter, faults: Faults) -> ScpiCore:
    kind = SimKeithley2000 if "2000" in converter.spec.model else SimDMM6500
    return kind(converter, faults)
