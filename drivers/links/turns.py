"""Who uses a shared bus next."""

import contextlib
import threading
from collections.abc import Iterator


class Turns:
    """A lock that is granted in order of asking, so that a poller starves nobody."""

    def __init__(self) -> None:
        self._urgent: list[object] = []
        self._others: list[object] = []
        self._taken = False
        self._moved = threading.Condition()

    @contextlib.contextmanager
    def take(self, *, urgent: bool = False) -> Iterator[None]:
        """An urgent turn waits only for the one under way, and for earlier urgent ones."""
        ticket, queue = object(), self._urgent if urgent else self._others
        with self._moved:
            queue.append(ticket)
            try:
                self._moved.wait_for(
                    lambda: not self._taken and (self._urgent or self._others)[0] is ticket
                )
            finally:
                queue.remove(ticket)
                self._moved.notify_all()
            self._taken = True
        try:
            yield
        finally:
            with self._moved:
                self._taken = False
                self._moved.notify_all()
