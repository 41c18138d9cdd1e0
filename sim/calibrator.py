"""A Fluke 55xx calibrator: DC volts, its error queue, the 33 V rules, and RS-232 terminal mode."""

import asyncio
import re
import time
from collections import deque
from decimal import Decimal

from benchfuse.spec import Spec

from .circuit import Circuit, Imperfection
from .definition import Source
from .device import Listener
from .faults import Faults

_HIGH = 33
_BAD_SYNTAX = 1300
_OTHER = 9999
"""Stands for every error whose real code is not known here."""
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(E[+-]?\d{1,2})? *([A-Z]+)")
_VOLTS = {"UV": -6, "MV": -3, "V": 0, "KV": 3}
_HERTZ = {"HZ": 0, "KHZ": 3, "MHZ": 6}
_NON_VOLATILE = ("LIMIT", "SP_SET", "*PUD", "CAL_STORE")


def _number(value: Decimal | float) -> str:
    return f"{float(value):.6E}" if value else "0E+00"


class Calibrator(Listener):
    def __init__(self, circuit: Circuit, source: Source, spec: Spec, faults: Faults) -> None:
        identity = source.identity or f"FLUKE,{spec.model},SIMULATED{circuit.seed},2.4+1.3+2.0+*"
        super().__init__(circuit, "calibrator", identity, faults)
        self._source, self._spec = source, spec
        self._flaws = Imperfection(spec, f"{circuit.seed} calibrator")
        self._rs232 = source.link in ("socket", "pty")
        self.line_end = b"\r\n" if self._rs232 else b"\n"
        self._errors: deque[tuple[int, str]] = deque()
        # Someone has left it on AC, which an OUT without a frequency would keep.
        self._setting, self._hertz = Decimal(0), Decimal(60)
        self._lagging, self._reported = 0.0, False
        faults.watchers.append(self._on_fault)
        if source.left_on is not None:
            self._setting, self._hertz = Decimal(str(source.left_on)), Decimal(0)
            self._drive()

    @property
    def _operating(self) -> bool:
        return self.circuit.nominal is not None

    @property
    def _seems_operating(self) -> bool:
        """With `lag`, the state that it reports follows OPER and STBY only after a while."""
        return self._reported if time.monotonic() < self._lagging else self._operating

    def _on_fault(self, kind: str, active: bool) -> None:
        if active and kind == "drop-out":
            self.circuit.standby()
        elif active and kind == "error":
            self._error(_OTHER, "Simulated fault")

    def _error(self, code: int, text: str) -> None:
        if len(self._errors) < 15:
            self._errors.append((code, text))
        if self._source.terminal:
            self.send(f"Fault {code}: {text}".encode() + self.line_end)

    def receive(self, data: bytes) -> None:
        if self._rs232 and b"\x03" in data and "unplugged" not in self.faults:
            self.clear()
            data = data.rpartition(b"\x03")[2]
        super().receive(data)

    async def work(self, line: str) -> None:
        if self._source.echo:
            self.send(line.encode("latin-1") + self.line_end)
        await super().work(line)
        if self._source.terminal:
            self.send(f"{len(self._errors)}> ".encode())

    async def execute(self, header: str, argument: str) -> str | None:
        if header in ("OPER", "STBY") and self._operating != (header == "OPER"):
            self._reported = self._seems_operating
            self._lagging = time.monotonic() + self._source.lag
        if header == "*OPC?":
            while not self.circuit.settled or time.monotonic() < self._lagging:
                await asyncio.sleep(0.002)
            return "1"
        if header.endswith("?"):
            return self._query(header)
        if header in ("REMOTE", "LOCAL"):
            self.remote = header == "REMOTE"
        elif header == "*CLS":
            self._errors.clear()
        elif header in _NON_VOLATILE:
            self.circuit.log("non-volatile", device=self.name, command=header)
        elif header not in ("OUT", "OPER", "STBY", "*RST"):
            self._error(_BAD_SYNTAX, "Bad syntax")
        elif self._rs232 and not self.remote:
            self._error(_OTHER, "Simulated: remote only")
        elif header == "OUT":
            self._out(argument)
        elif header == "OPER":
            self._operate()
        elif "stuck-on" not in self.faults:
            self.circuit.standby()
            if header == "*RST":
                self._setting = self._hertz = Decimal(0)
        return None

    def _query(self, header: str) -> str | None:
        match header:
            case "*IDN?":
                return self.identity
            case "OPER?":
                return str(int(self._seems_operating))
            case "OUT?":
                return f"{_number(self._setting)},V,0E+00,0,{_number(self._hertz)}"
            case "LIMIT?":
                return ",".join(map(_number, (self._source.limit, -self._source.limit, 11, -11)))
            case "ERR?":
                code, text = self._errors.popleft() if self._errors else (0, "No Error")
                return f'{code},"{text}"'
            case "ISR?":
                on, high = self._seems_operating, abs(self._setting) > _HIGH
                return str(on | high << 7 | self.remote << 11 | (on and self.circuit.settled) << 12)
        self._error(_BAD_SYNTAX, "Bad syntax")
        return None

    def _out(self, argument: str) -> None:
        setting, hertz = self._setting, self._hertz
        for part in argument.split(","):
            match = _QUANTITY.fullmatch(part.strip())
            if not match or sum(map(str.isdigit, match[1].lstrip("+-0."))) > 15:
                return self._error(_BAD_SYNTAX, "Bad syntax")
            value, unit = Decimal(match[1] + (match[2] or "")), match[3]
            if unit in _VOLTS:
                setting = value.scaleb(_VOLTS[unit])
            elif unit in _HERTZ:
                hertz = value.scaleb(_HERTZ[unit])
            else:
                return self._error(_BAD_SYNTAX, "Bad syntax")
        if abs(setting) > min(self._spec.full_scale, Decimal(self._source.limit)):
            return self._error(_OTHER, "Simulated: beyond the limit")
        if abs(self._setting) <= _HIGH < abs(setting):
            self.circuit.standby()
        self._setting, self._hertz = setting, hertz
        self.circuit.programmed()
        return self._drive() if self._operating else None

    def _operate(self) -> None:
        if abs(self._setting) > _HIGH and self._errors:
            self._error(_OTHER, "Simulated: no OPER above 33 V while errors are queued")
        elif not self._operating:
            self._drive()

    def _drive(self) -> None:
        # A DC meter reads the mean of an AC output.
        mean = Decimal(0) if self._hertz else self._setting
        self.circuit.drive(mean, self._spec.pick(mean), self._flaws, self._source.settle)
