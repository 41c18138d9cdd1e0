"""Meters' least-squares lines."""

from collections.abc import Iterator, Sequence

from ...analysis.checks import OTHERS
from ...analysis.lines import Line
from ...functions import DC_VOLTS
from ...rounding import NOTHING, Precision, amount
from .blocks import Block, Table


def unit_of(line: Line, unit: str) -> str:
    return unit if line.measurand == DC_VOLTS and unit not in ("A", "Ω") else line.measurand.unit


def _estimate(value: float, error: float | None, unit: str) -> str:
    size = max(error or 0, abs(value) / 1000)
    return Precision.of(0, size).deviation(value, unit, error or None) if size else "0"


def lines(found: Sequence[Line], unit: str) -> Iterator[Block]:
    several = len({each.measurand for each in found}) > 1
    rows = [
        [
            each.name + f", {each.measurand.title}" * several,
            str(len(each.applied)),
            _estimate(1e6 * each.gain, each.gain_error and 1e6 * each.gain_error, ""),
            _estimate(each.offset, each.offset_error, unit_of(each, unit)),
            NOTHING
            if each.linearity is None
            else amount(each.linearity, unit_of(each, unit), limit=True),
        ]
        for each in found
    ]
    yield Table(["Meter", "Readings", "Gain, ppm", "Offset", "Linearity"], rows, "<>>>>")
    against = (
        "the median of the other meters" if found[0].reference == OTHERS else found[0].reference
    )
    yield (
        f"Least-squares lines against {against}: reference = reading × (1 + gain) + offset. "
        "± is a standard error, without the reference's own. Linearity is the largest residual."
    )
    if crossing := dict.fromkeys(each.name for each in found if each.ranges > 1):
        yield (
            f"The readings of {', '.join(crossing)} may be on several ranges, each with a gain of "
            "its own. One line through them all counts those steps as nonlinearity."
        )
