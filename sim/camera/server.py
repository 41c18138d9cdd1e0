"""A phone that serves a scene as MJPEG on loopback, a little late."""

import asyncio
import contextlib
import math
from base64 import b64encode
from collections.abc import Sequence

from ..circuit import Circuit
from ..definition import CameraDefinition
from ..faults import Faults
from ..ports import LoopbackServer
from .scene import DrawnMeter, DrawnScene, stamped

_PERIOD, _SHORTEST = 1 / 15, 1 / 30
"""Seconds between frames. However fast a bench runs, a frame takes real time to draw."""
_GROWTH, _LAGGING = 0.6, 8.0
"""A lagging stream loses so many seconds each second, until it is so late."""
_STREAM = b"HTTP/1.0 200 OK\r\nContent-Type: multipart/x-mixed-replace; boundary=frame\r\n\r\n"
_REFUSAL = b'HTTP/1.0 401 Unauthorized\r\nWWW-Authenticate: Basic realm="camera"\r\n\r\n'
_PART = b"--frame\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n%b\r\n"


class Phone(LoopbackServer):
    _backlog = 1 << 20

    def __init__(
        self, circuit: Circuit, camera: CameraDefinition, meters: Sequence[DrawnMeter]
    ) -> None:
        super().__init__()
        self._circuit, self._camera = circuit, camera
        self.scene = DrawnScene(meters, circuit.seed)
        self._faults = Faults(circuit, "camera", camera.faults)
        self._faults.watchers.append(self._on_fault)
        self._last = b""
        self._taken = self._lagging = 0.0
        """When the last frame sent was taken, and when the stream began to lag."""

    def setup_picture(self) -> bytes:
        return self.scene.jpeg([meter.glass.levels(math.inf) for meter in self.scene.meters])

    async def _talk(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with contextlib.suppress(EOFError, asyncio.LimitOverrunError):
            request, login = await reader.readuntil(b"\r\n\r\n"), self._camera.login
            if login and b" Basic %b\r\n" % b64encode(login.encode()) not in request:
                writer.write(_REFUSAL)
            elif "unplugged" not in self._faults:
                writer.write(_STREAM)
                self._peers.append(writer)
                while await reader.read(4096):
                    pass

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
                    self._stream(await asyncio.to_thread(stamped, self._last, taken, corner))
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
        self._stream(self._last)

    def _stream(self, frame: bytes) -> None:
        if "stalled" not in self._faults:
            self._write(self._peers, _PART % (len(frame), frame))

    def _on_fault(self, kind: str, active: bool) -> None:
        super()._on_fault(kind, active)
        if active and kind == "lagging":
            self._lagging = asyncio.get_running_loop().time()
