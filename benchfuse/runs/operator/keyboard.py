"""The operator at a keyboard."""

import codecs
import contextlib
import io
import os
import select
import sys
from typing import TextIO

from ...printable import printable

_LONGEST_LINE = 4096


def _first_line(data: bytes) -> str | None:
    """None if there is none, as at the end of the input."""
    line, end, _ = data.partition(b"\n")
    if not (end or line.strip(b"\0")):
        return None
    # What is left of a UTF-16 file's wide characters is its zeros and its mark.
    line = line.replace(b"\0", b"").removeprefix(codecs.BOM_UTF16_LE)
    return line.decode("utf-8-sig", "replace").strip("\r")


def _at_terminal() -> bool:
    if sys.platform == "win32" and sys.stdin.isatty():
        import ctypes
        import msvcrt

        # To `isatty`, NUL is a terminal too.
        handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(0)), ctypes.c_ulong()
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(mode)))
    return sys.stdin.isatty()


def _readable() -> bool:
    """Whether a pipe or a file on stdin can be read without waiting."""
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        try:
            return bool(_winapi.PeekNamedPipe(msvcrt.get_osfhandle(0))[0])
        except OSError:
            return True  # A pipe that has ended, or a file.
    return bool(select.select([0], [], [], 0)[0])


class KeyboardInput:
    """The operator, at a terminal or behind a pipe."""

    def __init__(self, out: io.TextIOBase | TextIO) -> None:
        self._out = out
        self.interactive = _at_terminal()
        self._buffer, self._ended = b"", False

    def _write(self, text: str) -> None:
        self._out.write(text)
        self._out.flush()

    def tell(self, message: str) -> None:
        self._write(f"{printable(message)}\n")

    def ask(self, prompt: str) -> str | None:
        self._write(printable(prompt))
        line = self._line()
        if line is None or not self.interactive:
            self.tell(line or "")
        return line

    def prompt_again(self, prompt: str) -> None:
        """Another prompt for the line that `ask` is still waiting for."""
        self._write(f"\n{printable(prompt)}")

    def peek(self) -> str | None:
        """A pipe's next line, which is left in it: None if it has ended, empty if not yet known."""
        if self.interactive:
            return ""
        with contextlib.suppress(OSError):
            # Twice, since only a second read shows that a last line has no line end.
            for _ in range(2):
                if b"\n" not in self._buffer and _readable():
                    self._fill()
        return _first_line(self._buffer) if b"\n" in self._buffer or self._ended else ""

    def _fill(self) -> bool:
        data = os.read(0, _LONGEST_LINE)
        self._buffer, self._ended = self._buffer[:_LONGEST_LINE] + data, not data
        return bool(data)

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
            while b"\n" not in self._buffer and self._fill():
                pass
        line, self._buffer = _first_line(self._buffer), self._buffer.partition(b"\n")[2]
        return line


class Prompt(KeyboardInput):
    """The person who runs a script: at its terminal, or in its notebook."""

    def __init__(self) -> None:
        super().__init__(sys.stderr)
        self._notebook = "ipykernel" in sys.modules
        self.interactive |= self._notebook

    def ask(self, prompt: str) -> str | None:
        if not self._notebook:
            return super().ask(prompt)
        try:
            return input(printable(prompt))
        except EOFError:
            return None

    def discard(self) -> None:
        if not self._notebook:
            super().discard()
