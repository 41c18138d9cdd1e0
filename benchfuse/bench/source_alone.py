"""The calibrator of a bench file, for standby: no slip in any other key or file may hide it."""

import contextlib
import re
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from ..documents import TOML_LIMIT, convert, open_file, parse_toml, read_text
from ..errors import InputError
from ..spec import Catalogue, Spec
from ..spec.catalogue import without_figures
from .config import Entry, Station
from .plugins import make_driver

_SOURCE = re.compile(r"(?ms)^[ \t]*\[ *source *\][^\n]*\n(.*?)(?=^[ \t]*\[|\Z)")
_HEADING = re.compile(r"(?m)^[ \t]*\[")
_USUAL_DRIVER = "fluke55xx"
_MOST_LINES = 200


def _keys(text: str) -> dict[str, Any]:
    """What can be understood of a part of a file, line by line."""
    found: dict[str, Any] = {}
    lines = [each for each in text.splitlines() if "=" in each and each.lstrip()[0] != "#"]
    for line in lines[:_MOST_LINES]:
        with contextlib.suppress(InputError):
            found = parse_toml(line, "", dict[str, Any]) | found
    return found


def _table(path: Path) -> dict[str, Any]:
    try:
        text = read_text(path)
    except InputError:
        with open_file(path) as file:
            text = file.read(TOML_LIMIT).decode("utf-8-sig", "replace")
    with contextlib.suppress(InputError):
        return parse_toml(text, str(path), dict[str, Any])
    table = _keys(_HEADING.split(text, 1)[0])
    if section := _SOURCE.search(text):
        table["source"] = _keys(section[1])
    return table


def _entry(keys: dict[str, Any]) -> Entry:
    """Without the keys that cannot be used."""
    usable: dict[str, Any] = {"model": "calibrator"}
    for key, value in keys.items():
        with contextlib.suppress(InputError):
            convert(usable | {key: value}, "", Entry)
            usable[key] = value
    return convert(usable, "", Entry)


def _spec(entry: Entry, folders: list[Path | None]) -> Spec | None:
    for variant in (entry.variant, None):
        with contextlib.suppress(InputError, OSError):
            spec = Catalogue(folders, missing_ok=True, broken_ok=True).find(entry.model, variant)
            return spec if spec.kind == "source" else None
    return None


def read_source(path: Path, specs: Path | None = None) -> tuple[Station, list[str]]:
    """The calibrator, and a warning for whatever had to be guessed or left out to reach it."""
    table = _table(path)
    if not isinstance(keys := table.get("source"), dict):
        raise InputError(f"{path} has no [source], so there is no output to switch off")
    entry = _entry({"visa_library": table.get("visa_library")} | keys)
    warnings = [
        f"`{key}` of [source] cannot be used, and is passed over"
        for key, value in keys.items()
        if getattr(entry, key, None) != value
    ]
    folder = path.parent / own if isinstance(own := table.get("specs"), str) else None
    if (spec := _spec(entry, [folder, specs])) is None:
        spec = without_figures(entry.model, _USUAL_DRIVER)
        if entry.driver is None:
            warnings.append(f"{entry.model!r} is no known calibrator; it is taken for a Fluke 55xx")
    try:
        station = Station.of(entry.name.strip() or "calibrator", entry, spec)
    except InputError as error:
        raise InputError(f"{path}: [source]: {error}") from None
    try:
        make_driver(station)
    except InputError as error:
        if entry.options:
            warnings.append(f"{error}, so they are passed over")
            station = Station.of(station.name, replace(entry, options={}), spec)
        make_driver(station)
    return station, warnings
