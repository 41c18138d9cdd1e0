"""Writing files, so that none is overwritten by mistake or left half written."""

import contextlib
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError


def _taken(path: Path) -> InputError:
    return InputError(f"{path} exists and is never overwritten; choose another name with --out")


def check_folder(path: Path) -> None:
    if not path.parent.is_dir():
        raise InputError(f"cannot create {path}: there is no folder {path.parent}")


def check_new(path: Path) -> None:
    """Refuse now, before any work is done, a name that `create` would refuse."""
    if os.path.lexists(path):
        raise _taken(path)
    check_folder(path)


def create(path: Path) -> BinaryIO:
    """A new, unbuffered file. One that exists is never overwritten."""
    try:
        return path.open("xb", buffering=0)
    except FileExistsError:
        raise _taken(path) from None
    except OSError as error:
        raise InputError(f"cannot create {path}: {error.strerror}") from None


def write_new(path: Path, text: str) -> None:
    """Write a settings file that does not exist yet."""
    create(path).close()
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        path.unlink()
        raise InputError(f"cannot write {path}: {error.strerror}") from None


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes its name only once it is whole.

    A link stays a link, and a private file stays private.
    """
    target = path.resolve()
    partial = target.with_name(f".benchfuse-{os.getpid()}.partial")
    try:
        with partial.open("wb", buffering=0) as raw:
            if target.exists():
                shutil.copymode(target, partial)
            # The caller may close what it is given, as a text wrapper does.
            with open(raw.fileno(), "wb", closefd=False) as file:
                yield file
            os.fsync(raw.fileno())
        partial.replace(target)
    except OSError as error:
        # Windows does not replace a file that is open, as the last PDF often is in its viewer.
        held = sys.platform == "win32" and isinstance(error, PermissionError) and partial.exists()
        cure = ". If another program has it open, close it there" if held else ""
        raise InputError(f"cannot write {path}: {error.strerror}{cure}") from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
