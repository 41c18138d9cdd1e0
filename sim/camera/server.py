"""A phone that serves a scene as MJPEG on loopback, a little late."""

import asyncio
import contextlib
import math
from base64 import b64encode
from collections.abc import Sequence

from ..circuit import Circuit
from ..definition import CameraDefinition
from ..faults import Faults
from .scene import DrawnMeter, DrawnScene, stamped

_PERIOD, _SHORTEST = 1 / 15, 1 / 30
"""Seconds between frames. However fast a bench runs, a frame takes real time to draw."""
_GROWTH, _LAGGING = 0.6, 8.0
"""A lagging stream loses so many seconds each second, until it is so late."""
_BACKLOG = 1 << 20
_STREAM = b"HTTP/1.0 200 OK\r\nContent-Type: multipart/x-mixed-replace; boundary=frame\r\n\r\n"
_REFUSAL = b'HTTP/1.0 401 Unauthorized\r\nWWW-Authenticate: Basic realm="camera"\r\n\r\n'
_PART = b"--frame\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n%b\r\n"


class Phone:
    def __init__(
        self, circuit: Circuit, camera: CameraDefinition, meters: Sequence[DrawnMeter]
    ) -> None:
        self._circuit, self._camera = circuit, camera
        self.scene = DrawnScene(meters, circuit.seed)
        self._faults = Faults(circuit, "camera", camera.faults)
        self._faults.watchers.append(self._on_fault)
        self._peers: list[asyncio.StreamWriter] = []
        self._last = b""
        self._taken = self._lagging = 0.0
        """When the last frame sent was taken, and when the stream began to lag."""

    def setup_picture(self) -> bytes:
        return self.scene.jpeg([meter.glass.levels(math.inf) for meter in self.scene.meters])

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
                levels = [meter.glass.levels(taken) for meter in scene.meters]
                # Drawn in this loop, it would hold up the calibrator's replies.
                frame = await asyncio.to_thread(scene.jpeg, levels)
                loop.call_at(taken + self._delay(taken), self._send, frame, taken)
                if "frozen-clock" in self._faults and self._last:
                    corner = self._circuit.seed
                    self._write(await asyncio.to_thread(stamped, self._last, taken, corner))
            await asyncio.sleep(taken + max(_PERIOD * scale, _SHORTEST) - loop.time())

    def _delay(self, taken: float) -> float:
        scale = self._circuit.time_scale
        usual = self._camera.delay * scale
        if "lagging" not in self._faults:
            return usual
        # The seconds are those in which its frames arrive.
        lost = _GROWTH / (1 - _GROWTH) * (taken - self._lagging)
        return max(usual, min(usual + lost, _LAGGING * scale))

    def _send(self, frame: bytes, taken: float) -> None:
        # A stream that catches up drops what was still queued.
        if "stalled" in self._faults or taken < self._taken:
            return
        self._taken = taken
        if "frozen-clock" in self._faults and self._last:
            return
        if "frozen" not in self._faults or not self._last:
            self._last = frame
        self._write(self._last)

    def _write(self, frame: bytes) -> None:
        for peer in () if "stalled" in self._faults else self._peers:
            if not peer.is_closing() and peer.transport.get_write_buffer_size() < _BACKLOG:
                peer.write(_PART % (len(frame), frame))

    def _on_fault(self, kind: str, active: bool) -> None:
        if active and kind == "unplugged":
            self._hang_up()
        if active and kind == "lagging":
            self._lagging = asyncio.get_running_loop().time()

    def _hang_up(self) -> None:
        for peer in self._peers:
            peer.transport.abort()

    def close(self) -> None:
        self._server.close()
        self._hang_up()
