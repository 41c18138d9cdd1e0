"""A pair of hands that move leads and dials when told to, by a line of JSON, and answer `ok`."""

import asyncio
import contextlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

import msgspec

from benchfuse.errors import InputError
from benchfuse.functions import Measurand, function_named

from .circuit import Circuit
from .converter import Converter
from .definition import WIRING_FAULTS
from .faults import Faults
from .ports import LoopbackServer
from .wiring import CURRENTS

_MISTAKEN = {"dcv": "acv", "acv": "dcv", "dci": "aci", "aci": "dci", "ohms": "dcv"}
"""Where a dial ends up with the fault `wrong-dial`."""


class _Lead(msgspec.Struct, forbid_unknown_fields=True):
    meter: str
    jack: str = ""
    range: Decimal | None = None


class _Wire(msgspec.Struct, forbid_unknown_fields=True):
    function: str
    meters: list[_Lead]
    post: Literal["NORMAL", "AUX", "A20"] = "NORMAL"
    wires: Literal[2, 4] = 2


class _Instruction(msgspec.Struct, forbid_unknown_fields=True):
    meter: str | None = None
    range: Decimal | None = None
    wire: _Wire | None = None


@dataclass
class ReachableMeter:
    """A meter within reach."""

    converter: Converter
    faults: Faults
    programmable: bool
    turned: Callable[[int], None] | None = None
    """Told of the dial's new position."""

    @property
    def has_dial(self) -> bool:
        spec = self.converter.spec
        ranges = (each for own in spec.functions.values() for each in own.ranges)
        return not self.programmable and (spec.dial or any(e.dial or e.jack for e in ranges))


class SimHands(LoopbackServer):
    def __init__(self, circuit: Circuit, meters: Iterable[ReachableMeter]) -> None:
        super().__init__()
        self._circuit, self._function = circuit, "dcv"
        self._meters = {each.converter.name: each for each in meters}

    async def _talk(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with contextlib.suppress(ValueError):
            while line := await reader.readline():
                writer.write(f"{self.obey(line)}\n".encode())

    def obey(self, line: bytes) -> str:
        try:
            match msgspec.json.decode(line, type=_Instruction):
                case _Instruction(None, None, _Wire() as wire):
                    self._wire(wire)
                case _Instruction(str(name), Decimal() as to, None):
                    self._check(_Lead(name, range=to), self._function)
                    if not self._meters[name].has_dial:
                        raise InputError(f"{name} has no dial")
                    self._turn(self._meters[name], to)
                    self._circuit.touched("dial")
                case _:
                    return "an instruction has `meter` and `range`, or else `wire`"
        except (msgspec.DecodeError, InputError) as error:
            return str(error)
        return "ok"

    def _check(self, lead: _Lead, function: str) -> None:
        if lead.meter not in self._meters:
            raise InputError(f"no meter called {lead.meter!r} is within reach")
        converter = self._meters[lead.meter].converter
        if lead.jack and converter.leads.jack_called(lead.jack) is None:
            raise InputError(f"{lead.meter} has no jack called {lead.jack!r}")
        if lead.range is not None:
            if not lead.range.is_finite():
                raise InputError("`range` must be a number")
            converter.spec.at(Measurand(function)).named(lead.range)

    def _turn(self, meter: ReachableMeter, asked: Decimal | None) -> None:
        converter, function = meter.converter, self._function
        if meter.programmable:
            return None
        if meter.faults.miswired("left-on-current"):
            return converter.turn("dci", None)
        if meter.faults.miswired("wrong-dial"):
            return converter.turn(_MISTAKEN[function], None)
        if asked is None:
            return converter.turn(function, None)
        names = [each.range for each in converter.ranges(function)]
        position = names.index(converter.spec.at(Measurand(function)).named(asked).range)
        if "wrong-dial" in meter.faults:
            position += 1 if position + 1 < len(names) else -1
        converter.turn(function, names[position])
        if meter.turned:
            meter.turned(position)
        turned_to = str(names[position])
        return self._circuit.log("dial", meter=converter.name, asked=str(asked), range=turned_to)

    def _wire(self, wire: _Wire) -> None:
        function, named = function_named(wire.function).name, {e.meter: e for e in wire.meters}
        for each in wire.meters:
            self._check(each, function)
        self._function = function
        self._circuit.rewiring(wire.post, wire.wires)
        mistakes = []
        for name, meter in self._meters.items():
            leads, made = meter.converter.leads, set(filter(meter.faults.miswired, WIRING_FAULTS))
            if lead := named.get(name):
                asked = leads.jack_called(lead.jack) or ""
                leads.connected, leads.jack = True, self._jack(meter, asked)
                leads.open_lead = "open-lead" in made
                self._turn(meter, lead.range)
                made -= {"left-connected", "wrong-jack" if leads.jack == asked else ""}
            else:
                leads.connected = "left-connected" in made
                made &= {"left-connected"}
            mistakes += sorted(made)
        self._circuit.log(
            "wiring",
            function=function,
            post=wire.post,
            wires=wire.wires,
            jacks={each.name: each.jack for each in self._circuit.meters if each.connected},
            faults=mistakes,
        )
        self._circuit.touched("leads")

    def _jack(self, meter: ReachableMeter, asked: str) -> str:
        if meter.faults.miswired("left-on-current"):
            return meter.converter.leads.milliamp_jack
        if meter.faults.miswired("wrong-jack"):
            others = [each for each in meter.converter.leads.jacks if each != asked] or [""]
            return others[0 if self._function in CURRENTS else -1]
        return asked
