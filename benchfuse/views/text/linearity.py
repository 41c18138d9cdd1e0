"""Meters' least-squares lines."""

from collections.abc import Iterator, Sequence

from ...analysis.linearity import Line
from ...analysis.standards import OTHERS
from ...rounding import NOTHING, Precision, amount
from .blocks import Block, Table


def _estimate(value: float, error: float | None, unit: str) -> str:
    size = max(error or 0, abs(value) / 1000)
    return Precision.of(0, size).deviation(value, unit, error or None) if size else "0"


def _gain(line: Line) -> str:
    return _estimate(1e6 * line.gain, line.gain_error and 1e6 * line.gain_error, "")


def _against(line: Line) -> str:
    return "the median of the other meters" if line.reference == OTHERS else line.reference


def answer(found: Sequence[Line]) -> str:
    worst = max(found, key=lambda each: abs(each.gain))
    on = f" on {worst.measurand.title}" if len({each.measurand for each in found}) > 1 else ""
    return (
        f"Against {_against(worst)}, {worst.name} needs a gain correction of {_gain(worst)} ppm{on}"
        + (", which is the largest." if len(found) > 1 else ".")
    )


def lines(found: Sequence[Line]) -> Iterator[Block]:
    several = len({each.measurand for each in found}) > 1
    rows = [
        [
            f"{each.name}, {each.measurand.title}" if several else each.name,
            str(len(each.applied)),
            _gain(each),
            _estimate(each.offset, each.offset_error, each.unit),
            NOTHING if each.linearity is None else amount(each.linearity, each.unit, limit=True),
        ]
        for each in found
    ]
    yield Table(["Meter", "Readings", "Gain, ppm", "Offset", "Linearity"], rows, "<>>>>")
    yield (
        f"Least-squares lines against {_against(found[0])}: true value = reading × (1 + gain) + "
        "offset. ± is a standard error, without the reference's own. Linearity is the largest "
        "residual."
    )
    if crossing := dict.fromkeys(each.name for each in found if each.ranges > 1):
        yield (
            f"The readings of {', '.join(crossing)} may be on several ranges, each with a gain of "
            "its own. One line through them all counts those steps as nonlinearity."
        )
