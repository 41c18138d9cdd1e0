"""The solutions of a linear model, and the corrections that are learnt with one."""

from collections.abc import Iterator, Mapping, Sequence

from ...quantities import plain, volts
from ...rounding import NOTHING, ends, figure, small, span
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
    gain = spec.named(fit.range).mpe(reading) / half_width
    return [
        f"{plain(fit.knots[0][0])} to {plain(fit.knots[-1][0])}",
        span(1e6 * fit.gain[0], 1e6 * fit.gain[1], 1) if fit.gain else NOTHING,
        span(1e3 * fit.offset[0], 1e3 * fit.offset[1], 1) if fit.offset else NOTHING,
        f"{gain:.1f}×" if gain > 1 else "no",
    ]


def fits(corrections: Corrections, specs: Mapping[str, Spec]) -> Iterator[Block]:
    rows: list[list[str] | str] = []
    for meter in corrections.meters:
        for fit in meter.ranges:
            cells = _fit_row(fit, specs[meter.name], corrections) if fit.knots else [NOTHING] * 4
            rows.append([meter.name, volts(fit.range), *cells])
            instead = "no interval" if meter.out_of_spec else "data sheet kept"
            rows += [f"{instead}: {fit.reason}"] * (not fit.knots)
    yield Table(
        ["Meter", "Range", "Span, V", "Gain, ppm", "Offset, mV", "Narrower"], rows, "<><<<>"
    )
    for meter in corrections.meters:
        if meter.out_of_spec:
            yield (
                f"{meter.name} is out of spec: {meter.out_of_spec}. With these corrections its "
                "data sheet is not used, so where they do not reach it has no vote."
            )
    yield "True value = reading × (1 + gain) + offset. Narrower is three quarters up the span."
    yield (
        f"Valid from {corrections.date} to {corrections.expires}, "
        f"with a drift allowance of {plain(corrections.drift_ppm)} ppm."
    )
