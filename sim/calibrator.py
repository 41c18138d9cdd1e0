"""A Fluke 55xx calibrator: its commands, error queue, 33 V rules and RS-232 terminal mode."""

import asyncio
import re
import time
from collections import deque
from dataclasses import replace
from decimal import Decimal
from typing import Any

from benchfuse.spec import Spec

from .circuit import Circuit
from .definition import SourceDefinition
from .device import Ieee488Device
from .faults import Faults
from .flaws import imperfections
from .sourcing import AMPLIFIER, COMPENSATED_BELOW, WAVES, Controls, RefusedError

_HIGH = 33
_BAD_SYNTAX = 1300
_NO_COMPENSATION = 539
_OTHER = 9999
"""Stands for every error whose real code is not known here."""
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(E[+-]?\d{1,2})? *([A-Z]*)")
_UNITS = {
    "V": {"UV": -6, "MV": -3, "V": 0, "KV": 3},
    "A": {"UA": -6, "MA": -3, "A": 0},
    "OHM": {"OHM": 0, "KOHM": 3, "MOHM": 6},
    "HZ": {"HZ": 0, "KHZ": 3, "MHZ": 6},
    "": {"": 0},
}
_COUPLED = ("OUT", "WAVE", "DC_OFFSET", "CUR_POST")
"""Those of these that follow one another on a line take effect together."""
_ON_OFF = ("ON", "OFF")
_SWITCHES = {"LCOMP": _ON_OFF, "EXTGUARD": _ON_OFF, "BOOST": _ON_OFF, "EARTH": ("OPEN", "TIED")}
_SETTINGS = (*_SWITCHES, "ZCOMP", "RANGELCK")
_ONLY_5500A, _NOT_5500A = ("BOOST", "SRC_PREF"), ("LCOMP", "EXTGUARD")
_LEFT = Controls(hertz=Decimal(60), wave="SQUARE", offset=Decimal(50), zcomp="WIRE2", earth="TIED")
"""As the last user left it. An OUT without a frequency would keep it on AC."""
_NON_VOLATILE = ("LIMIT", "SP_SET", "*PUD", "CAL_STORE", "SRC_PREF")


def _number(value: Decimal | float) -> str:
    return f"{float(value):.6E}" if value else "0E+00"


def _quantity(text: str) -> tuple[Decimal, str]:
    """A value and its base unit."""
    match = _QUANTITY.fullmatch(text.strip())
    if match and sum(map(str.isdigit, match[1].lstrip("+-0."))) <= 15:
        for base, powers in _UNITS.items():
            if match[3] in powers:
                return Decimal(match[1] + (match[2] or "")).scaleb(powers[match[3]]), base
    raise SyntaxError


def _with(controls: Controls, header: str, argument: str) -> Controls:
    """The controls after one of the coupled commands."""
    if header == "WAVE" and argument.removesuffix(",NONE") in WAVES:
        return replace(controls, wave=argument.removesuffix(",NONE"))
    if header == "CUR_POST" and argument in ("AUX", "A20", AMPLIFIER):
        return replace(controls, post=argument)
    if header == "DC_OFFSET" and (offset := _quantity(argument))[1] in ("V", ""):
        return replace(controls, offset=offset[0])
    if header != "OUT":
        raise SyntaxError
    for value, unit in map(_quantity, argument.split(",")):
        if not unit:
            raise SyntaxError
        if unit == "HZ":
            controls = replace(controls, hertz=value)
        else:
            hertz = Decimal(0) if unit == "OHM" else controls.hertz
            controls = replace(controls, amplitude=value, unit=unit, hertz=hertz)
    if controls.unit == "OHM" and controls.hertz:
        raise RefusedError("a resistance has no frequency")
    if controls.unit == "OHM" and controls.amplitude >= COMPENSATED_BELOW:
        return replace(controls, zcomp="NONE")
    return controls


