"""Standby by itself, outside any run. Nothing but another run's lock may stand in its way."""

import contextlib
import os
import signal
import sys
from collections.abc import Callable

from ..bench.config import Station
from ..bench.protocols import Trace
from ..errors import InstrumentError
from .calibrator import Calibrator
from .claim import Claim, HeldError, Holder

_HOLDER_PATIENCE = 1.0
"""A run that can still hear a signal is in standby well within this. A kill loses no point."""


def _ask_to_stop(pid: int) -> None:
    os.kill(pid, signal.SIGTERM)
    if sys.platform != "win32":
        # One that is suspended hears nothing until it runs.
        os.kill(pid, signal.SIGCONT)


def _kill(pid: int) -> None:
    os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))


def _seize(claim: Claim, stopping: Callable[[Holder], None]) -> None:
    """Stop the holder, then kill it. If the lock is held even then, do without."""
    wait = 0.0
    for end in (_ask_to_stop, _kill, None):
        try:
            claim.take(wait, wait_for_guardian=_HOLDER_PATIENCE)
            return
        except HeldError as error:
            wait = _HOLDER_PATIENCE
            if end is None or error.holder is None:
                return
            if end is _ask_to_stop:
                stopping(error.holder)
            with contextlib.suppress(OSError):
                end(error.holder.pid)


def switch_off(
    station: Station, trace: Trace | None = None, force: Callable[[Holder], None] | None = None
) -> None:
    """Put a calibrator in standby, whatever model it turns out to be.

    With `force`, a process that holds it is stopped first, and `force` is told of that.
    """
    claim, calibrator = Claim(station), Calibrator(station, 1.0, trace)
    try:
        if force:
            _seize(claim, force)
        else:
            claim.take()
    except HeldError:
        raise
    except InstrumentError:
        pass  # A lock that cannot be made at all is no reason to leave an output on.
    with contextlib.ExitStack() as stack:
        stack.callback(claim.release)
        stack.callback(calibrator.close)
        calibrator.standby()
