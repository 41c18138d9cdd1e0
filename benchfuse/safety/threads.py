"""Calls that may never return, run where they cannot hold up standby or the exit.

`ThreadPoolExecutor` will not do: the interpreter waits for its threads at exit.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from ..errors import NoReplyError
from .stop import POLL, Stop

T = TypeVar("T")


class HungError(NoReplyError):
    """A call has outlived its own timeout, and was left behind."""


def spawn(call: Callable[[], T]) -> Future[T]:
    """Start a call in a daemon thread."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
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
