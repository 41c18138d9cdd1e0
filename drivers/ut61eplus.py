"""UNI-T UT61E+: it is polled, and answers with its display as text, under a checksum.

The protocol is as ljakob/unit_ut61eplus and antoinecellerier/dmm-tools describe it.
"""

import re
import time
from collections.abc import Callable
from decimal import Decimal

from benchfuse.bench.protocols import Identity, Setup
from benchfuse.errors import GarbledReplyError, NoReplyError
from benchfuse.readings import Reading, Status

from .links import LineSettings
from .links.hid import UT_D09, UT_D09A, make_cable
from .measurement import Dialled, Measurement, as_expected, flags_in
from .stream import wait_until

_HEADER = b"\xab\xcd"
_GET_READING = bytes.fromhex("AB CD 03 5E 01 D9")
_GET_NAME = bytes.fromhex("AB CD 03 5F 01 DA")
_PAYLOAD = 14
_KEPT = 1024

# By range index: the range, and the exponent of the display's unit.
_Ranges = tuple[tuple[str, int], ...]
_VOLTS = (("2.2", 0), ("22", 0), ("220", 0), ("1000", 0))
_MILLIVOLTS = (("0.22", -3),)
_MICROAMPERES = (("0.00022", -6), ("0.0022", -6))
_MILLIAMPERES = (("0.022", -3), ("0.22", -3))
_AMPERES = (("20", 0), ("20", 0))
_OHMS = tuple((str(220 * 10**n), unit) for n, unit in enumerate((0, 3, 3, 3, 6, 6, 6)))
_MODES: dict[int, tuple[str, str, _Ranges]] = {
    0: ("acv", "AC volts", _VOLTS),
    1: ("acv", "AC millivolts", _MILLIVOLTS),
    2: ("dcv", "DC volts", _VOLTS),
    3: ("dcv", "DC millivolts", _MILLIVOLTS),
    4: ("other", "hertz", ()),
    5: ("other", "duty cycle", ()),
    6: ("ohms", "ohms", _OHMS),
    7: ("other", "continuity", ()),
    8: ("other", "diode", ()),
    9: ("other", "farads", ()),
    12: ("dci", "DC microamperes", _MICROAMPERES),
    13: ("aci", "AC microamperes", _MICROAMPERES),
    14: ("dci", "DC milliamperes", _MILLIAMPERES),
    15: ("aci", "AC milliamperes", _MILLIAMPERES),
    16: ("dci", "DC amperes", _AMPERES),
    17: ("aci", "AC amperes", _AMPERES),
    24: ("other", "low-pass AC volts", ()),
    25: ("other", "AC+DC volts", ()),
}
_FLAGS = (
    ("max", "min", "hold", "rel"),
    ("", "manual", "low battery", "high voltage"),
    ("ac part", "peak max", "peak min", "bar sign"),
)
_NOT_THE_PRESENT_VALUE = {
    "hold": "HOLD is on; press it to switch it off",
    "rel": "REL is on; press it to switch it off",
    "max": "it shows a maximum; leave MAX/MIN",
    "min": "it shows a minimum; leave MAX/MIN",
    "peak max": "it shows a peak; leave PEAK",
    "peak min": "it shows a peak; leave PEAK",
}
_NUMBER = re.compile(rb"-?\d+\.\d+")
_OVERLOAD = re.compile(rb"-?\.?O\.?L\.?")
_SILENCE = (
    "no reply; switch the meter on, seat its cable, and hold its USB/Hz button until an S shows. "
    "A UT61E with no + is another model"
)
_CONVERSION = 0.6
"""Seconds in which the display is sure to be renewed, as it is two or three times a second."""
_TRIES = 6


def unframe(data: bytes) -> tuple[bytes | None, bytes]:
    """The payload of the first message, or None until it is whole; and what is left to read."""
    start = data.find(_HEADER)
    if start < 0 or len(data) < start + 3 or len(data) < (end := start + 3 + data[start + 2]):
        return None, data
    if sum(data[start : end - 2]) != int.from_bytes(data[end - 2 : end]):
        raise GarbledReplyError("its reply fails the checksum; check its cable", data.hex())
    return data[start + 3 : end - 2], data[end:]


