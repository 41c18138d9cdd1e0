"""The spec database."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import groupby

from ...functions import DCV
from ...quantities import plain, prefixed, spelt
from ...rounding import NOTHING
from ...spec import Range, Spec
from ...spec.model import Jack
from ...units import FUNCTIONS, takes_prefix
from .blocks import Block, Heading, Table


def basis(spec: Spec) -> str:
    """What its figures rest on. The word that warns is in capitals."""
    found = dict.fromkeys(each.basis or spec.basis for each in spec.ranges)
    return ", ".join(found).replace("unconfirmed", "UNCONFIRMED")


def coverage(spec: Spec) -> str:
    return f"k = {spec.k:g}" if spec.k else "limit"


def accuracy(used: Range, floor: str) -> str:
    """The terms of a range. `floor` spells that term."""
    terms = {
        f"{plain(used.percent)} %": used.percent,
        f"{plain(used.ppm)} ppm": used.ppm,
        f"{plain(used.range_percent)} % of range": used.range_percent,
        f"{plain(used.range_ppm)} ppm of range": used.range_ppm,
        f"{plain(used.digits)} digits": used.digits,
        floor: used.floor,
    }
    return " + ".join(text for text, size in terms.items() if size)


def _terms(spec: Spec, used: Range) -> str:
    """Data sheets give every floor of DC volts in µV."""
    microvolts = f"{plain(used.floor.scaleb(6))} µV"
    return accuracy(used, microvolts if spec.function == DCV else prefixed(used.floor, spec.unit))


def _extra(spec: Spec, used: Range) -> Iterator[str]:
    above = spec.spelt(used.above)
    if used.excess_ppm:
        yield f"plus {plain(used.excess_ppm)} ppm of the part above {above}"
    if used.square_ppm:
        yield f"plus {plain(used.square_ppm)} ppm × (reading/range)² above {above}"
    if used.source_ohms:
        yield f"source resistance {plain(used.source_ohms)} ohm"


def band(used: Range) -> str:
    if used.from_hz is None or used.to_hz is None:
        return "no band, so never used"
    return f"{spelt(used.from_hz, 'Hz')} to {spelt(used.to_hz, 'Hz')}"


def bands(spec: Spec, name: Decimal) -> str:
    """Where a range has figures, for one who asked elsewhere. Bands that meet are joined."""
    spans: list[list[Decimal]] = []
    for each in spec.ranges:
        if each.range == name and each.from_hz is not None and each.to_hz is not None:
            if spans and each.from_hz <= spans[-1][1]:
                spans[-1][1] = max(spans[-1][1], each.to_hz)
            else:
                spans.append([each.from_hz, each.to_hz])
    if not spans:
        return "it has no band, so give it `from_hz` and `to_hz` in your spec file"
    ends = (f"from {spelt(low, 'Hz')} to {spelt(high, 'Hz')}" for low, high in spans)
    return f"it has figures {' and '.join(ends)}"


def jack_line(jack: Jack) -> str:
    line = f"Jack {jack.name}: up to {spelt(jack.amps, 'A')}"
    if jack.timed_above is not None:
        line += f"; above {spelt(jack.timed_above, 'A')} for {jack.seconds:g} s"
        line += f", then {jack.rest:g} s of rest" if jack.rest else ""
    if jack.warm_above is not None:
        line += f"; that time needs a rest after use above {spelt(jack.warm_above, 'A')}"
    return f"{line}."


def listing(models: Iterable[Sequence[Spec]]) -> Iterator[Block]:
    rows: list[list[str] | str] = []
    for spec, *_ in models:
        maker, top = spec.maker.partition("/")[0], spec.spelt(spec.ranges[-1].range)
        rows.append([spec.model, maker, spec.kind, spec.driver, top, basis(spec)])
        if spec.others:
            jacks = ", ".join(each.name for each in spec.jacks)
            others = ", ".join(each.function for each in spec.others)
            rows.append(f"also {others}; jacks {jacks}" if jacks else f"also {others}")
    yield Table(["Model", "Maker", "Kind", "Driver", "DC up to", "Basis"], rows, "<<<<>")


def _basis_of(spec: Spec, used: Range) -> str:
    return "UNCONFIRMED" if spec.unconfirmed(used) else used.basis or spec.basis


def jack_and_dial(used: Range) -> Iterator[str]:
    if used.jack:
        yield f"jack {used.jack}"
    if used.dial:
        yield f"dial at {used.dial}"


def _remarks(spec: Spec, used: Range) -> Iterator[str]:
    yield from _extra(spec, used)
    yield from jack_and_dial(used)
    if used.amps_per_volt:
        yield f"plus {spelt(used.amps_per_volt, 'A')} for each volt across the load"
    if used.test_amps:
        least = "from " if spec.kind == "source" else ""
        yield f"test current {least}{spelt(used.test_amps, 'A')}"


def _direct(spec: Spec) -> Table:
    size = partial(prefixed, unit=spec.unit) if takes_prefix(spec.unit) else plain
    rows: list[list[str] | str] = []
    for used in spec.ranges:
        sizes = [size(used.range), size(used.full_scale), size(used.lsd) if used.lsd else NOTHING]
        rows.append([*sizes, _terms(spec, used), _basis_of(spec, used)])
        rows += filter(None, ["; ".join(_remarks(spec, used))])
    name = "Range" if takes_prefix(spec.unit) else f"Range, {spec.unit}"
    return Table([name, "Full scale", "LSD", "± (of reading + ...)", "Basis"], rows, ">>>")


def _alternating(spec: Spec) -> Table:
    """A row for each band, and under them what holds for their range."""
    rows: list[list[str] | str] = []
    for name, group in groupby(spec.ranges, key=lambda each: each.range):
        remarks: list[str] = []
        for place, used in enumerate(group):
            label = "" if place else prefixed(name, spec.unit)
            least = spec.least_on(used)
            start = prefixed(least, spec.unit) if least else NOTHING
            rows.append([label, band(used), start, _terms(spec, used), _basis_of(spec, used)])
            remarks.append(f"full scale {prefixed(used.full_scale, spec.unit)}")
            if used.lsd:
                remarks.append(f"LSD {prefixed(used.lsd, spec.unit)}")
            remarks += _remarks(spec, used)
        rows.append("; ".join(dict.fromkeys(remarks)))
    return Table(["Range", "Band", "From", "± (of reading + ...)", "Basis"], rows, "><>")


def _two_wires(spec: Spec) -> Iterator[str]:
    if spec.two_wire_ohms:
        yield f"With two wires, add {spec.spelt(spec.two_wire_ohms)}."
    if spec.two_wire_volts:
        yield f"With two wires, add {prefixed(spec.two_wire_volts, 'V')} over the test current."


def sheet(spec: Spec) -> Iterator[Block]:
    """One variant of one function."""
    maker = "" if spec.model.startswith(spec.maker) else spec.maker
    function = FUNCTIONS[spec.function]
    yield Heading(f"{maker} {spec.model}: {function.title}, {spec.variant}".strip())
    yield _alternating(spec) if function.alternating else _direct(spec)
    for name in spec.unspecified:
        yield f"It also has a {spec.spelt(name)} range, for which no figures are known here."
    if spec.four_wire:
        yield "It can use four wires."
    yield from _two_wires(spec)
    conditions = f" Conditions: {spec.conditions}." if spec.conditions else ""
    yield f"Coverage: {coverage(spec)}.{conditions}"
    yield f"Source: {spec.source or 'not stated'}."


def sheets(model: Spec, specs: Iterable[Spec]) -> Iterator[Block]:
    """These specs of a model, each once; then its jacks and its other names."""
    for spec in {(each.function, each.variant): each for each in specs}.values():
        yield from sheet(spec)
    if model.jacks:
        yield Heading("Jacks for current")
        yield from map(jack_line, model.jacks)
    if model.aliases:
        yield f"Also called {', '.join(model.aliases)}."


def mpe(spec: Spec, reading: Decimal, used: Range) -> Iterator[Block]:
    value = spec.spelt(reading) if takes_prefix(spec.unit) else f"{reading:f} {spec.unit}"
    where = f"the {spec.model}'s {spec.spelt(used.range)} range"
    if spec.frequency is not None:
        where += f" at {spelt(spec.frequency, 'Hz')}, in the band {band(used)}"
    yield f"{value} ± {spec.spelt(used.mpe(reading))} on {where}"
    terms = ", ".join([_terms(spec, used), *_extra(spec, used)])
    yield f"MPE = {terms} ({spec.variant}; {coverage(spec)})"
    yield from _two_wires(spec)