class SimCalibrator(Ieee488Device):
    def __init__(
        self, circuit: Circuit, source: SourceDefinition, spec: Spec, faults: Faults
    ) -> None:
        is_5500a = "5500" in spec.model
        # The last version is that of a 5725A amplifier.
        versions = "2.4+1.3+2.0+" + ("1.0" if is_5500a else "*")
        identity = source.identity or f"FLUKE,{spec.model},SIMULATED{circuit.seed},{versions}"
        super().__init__(circuit, "calibrator", identity, faults)
        self._source, self._spec = source, spec
        self._flaws = imperfections(spec, f"{circuit.seed} calibrator")
        # It has no network port, so any byte stream ends at its RS-232 port.
        self._rs232 = source.link != "gpib"
        self._lacks = {*(_NOT_5500A if is_5500a else _ONLY_5500A)}
        self._lacks |= set() if self._rs232 else {"REMOTE", "LOCAL"}
        self.line_end = b"\r\n" if self._rs232 else b"\n"
        self._errors: deque[tuple[int, str]] = deque()
        self._posts: tuple[str, ...] = ("AUX",)
        left = replace(_LEFT, locked=("dcv", spec.pick(min(Decimal(10), spec.full_scale)).range))
        if not is_5500a:
            self._posts += ("A20",)
            left = replace(left, post="A20", lcomp="ON", extguard="ON")
        elif not identity.endswith("*"):
            self._posts += (AMPLIFIER,)
            left = replace(left, post=AMPLIFIER, boost="ON")
        self._controls = left
        self._coupled: list[tuple[str, str]] = []
        current = spec.functions.get("dci")
        self._limit_amps = source.limit_amps or float(current.full_scale if current else 11)
        self._lagging, self._reported = 0.0, False
        faults.watchers.append(self._on_fault)
        circuit.watchers.append(self._on_circuit)
        if source.left_on is not None:
            left_on = Decimal(str(source.left_on))
            left = replace(left, locked=("dcv", spec.pick(left_on).range), boost="OFF")
            self._controls = replace(left, amplitude=left_on, hertz=Decimal(0))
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

    def _on_circuit(self, what: str) -> None:
        if what == "tripped":
            self._error(_OTHER, "Simulated: overload, or beyond the compliance voltage")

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
        self._apply()
        if self._source.terminal:
            self.send(f"{len(self._errors)}> ".encode())

    async def execute(self, header: str, argument: str) -> str | None:
        if header not in _COUPLED:
            self._apply()
        if header.removesuffix("?") in self._lacks:
            self._error(_BAD_SYNTAX, "Bad syntax")
            return None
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
        elif header not in (*_COUPLED, *_SETTINGS, "OPER", "STBY", "*RST"):
            self._error(_BAD_SYNTAX, "Bad syntax")
        elif self._rs232 and not self.remote:
            self._error(_OTHER, "Simulated: remote only")
        elif header in _COUPLED:
            self._coupled.append((header, argument))
        elif header == "ZCOMP":
            self._compensate(argument)
        elif header in _SETTINGS:
            self._set(header, argument)
        elif header == "OPER":
            self._operate()
        elif "stuck-on" not in self.faults:
            self.circuit.standby()
            if header == "*RST":
                self._controls = Controls()
        return None

    def _query(self, header: str) -> str | None:
        controls = self._controls
        match header:
            case "*IDN?":
                return self.identity
            case "OPER?":
                return str(int(self._seems_operating))
            case "OUT?":
                peak_to_peak = controls.hertz and controls.wave != "SINE"
                unit = f"{controls.unit}PP" if peak_to_peak else controls.unit
                return f"{_number(controls.amplitude)},{unit},0E+00,0,{_number(controls.hertz)}"
            case "FUNC?":
                return controls.function.upper().replace("OHMS", "RES")
            case "WAVE?":
                return f"{controls.wave if controls.hertz else 'NONE'},NONE"
            case "DC_OFFSET?":
                return _number(controls.offset if controls.function == "acv" else 0)
            case "CUR_POST?":
                return controls.post
            case "ZCOMP?":
                return controls.zcomp
            case "LCOMP?" | "EARTH?" | "EXTGUARD?" | "BOOST?":
                return str(getattr(controls, header[:-1].lower()))
            case "RANGELCK?":
                return "ON" if controls.locked else "OFF"
            case "LIMIT?":
                volts, amps = self._source.limit, self._limit_amps
                return ",".join(map(_number, (volts, -volts, amps, -amps)))
            case "ERR?":
                code, text = self._errors.popleft() if self._errors else (0, "No Error")
                return f'{code},"{text}"'
            case "ISR?":
                on, high = self._seems_operating, controls.volts > _HIGH
                return str(on | high << 7 | self.remote << 11 | (on and self.circuit.settled) << 12)
        self._error(_BAD_SYNTAX, "Bad syntax")
        return None

    def _apply(self) -> None:
        """Carry out the coupled commands that wait: all of them, or none."""
        commands, self._coupled, controls = self._coupled, [], self._controls
        if not commands:
            return
        headers = {header for header, _ in commands}
        try:
            for command in commands:
                controls = _with(controls, *command)
            self._check(controls, headers)
        except SyntaxError:
            self._error(_BAD_SYNTAX, "Bad syntax")
        except RefusedError as error:
            self._error(_OTHER, f"Simulated: {error}")
        else:
            if self._controls.volts <= _HIGH < controls.volts:
                self.circuit.standby()
            self._controls = controls
            if "OUT" in headers:
                self.circuit.programmed()
            if self._operating:
                self._drive()

    def _check(self, controls: Controls, headers: set[str]) -> None:
        if controls.post not in self._posts:
            raise SyntaxError
        if headers == {"CUR_POST"} and controls.unit != "A":
            return
        limits = {"V": self._source.limit, "A": self._limit_amps}
        if float(abs(controls.amplitude)) > limits.get(controls.unit, float("inf")):
            raise RefusedError("beyond the limit")
        if "WAVE" in headers and not controls.hertz:
            raise RefusedError("only an AC output has a wave shape")
        if "DC_OFFSET" in headers and controls.function != "acv":
            raise RefusedError("only an AC voltage has an offset")
        controls.output(self._spec)

    def _set(self, header: str, argument: str) -> None:
        controls = self._controls
        if argument not in _SWITCHES.get(header, _ON_OFF):
            self._error(_BAD_SYNTAX, "Bad syntax")
        elif (header, argument) == ("BOOST", "ON") and AMPLIFIER not in self._posts:
            self._error(_OTHER, "Simulated: no amplifier")
        elif header != "RANGELCK":
            change: dict[str, Any] = {header.lower(): argument}
            self._controls = replace(controls, **change)
        elif argument == "OFF":
            self._controls = replace(controls, locked=None)
        elif controls.function in ("dcv", "dci"):
            used = controls.output(self._spec)[1]
            self._controls = replace(controls, locked=(controls.function, used.range))
        else:
            self._error(_OTHER, "Simulated: only a DC range can be locked")

    def _compensate(self, argument: str) -> None:
        controls = self._controls
        if argument not in ("NONE", "WIRE2", "WIRE4"):
            self._error(_BAD_SYNTAX, "Bad syntax")
        elif argument != "NONE" and not (
            controls.unit == "OHM" and controls.amplitude < COMPENSATED_BELOW
        ):
            self._error(_NO_COMPENSATION, "Simulated: no compensation at this output")
        else:
            self._controls = replace(controls, zcomp=argument)
            if self._operating and controls.unit == "OHM":
                self._drive()

    def _operate(self) -> None:
        if self._controls.volts > _HIGH and self._errors:
            self._error(_OTHER, "Simulated: no OPER above 33 V while errors are queued")
        elif not self._operating:
            self._drive()

    def _drive(self) -> None:
        try:
            signal, used = self._controls.output(self._spec)
        except RefusedError as error:
            self._error(_OTHER, f"Simulated: {error}")
        else:
            flaws = self._flaws[signal.function]
            self.circuit.drive(self._controls.amplitude, signal, used, flaws, self._source.settle)
