"""Meters that send their display unasked: the UT61E's frames, and lines of text for the rest."""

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
        status = 4 * (shown is not None and shown < 0) + 2 * ("low-battery" in self.faults)
        mode = 8 + 2 * (self._converter.fixed is None)
        nibbles = [index, *map(int, digits), function, status + (shown is None), 0, 0, mode, 0]
        frame = bytes(0x30 | nibble for nibble in nibbles) + b"\r\n"
        if not self._meter.parity:
            return frame
        return bytes(byte | (0 if byte.bit_count() % 2 else 0x80) for byte in frame)


HANDHELDS: dict[str, type[Display]] = {"ut61e": UT61E}
"""By the driver that their spec names."""
