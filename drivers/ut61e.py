"""UNI-T UT61E (ES51922 chip): a 14-byte frame twice a second, unasked and with no checksum."""

import time
from dataclasses import dataclass
from decimal import Decimal

from benchfuse.bench.protocols import Identity, Setup
from benchfuse.readings import Reading, Status

from .links import LineSettings
from .links.hid import UT_D04, make_cable
from .measurement import Dialled, Measurement, as_expected, flags_in
from .stream import LineStream

FRAME = 14

# Byte 6: what the dial measures, and the exponent of the last digit by range index.
_FUNCTIONS: dict[int, tuple[str, tuple[int | None, ...]]] = {
    0xB: ("volts", (-4, -3, -2, -1, -5)),
    0xD: ("microamperes", (-8, -7)),
    0xF: ("milliamperes", (-6, -5)),
    0x0: ("amperes", (-3,)),
    0x3: ("ohms", (-2, -1, 0, 1, 2, 3, 4)),
    0x5: ("continuity", (-2,)),
    0x1: ("diode", (-4,)),
    0x6: ("farads", (-12, -11, -10, -9, -8, -7, -6, -5)),
    0x2: ("hertz", (-2, -1, None, 0, 1, 2, 3, 4)),
}
_RANGES = {
    "volts": ("2.2", "22", "220", "1000", "0.22"),
    "microamperes": ("0.00022", "0.0022"),
    "milliamperes": ("0.022", "0.22"),
    "amperes": ("10",),
    "ohms": tuple(str(220 * 10**n) for n in range(7)),
}
# Bytes 7 to 11, bits 3 to 0.
_FLAGS = (
    ("duty", "minus", "low battery", "overload"),
    ("max", "min", "rel", "rmr"),
    ("underload", "peak max", "peak min", ""),
    ("dc", "ac", "auto", "hertz"),
    ("", "vbar", "hold", "low-pass"),
)
_NOT_THE_PRESENT_VALUE = {
    "peak max": "it is in peak mode; hold PEAK to leave it",
    "peak min": "it is in peak mode; hold PEAK to leave it",
    "max": "it shows a maximum",
    "min": "it shows a minimum",
    "rel": "REL is on; press it to switch it off",
}
_SILENCE = (
    "no data; switch the meter on and seat its cable. A serial cable is powered by DTR and RTS, "
    "which some USB adapters do not drive; a UT61E+ uses another protocol"
)
_TRIES = 6


@dataclass(frozen=True)
class UT61EFrame:
    """A decoded frame. `value` is in SI units, and None on overload or underload."""

    function: str
    value: Decimal | None
    range_index: int
    flags: frozenset[str]
    dial: str
    """It differs from `function` while Hz/% is pressed."""


def decode(data: bytes) -> UT61EFrame | None:
    """One frame, with odd parity in bit 7 or with bit 7 stripped. None if it is not a valid one."""
    if len(data) != FRAME:
        return None
    if data[-1] & 0x80:
        if any(byte.bit_count() % 2 == 0 for byte in data):
            return None
        data = bytes(byte & 0x7F for byte in data)
    elif all(byte.bit_count() % 2 for byte in data[:-1]):
        # This is a frame with parity whose last bit flipped. A stripped one never looks like it:
        # byte 9 or 11 is 0x30, of even parity, unless peak mode and HOLD are both on.
        return None
    if data[-2:] != b"\r\n" or any(byte >> 4 != 3 for byte in data[:-2]):
        return None
    index, *digits, code = (byte & 0xF for byte in data[:7])
    flags = flags_in(data[7:12], _FLAGS)
    if code not in _FUNCTIONS or max(digits) > 9:
        return None
    dial, exponents = _FUNCTIONS[code]
    function = dial
    # With Hz/% pressed, byte 6 still says volts and DC stays set.
    if function == "hertz" or "hertz" in flags:
        function, exponents = ("duty cycle", (-1,) * 8) if "duty" in flags else _FUNCTIONS[0x2]
    exponent = exponents[index] if index < len(exponents) else None
    if exponent is None:
        return None
    # An overload frame carries plausible digits.
    value = Decimal(("minus" in flags and any(digits), tuple(digits), exponent))
    beyond = flags & {"overload", "underload"}
    return UT61EFrame(function, None if beyond else value, index, flags, dial)


def measurement(frame: UT61EFrame) -> Measurement:
    """What a frame says of the input. HOLD freezes only the display, so it is no obstacle."""
    dial, flags = frame.dial, frame.flags
    direct = "dc" in flags and "ac" not in flags
    if dial.endswith("amperes"):
        function, dial = ("aci", f"AC {dial}") if "ac" in flags else ("dci", f"DC {dial}")
    elif frame.function == "volts":
        function, dial = ("dcv", "DC volts") if direct else ("acv", "AC volts")
    elif frame.function == "ohms":
        function = "ohms"
    else:
        return Measurement("other", frame.function)
    if frame.function != frame.dial:
        # With Hz/% pressed on a current range, the shunt is still across the input.
        return Measurement(function, dial, obstacle=f"it shows {frame.function}")
    obstacle = next((why for flag, why in _NOT_THE_PRESENT_VALUE.items() if flag in flags), "")
    used, low = Decimal(_RANGES[frame.dial][frame.range_index]), "low battery" in flags
    return Measurement(function, dial, frame.value, used, obstacle=obstacle, low_battery=low)


class UT61E(Dialled):
    usual_link = "serial"

    def __init__(self, setup: Setup) -> None:
        setup.no_options()
        super().__init__(setup)
        # It sends 7O1. Opened at 8N1, the parity arrives in bit 7 and can be checked here.
        # DTR on and RTS off power the cable.
        link = make_cable(setup, LineSettings(baud=19200, rts=False), UT_D04)
        self._stream = LineStream(setup, link, b"\n\x8a", 3.0)
        self.timeout = 4 * self._stream.timeout

    def connect(self) -> Identity:
        self._start_over()
        self._stream.open()
        return Identity()

    def discard(self) -> None:
        self._stream.discard()

    def read(self) -> Reading:
        """The first frame after a change of range can be false, so it takes two on one range."""
        deadline = time.monotonic() + self._stream.timeout
        for _ in range(_TRIES):
            data = self._stream.next(_SILENCE)[-FRAME:]
            frame, before = decode(data), decode(self._stream.previous[-FRAME:])
            if frame and before and _setting(frame) == _setting(before):
                return as_expected(measurement(frame), data.hex(), self.spec.function)
            if time.monotonic() > deadline:
                break
        if frame and measurement(frame).function != self.spec.function:
            return as_expected(measurement(frame), data.hex(), self.spec.function)
        why = "its range keeps changing" if frame and before else "its frames are damaged"
        return Reading(None, Status.GARBLED, raw=data.hex(), detail=f"{why}; check its cable")

    def close(self) -> None:
        self._stream.close()


def _setting(frame: UT61EFrame) -> tuple[str, str, int]:
    return frame.function, measurement(frame).function, frame.range_index
