"""Users' text files: reading them however they were saved, and creating new ones."""

import contextlib
import math
import os
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import BinaryIO, TypeVar

import msgspec

from .encodings import detect_encoding
from .errors import InputError

T = TypeVar("T")

TOML_LIMIT = 1 << 20
_DEEPEST = 16
_MOST_DOTS = 50_000
# A string's end is optional, so that one that lacks it is not searched again from every quote.
_TEXT = re.compile(
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}|'[^'\n]*+'?|#[^\n]*+",
    re.DOTALL,
)
_STRUCTURE = re.compile(r"[\[\]{}]|\.(?:[ \t]*+[\w-]++[ \t]*+\.)++")
"""A bracket, or the dots of a key that has more than a number can have."""


def open_file(path: Path) -> BinaryIO:
    """Open a user's file for reading."""
    try:
        return path.open("rb")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _too_large(name: str, limit: int) -> InputError:
    return InputError(f"{name} is larger than the limit of {limit >> 20} MiB")


def read_limited(file: BinaryIO, name: str, limit: int) -> bytes:
    """All of a file, unless it is longer than `limit` bytes."""
    known = 0
    with contextlib.suppress(OSError):
        known = os.fstat(file.fileno()).st_size
    data = b"" if known > limit else file.read(limit + 1)
    if max(known, len(data)) > limit:
        raise _too_large(name, limit)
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


def _check_depth(text: str, name: str) -> None:
    """tomllib's time and memory grow with the square of a dotted key's length."""
    bare = _TEXT.sub(lambda found: "s" + "\n" * found[0].count("\n"), text)
    depth = total = 0
    for found in _STRUCTURE.finditer(bare):
        depth += (found[0] in "[{") - (found[0] in "]}")
        total += (dots := found[0].count("."))
        if max(depth, dots + 1) > _DEEPEST:
            line = bare.count("\n", 0, found.start()) + 1
            raise InputError(
                f"{name}, line {line} is nested deeper than the limit of {_DEEPEST} levels"
            )
        if total > _MOST_DOTS:
            raise InputError(f"{name} has more than the limit of {_MOST_DOTS} dots in its keys")


def parse_toml(text: str, name: str, kind: type[T]) -> T:
    """TOML as a typed value. Errors name the file, and the line or the key."""
    if len(text) > TOML_LIMIT:
        raise _too_large(name, TOML_LIMIT)
    _check_depth(text, name)
    try:
        table = tomllib.loads(text, parse_float=_finite)
    except tomllib.TOMLDecodeError as error:
        hint = ""
        if "\xa0" in _TEXT.sub("", text):
            hint = "; it has a no-break space, as text from a web page may: type a plain one"
        elif re.search(r"\d,\d+\s*(#|$)", text, re.MULTILINE):
            hint = "; numbers take a decimal point, not a comma"
        elif "overwrite" in str(error):
            hint = "; that key is set twice"
        elif "escape" in str(error).lower() or "hex value" in str(error):
            hint = "; put a Windows path in 'single quotes'"
        raise InputError(f"{name} is not valid TOML: {error}{hint}") from None
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    return convert(table, name, kind)


def convert(table: object, name: str, kind: type[T]) -> T:
    """Plain data as a typed value. An error names the key."""
    try:
        return msgspec.convert(table, kind)
    except msgspec.ValidationError as error:
        raise InputError(f"{name}: {_in_users_words(str(error))}") from None


def _finite(text: str) -> float:
    value = float(text)
    if not math.isfinite(value):
        raise ValueError(f"{text} is not a usable number")
    return value


def _in_users_words(message: str) -> str:
    message = message.replace("Object contains unknown field", "unknown key")
    message = message.replace("Object missing required field", "missing key")
    message = re.sub(r"\[(\d+)\]", lambda match: f" no. {int(match[1]) + 1}", message)
    return message.replace(" - at `$.", " in `").replace("[...]", "")


def toml_string(text: str) -> str:
    """Any text as a TOML string."""
    return msgspec.json.encode(text).decode().replace("\x7f", "\\u007f")


def sha256(path: Path) -> str:
    import hashlib

    digest = hashlib.sha256()
    with open_file(path) as file:
        while data := file.read(1 << 20):
            digest.update(data)
    return digest.hexdigest()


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


def printable(text: str) -> str:
    """Users' text with nothing left in it that a terminal would act on."""
    if text.isprintable():
        return text
    return "".join(
        each if each.isprintable() else " " if each.isspace() else _escape(each) for each in text
    )


def _escape(character: str) -> str:
    return character if unicodedata.category(character) == "Cn" else ascii(character)[1:-1]
