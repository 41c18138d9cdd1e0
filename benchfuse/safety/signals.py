"""Borrows the signals of a program that is not ours: standby first, and then its own handling.

Python runs a handler only in the main thread, and only between two of its steps. So each signal is
also tapped: `faulthandler` writes to a pipe at once, whatever Python is doing, and any thread may
set that up. A thread of ours listens there, and the guardian sees when even that one cannot run.
"""

import contextlib
import faulthandler
import os
import select
import signal
import sys
import threading
import time
from typing import Any

from .stop import POLL, SIGNALS, Stop

_PATIENCE = 45.0
"""Longer than any way to standby."""


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


class _Signals:
    """A process has one set of handlers, however many benches it has open."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._stops: list[Stop] = []
        self._theirs: dict[int, Any] = {}
        self._pipes: dict[int, tuple[int, int]] = {}
        self._tapped: set[int] = set()
        self._unhandled: set[int] = set()
        """The signals that only the tap heard, when it was last set."""
        self._hearing = threading.RLock()
        self._passing: list[threading.Thread] = []
        self._heard: list[int] = []

    def borrow(self, stop: Stop) -> None:
        with self._lock:
            if not self._stops:
                self._untap()
                for number in SIGNALS if _in_main_thread() else ():
                    if (theirs := signal.getsignal(number)) not in (None, self._handle):
                        self._theirs[number] = theirs
                        signal.signal(number, self._handle)
                self._tap()
            self._stops.append(stop)
            stop.taps = tuple(read for read, _ in self._pipes.values())

    def give_back(self, stop: Stop) -> None:
        with self._lock:
            with contextlib.suppress(ValueError):
                self._stops.remove(stop)
            if not self._stops:
                self._restore()
        # A signal that is on its way must take effect before the program can carry on.
        self._hear()
        for thread in list(self._passing):
            thread.join()

    def _tap(self) -> None:
        if sys.platform == "win32":
            return
        if not self._pipes:
            self._pipes = {number: os.pipe() for number in SIGNALS}
            threading.Thread(target=self._listen, daemon=True).start()
        self._unhandled = {each for each in SIGNALS if not callable(signal.getsignal(each))}
        for number, (_, write) in self._pipes.items():
            os.set_blocking(write, False)
            self._tapped.add(number)
            handled = number not in self._unhandled
            faulthandler.register(number, write, all_threads=False, chain=handled)
            # As it was: a wait must end, so that the handler can run.
            signal.siginterrupt(number, True)

    def _untap(self) -> None:
        if sys.platform == "win32":
            return
        while self._tapped:
            faulthandler.unregister(self._tapped.pop())

    def _restore(self) -> None:
        """Off the main thread our handlers must stay. With no bench open, they only pass on."""
        self._untap()
        while self._theirs and _in_main_thread():
            number, theirs = self._theirs.popitem()
            now = signal.getsignal(number)
            signal.signal(number, theirs if now == self._handle else now)

    def forget(self) -> None:
        """In a forked child, whose signals are no concern of its parent's bench."""
        self._lock, self._stops, self._pipes = threading.RLock(), [], {}
        self._hearing, self._passing = threading.RLock(), []
        self._restore()

    def _request(self, number: int) -> list[Stop]:
        stops = list(self._stops)
        for stop in stops:
            stop.request(number)
        return stops

    def _wind_up(self, stops: list[Stop]) -> None:
        deadline = time.monotonic() + _PATIENCE
        while not all(each.over.is_set() for each in stops) and time.monotonic() < deadline:
            time.sleep(POLL)
        with self._lock:
            self._stops = [each for each in self._stops if each not in stops]
            self._restore()

    def _handle(self, number: int, _frame: object) -> None:
        stops = self._request(number)
        self._heard.append(number)
        if len(self._heard) > 1:
            return
        self._wind_up(stops)
        heard, self._heard = set(self._heard), []
        # Ctrl-C comes last, because its exception would lose the others.
        for each in sorted(heard, key=lambda n: n == signal.SIGINT):
            signal.raise_signal(each)

    def _pass_on(self, number: int, stops: list[Stop]) -> None:
        self._wind_up(stops)
        os.kill(os.getpid(), number)

    def _told(self, seconds: float | None) -> list[int]:
        """The signals whose pipes hold something."""
        numbers = {read: number for number, (read, _) in self._pipes.items()}
        return [numbers[each] for each in select.select(list(numbers), [], [], seconds)[0]]

    def _hear(self) -> None:
        with self._hearing:
            for number in self._told(0) if self._pipes else ():
                os.read(self._pipes[number][0], 1 << 16)
                stops = self._request(number)
                if number in self._unhandled:
                    thread = threading.Thread(target=self._pass_on, args=(number, stops))
                    thread.start()
                    self._passing = [*(each for each in self._passing if each.is_alive()), thread]

    def _listen(self) -> None:
        while self._told(None):
            self._hear()


signals = _Signals()
if sys.platform != "win32":
    os.register_at_fork(after_in_child=signals.forget)
