"""What `check` saw on the displays that a camera watches."""

from collections.abc import Iterator, Sequence

from ...camera.address import masked
from ...runs.check import InstrumentCheck
from ..data.records import Record
from ..text.blocks import Block, Table


def displays(found: Sequence[InstrumentCheck]) -> Iterator[Block]:
    watched = [each for each in found if each.station.camera]
    rows = [
        [e.station.name, e.shown or "not read", masked(e.station.camera or "")] for e in watched
    ]
    if rows:
        yield Table(["Display", "Shows", "Camera"], rows, "<>")
    if open_units := [each.station.name for each in watched if each.shown and not each.reading]:
        yield (
            f"Digits alone do not tell mV from V on {', '.join(open_units)}. "
            "A run settles that from the dial or the other meters."
        )


def displays_record(found: Sequence[InstrumentCheck]) -> Record:
    """Empty for a bench without a camera."""
    shown = {each.station.name: each.shown or None for each in found if each.station.watched}
    return {"displays": shown} if shown else {}
