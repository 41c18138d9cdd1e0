"""A new spec, laid out to be checked against its leaflet."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, Context
from pathlib import Path

from ...rounding import NOTHING
from ...spec.amounts import TITLES, UNITS, prefixed
from ...spec.leaflet import Entry
from .blocks import Block, Heading, Table
from .specs import accuracy

_ROUNDED_UP = Context(prec=5, rounding=ROUND_CEILING)


def _rows(entry: Entry) -> Iterator[list[str] | str]:
    used, unit = entry.used, UNITS[entry.function]
    yield [
        prefixed(used.range, unit),
        prefixed(used.full_scale, unit),
        prefixed(used.lsd, unit) if used.lsd else NOTHING,
        accuracy(used, prefixed(used.floor, unit)),
        prefixed(_ROUNDED_UP.plus(used.mpe(used.full_scale)), unit),
    ]
    if used.from_hz is not None and used.to_hz is not None:
        yield f"{prefixed(used.from_hz, 'Hz')} to {prefixed(used.to_hz, 'Hz')}"


def check(model: str, entries: Sequence[Entry]) -> Iterator[Block]:
    """Each range as it was understood, with the MPE at its top."""
    headings = ["Range", "Top", "LSD", "± (of reading + ...)", "MPE at the top"]
    for function in dict.fromkeys(each.function for each in entries):
        yield Heading(f"{model}: {TITLES[function]}")
        rows = [row for each in entries if each.function == function for row in _rows(each)]
        yield Table(headings, rows, ">>><>")


def written(path: Path, entries: Sequence[Entry], folder: Path | None) -> Iterator[Block]:
    yield f"Wrote {path}"
    yield "Check each MPE and each top against the leaflet. To change one, edit that file."
    if any(each.function != "dcv" for each in entries):
        yield "Only DC volts is used today. The other functions are kept in the file."
    if folder:
        yield "Name its folder with --specs, or with `specs` in the bench file."
