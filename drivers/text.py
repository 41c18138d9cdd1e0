"""Any meter whose display arrives as one line of text a reading, such as `4.98` or `199.9 mV`."""

import re

from benchfuse.bench.protocols import Identity, Setup
from benchfuse.errors import InputError
from benchfuse.readings import Reading, Status
from benchfuse.spec.display import read_display

from .lines import MAIN_DISPLAY, as_reading, decode
from .links import LineSettings, make_port
from .measurement import Unlabelled
from .stream import Stream

_SILENCE = "no line of text arrives; check the cable and `baud`, or raise `timeout`"
_CHANNEL = re.compile(rb"[A-Za-z]\w*: ")


def _is_main(line: bytes) -> bool:
    return bool(MAIN_DISPLAY.match(line) or not _CHANNEL.match(line))


class TextMeter(Unlabelled):
    def __init__(self, setup: Setup) -> None:
        setup.no_options()
        super().__init__(setup)
        self._stream = Stream(setup, make_port(setup, LineSettings()), b"\r\n", 5.0, _is_main)
        self.timeout = 4 * self._stream.timeout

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
        else:
            try:
                reading = read_display(line, self.spec, self._fixed, self._dial)
            except InputError as error:
                reading = Reading(None, Status.GARBLED, raw=line, detail=str(error))
        if reading.status in (Status.GARBLED, Status.NO_SPEC):
            # A stray line end may have split a line, and its other half would pass for a number.
            self._stream.discard()
        return reading

    def close(self) -> None:
        self._stream.close()
