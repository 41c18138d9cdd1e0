"""Any meter whose display arrives as one line of text a reading, such as `4.98` or `199.9 mV`."""

import re
from dataclasses import replace

from benchfuse.bench.protocols import Identity, Setup
from benchfuse.errors import InputError
from benchfuse.readings import Reading, Status
from benchfuse.spec import Spec
from benchfuse.spec.display import read_display

from .lines import MAIN_DISPLAY, as_reading, decode, in_hundredths
from .links import LineSettings, make_port
from .measurement import Unlabelled
from .stream import LineStream

_SILENCE = "no line of text arrives; check the cable and `baud`, or raise `timeout`"
_CHANNEL = re.compile(rb"[A-Za-z]\w*: ")
_BEGINNINGS = {
    "channel": (re.compile(r"[A-Za-z]\w*: "), re.compile(r"[A-Za-z]\w*: ")),
    "sign": (re.compile(r"\s*\+"), re.compile(r"\s*[^\s\d.]")),
}
"""A meter that has begun one reading in the first way begins all but zero in the second."""


def _is_main(line: bytes) -> bool:
    return bool(MAIN_DISPLAY.match(line) or not _CHANNEL.match(line))


class TextMeter(Unlabelled):
    usual_link = "serial"

    def __init__(self, setup: Setup) -> None:
        setup.no_options()
        super().__init__(setup)
        self._stream = LineStream(setup, make_port(setup, LineSettings()), b"\r\n", 5.0, _is_main)
        self.timeout = 4 * self._stream.timeout
        self._begins_with: set[str] = set()

    def configure(self, spec: Spec, wires: int, /) -> None:
        super().configure(spec, wires)
        self._begins_with.clear()

    def connect(self) -> Identity:
        self._start_over()
        self._stream.open()
        return Identity()

    def discard(self) -> None:
        self._stream.discard()

    def read(self) -> Reading:
        line = self._stream.next(_SILENCE).strip(b"\r\n").decode(errors="backslashreplace")[:80]
        if shown := decode(line, self.spec.function):
            reading = as_reading(shown, line, self.spec, self._fixed)
            if self._may_be_rounded(reading):
                reading = replace(reading, assumed=True)
        else:
            try:
                reading = read_display(line, self.spec, self._fixed, self._dial)
            except InputError as error:
                reading = Reading(None, Status.GARBLED, raw=line, detail=str(error))
        if reading.value and (lost := self._lost(line)):
            detail = f"{line!r} has lost its beginning: earlier lines began with a {lost}"
            reading = Reading(None, Status.GARBLED, raw=line, detail=detail)
        if reading.status in (Status.GARBLED, Status.NO_SPEC):
            # A stray line end may have split a line, and its other half would pass for a number.
            self._stream.discard()
        return reading

    def _may_be_rounded(self, reading: Reading) -> bool:
        """Whether only sigrok's two decimals put it on a higher range than it needs."""
        if reading.value is None or self._fixed or not _CHANNEL.match(reading.raw.encode()):
            return False
        return in_hundredths(reading.value) and self.spec.pick(reading.value).range != reading.range

    def _lost(self, line: str) -> str:
        """What earlier readings began with, and this one does not."""
        for name, (first, later) in _BEGINNINGS.items():
            if first.match(line):
                self._begins_with.add(name)
            elif name in self._begins_with and not later.match(line):
                return name
        return ""

    def close(self) -> None:
        self._stream.close()
