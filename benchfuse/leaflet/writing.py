"""A new spec file, or new functions for one: where they go, and their text."""

import os
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path

from msgspec import Struct, structs

from ..errors import InputError
from ..files.toml import toml_string
from ..files.writing import write_new
from ..quantities import plain
from ..spec.catalogue import Catalogue, parse_spec, spec_files
from ..spec.names import model_key
from .drafts import Draft, Section

_LONGEST_NAME = 60


def destination(model: str, folder: Path, catalogue: Catalogue, extend: bool = False) -> Path:
    """The file for a model. The folder may have one already only if that is to be extended."""
    if not (re.search(r"[^\W_]", model) and model.isprintable() and len(model) <= _LONGEST_NAME):
        raise InputError(f"a model's name has letters or digits, and at most {_LONGEST_NAME} signs")
    for other, (spec, *_) in spec_files(folder) if folder.is_dir() else ():
        if model_key(catalogue.find(spec.model).model) == model_key(model):
            if extend:
                return other
            raise InputError(
                f"{other} exists and is never overwritten; add functions to it with --keep, "
                "edit it, or remove it and start again"
            )
    stem = "-".join(re.findall(r"[^\W_]+", model.lower().replace("+", " plus ")))
    path = folder / f"{stem}.toml"
    if os.path.lexists(path):
        raise InputError(
            f"{path} exists and is never overwritten; edit it, or remove it and start again"
        )
    return path


def _value(value: object) -> str:
    if isinstance(value, str):
        return toml_string(value)
    if isinstance(value, Struct):
        return f"{{ {', '.join(_pairs(structs.asdict(value)))} }}"
    if isinstance(value, tuple):
        if isinstance(value[0], Struct):
            return "[\n" + "".join(f"    {_value(each)},\n" for each in value) + "]"
        return f"[{', '.join(map(_value, value))}]"
    return plain(value) if isinstance(value, Decimal) else str(value).lower()


def _pairs(keys: Mapping[str, object]) -> list[str]:
    return [
        f"{key} = {_value(value)}"
        for key, value in keys.items()
        if value or (key == "from_hz" and value is not None)
    ]


def _table(section: Section) -> Iterator[str]:
    bare = re.fullmatch(r"[A-Za-z0-9_-]+", section.variant)
    name = section.variant if bare else toml_string(section.variant)
    yield f"\n[functions.{section.function}.{name}]"
    yield from _pairs({**section.about, "ranges": tuple(each.used for each in section.entries)})


def write(draft: Draft, path: Path) -> None:
    """Create the file, and its folder. A file that would not load is never written."""
    lines = _pairs({"format": 1, **draft.head, "jacks": draft.jacks})
    lines += (line for each in draft.sections for line in _table(each))
    text = "\n".join(lines) + "\n"
    parse_spec(text, "the new spec")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot create the folder {path.parent}: {error.strerror}") from None
    write_new(path, text)


def extend(draft: Draft, path: Path) -> None:
    """Add the new functions and jacks at the end of a file, whose own text stays as it is."""
    lines = [line for each in draft.given for line in _table(each)]
    for jack in draft.new_jacks:
        lines += ["\n[[jacks]]", *_pairs(structs.asdict(jack))]
    try:
        before = path.read_bytes().decode("utf-8-sig")
        text = "\n" * (not before.endswith("\n")) + "\n".join(lines) + "\n"
        parse_spec(before + text, f"{path}, with the new ranges")
        with path.open("a", encoding="utf-8", newline="\r\n" if "\r\n" in before else "\n") as file:
            file.write(text)
    except UnicodeDecodeError:
        raise InputError(f"{path} can be added to only if it is saved as UTF-8") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
