"""The terminal during a run. Nothing here makes the bench wait, except for an answer."""

import codecs
import contextlib
import io
import os
import queue
import select
import sys
import threading
from typing import Self, TextIO

from ..session.events import now
from ..views.text.blocks import printable

_LONGEST_LINE = 4096


class Relay(io.TextIOBase):
    """Text that a thread of its own writes out, so that a full pipe or Ctrl-S holds nothing up."""

    def __init__(self, file: TextIO) -> None:
        self._file = file
        self._queue: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._work, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._queue.put(None)
        self._thread.join()

    def _work(self) -> None:
        while (text := self._queue.get()) is not None:
            with contextlib.suppress(OSError):
                self._file.write(text)
                self._file.flush()

    def write(self, text: str) -> int:
        self._queue.put(text)
        return len(text)

    def isatty(self) -> bool:
        return self._file.isatty()

    def trace(self, name: str, direction: str, data: bytes) -> None:
        """One line for bytes sent or received."""
        time = now().time().isoformat("milliseconds")
        self.write(f"{time} {printable(name)} {direction} {repr(data)[1:]}\n")


class Keyboard:
    """The operator, at a terminal or behind a pipe."""

    def __init__(self, relay: Relay) -> None:
        self.relay = relay
        self.interactive = sys.stdin.isatty()
        self._buffer = b""

    def tell(self, message: str) -> None:
        self.relay.write(f"{printable(message)}\n")

    def ask(self, prompt: str) -> str | None:
        self.relay.write(printable(prompt))
        line = self._line()
        if line is None or not self.interactive:
            self.tell(line or "")
        return line

    def discard(self) -> None:
        """Drop what was typed ahead. A pipe's lines are all meant, and are kept."""
        if not self.interactive:
            return
        early, self._buffer = self._buffer, b""
        if sys.platform == "win32":
            import msvcrt

            while msvcrt.kbhit():
                early += msvcrt.getch()
        else:
            import termios

            with contextlib.suppress(OSError, termios.error):
                while select.select([0], [], [], 0)[0] and (data := os.read(0, _LONGEST_LINE)):
                    early += data
                termios.tcflush(0, termios.TCIFLUSH)
        if words := early.decode(errors="replace").split():
            self.tell(f"warning: typed too early, and not used: {' '.join(words)}")

    def _line(self) -> str | None:
        """Not through `sys.stdin`: a thread left waiting on its lock would abort the exit."""
        with contextlib.suppress(OSError):
            while b"\n" not in self._buffer and (data := os.read(0, _LONGEST_LINE)):
                self._buffer = self._buffer[:_LONGEST_LINE] + data
        line, end, self._buffer = self._buffer.partition(b"\n")
        # What is left of a UTF-16 file's wide characters is its zeros and its mark.
        line = line.replace(b"\0", b"").removeprefix(codecs.BOM_UTF16_LE)
        return line.decode("utf-8-sig", "replace").strip("\r") if line or end else None
