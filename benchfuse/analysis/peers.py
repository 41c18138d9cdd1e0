"""Meters judged by each other, with no standard.

If at most f of m meters are out of spec, at least m − f of their intervals hold the truth. So it
lies among the values that so many hold, and no verdict that is true of all those can be wrong.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import Literal

from ..points import Interval

Piece = tuple[Decimal, Decimal]


def _ends(each: Interval) -> Piece:
    assert each.value is not None
    assert each.half_width is not None
    return each.value - each.half_width, each.value + each.half_width


def possible(voters: Sequence[Interval], faults: int) -> list[Piece]:
    """The values that all but `faults` of the intervals hold, in rising order. It is exact."""
    needed, depth, pieces, low = len(voters) - faults, 0, [], Decimal(0)
    # At one place, an interval opens before another closes: those that touch share a value.
    for place, closes in sorted((end, n) for each in voters for n, end in enumerate(_ends(each))):
        if closes and depth == needed:
            pieces.append((low, place))
        depth += -1 if closes else 1
        if not closes and depth == needed:
            low = place
    return pieces


def judge(each: Interval, pieces: Sequence[Piece]) -> Literal["pass", "fail"] | None:
    """Pass if every repeat's interval holds all possible values; fail if the meter's holds none."""
    low, high = _ends(each)
    if not any(start <= high and low <= end for start, end in pieces):
        return "fail"
    mpe = each.mpe or (high - low) / 2
    readings = each.repeats or [(low + high) / 2]
    held = max(readings) - mpe <= pieces[0][0] and pieces[-1][1] <= min(readings) + mpe
    return "pass" if held else None
