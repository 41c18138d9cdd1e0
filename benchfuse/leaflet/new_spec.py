"""A new spec file, or new functions for one: where they go, and their text."""

import os
import re
from collections.abc import Iterator
from importlib.metadata import entry_points
from pathlib import Path

from msgspec import structs

from ..errors import InputError, unknown
from ..files.toml import toml_string
from ..files.writing import write_new
from ..spec.catalogue import Catalogue, parse_spec, spec_files, user_folder
from ..spec.model import Spec
from ..spec.names import model_key
from ..spec.writing import filled_keys, keys_of
from .drafts import Draft, DraftOptions, Section, draft
from .lines import LeafletRange

_LONGEST_NAME = 60
_HEAD = ("model", "maker", "kind", "driver", "aliases", "dial", "overload", "input_ohms")
"""What a known model keeps when its figures are replaced."""
_CALIBRATOR_DRIVER = "fluke55xx"
"""That of `--calibrator` when no driver is named."""


def _destination(model: str, folder: Path, catalogue: Catalogue, extend: bool) -> Path:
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


def _head(model: str, known: Spec | None, options: DraftOptions) -> dict[str, object]:
    head: dict[str, object] = keys_of(known, *_HEAD) if known else {"model": model}
    if options.keep and not known:
        raise InputError(f"there is no spec of the {model} to keep; leave out --keep")
    if options.driver:
        drivers = {"keyboard", *entry_points(group="benchfuse.drivers").names}
        if options.driver not in drivers:
            raise unknown("driver", options.driver, sorted(drivers))
        head["driver"] = options.driver
    if options.calibrator or options.driver == _CALIBRATOR_DRIVER:
        head["kind"] = "source"
        head.setdefault("driver", _CALIBRATOR_DRIVER)
    return head | {"dial": True} if options.dial else head


def _table(section: Section) -> Iterator[str]:
    bare = re.fullmatch(r"[A-Za-z0-9_-]+", section.variant)
    name = section.variant if bare else toml_string(section.variant)
    yield f"\n[functions.{section.function}.{name}]"
    ranges = tuple(each.used for each in section.entries)
    yield from filled_keys({**section.about, "ranges": ranges})


def _create(draft: Draft, path: Path) -> None:
    """Create the file, and its folder. A file that would not load is never written."""
    lines = filled_keys({"format": 1, **draft.head, "jacks": draft.jacks})
    lines += (line for each in draft.sections for line in _table(each))
    text = "\n".join(lines) + "\n"
    parse_spec(text, "the new spec")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot create the folder {path.parent}: {error.strerror}") from None
    write_new(path, text)


def _extend(draft: Draft, path: Path) -> None:
    """Add the new functions and jacks at the end of a file, whose own text stays as it is.

    tomlkit would write the whole file anew, and mix two kinds of line ending in it.
    """
    lines = [line for each in draft.given for line in _table(each)]
    for jack in draft.new_jacks:
        lines += ["\n[[jacks]]", *filled_keys(structs.asdict(jack))]
    try:
        before = path.read_bytes().decode("utf-8-sig")
        text = ("" if before.endswith("\n") else "\n") + "\n".join(lines) + "\n"
        parse_spec(before + text, f"{path}, with the new ranges")
        with path.open("a", encoding="utf-8", newline="\r\n" if "\r\n" in before else "\n") as file:
            file.write(text)
    except UnicodeDecodeError:
        raise InputError(f"{path} can be added to only if it is saved as UTF-8") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


class NewSpec:
    """A model and its file. Whatever can be refused before any range is typed, is."""

    def __init__(self, model: str, folder: Path | None, options: DraftOptions) -> None:
        catalogue = Catalogue([folder], missing_ok=True)
        self._options = options
        self._variants = catalogue.variants(model) if model in catalogue else ()
        known = self._variants[0] if self._variants else None
        self.model = known.model if known else model.strip()
        self.path = _destination(self.model, folder or user_folder(), catalogue, options.keep)
        self._head = _head(self.model, known, options)
        self.written = known.functions if known and self.path.exists() else {}
        """The functions in the owner's file, if there is one. It is only added to."""
        if known and self.written and self._head != keys_of(known, *_HEAD):
            raise InputError(
                f"{self.path} is never overwritten; edit it to change its driver, dial or kind"
            )

    def draft(self, entries: list[LeafletRange]) -> Draft:
        return draft(self._head, entries, self._variants, self._options)

    def write(self, made: Draft) -> None:
        (_extend if self.written else _create)(made, self.path)
