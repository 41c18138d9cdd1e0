"""Reading users' text files, however they were saved."""

import contextlib
import os
import re
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError
from .encodings import detect_encoding

TOML_LIMIT = 1 << 20


def open_file(path: Path) -> BinaryIO:
    """Open a user's file for reading."""
    try:
        return path.open("rb")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def too_large(name: str, limit: int) -> InputError:
    return InputError(f"{name} is larger than the limit of {limit >> 20} MiB")


def read_limited(file: BinaryIO, name: str, limit: int) -> bytes:
    """All of a file, unless it is longer than `limit` bytes."""
    known = 0
    with contextlib.suppress(OSError):
        known = os.fstat(file.fileno()).st_size
    data = b"" if known > limit else file.read(limit + 1)
    if max(known, len(data)) > limit:
        raise too_large(name, limit)
    return data


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Text with LF line ends and no byte-order mark."""
    try:
        text = data.decode(encoding or detect_encoding(data))
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1251 or cp1252") from None
    except UnicodeError as error:
        raise InputError(f"{name} is not text in the encoding expected: {error}") from None
    if "\0" in text:
        raise InputError(f"{name} is not a text file")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n")
    return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text


def read_text(path: Path) -> str:
    """The text of a settings file."""
    with open_file(path) as file:
        return decode(read_limited(file, str(path), TOML_LIMIT), str(path))


def sha256(path: Path) -> str:
    import hashlib

    digest = hashlib.sha256()
    with open_file(path) as file:
        while data := file.read(1 << 20):
            digest.update(data)
    return digest.hexdigest()
