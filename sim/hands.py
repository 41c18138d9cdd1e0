"""A pair of hands that move leads and dials when told to, by a line of JSON, and answer `ok`."""

import asyncio
import contextlib
from collections.abc import Callable, Mapping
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


class SimHands:
    def __init__(self, circuit: Circuit, meters: Mapping[str, ReachableMeter]) -> None:
        self._circuit, self._meters, self._function = circuit, meters, "dcv"

    async def open(self) -> str:
        """Listen, and return the address."""
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", 0)
        return f"socket://127.0.0.1:{self._server.sockets[0].getsockname()[1]}"

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        ended = OSError, ValueError, asyncio.CancelledError
        with contextlib.closing(writer), contextlib.suppress(*ended):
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
        if lead.jack and converter.hookup.jack_called(lead.jack) is None:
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
        name = converter.hookup.name
        return self._circuit.log("dial", meter=name, asked=str(asked), range=str(names[position]))

    def _wire(self, wire: _Wire) -> None:
        function, leads = function_named(wire.function).name, {e.meter: e for e in wire.meters}
        for each in wire.meters:
            self._check(each, function)
        self._function = function
        self._circuit.rewiring(wire.post, wire.wires)
        mistakes = []
        for name, meter in self._meters.items():
            hookup, made = meter.converter.hookup, set(filter(meter.faults.miswired, WIRING_FAULTS))
            if lead := leads.get(name):
                asked = hookup.jack_called(lead.jack) or ""
                hookup.connected, hookup.jack = True, self._jack(meter, asked)
                hookup.open_lead = "open-lead" in made
                self._turn(meter, lead.range)
                made -= {"left-connected", "wrong-jack" if hookup.jack == asked else ""}
            else:
                hookup.connected = "left-connected" in made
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
        jacks = meter.converter.hookup.jacks
        if meter.faults.miswired("left-on-current"):
            return meter.converter.hookup.milliamp_jack
        if meter.faults.miswired("wrong-jack"):
            others = [each for each in jacks if each != asked] or [""]
            return others[0 if self._function in CURRENTS else -1]
        return asked

    def close(self) -> None:
        self._server.close()
