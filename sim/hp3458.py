"""A 3458A, left running free on another function, with a null and three readings a trigger."""

from collections import deque

from .system_meter import FOUR_WIRE, LEFT_NULL, NUMBER, SystemMeter

_READY_FOR_COMMANDS, _DATA_AVAILABLE = 16, 128
_MODES = {"DCV": "dcv", "ACV": "acv", "DCI": "dci", "ACI": "aci", "OHM": "ohms", "OHMF": FOUR_WIRE}


class SimHP3458(SystemMeter):
    links = ("gpib",)
    line_end = b"\r\n"

    def _identity(self, serial: str) -> str:
        """A real one stops at the model, but a simulator must be known for one."""
        return f"HP3458A,{serial}"

    def _reset(self) -> None:
        super()._reset()
        self._nplc, self._samples, self._running = 10.0, 1, True
        self._buffered = False

    def _left(self) -> None:
        self._lost, self._null, self._samples = True, LEFT_NULL, 3
        self._errors = deque(['102,"TRIGGER TOO FAST"', '103,"SYNTAX"'], maxlen=16)

    @property
    def holds_bus(self) -> bool:
        return self.busy and not self._buffered

    def status_byte(self, waiting: bool) -> int:
        return (_DATA_AVAILABLE if waiting else 0) | (0 if self.busy else _READY_FOR_COMMANDS)

    async def work(self, line: str) -> None:
        # While it runs free, a reading always waits, and is what the next read gets.
        if self._running:
            self.send(self.faults.spoil(b" 1.234567890E-03" + self.line_end))
        await super().work(line)

    async def execute(self, header: str, argument: str) -> str | None:
        match header, argument:
            case "ID?", "":
                return self.identity
            case "ERRSTR?", "":
                return self._errors.popleft() if self._errors else '0,"NO ERROR"'
            case "RANGE?", "":
                return f"{float(self._used.range): .8E}"
            case "TERM?", "":
                return "2" if self.rear else "1"
            case "TRIG", "SGL":
                self._running = False
                return "\r\n".join([await self._reading() for _ in range(self._samples)])
            case "TRIG", "HOLD" | "AUTO":
                self._running = argument == "AUTO"
            case "RESET", "":
                self._reset()
            case "INBUF", "ON" | "OFF":
                self._buffered = argument == "ON"
            case ("OFORMAT", "ASCII") | ("END", "ALWAYS" | "OFF"):
                pass
            case "SETACV", "ANA" | "RNDM" | "SYNC":
                pass
            case "ACBAND", _ if all(NUMBER.fullmatch(e.strip()) for e in argument.split(",", 1)):
                pass
            case _, "" | "AUTO" if self._choose(_MODES.get(header, "")):
                self._now.auto = True
            case _ if self._expect(argument, _MODES.get(header, "")):
                self._choose(_MODES[header])
            case "NPLC", _ if NUMBER.fullmatch(argument) and 0 <= float(argument) <= 1000:
                self._nplc = float(argument)
            case _ if header in (*_MODES, "NPLC", "SETACV", "ACBAND"):
                self._errors.append('106,"PARAMETER OUT OF RANGE"')
            case _:
                self._errors.append('103,"SYNTAX"')
        return None

    async def _reading(self) -> str:
        shown = await self._measure(self._nplc * 2 / 50, 8)
        return f"{1e38 if shown is None else float(shown): .9E}"
