"""A GPIB bus. Its controller awaits one call at a time, and nothing else moves meanwhile."""

import asyncio
import contextlib
import time

from .device import Ieee488Device

_FIRST_ADDRESS = 4
_POLL = 0.001


class Bus:
    def __init__(self) -> None:
        self._instruments: dict[int, Ieee488Device] = {}
        self._output: dict[int, list[bytes]] = {}

    def attach(self, instrument: Ieee488Device) -> int:
        """Put an instrument on the bus, and return its address."""
        address = _FIRST_ADDRESS + len(self._instruments)
        self._instruments[address], self._output[address] = instrument, []
        instrument.send = lambda message: self._output[address].extend(filter(None, [message]))
        return address

    def _at(self, address: int) -> Ieee488Device | None:
        instrument = self._instruments.get(address)
        return instrument if instrument and "unplugged" not in instrument.faults else None

    async def write(self, address: int, data: bytes, seconds: float | None) -> bool:
        """Whether the handshake ended in time. A busy listener holds it before and after."""
        if instrument := self._at(address):
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(seconds):
                    while instrument.holds_bus:
                        await asyncio.sleep(_POLL)
                    instrument.remote = True
                    instrument.receive(data)
                    await asyncio.sleep(_POLL)
                    while instrument.holds_bus:
                        await asyncio.sleep(_POLL)
                    return True
        return False

    async def read(self, address: int, seconds: float, count: int = 1 << 16) -> tuple[bytes, bool]:
        """At most `count` bytes of the next message, and whether they end it."""
        output, deadline = self._output.get(address, []), time.monotonic() + seconds
        while not output:
            if time.monotonic() >= deadline:
                return b"", False
            await asyncio.sleep(2 * _POLL)
        message = output.pop(0)
        if message[count:]:
            output.insert(0, message[count:])
        return message[:count], len(message) <= count

    async def poll(self, address: int, seconds: float) -> int | None:
        """The status byte. Where nobody answers, the bus is held until the time is up."""
        if instrument := self._at(address):
            return instrument.status_byte(bool(self._output[address]))
        await asyncio.sleep(seconds)
        return None

    def clear(self, address: int) -> None:
        if instrument := self._at(address):
            instrument.clear()
            self._output[address].clear()

    def go_to_local(self, address: int) -> None:
        if instrument := self._at(address):
            instrument.remote = False
