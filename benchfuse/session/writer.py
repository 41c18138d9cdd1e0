"""Appends records to a session file, so that a kill at any moment loses no finished point."""

import contextlib
import os
import sys
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import BinaryIO, Self

import msgspec

from ..errors import InputError
from ..files.writing import check_new, create
from .events import End, Event, Finished, Start

_encode = msgspec.json.Encoder().encode
_LOCK_VIOLATION = 33


def _is_taken(file: BinaryIO) -> bool:
    """Lock it if no other run has. Where the disk has no locks, it counts as free."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(file.fileno()))
        # A Windows lock keeps readers out too, so it is on one byte far beyond any session's end.
        locked = kernel.LockFile(handle, 0, 1 << 30, 1, 0)
        return not locked and ctypes.get_last_error() == _LOCK_VIOLATION
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def _locked(file: BinaryIO, path: Path) -> BinaryIO:
    """Two runs must not append to one file."""
    if _is_taken(file):
        file.close()
        raise InputError(f"{path} is still being written by another run")
    return file


class Writer:
    """An open session file. Each record reaches the system at once, and each point the disk."""

    def __init__(self, path: Path, file: BinaryIO) -> None:
        self.path = path
        self._file = file
        self._failed = False

    @classmethod
    def create(cls, path: Path, start: Start) -> Self:
        writer = cls(path, _locked(create(path), path))
        writer.write(start)
        # A new file survives a power cut only once its folder is synced. Windows has no such call.
        with contextlib.suppress(OSError):
            folder = os.open(path.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)
        return writer

    @classmethod
    def reopen(cls, path: Path, torn: bytes) -> Self:
        """Go on after the last whole record."""
        try:
            file = _locked(path.open("r+b", buffering=0), path)
            end = file.truncate(file.seek(0, os.SEEK_END) - len(torn))
            file.seek(end - 1)
            if file.read(1) != b"\n":
                file.write(b"\n")
        except OSError as error:
            raise InputError(f"cannot write to {path}: {error.strerror}") from None
        return cls(path, file)

    def write(self, event: Start | Event) -> None:
        """Append a record. After a failure nothing more is written, so only the tail is torn."""
        if self._failed:
            return
        line = memoryview(_encode(event) + b"\n")
        try:
            while line:
                line = line[self._file.write(line) :]
            if isinstance(event, Start | Finished | End):
                os.fsync(self._file.fileno())
        except OSError as error:
            self._failed = True
            raise InputError(
                f"cannot write to {self.path}: {error.strerror}. Finished points are kept in it"
            ) from None

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._file.close()


def session_path(out: Path | None, mode: str) -> Path:
    """`out`, or a time-stamped name that is free. Checked before any instrument is opened."""
    if out:
        check_new(out)
        return out
    stem = f"{mode}-{datetime.now():%Y%m%d-%H%M%S}"
    names = (Path(f"{stem}{f'-{n}' if n > 1 else ''}.jsonl") for n in count(1))
    return next(name for name in names if not name.exists())
