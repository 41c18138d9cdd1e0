"""The UT61E's frames, the UT61E+'s replies, and lines of text for the other handheld meters."""

import asyncio
from collections.abc import Callable
from decimal import Decimal

from benchfuse.spec import Range

from .circuit import Circuit, Converter
from .definition import Meter
from .device import nowhere
from .faults import Faults

PERIOD = 0.5
_RANGE_INDEX = {Decimal("2.2"): 0, Decimal(22): 1, Decimal(220): 2, Decimal("0.22"): 4}


class Display:
    """A line of text a reading. Each shows the voltage at the start of its period."""

    def __init__(
        self, circuit: Circuit, meter: Meter, name: str, converter: Converter, faults: Faults
    ) -> None:
        self._circuit, self._meter, self._converter, self.faults = circuit, meter, converter, faults
        self.send: Callable[[bytes], None] = nowhere

    def receive(self, data: bytes) -> None:
        """It has no receiver."""

    def encode(self, shown: Decimal | None, used: Range) -> bytes:
        if shown is None:
            text = self._converter.spec.overload or "OL"
        else:
            text = f"{shown.scaleb(3):f} mV" if used.range < 1 else f"{shown:f}"
        return f"{text}\r\n".encode()

    async def run(self) -> None:
        loop, period = asyncio.get_running_loop(), PERIOD * self._circuit.time_scale
        due, held = loop.time(), b""
        while True:
            shown, used = self._converter.measure()
            # A busy computer may delay a reading, but a meter never sends two at once.
            due = max(due + period, loop.time() + period / 2)
            await asyncio.sleep(due - loop.time())
            held += self.faults.spoil(
                self.encode(None if "overload" in self.faults else shown, used)
            )
            if "late" not in self.faults:
                self.send(held)
                held = b""


class UT61E(Display):
    _before: tuple[int, str] | None = None

    def encode(self, shown: Decimal | None, used: Range) -> bytes:
        index = _RANGE_INDEX.get(used.range, 3)
        # An overload frame carries plausible digits.
        digits = "22580" if shown is None else f"{int(abs(shown) / (used.lsd or 1)):05d}"
        before, self._before = self._before, (index, digits)
        if before and before[0] != index:
            digits = before[1]  # The first frame on a new range is false, and nothing flags it.
        function = 0x3 if "wrong-function" in self.faults else 0xB
        if "on-current" in self.faults:
            function, index = 0xF, 1
        status = 4 * (shown is not None and shown < 0) + 2 * ("low-battery" in self.faults)
        mode = 8 + 2 * (self._converter.fixed is None)
        nibbles = [index, *map(int, digits), function, status + (shown is None), 0, 0, mode, 0]
        frame = bytes(0x30 | nibble for nibble in nibbles) + b"\r\n"
        if not self._meter.parity:
            return frame
        return bytes(byte | (0 if byte.bit_count() % 2 else 0x80) for byte in frame)


def _message(payload: bytes) -> bytes:
    body = bytes([0xAB, 0xCD, len(payload) + 2]) + payload
    return body + sum(body).to_bytes(2)


class UT61EPlus(Display):
    """It converts at its own pace, and a poll gets the last conversion to have ended."""

    _heard = _held = b""
    _display: tuple[float, tuple[Decimal | None, Range]] | None = None
    """When the conversion on the display began, and its result."""

    def receive(self, data: bytes) -> None:
        self._heard += data
        while (start := self._heard.find(b"\xab\xcd\x03")) >= 0 and len(self._heard) >= start + 6:
            request, self._heard = self._heard[start : start + 6], self._heard[start + 6 :]
            if request == _message(b"\x5e"):
                self._reply(self.encode(*self._shown()))
            elif request == _message(b"\x5f"):
                self._reply(_message(b"\xff\x00"))
                self._reply(_message((self._meter.identity or "UT61E+").encode()[:32]))
        self._heard = self._heard[-5:]

    def _reply(self, message: bytes) -> None:
        self._held += self.faults.spoil(message)
        self._release()

    def _release(self) -> None:
        if self._held and "late" not in self.faults:
            self.send(self._held)
            self._held = b""

    def _shown(self) -> tuple[Decimal | None, Range]:
        now, period = asyncio.get_running_loop().time(), PERIOD * self._circuit.time_scale
        # A busy computer may hold up `run`, but a meter's display is never older than this.
        if self._display is None or now - self._display[0] > 2 * period:
            self._display = now, self._converter.measure()
        shown, used = self._display[1]
        return None if "overload" in self.faults else shown, used

    def encode(self, shown: Decimal | None, used: Range) -> bytes:
        mode, index = (3, 0) if used.range < 1 else (2, _RANGE_INDEX.get(used.range, 3))
        text = "OL. " if shown is None else f"{shown.scaleb(3 if mode == 3 else 0):f}"
        size = used.range if shown is None else abs(shown)
        if "wrong-function" in self.faults:
            mode, index, text = 6, 6, "OL. "
        if "on-current" in self.faults:
            mode, index, text = 14, 1, "0.00"
        manual, low = self._converter.fixed is not None, "low-battery" in self.faults
        flags = (0, 4 * manual + 2 * low + (size > 30), text.startswith("-"))
        bar = divmod(int(44 * size / used.range), 10)
        display = f"{index}{text:>7}".encode()
        return _message(bytes([mode, *display, *bar, *(0x30 | each for each in flags)]))

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        while True:
            converting = loop.time(), self._converter.measure()
            await asyncio.sleep(PERIOD * self._circuit.time_scale)
            self._display = converting
            self._release()


HANDHELDS: dict[str, type[Display]] = {"ut61e": UT61E, "ut61eplus": UT61EPlus}
"""By the driver that their spec names."""
