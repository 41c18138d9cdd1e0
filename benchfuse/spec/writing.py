"""A new spec file: where it goes, and its text."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from msgspec import structs

from ..documents import toml_string, write_new
from ..errors import InputError
from ..quantities import plain
from .amounts import UNITS
from .catalogue import FUNCTION, Catalogue, parse_spec, spec_files
from .leaflet import Entry
from .model import Spec
from .names import model_key

_LONGEST_NAME = 60


@dataclass(frozen=True)
class Draft:
    """A spec that is not yet written."""

    head: Mapping[str, object]
    """The keys at the top of the file."""
    variant: str
    about: Mapping[str, object]
    """The keys of the variant of DC volts."""
    entries: Sequence[Entry]


def destination(model: str, folder: Path, catalogue: Catalogue) -> Path:
    """The file for a model, unless the folder already has one."""
    if not (re.search(r"[^\W_]", model) and model.isprintable() and len(model) <= _LONGEST_NAME):
        raise InputError(f"a model's name has letters or digits, and at most {_LONGEST_NAME} signs")
    stem = "-".join(re.findall(r"[^\W_]+", model.lower().replace("+", " plus ")))
    path = folder / f"{stem}.toml"
    taken = [path] if os.path.lexists(path) else []
    for other, (spec, *_) in spec_files(folder) if folder.is_dir() else ():
        if model_key(catalogue.find(spec.model).model) == model_key(model):
            taken.append(other)
    if taken:
        raise InputError(
            f"{taken[0]} exists and is never overwritten; edit it, or remove it and start again"
        )
    return path


def head_of(spec: Spec) -> dict[str, object]:
    """What a known model keeps when its figures are replaced."""
    keys = ("model", "maker", "kind", "driver", "aliases", "dial", "overload", "input_ohms")
    return {key: getattr(spec, key) for key in keys}


def kept(spec: Spec, entries: Sequence[Entry]) -> list[Entry]:
    """The ranges of a known model that are not given anew. They keep their basis and their top."""
    known = (
        structs.replace(each, basis=each.basis or spec.basis, max=each.full_scale)
        for each in spec.ranges
    )
    old = (Entry(FUNCTION, each) for each in known)
    return [each for each in old if not any(map(each.clashes, entries))]


def _value(value: object) -> str:
    if isinstance(value, str):
        return toml_string(value)
    if isinstance(value, tuple):
        return f"[{', '.join(map(_value, value))}]"
    return plain(value) if isinstance(value, Decimal) else str(value).lower()


def _pairs(keys: Mapping[str, object]) -> list[str]:
    return [
        f"{key} = {_value(value)}"
        for key, value in keys.items()
        if value or (key == "from_hz" and value is not None)
    ]


def _lines(draft: Draft) -> Iterator[str]:
    yield from _pairs({"format": 1, **draft.head})
    for function in UNITS:
        ranges = [each.used for each in draft.entries if each.function == function]
        if ranges:
            yield f"\n[functions.{function}.{draft.variant}]"
            yield from _pairs(draft.about if function == FUNCTION else {"k": draft.about.get("k")})
            yield "ranges = ["
            yield from (f"    {{ {', '.join(_pairs(structs.asdict(each)))} }}," for each in ranges)
            yield "]"


def write(draft: Draft, path: Path) -> None:
    """Create the file, and its folder. A file that would not load is never written."""
    text = "\n".join(_lines(draft)) + "\n"
    parse_spec(text, "the new spec")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot create the folder {path.parent}: {error.strerror}") from None
    write_new(path, text)
