"""Leaving the process while daemon threads use OpenCV.

Python ends such a thread when it next asks for the interpreter, and inside OpenCV's C++ that
aborts the whole process. So they stay out of it once the process has begun to exit.
"""

import atexit
import contextlib
import sys
import threading
from collections.abc import Iterator

_WORKING = 10.0
"""How long the exit waits for a computation."""
_WAITING = 12.0 if sys.platform == "linux" else 0.3
"""How long it waits for a camera. OpenCV gives up on a silent one within 10 s, and if it does so
during the exit, glibc ends the thread by unwinding its stack, which is what aborts."""
_inside: list[bool] = []
"""For each call in progress, whether it waits for a camera."""
_changed = threading.Condition()
_leaving = threading.Event()


@contextlib.contextmanager
def in_opencv(*, waits: bool = False) -> Iterator[None]:
    """Put this round the calls of OpenCV that a daemon thread may make."""
    with _changed:
        if _leaving.is_set() and threading.current_thread().daemon:
            raise SystemExit
        _inside.append(waits)
    try:
        yield
    finally:
        with _changed:
            _inside.remove(waits)
            _changed.notify_all()


class _WaitAtExit:
    """It is let go once every exit handler has run, so this wait cannot come before a standby."""

    def __del__(self) -> None:
        with _changed:
            _leaving.set()
            _changed.wait_for(lambda: all(_inside), _WORKING)
            _changed.wait_for(lambda: not _inside, _WAITING)


atexit.register(id, _WaitAtExit())
