"""Leaving the process while daemon threads use OpenCV.

Python ends such a thread when it next asks for the interpreter, and inside OpenCV's C++ that
aborts the whole process. So they stay out of it once the process has begun to exit.
"""

import atexit
import contextlib
import threading
from collections.abc import Iterator

_WORKING, _WAITING = 10.0, 0.3
"""How long the exit waits for a computation, which will end, and for a camera, which may not."""
_inside: list[float] = []
_changed = threading.Condition()
_leaving = threading.Event()


@contextlib.contextmanager
def in_opencv(*, waits: bool = False) -> Iterator[None]:
    """Put this round the calls of OpenCV that a daemon thread may make."""
    patience = _WAITING if waits else _WORKING
    with _changed:
        if _leaving.is_set() and threading.current_thread().daemon:
            raise SystemExit
        _inside.append(patience)
    try:
        yield
    finally:
        with _changed:
            _inside.remove(patience)
            _changed.notify_all()


class _Last:
    """It is let go once every exit handler has run, so this wait cannot come before a standby."""

    def __del__(self) -> None:
        with _changed:
            _leaving.set()
            _changed.wait_for(lambda: _WORKING not in _inside, _WORKING)
            _changed.wait_for(lambda: not _inside, _WAITING)


atexit.register(id, _Last())
