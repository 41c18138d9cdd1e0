"""Meters that send a line for every reading, unasked. The work is in knowing which are fresh."""

import re
import time
from collections import deque
from collections.abc import Callable

from benchfuse.bench.protocols import Setup
from benchfuse.errors import GarbledReplyError, NoReplyError

from .links.link import SLICE, Incoming, as_text

_LONGEST = 256
_BURST = 0.05
"""Lines this close behind another may be a backlog that was held up on its way."""


def wait_until(due: float, setup: Setup) -> None:
    """Sleep until a time on the monotonic clock, unless cancelled."""
    while (left := due - time.monotonic()) > 0:
        setup.check_cancelled()
        time.sleep(min(left, SLICE))


class LineStream:
    """The lines of a byte stream, each with its terminator. Only `wanted` ones count."""

    def __init__(
        self,
        setup: Setup,
        port: Incoming,
        end: bytes,
        timeout: float,
        wanted: Callable[[bytes], object] = bool,
    ) -> None:
        self._setup, self._port, self._end, self._wanted = setup, port, end, wanted
        self._unwanted = b""
        self._line = re.compile(b"[^%b]*[%b]" % (end, end))
        self.timeout = setup.timeout or timeout
        self._lines: deque[bytes] = deque()
        self._tail = b""
        self._mid_line = self._doubtful = True
        self.previous = b""
        """The whole line before the one last returned."""
        self._last = b""

    def open(self) -> None:
        self._port.open()
        self._lines.clear()
        # A port opens in mid-line as often as not.
        self._tail, self._last, self._mid_line, self._doubtful = b"", b"", True, True

    def close(self) -> None:
        self._port.close()

    def discard(self) -> None:
        """Drop what has come, and the next line too: its reading was begun before now."""
        self._flush()
        self._doubtful = True

    def _flush(self) -> None:
        self._feed(self._port.pending()[-4 * _LONGEST :])
        if self._lines:
            self._last = self._lines[-1]
            self._lines.clear()
        self._mid_line = self._mid_line or bool(self._tail.strip(b"\0"))

    def _feed(self, data: bytes) -> None:
        data = self._tail + data
        ends = max(data.rfind(byte) for byte in self._end) + 1
        self._tail = data[ends:][-_LONGEST:]
        # Some adapters pad a line's end with NUL.
        for line in (each.lstrip(b"\0") for each in self._line.findall(data, 0, ends)):
            if self._mid_line:
                self._mid_line, self._last = False, line
            elif line.strip() and self._wanted(line):
                self._lines.append(line)
            elif line.strip():
                self._unwanted = line.strip()[:_LONGEST]

    def _wait(self, silence: str) -> None:
        deadline = time.monotonic() + self.timeout
        heard = self._unwanted = b""
        while not self._lines:
            self._setup.check_cancelled()
            if time.monotonic() > deadline:
                if other := as_text(self._unwanted):
                    why = f"no line is of the display that is read, such as P1; it sends {other!r}"
                    raise GarbledReplyError(why, other)
                if len(heard) > _LONGEST // 8:
                    raise GarbledReplyError("its bytes make no line; check `baud`", as_text(heard))
                raise NoReplyError(silence, as_text(heard))
            was_mid_line, data = self._mid_line, self._port.read()
            self._feed(data)
            heard = (heard + data)[-_LONGEST:]
            if was_mid_line and not self._mid_line:
                deadline, heard = time.monotonic() + self.timeout, b""

    def next(self, silence: str) -> bytes:
        """The next fresh line. `silence` explains the error if none comes."""
        if self._doubtful:
            self._wait(silence)
            time.sleep(_BURST * self._setup.time_scale)
            self._flush()
            self._doubtful = False
        self._wait(silence)
        self.previous, self._last = self._last, self._lines.popleft()
        return self._last
