"""What the simulated instruments have in common: a wire, faults, and a command parser."""

import asyncio
import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Protocol

from .circuit import Circuit
from .faults import Faults


class Wired(Protocol):
    """Anything that a port can serve."""

    faults: Faults
    send: Callable[[bytes], None]

    def receive(self, data: bytes) -> None: ...

    async def run(self) -> None: ...


def nowhere(_: bytes) -> None:
    """The wire of a device that is not yet plugged in."""


class Ieee488Device(ABC):
    """An IEEE 488.2 instrument. It works through its commands in order, one at a time."""

    line_end = b"\n"

    def __init__(self, circuit: Circuit, name: str, identity: str, faults: Faults) -> None:
        self.circuit, self.name, self.identity, self.faults = circuit, name, identity, faults
        self.send: Callable[[bytes], None] = nowhere
        self._partial = b""
        self._lines: asyncio.Queue[str] = asyncio.Queue()
        self._busy: asyncio.Task[None] | None = None
        self._remote = False

    @abstractmethod
    async def execute(self, header: str, argument: str) -> str | None:
        """Carry out one command, and return its reply if it has one."""

    def receive(self, data: bytes) -> None:
        if "unplugged" in self.faults:
            return
        *lines, partial = re.split(rb"[\r\n]", self._partial + data)
        self._partial = partial[-4096:]
        for line in filter(None, lines):
            self._lines.put_nowait(line.decode("latin-1"))

    def clear(self) -> None:
        """A device clear: drop the input, and abandon the command in progress."""
        self._partial = b""
        while not self._lines.empty():
            self._lines.get_nowait()
        if self._busy:
            self._busy.cancel()

    @property
    def busy(self) -> bool:
        """Whether it has a command still to finish."""
        return not self._lines.empty() or bool(self._busy and not self._busy.done())

    @property
    def holds_bus(self) -> bool:
        """Whether it keeps GPIB's handshake waiting. One with an input buffer does not."""
        return False

    def status_byte(self, waiting: bool) -> int:
        """Its answer to a serial poll, given whether a reply is waiting."""
        return 16 if waiting else 0

    @property
    def remote(self) -> bool:
        """Whether its front panel is locked."""
        return self._remote

    @remote.setter
    def remote(self, remote: bool) -> None:
        if remote != self._remote:
            self.circuit.log("panel", device=self.name, remote=remote)
        self._remote = remote

    async def run(self) -> None:
        while True:
            self._busy = asyncio.create_task(self.work(await self._lines.get()))
            await asyncio.wait([self._busy])
            if not self._busy.cancelled():
                self._busy.result()

    async def work(self, line: str) -> None:
        replies = []
        for command in filter(None, map(str.strip, line.upper().split(";"))):
            header, _, argument = command.partition(" ")
            if (reply := await self.execute(header, argument.strip())) is not None:
                replies.append(reply)
        if replies:
            while "late" in self.faults:
                await asyncio.sleep(0.005)
            self.send(self.faults.spoil(";".join(replies).encode() + self.line_end))
