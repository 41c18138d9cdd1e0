"""A phone that serves a scene as MJPEG on loopback, a little late."""

import asyncio
import contextlib
import math
from base64 import b64encode
from collections.abc import Sequence

from ..circuit import Circuit
from ..definition import Camera
from ..faults import Faults
from .scene import Prop, Scene

_PERIOD, _SHORTEST = 1 / 15, 1 / 30
"""Seconds between frames. However fast a bench runs, a frame takes real time to draw."""
_BACKLOG = 1 << 20
_STREAM = b"HTTP/1.0 200 OK\r\nContent-Type: multipart/x-mixed-replace; boundary=frame\r\n\r\n"
_REFUSAL = b'HTTP/1.0 401 Unauthorized\r\nWWW-Authenticate: Basic realm="camera"\r\n\r\n'
_PART = b"--frame\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n%b\r\n"


class Phone:
    def __init__(self, circuit: Circuit, camera: Camera, props: Sequence[Prop]) -> None:
        self._circuit, self._camera = circuit, camera
        self.scene = Scene(props, circuit.seed)
        self._faults = Faults(circuit, "camera", camera.faults)
        self._faults.watchers.append(self._on_fault)
        self._peers: list[asyncio.StreamWriter] = []
        self._last = b""

    def setup_picture(self) -> bytes:
        return self.scene.jpeg([prop.glass.levels(math.inf) for prop in self.scene.props])

    async def open(self) -> str:
        """Listen, and return the stream's URL."""
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", 0)
        login = f"{self._camera.login}@" if self._camera.login else ""
        return f"http://{login}127.0.0.1:{self._server.sockets[0].getsockname()[1]}/video"

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        ended = OSError, EOFError, asyncio.LimitOverrunError, asyncio.CancelledError
        with contextlib.closing(writer), contextlib.suppress(*ended):
            request, login = await reader.readuntil(b"\r\n\r\n"), self._camera.login
            if login and b" Basic %b\r\n" % b64encode(login.encode()) not in request:
                writer.write(_REFUSAL)
            elif "unplugged" not in self._faults:
                writer.write(_STREAM)
                self._peers.append(writer)
                try:
                    while await reader.read(4096):
                        pass
                finally:
                    self._peers.remove(writer)

    async def run(self) -> None:
        loop, scale, scene = asyncio.get_running_loop(), self._circuit.time_scale, self.scene
        while True:
            taken = loop.time()
            if self._peers:
                scene.light = 0.85 + 0.3 * math.sin(2 * taken) if "light" in self._faults else 1.0
                levels = [prop.glass.levels(taken) for prop in scene.props]
                # Drawn in this loop, it would hold up the calibrator's replies.
                frame = await asyncio.to_thread(scene.jpeg, levels)
                loop.call_at(taken + self._camera.delay * scale, self._send, frame)
            await asyncio.sleep(taken + max(_PERIOD * scale, _SHORTEST) - loop.time())

    def _send(self, frame: bytes) -> None:
        if "stalled" in self._faults:
            return
        if "frozen" not in self._faults or not self._last:
            self._last = frame
        for peer in self._peers:
            if not peer.is_closing() and peer.transport.get_write_buffer_size() < _BACKLOG:
                peer.write(_PART % (len(self._last), self._last))

    def _on_fault(self, kind: str, active: bool) -> None:
        if active and kind == "unplugged":
            self._hang_up()

    def _hang_up(self) -> None:
        for peer in self._peers:
            peer.transport.abort()

    def close(self) -> None:
        self._server.close()
        self._hang_up()
