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
        self._tapped: dict[int, bool] = {}
        """For each signal that is tapped now, whether a handler hears it too."""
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

    def _tap(self) -> None:
        if sys.platform == "win32":
            return
        if not self._pipes:
            self._pipes = {number: os.pipe() for number in SIGNALS}
            threading.Thread(target=self._listen, daemon=True).start()
        for number, (_, write) in self._pipes.items():
            os.set_blocking(write, False)
            handled = self._tapped[number] = callable(signal.getsignal(number))
            faulthandler.register(number, write, all_threads=False, chain=handled)
            # As it was: a wait must end, so that the handler can run.
            signal.siginterrupt(number, True)

    def _untap(self) -> None:
        if sys.platform == "win32":
            return
        while self._tapped:
            faulthandler.unregister(self._tapped.popitem()[0])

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

    def _listen(self) -> None:
        numbers = {read: number for number, (read, _) in self._pipes.items()}
        while True:
            for read in select.select(list(numbers), [], [])[0]:
                os.read(read, 1 << 16)
                number = numbers[read]
                unhandled = self._tapped.get(number) is False
                stops = self._request(number)
                if unhandled:
                    threading.Thread(target=self._pass_on, args=(number, stops)).start()


signals = _Signals()
if sys.platform != "win32":
    os.register_at_fork(after_in_child=signals.forget)
