"""The corrections that `fit` has learnt."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from ...functions import Measurand
from ...quantities import plain, spelt
from ...rounding import NOTHING, counted, span
from ...spec import Spec
from ...spec.corrections import Corrections, RangeFit
from ...units import FUNCTIONS, PREFIXES, UNITS
from .blocks import Block, Heading, Table


def _narrowing(fit: RangeFit, spec: Spec, corrections: Corrections) -> Decimal:
    reading, least, most = fit.knots[3 * len(fit.knots) // 4]
    half_width = (most - least) / 2 + abs(reading) * corrections.drift_ppm.scaleb(-6)
    sheet = spec.at(fit.measurand, two_wire=fit.wires == 2).named(fit.range)
    return sheet.mpe(reading) / half_width


def answer(corrections: Corrections, specs: Mapping[str, Spec]) -> Iterator[str]:
    """How much they help, and who is out of spec."""
    every = [(fit, specs[each.name]) for each in corrections.meters for fit in each.ranges]
    factors = (_narrowing(fit, spec, corrections) for fit, spec in every if fit.knots)
    if gains := sorted(each for each in factors if each > 1):
        by = " to ".join(dict.fromkeys(f"{gains[end]:.1f}" for end in (0, -1)))
        swept = counted(len(every), "range")
        yield f"The corrections narrow the intervals on {len(gains)} of {swept}, by {by} times."
    else:
        yield "The corrections are no narrower than the data sheets."
    for meter in corrections.meters:
        for function, how in meter.disproved.items():
            yield (
                f"{meter.name} is out of spec: {how}. With these corrections its data sheet for "
                f"{FUNCTIONS[function].title} is not used, so where they do not reach it has "
                "no vote."
            )


def _cells(fit: RangeFit, narrowing: Decimal) -> list[str]:
    unit = UNITS[fit.measurand.unit]
    power, small = unit.power_for(fit.range), unit.power_for(fit.range / 1000, min(PREFIXES))
    ends = " to ".join(plain(fit.knots[end][0].scaleb(-power)) for end in (0, -1))
    offset = [each * 10.0**-small for each in fit.offset or ()]
    return [
        f"{ends} {PREFIXES[power]}{unit.symbol}" if unit.takes_prefix else ends,
        span(1e6 * fit.gain[0], 1e6 * fit.gain[1], 1) if fit.gain else NOTHING,
        f"{span(offset[0], offset[1], 1)} {PREFIXES[small]}{unit.symbol}" if offset else NOTHING,
        f"{narrowing:.1f}×" if narrowing > 1 else "no",
    ]


def _table(corrections: Corrections, specs: Mapping[str, Spec], of: Measurand) -> Table:
    rows: list[list[str] | str] = []
    for meter in corrections.meters:
        for fit in (each for each in meter.ranges if each.measurand == of):
            used = spelt(fit.range, of.unit) + (f", {fit.wires}-wire" if fit.wires else "")
            if fit.knots:
                narrowing = _narrowing(fit, specs[meter.name], corrections)
                rows.append([meter.name, used, *_cells(fit, narrowing)])
            else:
                instead = "no interval" if of.function in meter.disproved else "data sheet kept"
                rows += [[meter.name, used, *[NOTHING] * 4], f"{instead}: {fit.reason}"]
    spans = "Span" if UNITS[of.unit].takes_prefix else f"Span, {of.unit}"
    return Table(["Meter", "Range", spans, "Gain, ppm", "Offset", "Narrower"], rows, "<><<<>")


def by_range(corrections: Corrections, specs: Mapping[str, Spec]) -> Iterator[Block]:
    fitted = {fit.measurand for meter in corrections.meters for fit in meter.ranges}
    for of in sorted(fitted, key=lambda each: each.order):
        yield Heading(of.heading)
        yield _table(corrections, specs, of)
    yield (
        "True value = reading × (1 + gain) + offset. Narrower is the data sheet's interval over "
        "the corrected one, three quarters up the span."
    )
    yield (
        f"Valid from {corrections.date} to {corrections.expires}, "
        f"with a drift allowance of {plain(corrections.drift_ppm)} ppm."
    )
