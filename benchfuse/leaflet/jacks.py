"""Which jack each current range of a leaflet uses."""

from collections.abc import Sequence
from decimal import Decimal

from ..cautions import Caution
from ..errors import InputError, unknown
from ..quantities import spelt
from ..spec.model import USUAL_TIMING, Jack
from ..spec.names import model_key
from ..units import CURRENTS
from .lines import LeafletRange

_TIMED_ABOVE, _SECONDS, _REST = USUAL_TIMING


def _among(entry: LeafletRange, jacks: Sequence[Jack]) -> LeafletRange:
    """The jack that it names, or the smallest that carries it. A 20 A range may have 10 A."""
    if named := entry.used.jack:
        for jack in jacks:
            if model_key(jack.name) == model_key(named):
                return entry.changed(jack=jack.name)
        raise unknown("jack", named, (each.name for each in jacks))
    rising = sorted(jacks, key=lambda each: each.amps)
    amps = min(entry.used.range, entry.used.full_scale)
    jack = next((each for each in rising if each.amps >= amps), rising[-1])
    if jack.amps >= amps:
        return entry.changed(jack=jack.name)
    most = spelt(jack.amps, "A")
    held = Caution("range-beyond-jack", range=entry.name, jack=jack.name, most=most)
    return entry.changed(held, jack=jack.name)


def _placed(entry: LeafletRange, known: Sequence[Jack], stated: bool) -> LeafletRange:
    if known:
        return _among(entry, known)
    if stated:
        if not entry.used.jack:
            raise InputError(f"{entry.name} has no jack; name one for every current range or none")
        return entry.changed(Caution("assumed-jack-ratings"))
    return entry.changed(Caution("unknown-jacks"))


def _made(name: str, amps: Decimal, source: bool) -> Jack:
    if source or amps <= _TIMED_ABOVE:
        return Jack(name, amps)
    return Jack(name, amps, timed_above=_TIMED_ABOVE, seconds=_SECONDS, rest=_REST)


def with_jacks(
    entries: Sequence[LeafletRange], known: tuple[Jack, ...], source: bool
) -> tuple[list[LeafletRange], tuple[Jack, ...]]:
    """The ranges, each of current with its jack; and the jacks, or those that the ranges name."""
    stated = any(each.used.jack for each in entries)
    placed = [
        _placed(each, known, stated) if each.function in CURRENTS else each for each in entries
    ]
    ratings: dict[str, Decimal] = {}
    for used in sorted((each.used for each in placed), key=lambda each: each.range):
        if used.jack:
            ratings[used.jack] = used.range
    return placed, known or tuple(_made(name, amps, source) for name, amps in ratings.items())
