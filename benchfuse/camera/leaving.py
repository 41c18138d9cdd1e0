"""Leaving the process while daemon threads use OpenCV.

Python ends such a thread when it next asks for the interpreter, and inside OpenCV's C++ that
aborts the whole process. So they stay out of it once the process has begun to exit.
"""

import atexit
import contextlib
import threading
from collections.abc import Iterator

_LONGEST = 0.3
_inside: list[threading.Thread] = []
_changed = threading.Condition()
_leaving = threading.Event()


@contextlib.contextmanager
def in_opencv() -> Iterator[None]:
    """Put this round the calls of OpenCV that a daemon thread may make."""
    thread = threading.current_thread()
    with _changed:
        if _leaving.is_set() and thread.daemon:
            raise SystemExit
        _inside.append(thread)
    try:
        yield
    finally:
        with _changed:
            _inside.remove(thread)
            _changed.notify_all()


class _Last:
    """It is let go once every exit handler has run, so this wait cannot come before a standby."""

    def __del__(self) -> None:
        with _changed:
            _leaving.set()
            _changed.wait_for(lambda: not _inside, _LONGEST)


atexit.register(id, _Last())
