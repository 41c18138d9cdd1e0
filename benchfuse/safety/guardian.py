"""A second process that puts the calibrator in standby if the first one is killed outright.

It holds the reading end of a pipe. However the parent dies, the system closes the other end. A
script's forked child may keep that open, so it also looks whether its parent is still there.
"""

import contextlib
import os
import select
import signal
import subprocess
import sys
import time
from concurrent.futures import wait

import msgspec

from ..bench.config import InstrumentEntry, Station
from ..errors import InstrumentError, OutputMayBeLiveError
from ..spec import Spec
from .calibrator import Calibrator
from .claim import Claim, HeldError
from .stop import SIGNALS, Stop
from .threads import HungError, result, spawn

_READY = b"ready\n"
_DISMISSED = b"dismissed\n"
_START_LIMIT = 60.0
_NEWCOMER = 1.5
_DEAF = 3.0
"""Seconds for which a script may leave a signal unheard before it is killed."""


class _Brief(msgspec.Struct):
    name: str
    entry: InstrumentEntry
    spec: Spec
    time_scale: float
    parent: int
    taps: tuple[int, ...]


class Guardian:
    """The parent's handle on its guardian."""

    def __init__(self, station: Station, time_scale: float, taps: tuple[int, ...] = ()) -> None:
        self._taps = taps
        self._brief = msgspec.json.encode(
            _Brief(station.name, station.entry, station.spec, time_scale, os.getpid(), taps)
        )
        self._start()

    def _start(self) -> None:
        # Its own session or console, so that whatever ends the terminal does not end it too.
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                bufsize=0,
                pass_fds=self._taps,
                start_new_session=True,
                creationflags=flags,
            )
            assert self._process.stdin
            assert self._process.stdout
            self._process.stdin.write(self._brief + b"\n")
        except OSError as error:
            raise InstrumentError(f"cannot start the guardian process: {error}") from None
        self._answer = spawn(self._process.stdout.readline)

    def require(self, stop: Stop) -> None:
        """Return once it stands ready. One that has been killed is replaced."""
        if self._answer.done() and self._process.poll() is not None:
            self.dismiss()
            self._start()
        with contextlib.suppress(HungError):
            if result(self._answer, _START_LIMIT, stop) == _READY:
                return
        raise InstrumentError("the guardian process did not start, so the output stays off")

    def dismiss(self) -> None:
        """End it, and wait until it has gone."""
        process = self._process
        if not self._answer.done():
            process.kill()
        try:
            process.communicate(_DISMISSED, timeout=3)
        except (subprocess.TimeoutExpired, OSError, ValueError):
            process.kill()
            process.wait()


def _say(message: str) -> None:
    with contextlib.suppress(OSError):
        os.write(2, f"\r\nbenchfuse guardian: {message}\r\n".encode())


def _await_end(brief: _Brief) -> str:
    """How the parent went; empty if it dismissed us."""
    word, heard, fate = spawn(sys.stdin.buffer.readline), time.monotonic(), "the run was killed"
    while not wait([word], 0.1).done:
        if sys.platform != "win32":
            if os.getppid() != brief.parent:
                return fate
            if not select.select(brief.taps, [], [], 0)[0]:
                heard = time.monotonic()
            elif time.monotonic() - heard > _DEAF:
                fate = "the script was too busy to hear a signal, and was killed"
                os.kill(brief.parent, signal.SIGKILL)
    return "" if word.result() == _DISMISSED else fate


def _take_over(claim: Claim, parent: int) -> None:
    """Standby follows, with the lock or without."""
    with contextlib.suppress(InstrumentError):
        try:
            claim.take(guardian=True)
        except HeldError as error:
            # A newcomer, such as `standby --force`, sends standby first. Two voices on one link
            # would only delay that. A forked child of the parent sends nothing.
            if error.holder and error.holder.pid != parent:
                claim.take(_NEWCOMER, guardian=True)


def _guard() -> int:
    for number in SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    line = sys.stdin.buffer.readline()
    if not line.endswith(b"\n"):
        return 0
    brief = msgspec.json.decode(line, type=_Brief)
    station = Station.of(brief.name, brief.entry, brief.spec)
    # Making the driver loads its libraries now, while there is time.
    calibrator, claim = Calibrator(station, brief.time_scale), Claim(station)
    try:
        os.write(1, _READY)
    except OSError:
        return 0
    if not (fate := _await_end(brief)):
        return 0
    _take_over(claim, brief.parent)
    try:
        calibrator.standby()
    except OutputMayBeLiveError as error:
        message, status = str(error), error.exit_status
    else:
        message, status = f"{fate}; {station.name} is in standby", 0
    calibrator.close()
    claim.release()
    _say(message)
    return status


if __name__ == "__main__":
    # Nothing is left to tidy, and the parent is waiting.
    os._exit(_guard())
