"""The spec database."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from ...quantities import plain, volts
from ...rounding import NOTHING
from ...spec import Range, Spec
from .blocks import Block, Heading, Table


def basis(spec: Spec) -> str:
    """What its figures rest on. The word that warns is in capitals."""
    found = dict.fromkeys(each.basis or spec.basis for each in spec.ranges)
    return ", ".join(found).replace("unconfirmed", "UNCONFIRMED")


def coverage(spec: Spec) -> str:
    return f"k = {spec.k:g}" if spec.k else "limit"


def accuracy(used: Range, floor: str = "") -> str:
    """The terms of a range. `floor` spells that term, if not in µV."""
    terms = {
        f"{plain(used.percent)} %": used.percent,
        f"{plain(used.ppm)} ppm": used.ppm,
        f"{plain(used.range_percent)} % of range": used.range_percent,
        f"{plain(used.range_ppm)} ppm of range": used.range_ppm,
        f"{plain(used.digits)} digits": used.digits,
        floor or f"{plain(used.floor.scaleb(6))} µV": used.floor,
    }
    return " + ".join(text for text, size in terms.items() if size)


def _extra(used: Range) -> Iterator[str]:
    if used.excess_ppm:
        yield f"plus {plain(used.excess_ppm)} ppm of the part above {volts(used.above)}"
    if used.square_ppm:
        yield f"plus {plain(used.square_ppm)} ppm × (reading/range)² above {volts(used.above)}"
    if used.source_ohms:
        yield f"source resistance {plain(used.source_ohms)} ohm"


def listing(models: Iterable[Sequence[Spec]]) -> Iterator[Block]:
    rows = [
        [
            spec.model,
            spec.maker.partition("/")[0],
            spec.kind,
            spec.driver,
            volts(spec.ranges[-1].range),
            basis(spec),
        ]
        for spec, *_ in models
    ]
    yield Table(["Model", "Maker", "Kind", "Driver", "Up to", "Basis"], rows, "<<<<>")


def sheet(spec: Spec) -> Iterator[Block]:
    """One variant of one model."""
    maker = "" if spec.model.startswith(spec.maker) else spec.maker
    yield Heading(f"{maker} {spec.model}: DC volts, {spec.variant}".strip())
    rows: list[list[str] | str] = []
    for used in spec.ranges:
        lsd = plain(used.lsd) if used.lsd else NOTHING
        doubt = "UNCONFIRMED" if spec.unconfirmed(used) else used.basis or spec.basis
        rows += [
            [plain(used.range), plain(used.full_scale), lsd, accuracy(used), doubt],
            *_extra(used),
        ]
    yield Table(["Range, V", "Full scale", "LSD", "± (of reading + ...)", "Basis"], rows, ">>>")
    for name in spec.unspecified:
        yield f"It also has a {volts(name)} range, for which no figures are known here."
    yield f"Coverage: {coverage(spec)}." + f" Conditions: {spec.conditions}." * bool(
        spec.conditions
    )
    yield f"Source: {spec.source or 'not stated'}."
    if spec.aliases:
        yield f"Also called {', '.join(spec.aliases)}."


def mpe(spec: Spec, reading: Decimal, used: Range) -> Iterator[Block]:
    size = used.mpe(reading)
    yield f"{reading:f} V ± {volts(size)} on the {spec.model}'s {volts(used.range)} range"
    yield f"MPE = {', '.join([accuracy(used), *_extra(used)])} ({spec.variant}; {coverage(spec)})"