def decode(payload: bytes, expected: str) -> Measurement | None:
    """The payload of a reading. None if it is not a valid one."""
    if len(payload) != _PAYLOAD:
        return None
    function, dial, ranges = _MODES.get(payload[0], ("other", f"function {payload[0]}", ()))
    index, text = payload[1] - ord("0"), payload[2:9].replace(b" ", b"")
    if not (0 <= index < len(ranges) and (_NUMBER.fullmatch(text) or _OVERLOAD.fullmatch(text))):
        # Which function it is on matters even when its display means nothing here.
        unread = Measurement(function, dial, obstacle="its display is no number")
        return None if function == expected else unread
    name, exponent = ranges[index]
    value = Decimal(text.decode()).scaleb(exponent) if _NUMBER.fullmatch(text) else None
    flags = flags_in(payload[11:], _FLAGS)
    value = abs(value) if value == 0 else value
    obstacle = next((why for flag, why in _NOT_THE_PRESENT_VALUE.items() if flag in flags), "")
    low = "low battery" in flags
    return Measurement(function, dial, value, Decimal(name), obstacle=obstacle, low_battery=low)


def _is_name(payload: bytes) -> bool:
    return payload.isascii() and payload.rstrip(b"\x00").decode().isprintable() and payload > b" "


class UT61EPlus(Dialled):
    usual_link = "hid"

    def __init__(self, setup: Setup) -> None:
        setup.no_options()
        super().__init__(setup)
        self._link = make_cable(setup, LineSettings(), UT_D09, UT_D09A)
        self._reply_timeout = setup.timeout or 2.0
        self._conversion = _CONVERSION * setup.time_scale
        self.timeout = _TRIES * (self._conversion + self._reply_timeout)
        self.discard()

    def connect(self) -> Identity:
        """Its name comes after any reply that was still owed, so this brings the two in step."""
        self._start_over()
        self._link.open()
        name = self._ask(_GET_NAME, _is_name).decode().strip("\x00 ")
        self.discard()
        return Identity(name, name)

    def discard(self) -> None:
        """A poll gets the last conversion to have ended, which can have begun two periods ago.

        So the first poll waits one period and is only compared with; the second waits another.
        """
        self._due = time.monotonic() + self._conversion
        self._before: Measurement | None = None

    def read(self) -> Reading:
        """It takes two polls on one range, so that none from amid a change of range is used."""
        expected = self.spec.function
        for _ in range(_TRIES):
            payload = self._poll()
            before, shown = self._before, decode(payload, expected)
            self._before = shown
            if shown and before and (shown.dial, shown.range) == (before.dial, before.range):
                return as_expected(shown, payload.hex(), expected)
        if shown and shown.function != expected:
            return as_expected(shown, payload.hex(), expected)
        why = "its range keeps changing" if shown else "its display is no number"
        return Reading(None, Status.GARBLED, raw=payload.hex(), detail=why)

    def _poll(self) -> bytes:
        # Polling any sooner would count one conversion twice.
        wait_until(self._due, self._setup)
        payload = self._ask(_GET_READING, lambda each: len(each) == _PAYLOAD)
        self._due = time.monotonic() + self._conversion
        return payload

    def _ask(self, request: bytes, answers: Callable[[bytes], bool]) -> bytes:
        self._link.pending()
        self._link.write(request)
        data, deadline = b"", time.monotonic() + self._reply_timeout
        while time.monotonic() < deadline:
            self._setup.check_cancelled()
            payload, data = unframe(data)
            if payload is None:
                data = (data + self._link.read())[-_KEPT:]
            elif answers(payload):
                return payload
        if data:
            raise GarbledReplyError("its bytes make no reply; check its cable", data.hex())
        raise NoReplyError(_SILENCE)

    def close(self) -> None:
        self._link.close()
