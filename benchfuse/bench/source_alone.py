"""The calibrator of a bench file, for standby: no slip in any other key or file may hide it."""

import contextlib
import re
from itertools import combinations
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from ..cautions import Caution
from ..errors import InputError
from ..files.text import TOML_LIMIT, open_file, read_text
from ..files.toml import convert, parse_toml
from ..spec import Catalogue, Spec
from ..spec.catalogue import without_figures
from .config import InstrumentEntry, Station
from .plugins import USUAL_SOURCE_DRIVER, make_driver

_SOURCE = re.compile(r"(?ms)^[ \t]*\[+ *source *\][^\n]*\n(.*?)(?=^[ \t]*\[|\Z)")
_HEADING = re.compile(r"(?m)^[ \t]*\[")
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
    try:
        return parse_toml(text, str(path), dict[str, Any])
    except InputError:
        table = _keys(_HEADING.split(text, 1)[0])
        if section := _SOURCE.search(text):
            table["source"] = _keys(section[1])
        if "source" not in table:
            raise
        return table


def _entry(keys: dict[str, Any]) -> InstrumentEntry:
    """Without the keys that cannot be used."""
    usable: dict[str, Any] = {"model": "calibrator"}
    for key, value in keys.items():
        with contextlib.suppress(InputError):
            convert(usable | {key: value}, "", InstrumentEntry)
            usable[key] = value
    return convert(usable, "", InstrumentEntry)


def _spec(entry: InstrumentEntry, folders: list[Path | None]) -> Spec | None:
    for variant in (entry.variant, None):
        with contextlib.suppress(InputError, OSError):
            spec = Catalogue(folders, missing_ok=True, broken_ok=True).find(entry.model, variant)
            return spec if spec.kind == "source" else None
    return None


def _station(entry: InstrumentEntry, spec: Spec) -> Station:
    station = Station.of(entry.name.strip() or "calibrator", entry, spec)
    make_driver(station)
    return station


def _usable(entry: InstrumentEntry, spec: Spec) -> Station:
    """With as few keys left out as it takes. On GPIB, another adapter is another instrument."""
    on_gpib = "gpib" in (entry.address or "").lower() and bool((entry.adapter or "").strip())
    spare: dict[str, Any] = {"options": {}, "driver": None} | ({} if on_gpib else {"adapter": None})
    for count in range(len(spare) + 1):
        for keys in combinations(spare, count):
            with contextlib.suppress(InputError):
                return _station(replace(entry, **{key: spare[key] for key in keys}), spec)
    return _station(entry, spec)


def read_source(path: Path, specs: Path | None = None) -> tuple[Station, list[Caution]]:
    """The calibrator, and a caution for whatever had to be guessed or left out to reach it."""
    table = _table(path)
    keys = table.get("source")
    if not isinstance(keys := keys[0] if keys and isinstance(keys, list) else keys, dict):
        raise InputError(f"{path} has no [source], so there is no output to switch off")
    entry = _entry({"visa_library": table.get("visa_library")} | keys)
    folder = path.parent / own if isinstance(own := table.get("specs"), str) else None
    spec = _spec(entry, [folder, specs])
    try:
        station = _usable(entry, spec or without_figures(entry.model, USUAL_SOURCE_DRIVER))
    except InputError as error:
        raise InputError(f"{path}: [source]: {error}") from None
    cautions = [
        Caution("unusable-key", key=key)
        for key, value in keys.items()
        if getattr(station.entry, key, None) != value
    ]
    if spec is None and station.entry.driver is None:
        cautions.append(Caution("unknown-calibrator", model=entry.model))
    return station, cautions
