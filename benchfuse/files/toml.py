"""Users' TOML files, as typed values."""

import math
import re
import tomllib
from typing import TypeVar

import msgspec

from ..errors import InputError
from .text import TOML_LIMIT, too_large

T = TypeVar("T")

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
        raise too_large(name, TOML_LIMIT)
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
    """Any text as a TOML string. JSON's escapes serve, and tomlkit would slow every start."""
    return msgspec.json.encode(text).decode().replace("\x7f", "\\u007f")
