"""Starts and ends the faults of one simulated device, and spoils its replies accordingly."""

import asyncio
from collections.abc import Callable

from .circuit import Circuit
from .definition import FaultDefinition


class Faults:
    def __init__(self, circuit: Circuit, name: str, faults: tuple[FaultDefinition, ...]) -> None:
        self._circuit, self._name = circuit, name
        self._waiting = [fault for fault in faults if fault.point or fault.wiring]
        self._timed = [fault for fault in faults if fault not in self._waiting]
        self._active: list[FaultDefinition] = []
        self.watchers: list[Callable[[str, bool], None]] = []
        """Told of each kind of fault as it begins and ends."""
        circuit.watchers.append(self._on_circuit)

    def __contains__(self, kind: str) -> bool:
        return any(fault.kind == kind for fault in self._active)

    def miswired(self, kind: str) -> bool:
        """Whether this mistake was made at the last wiring instruction."""
        return any(fault.wiring and fault.kind == kind for fault in self._active)

    def _on_circuit(self, what: str) -> None:
        later, circuit = asyncio.get_running_loop().call_later, self._circuit
        if what == "served":
            for fault in self._timed:
                later(fault.after, self._begin, fault)
        elif what == "rewiring":
            for fault in [f for f in self._active if f.wiring]:
                self._end(fault)
            for fault in [f for f in self._waiting if f.wiring == circuit.wirings]:
                self._begin(fault)
        elif what == "programmed":
            for fault in [f for f in self._active if f.point and f.seconds is None]:
                self._end(fault)
        elif what == "settled":
            for fault in [f for f in self._waiting if f.point == circuit.point]:
                self._waiting.remove(fault)
                if fault.after:
                    later(fault.after, self._begin, fault)
                else:
                    self._begin(fault)

    def _begin(self, fault: FaultDefinition) -> None:
        self._active.append(fault)
        self._tell(fault.kind)
        if fault.seconds is not None:
            asyncio.get_running_loop().call_later(fault.seconds, self._end, fault)

    def _end(self, fault: FaultDefinition) -> None:
        self._active.remove(fault)
        self._tell(fault.kind)

    def _tell(self, kind: str) -> None:
        self._circuit.log("fault", device=self._name, kind=kind, active=kind in self)
        for watcher in self.watchers:
            watcher(kind, kind in self)

    def spoil(self, reply: bytes) -> bytes:
        """A reply as it comes out of the faulty link."""
        middle = len(reply) // 2
        if "silent" in self or "unplugged" in self:
            return b""
        if "partial" in self:
            return reply[:middle]
        if "garbled" in self:
            return reply[: middle - 1] + b"#" + reply[middle:]
        if "non-ascii" in self:
            return reply[: middle - 1] + b"\xfe\xb5" + reply[middle - 1 :]
        return reply
