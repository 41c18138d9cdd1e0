"""A new spec, laid out to be checked against its leaflet."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, Context
from pathlib import Path

from ...leaflet.drafts import Draft
from ...leaflet.lines import LeafletRange
from ...quantities import prefixed
from ...rounding import NOTHING
from ...units import CURRENTS, FUNCTIONS
from .blocks import Block, Heading, Table
from .specs import accuracy, band, jack_and_dial, jack_line

_ROUNDED_UP = Context(prec=5, rounding=ROUND_CEILING)


def _rows(entry: LeafletRange) -> Iterator[list[str] | str]:
    used, unit = entry.used, entry.unit
    yield [
        prefixed(used.range, unit),
        prefixed(used.full_scale, unit),
        prefixed(used.lsd, unit) if used.lsd else NOTHING,
        accuracy(used, prefixed(used.floor, unit)),
        prefixed(_ROUNDED_UP.plus(used.mpe(used.full_scale)), unit),
    ]
    remarks = [band(used)] if FUNCTIONS[entry.function].alternating else []
    remarks += jack_and_dial(used)
    if remarks:
        yield "; ".join(remarks)


def check(model: str, draft: Draft) -> Iterator[Block]:
    """Each range as it was understood, with the MPE at its top; then what is kept."""
    headings = ["Range", "Top", "LSD", "± (of reading + ...)", "MPE at the top"]
    for section in draft.given:
        yield Heading(f"{model}: {FUNCTIONS[section.function].title}")
        yield Table(headings, [row for each in section.entries for row in _rows(each)], ">>><>")
    if any(each.function in CURRENTS for each in draft.given):
        yield from map(jack_line, draft.jacks)
    if kept := dict.fromkeys(FUNCTIONS[e.function].title for e in draft.sections if not e.given):
        yield f"It keeps its figures for {', '.join(kept)}."


def written(path: Path, folder: Path | None, added: bool) -> Iterator[Block]:
    yield f"{'Added to' if added else 'Wrote'} {path}"
    yield "Check each MPE and each top against the leaflet. To change one, edit that file."
    if folder:
        yield "Name its folder with --specs, or with `specs` in the bench file."
