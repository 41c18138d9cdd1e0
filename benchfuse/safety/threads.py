"""Calls that may never return, run where they cannot hold up standby or the exit.

`ThreadPoolExecutor` will not do: the interpreter waits for its threads at exit.
"""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from typing import TypeVar

from ..errors import NoReplyError
from .stop import POLL, SIGNALS, Stop

T = TypeVar("T")


class HungError(NoReplyError):
    """A call has outlived its own timeout, and was left behind."""


def _block(more: Iterable[int] = ()) -> set[int]:
    """Block these signals in this thread. Gives those that were blocked before."""
    if sys.platform == "win32":
        return set()
    return set(signal.pthread_sigmask(signal.SIG_BLOCK, more))


def _block_only(signals: Iterable[int]) -> None:
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_SETMASK, signals)


def spawn(call: Callable[[], T]) -> Future[T]:
    """Start a call in a daemon thread.

    It is born and dies with the signals blocked. The tap in `signals.py` writes nothing in a thread
    that Python does not know yet, or any more, so a signal that came there would be lost.
    """
    future: Future[T] = Future()
    before = _block()

    def run() -> None:
        # A program that the call starts would inherit the block.
        _block_only(before)
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)
        _block(SIGNALS)

    try:
        _block(SIGNALS)
        threading.Thread(target=run, daemon=True).start()
    finally:
        _block_only(before)
    return future


def result(future: Future[T], seconds: float, stop: Stop | None = None) -> T:
    """Wait for a call, but no longer than `seconds`, and not past a stop."""
    deadline = time.monotonic() + seconds
    while not wait([future], POLL).done:
        if stop:
            stop.check()
        if time.monotonic() > deadline:
            raise HungError(f"its driver did not return within {seconds:.0f} s")
    return future.result()
