"""Holds a guarded scope in a thread of its own, so that it is minded whatever a script is doing."""

import atexit
import contextlib
import os
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from ..errors import OutputMayBeLiveError
from .signals import signals
from .stop import POLL, Stop, console_handler
from .threads import spawn


class Keeper:
    """Starts `work` at once. It must end when its `Stop` asks it to."""

    def __init__(self, work: Callable[[Stop], object]) -> None:
        self.stop = Stop()
        self._process = os.getpid()
        signals.borrow(self.stop)
        atexit.register(self._at_exit)
        self.work = spawn(lambda: self._keep(work))

    def _keep(self, work: Callable[[Stop], object]) -> None:
        try:
            with console_handler(self.stop.console_event):
                work(self.stop)
        except OutputMayBeLiveError as error:
            # The script may be asleep, or about to die of a signal.
            with contextlib.suppress(OSError):
                os.write(2, f"benchfuse: {error}\n".encode())
            raise
        finally:
            self.stop.over.set()

    def wait(self, job: Future[Any]) -> None:
        """Until a job or the whole work is done. An exception in this thread stops the work."""
        try:
            while not (job.done() or self.work.done()):
                wait([job], POLL)
        except BaseException:
            self.stop.finish()
            self.join()
            raise

    def join(self) -> None:
        """Wait for the end, and give the program its signals back."""
        try:
            while not wait([self.work], POLL).done:
                pass
        except BaseException:
            self.stop.finish()
            self.stop.over.wait()
            raise
        finally:
            signals.give_back(self.stop)
            atexit.unregister(self._at_exit)

    def _at_exit(self) -> None:
        if os.getpid() == self._process:
            self.stop.finish()
            self.stop.over.wait()
