"""A pair of hands that turn dials when told to, by a line of JSON, and answer `ok`."""

import asyncio
import contextlib
from collections.abc import Callable, Mapping
from decimal import Decimal

import msgspec

from benchfuse.errors import InputError


class _Instruction(msgspec.Struct, forbid_unknown_fields=True):
    meter: str
    range: Decimal


class Hands:
    def __init__(self, dials: Mapping[str, Callable[[Decimal], None]]) -> None:
        self._dials = dials

    async def open(self) -> str:
        """Listen, and return the address."""
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", 0)
        return f"socket://127.0.0.1:{self._server.sockets[0].getsockname()[1]}"

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        ended = OSError, ValueError, asyncio.CancelledError
        with contextlib.closing(writer), contextlib.suppress(*ended):
            while line := await reader.readline():
                writer.write(f"{self._obey(line)}\n".encode())

    def _obey(self, line: bytes) -> str:
        try:
            order = msgspec.json.decode(line, type=_Instruction)
            if order.meter not in self._dials:
                return f"no dial of {order.meter!r} is within reach"
            self._dials[order.meter](order.range)
        except (msgspec.DecodeError, InputError) as error:
            return str(error)
        return "ok"

    def close(self) -> None:
        self._server.close()
