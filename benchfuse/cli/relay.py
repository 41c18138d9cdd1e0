"""The terminal during a run. Nothing here makes the bench wait, except for an answer."""

import contextlib
import io
import queue
import threading
from typing import Self, TextIO

from ..printable import printable
from ..session.events import now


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
