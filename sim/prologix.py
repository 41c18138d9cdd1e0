"""A Prologix GPIB adapter or an AR488, with instruments behind it.

The AR488 follows its firmware's source (Twilight-Logic/AR488).
"""

import asyncio
import re
from collections.abc import Callable

from .bus import Bus
from .circuit import Circuit
from .definition import AdapterModel
from .device import nowhere
from .faults import Faults

_LINE = re.compile(rb"((?:\x1b.|[^\r\n\x1b])*)[\r\n]", re.DOTALL)
_VERSIONS = {
    "prologix": "Prologix GPIB Controller version SIMULATED",
    "ar488": "AR488 GPIB controller, ver. SIMULATED",
}
_UNKNOWN = "Unrecognized command"


class Prologix:
    """It does one thing at a time, so nothing else gets through while it waits for a reply."""

    def __init__(self, circuit: Circuit, faults: Faults, model: AdapterModel = "prologix") -> None:
        self._circuit, self.faults, self._model = circuit, faults, model
        self.send: Callable[[bytes], None] = nowhere
        self.alias = ""
        """What an AR488's owner has told it to answer to a plain `++ver`."""
        self.verbose = False
        """Whether an AR488 prompts for each line, as for a person."""
        self._partial = b""
        self._lines: asyncio.Queue[bytes] = asyncio.Queue()
        self.bus = Bus()
        self._settings = dict.fromkeys(("addr", "auto", "eoi", "eos", "eot_enable"), 0)
        self._settings |= {"mode": 1, "read_tmo_ms": 500, "savecfg": int(model == "prologix")}

    def receive(self, data: bytes) -> None:
        self._partial += data
        while match := _LINE.match(self._partial):
            self._partial = self._partial[match.end() :]
            if match[1]:
                self._lines.put_nowait(match[1])

    @property
    def _seconds(self) -> float:
        return min(self._settings["read_tmo_ms"], 3000) / 1000

    async def run(self) -> None:
        while True:
            line = await self._lines.get()
            if not line.startswith(b"++"):
                # An AR488 gives up on a busy listener. A Prologix is not known to.
                patience = self._seconds if self._model == "ar488" else None
                data = re.sub(rb"(?s)\x1b(.)", rb"\1", line) + b"\n"
                await self.bus.write(self._settings["addr"], data, patience)
            elif answer := await self._command(*line[2:].decode("latin-1").partition(" ")[::2]):
                self.send(f"{answer}\r\n".encode())
            if self.verbose:
                self.send(b"\r\n> ")

    async def _command(self, name: str, argument: str) -> str | None:
        address, ar488 = self._settings["addr"], self._model == "ar488"
        match name:
            case "ver" if not argument:
                return self.alias or _VERSIONS[self._model]
            case "ver" if ar488:
                return _VERSIONS[self._model]
            case "verbose" if ar488:
                self.verbose = not self.verbose
                return f"Verbose: {'ON' if self.verbose else 'OFF'}"
            case "savecfg" if ar488:
                # It takes no argument, so `++savecfg 0` saves too.
                self._circuit.log("non-volatile", device="adapter", command=name)
            case "addr" if ar488 and argument == "0":
                return _UNKNOWN
            case _ if name in self._settings and argument.isdigit():
                self._settings[name] = int(argument)
                if self._settings["savecfg"]:
                    self._circuit.log("non-volatile", device="adapter", command=name)
            case _ if name in self._settings and not argument:
                return str(self._settings[name])
            case "read":
                self.send((await self.bus.read(address, self._seconds))[0])
            case "clr":
                self.bus.clear(address)
            case "loc":
                self.bus.go_to_local(address)
            case _:
                return _UNKNOWN
        return None
