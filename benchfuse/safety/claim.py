"""One calibrator, one process. The system drops the lock when its holder dies, however it dies."""

import contextlib
import hashlib
import os
import sys
import tempfile
import time
from datetime import datetime
from pathlib import Path

import filelock
import msgspec

from ..bench.config import Station
from ..errors import InstrumentError

_GUARDIAN_WAIT = 3.0


class Holder(msgspec.Struct):
    pid: int
    command: str
    since: str
    guardian: bool


class HeldError(InstrumentError):
    """Another process has the calibrator."""

    def __init__(self, station: Station, holder: Holder | None) -> None:
        who = "another benchfuse process"
        if holder:
            who = f"process {holder.pid} (`{holder.command}`, since {holder.since})"
        super().__init__(
            f"{station} is held by {who}, and its output may be on. "
            "Stop that process, or have `benchfuse standby --force` do so"
        )
        self.holder = holder


def _folder() -> Path:
    """One folder for every user and shell, whatever their TMPDIR."""
    shared = Path(os.environ.get("PROGRAMDATA", "") if sys.platform == "win32" else "/tmp")
    return shared if shared.is_absolute() and shared.is_dir() else Path(tempfile.gettempdir())


def file_named(key: str, suffix: str) -> Path:
    digest = hashlib.sha256(key.encode(errors="replace")).hexdigest()
    return _folder() / f"benchfuse-{digest[:16]}{suffix}"


def lock_named(key: str) -> filelock.BaseFileLock:
    return filelock.FileLock(file_named(key, ".lock"), mode=0o666, thread_local=False)


class Claim:
    """The right to drive one calibrator."""

    def __init__(self, station: Station) -> None:
        self._station = station
        self._lock = lock_named(station.place)
        # On Windows a locked file cannot be read, so the holder is named in a second one.
        self._card = Path(self._lock.lock_file).with_suffix(".holder")

    def take(
        self,
        wait: float = 0.0,
        *,
        guardian: bool = False,
        wait_for_guardian: float = _GUARDIAN_WAIT,
    ) -> None:
        """Claim it. A guardian that is finishing its work is waited for."""
        began = time.monotonic()
        while True:
            try:
                self._lock.acquire(timeout=0.1, poll_interval=0.02)
                break
            except filelock.Timeout:
                holder = self._holder()
                patience = max(wait, wait_for_guardian) if holder and holder.guardian else wait
                if time.monotonic() - began >= patience:
                    raise HeldError(self._station, holder) from None
            except OSError as error:
                raise InstrumentError(f"cannot lock {self._lock.lock_file}: {error}") from None
        command = (
            "the guardian of a killed run" if guardian else " ".join(["benchfuse", *sys.argv[1:]])
        )
        holder = Holder(os.getpid(), command, f"{datetime.now():%Y-%m-%d %H:%M:%S}", guardian)
        with contextlib.suppress(OSError):
            self._card.unlink(missing_ok=True)
            with self._card.open("xb") as card:
                card.write(msgspec.json.encode(holder))

    def _holder(self) -> Holder | None:
        with contextlib.suppress(OSError, msgspec.DecodeError, RecursionError):
            return msgspec.json.decode(self._card.read_bytes(), type=Holder)
        return None

    def release(self) -> None:
        if self._lock.is_locked:
            with contextlib.suppress(OSError):
                self._card.unlink()
            self._lock.release()
