"""Where a simulated device can be reached: a loopback socket, or a pseudo-terminal."""

import asyncio
import contextlib
import os
import sys
from abc import ABC, abstractmethod
from pathlib import Path

from benchfuse.errors import InputError

from .device import Wired


class LoopbackServer(ABC):
    """It listens on a free port, and hangs up on its peers when it is unplugged or closed."""

    _backlog = 1 << 16
    """The most bytes that may wait for a peer which does not read."""

    def __init__(self) -> None:
        self._peers: list[asyncio.StreamWriter] = []

    async def open(self) -> int:
        """Listen, and return the port number."""
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", 0)
        return int(self._server.sockets[0].getsockname()[1])

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with contextlib.closing(writer), contextlib.suppress(OSError, asyncio.CancelledError):
            await self._talk(reader, writer)
        if writer in self._peers:
            self._peers.remove(writer)

    @abstractmethod
    async def _talk(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        """Serve one caller. One that is to be sent data unasked is added to `_peers`."""

    def _write(self, peers: list[asyncio.StreamWriter], data: bytes) -> None:
        for peer in peers:
            if not peer.is_closing() and peer.transport.get_write_buffer_size() < self._backlog:
                peer.write(data)

    def _on_fault(self, kind: str, active: bool) -> None:
        if active and kind == "unplugged":
            self._hang_up()

    def _hang_up(self) -> None:
        for peer in self._peers:
            peer.transport.abort()

    def close(self) -> None:
        self._server.close()
        self._hang_up()


class SocketPort(LoopbackServer):
    """Like a serial device server: one byte stream, which goes to whoever connected last."""

    def __init__(self, device: Wired) -> None:
        super().__init__()
        self._device = device
        device.send = self._send
        device.faults.watchers.append(self._on_fault)

    async def _talk(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._peers.append(writer)
        while "unplugged" not in self._device.faults and (data := await reader.read(4096)):
            self._device.receive(data)

    def _send(self, data: bytes) -> None:
        self._write(self._peers[-1:], data)


class PtyPort:
    """Like a USB serial adapter: unplugged, its device file goes; plugged in, it is back."""

    def __init__(self, device: Wired, path: Path) -> None:
        self._device, self._path = device, path
        self._ends: tuple[int, int] | None = None
        device.send = self._send
        device.faults.watchers.append(self._on_fault)

    def open(self) -> None:
        if sys.platform == "win32":
            raise InputError('Windows has no pseudo-terminals; use link = "socket"')
        import tty

        # The far end is kept open too, or this one would report an error between two users.
        self._ends = near, far = os.openpty()
        tty.setraw(far)
        os.set_blocking(near, False)
        self._path.symlink_to(os.ttyname(far))
        asyncio.get_running_loop().add_reader(near, self._receive, near)

    def _receive(self, near: int) -> None:
        with contextlib.suppress(OSError):
            self._device.receive(os.read(near, 4096))

    def _send(self, data: bytes) -> None:
        if self._ends:
            with contextlib.suppress(OSError):
                os.write(self._ends[0], data)

    def _on_fault(self, kind: str, active: bool) -> None:
        if kind == "unplugged" and active:
            self.close()
        elif kind == "unplugged" and not self._ends:
            self.open()

    def close(self) -> None:
        if self._ends:
            self._path.unlink(missing_ok=True)
            asyncio.get_running_loop().remove_reader(self._ends[0])
            for end in self._ends:
                os.close(end)
            self._ends = None
