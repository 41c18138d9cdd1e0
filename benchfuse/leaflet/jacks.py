"""Which jack each current range of a leaflet uses."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from msgspec import structs

from ..errors import InputError, unknown
from ..functions import FUNCTIONS
from ..quantities import spelt
from ..spec.model import USUAL_TIMING, Jack
from ..spec.names import model_key
from .lines import LeafletRange

_TIMED_ABOVE, _SECONDS, _REST = USUAL_TIMING
_RATED = (
    "each jack is taken to carry its largest range, and a meter's to have a strict time limit; "
    "put its own fuse and limit into `jacks` in the file"
)
_UNKNOWN = (
    "no jack is known, so a sweep takes a meter's large ranges to have jacks of their own with a "
    "strict time limit, and a calibrator to use AUX; to name them, give a column `jack`"
)


def _in(entry: LeafletRange, jack: str, *notes: str) -> LeafletRange:
    return replace(entry, used=structs.replace(entry.used, jack=jack), notes=entry.notes + notes)


def _among(entry: LeafletRange, jacks: Sequence[Jack]) -> LeafletRange:
    """The jack that it names, or the smallest that carries it. A 20 A range may have 10 A."""
    if named := entry.used.jack:
        for jack in jacks:
            if model_key(jack.name) == model_key(named):
                return _in(entry, jack.name)
        raise unknown("jack", named, (each.name for each in jacks))
    rising = sorted(jacks, key=lambda each: each.amps)
    amps = min(entry.used.range, entry.used.full_scale)
    jack = next((each for each in rising if each.amps >= amps), rising[-1])
    held = f"{entry.name} is used only up to the {spelt(jack.amps, 'A')} of the jack {jack.name}"
    return _in(entry, jack.name, *[held] * (jack.amps < amps))


def _placed(entry: LeafletRange, known: Sequence[Jack], stated: bool) -> LeafletRange:
    if known:
        return _among(entry, known)
    if stated:
        if not entry.used.jack:
            raise InputError(f"{entry.name} has no jack; name one for every current range or none")
        return _in(entry, entry.used.jack, _RATED)
    return _in(entry, "", _UNKNOWN)


def _made(name: str, amps: Decimal, source: bool) -> Jack:
    if source or amps <= _TIMED_ABOVE:
        return Jack(name, amps)
    return Jack(name, amps, _TIMED_ABOVE, _SECONDS, _REST)


def with_jacks(
    entries: Sequence[LeafletRange], known: tuple[Jack, ...], source: bool
) -> tuple[list[LeafletRange], tuple[Jack, ...]]:
    """The ranges, each of current with its jack; and the jacks, or those that the ranges name."""
    stated = any(each.used.jack for each in entries)
    placed = [
        _placed(each, known, stated) if FUNCTIONS[each.function].unit == "A" else each
        for each in entries
    ]
    ratings: dict[str, Decimal] = {}
    for used in sorted((each.used for each in placed), key=lambda each: each.range):
        if used.jack:
            ratings[used.jack] = used.range
    return placed, known or tuple(_made(name, amps, source) for name, amps in ratings.items())
