"""The solutions of a linear model, and the corrections that are learnt with one."""

from collections.abc import Iterator, Mapping, Sequence

from ...functions import DC_VOLTS, FUNCTIONS, Measurand
from ...quantities import plain, spelt
from ...rounding import NOTHING, ends, figure, prefix, small, span, with_unit
from ...spec import Spec
from ...spec.corrections import Corrections, RangeFit
from ...tables import LinearTable
from ..data.linear import Level
from .blocks import Block, Heading, Table


def solutions(table: LinearTable, levels: Sequence[Level], digits: int) -> Iterator[Block]:
    for level, found in levels:
        if level is not None or len(levels) > 1:
            yield Heading(f"At {100 * level:g} % confidence" if level else "Within the full limits")
        words = (
            "are consistent" if found.consistent else "are NOT consistent: no values fit them all"
        )
        misfit = f" (misfit {figure(found.misfit)}; at most {figure(found.threshold)} is allowed)"
        yield f"The {len(table.y)} rows {words}{misfit * (found.misfit is not None)}."
        if found.consistent:
            spans = (found.unknowns | found.combinations).items()
            yield Table(
                ["Unknown", "Low", "High"], [[n, *ends(*s, digits)] for n, s in spans], "<>>"
            )
        else:
            rows = [[table.rows[row], small(excess)] for row, excess in found.at_fault.items()]
            yield Table(["Most at fault", "Beyond its limit by"], rows, "<>")


def _fit_row(fit: RangeFit, spec: Spec, corrections: Corrections) -> list[str]:
    reading, least, most = fit.knots[3 * len(fit.knots) // 4]
    half_width = (most - least) / 2 + abs(reading) * corrections.drift_ppm.scaleb(-6)
    sheet = spec.at(fit.measurand, two_wire=fit.wires == 2).named(fit.range)
    gain = sheet.mpe(reading) / half_width
    power, unit = prefix(fit.range, fit.measurand.unit) or (0, "")
    small_power, small_unit = prefix(fit.range / 1000, fit.measurand.unit) or (-3, "")
    offset = [each * 10.0**-small_power for each in fit.offset or ()]
    return [
        with_unit(" to ".join(plain(fit.knots[end][0].scaleb(-power)) for end in (0, -1)), unit),
        span(1e6 * fit.gain[0], 1e6 * fit.gain[1], 1) if fit.gain else NOTHING,
        with_unit(span(offset[0], offset[1], 1), small_unit) if offset else NOTHING,
        f"{gain:.1f}×" if gain > 1 else "no",
    ]


def _fit_table(corrections: Corrections, specs: Mapping[str, Spec], of: Measurand) -> Table:
    rows: list[list[str] | str] = []
    for meter in corrections.meters:
        for fit in (each for each in meter.ranges if each.measurand == of):
            cells = _fit_row(fit, specs[meter.name], corrections) if fit.knots else [NOTHING] * 4
            used = spelt(fit.range, of.unit) + f", {fit.wires}-wire" * bool(fit.wires)
            rows.append([meter.name, used, *cells])
            instead = "no interval" if of.function in meter.disproved else "data sheet kept"
            rows += [f"{instead}: {fit.reason}"] * (not fit.knots)
    spans, offsets = ("Span, V", "Offset, mV") if of.unit == "V" else ("Span", "Offset")
    return Table(["Meter", "Range", spans, "Gain, ppm", offsets, "Narrower"], rows, "<><<<>")


def fits(corrections: Corrections, specs: Mapping[str, Spec]) -> Iterator[Block]:
    fitted = {fit.measurand for meter in corrections.meters for fit in meter.ranges}
    for of in sorted(fitted, key=lambda each: each.order):
        yield from [Heading(of.heading)] * (fitted != {DC_VOLTS})
        yield _fit_table(corrections, specs, of)
    for meter in corrections.meters:
        for function, how in meter.disproved.items():
            which = f" for {FUNCTIONS[function].title}" * (fitted != {DC_VOLTS})
            yield (
                f"{meter.name} is out of spec: {how}. With these corrections its "
                f"data sheet{which} is not used, so where they do not reach it has no vote."
            )
    yield (
        "True value = reading × (1 + gain) + offset. Narrower is the data sheet's interval over "
        "the corrected one, three quarters up the span."
    )
    yield (
        f"Valid from {corrections.date} to {corrections.expires}, "
        f"with a drift allowance of {plain(corrections.drift_ppm)} ppm."
    )
