"""benchfuse on a real pseudo-terminal."""

import os
import select
import struct
import sys
from unittest import SkipTest

from .served import wait_for

_TAKE_TERMINAL = (
    "import fcntl, os, sys, termios; fcntl.ioctl(0, termios.TIOCSCTTY, 0); "
    "os.execv(sys.executable, [sys.executable, '-m', 'benchfuse', *sys.argv[1:]])"
)


class Terminal:
    """benchfuse with a pseudo-terminal as its controlling terminal."""

    def __init__(self, served, *arguments):
        if sys.platform == "win32":
            raise SkipTest("Windows has no pseudo-terminal to run benchfuse on")
        import fcntl
        import pty
        import termios

        self.near, far = pty.openpty()
        fcntl.ioctl(far, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
        self.process = served.start(
            *arguments,
            program=(sys.executable, "-c", _TAKE_TERMINAL),
            **dict.fromkeys(("stdin", "stdout", "stderr"), far),
            start_new_session=True,
            env=os.environ | {"TERM": "xterm-256color"},
        )
        os.close(far)
        self.heard, self._place = b"", 0

    def listen(self):
        while select.select([self.near], [], [], 0)[0]:
            try:
                self.heard += os.read(self.near, 1 << 16)
            except OSError:
                return

    def expect(self, text):
        wait_for(lambda: self.listen() or text.encode() in self.heard[self._place :], 40)
        self._place = self.heard.index(text.encode(), self._place) + len(text.encode())

    def send(self, keys):
        os.write(self.near, keys.encode())

    def hang_up(self):
        os.close(self.near)

    def status(self):
        wait_for(lambda: self.listen() or self.process.poll() is not None)
        self.listen()
        self.hang_up()
        return self.process.returncode
