"""The UT61E's frames, the UT61E+'s replies, and lines of text for the other handheld meters."""

import asyncio
from collections.abc import Callable

from benchfuse.spec import Range

from .converter import Converter, Sample
from .device import nowhere
from .faults import Faults
from .wiring import ALTERNATING, CURRENTS, VOLTAGES

PERIOD = 0.5
_PREFIXES = {-6: "u", -3: "m", 0: "", 3: "k", 6: "M"}
_UNITS = {"dcv": "V", "acv": "V AC", "dci": "A DC", "aci": "A AC", "ohms": "Ohm"}
_UT61E_FUNCTIONS = {"mV": 0xB, "V": 0xB, "Ω": 0x3, "µA": 0xD, "mA": 0xF, "A": 0x0}
_UT61E_PLUS_MODES = {
    "mV": (3, 1),
    "V": (2, 0),
    "Ω": (6, 6),
    "µA": (12, 13),
    "mA": (14, 15),
    "A": (16, 17),
}
"""For DC and for AC."""


def power_of(used: Range, function: str) -> int:
    """The power of ten that a range is shown in. 1000 V is not shown in kilovolts."""
    least, most = (0, 6) if function == "ohms" else (-3 if function in VOLTAGES else -6, 0)
    return max(least, min(most, used.range.adjusted() // 3 * 3))


def _position(sample: Sample) -> tuple[str, int]:
    """Where a UNI-T meter's dial stands, and which of the ranges there is in use."""
    decade = sample.used.range.adjusted()
    if sample.function == "ohms":
        return "Ω", max(0, min(6, decade - 2))
    if sample.function not in CURRENTS:
        return ("mV", 0) if decade < 0 else ("V", min(decade, 3))
    if decade >= 0:
        return "A", 0
    return ("mA", decade + 2) if decade >= -2 else ("µA", max(0, decade + 4))


def _bits(*flags: bool) -> int:
    """The number that has these bits, the highest first."""
    return sum(1 << place for place, flag in enumerate(reversed(flags)) if flag)


class SimTextMeter:
    """A line of text a reading. Each shows the input at the start of its period."""

    def __init__(self, converter: Converter, faults: Faults) -> None:
        self._converter, self.faults = converter, faults
        self.send: Callable[[bytes], None] = nowhere
        self._period = PERIOD * converter.circuit.time_scale
        self._held = b""

    def receive(self, data: bytes) -> None:
        """It has no receiver."""

    def _overloaded(self, sample: Sample) -> Sample:
        return sample._replace(shown=None) if "overload" in self.faults else sample

    def encode(self, sample: Sample) -> bytes:
        shown, used, function = sample
        power = power_of(used, function)
        if shown is None:
            text = self._converter.spec.overload or "OL"
        elif function == "dcv" and not power:
            text = f"{shown:f}"
        else:
            text = f"{shown.scaleb(-power):f} {_PREFIXES[power]}{_UNITS[function]}"
        return f"{text}\r\n".encode()

    def _say(self, message: bytes) -> None:
        self._held += self.faults.spoil(message)
        self._release()

    def _release(self) -> None:
        if self._held and "late" not in self.faults:
            self.send(self._held)
            self._held = b""

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        due = loop.time()
        while True:
            sample = self._converter.sample()
            # A busy computer may delay a reading, but a meter never sends two at once.
            due = max(due + self._period, loop.time() + self._period / 2)
            await asyncio.sleep(due - loop.time())
            self._say(self.encode(self._overloaded(sample)))


class SimUT61E(SimTextMeter):
    _before: tuple[int, str] | None = None

    def encode(self, sample: Sample) -> bytes:
        (shown, used, _), (position, index) = sample, _position(sample)
        function, index = _UT61E_FUNCTIONS[position], 4 if position == "mV" else index
        # An overload frame carries plausible digits.
        digits = "22580" if shown is None else f"{int(abs(shown) / (used.lsd or 1)):05d}"
        before, self._before = self._before, (index, digits)
        if before and before[0] != index:
            digits = before[1]  # The first frame on a new range is false, and nothing flags it.
        if "wrong-function" in self.faults:
            function = 0x3
        if "on-current" in self.faults:
            function, index = 0xF, 1
        low = "low-battery" in self.faults
        status = _bits(shown is not None and shown < 0, low, shown is None)
        alternating = sample.function in ALTERNATING
        direct = not alternating and sample.function != "ohms"
        mode = _bits(direct, alternating, not self._converter.manual, False)
        nibbles = [index, *map(int, digits), function, status, 0, 0, mode, 0]
        frame = bytes(0x30 | nibble for nibble in nibbles) + b"\r\n"
        if not self._converter.definition.parity:
            return frame
        return bytes(byte | (0 if byte.bit_count() % 2 else 0x80) for byte in frame)


def _message(payload: bytes) -> bytes:
    body = bytes([0xAB, 0xCD, len(payload) + 2]) + payload
    return body + sum(body).to_bytes(2)


class SimUT61EPlus(SimTextMeter):
    """It converts at its own pace, and a poll gets the last conversion to have ended."""

    _heard = b""
    _display: tuple[float, Sample] | None = None
    """When the conversion on the display began, and its result."""

    def receive(self, data: bytes) -> None:
        self._heard += data
        while (start := self._heard.find(b"\xab\xcd\x03")) >= 0 and len(self._heard) >= start + 6:
            request, self._heard = self._heard[start : start + 6], self._heard[start + 6 :]
            if request == _message(b"\x5e"):
                self._say(self.encode(self._shown()))
            elif request == _message(b"\x5f"):
                self._say(_message(b"\xff\x00"))
                self._say(_message((self._converter.definition.identity or "UT61E+").encode()[:32]))
        self._heard = self._heard[-5:]

    def _shown(self) -> Sample:
        now = asyncio.get_running_loop().time()
        # A busy computer may hold up `run`, but a meter's display is never older than this.
        if self._display is None or now - self._display[0] > 2 * self._period:
            self._display = now, self._converter.sample()
        return self._overloaded(self._display[1])

    def encode(self, sample: Sample) -> bytes:
        (shown, used, function), (position, index) = sample, _position(sample)
        mode = _UT61E_PLUS_MODES[position][function in ALTERNATING]
        index = 1 if position == "A" else index
        power = -6 if position == "µA" else power_of(used, function)
        text = "OL. " if shown is None else f"{shown.scaleb(-power):f}"
        size = used.range if shown is None else abs(shown)
        if "wrong-function" in self.faults:
            mode, index, text = 6, 6, "OL. "
        if "on-current" in self.faults:
            mode, index, text = 14, 1, "0.00"
        manual, low = self._converter.manual, "low-battery" in self.faults
        high = size > 30 and function in VOLTAGES
        flags = 0, _bits(manual, low, high), text.startswith("-")
        bar = divmod(int(44 * size / used.range), 10)
        display = f"{index}{text:>7}".encode()
        return _message(bytes([mode, *display, *bar, *(0x30 | each for each in flags)]))

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        while True:
            converting = loop.time(), self._converter.sample()
            await asyncio.sleep(self._period)
            self._display = converting
            self._release()


HANDHELDS: dict[str, type[SimTextMeter]] = {"ut61e": SimUT61E, "ut61eplus": SimUT61EPlus}
"""By the driver that their spec names."""
