"""Turns every signal that would end or freeze the process into a request to stop.

The handlers raise nothing, so no signal, first or tenth, can break into the way to standby.
"""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..errors import StoppedError

POLL = 0.02

# SIGTSTP, SIGTTIN and SIGTTOU would suspend the process with the output on.
_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK", "SIGTSTP", "SIGTTIN", "SIGTTOU")
SIGNALS = tuple(getattr(signal, name) for name in _NAMES if hasattr(signal, name))

_WINDOW_CLOSED = 2
"""A Windows console event. Those for log-off and shutdown do not reach a process that has loaded
user32.dll, as Python with ctypes has."""


class Stop:
    """A request to stop. It is a plain attribute, because a signal handler must take no lock."""

    def __init__(self) -> None:
        self.signal: int | None = None
        self.over = threading.Event()
        """Set when the run has wound up."""
        self.taps: tuple[int, ...] = ()
        """Pipes that hold something for as long as a signal has come but not been heard."""

    def request(self, number: int, _frame: object = None) -> None:
        if self.signal is None:
            self.signal = number

    def finish(self) -> None:
        """Stop because the work is done. It ends every wait as a signal does, but is none."""
        self.request(0)

    def check(self) -> None:
        if self.signal is not None:
            raise StoppedError(self.signal)

    def sleep(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        self.check()
        while (left := deadline - time.monotonic()) > 0:
            time.sleep(min(left, POLL))
            self.check()

    def listen(self) -> None:
        """Take the signals, also back from a library that has set its own handlers."""
        for number in SIGNALS:
            signal.signal(number, self.request)

    def console_event(self, event: int) -> bool:
        """Windows ends the process when this returns, so it waits for the run to wind up."""
        if event != _WINDOW_CLOSED:
            return False
        self.request(signal.SIGTERM)
        self.over.wait(20)
        return True


@contextmanager
def console_handler(handler: Callable[[int], bool]) -> Iterator[None]:
    if sys.platform == "win32":
        import ctypes

        callback = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(handler)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(callback, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(callback, False)
    else:
        yield


@contextmanager
def stopping() -> Iterator[Stop]:
    """The scope in which signals only ask to stop."""
    stop = Stop()
    before = {number: signal.getsignal(number) for number in SIGNALS}
    with console_handler(stop.console_event):
        stop.listen()
        try:
            yield stop
        finally:
            stop.over.set()
            for number, handler in before.items():
                # An impatient repeat must not cut off the last word on the state of the output.
                repeat = stop.signal and number in (stop.signal, signal.SIGINT)
                signal.signal(number, signal.SIG_IGN if repeat else handler)
