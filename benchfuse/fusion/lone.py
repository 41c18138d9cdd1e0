"""IF&PA for one small point in plain floats, where numpy's calls would cost more than the work.

It makes the same operations on floats, in the same order, as `preference.ifpa`, and so gives the
same bits.
"""

from typing import NamedTuple

from .inputs import HUGE, ROUNDING, Grid, Inputs
from .preference import FINE_GRID, GRID, ON_THE_END, TENTHS, TINY

_MOST_VOTES = 400
"""Inputs times grid values. Beyond this, arrays are about as quick."""


class LoneResult(NamedTuple):
    value: float
    resolution: float
    members: list[bool]
    grid: int


def _twice_best(spans: list[tuple[int, int]], start: int, step: int, n: int) -> int:
    """Twice the median index among those of `n` places that the most spans hold."""
    votes = [0] * n
    for first, last in spans:
        # The first index at or above `first`, and one past the last at or below `last`.
        begin, end = -((start - first) // step), (last - start) // step + 1
        for index in range(begin if begin > 0 else 0, end if end < n else n):
            votes[index] += 1
    most = max(votes)
    best = [index for index in range(n) if votes[index] == most]
    return best[(len(best) - 1) // 2] + best[len(best) // 2]


def ifpa(inputs: Inputs, grid: Grid) -> LoneResult | None:
    """None for all that is left to the arrays: large points, missing readings and bad input."""
    if grid == "sigma" or not inputs.single:
        return None
    n = int(grid or GRID)
    if not 0 < n * inputs.values.size <= _MOST_VOTES:
        return None
    lows, highs = [], []
    for x, w in zip(inputs.values.tolist()[0], inputs.half_widths.tolist()[0], strict=True):
        if not (w > 0 and abs(x) + w < HUGE):
            return None
        lows.append(x - w)
        highs.append(x + w)
    least, most = min(lows), max(highs)
    slack, top = max(most, -least) * ROUNDING, TENTHS * (n - 1)
    step = max(most - least, slack + TINY) / top
    per_step, reach = 1 / step, min(ON_THE_END * TENTHS * step + slack, 0.4 * step)
    ends = list(zip(lows, highs, strict=True))
    spans = [
        (top - int((most + reach - low) * per_step), int((high - (least - reach)) * per_step))
        for low, high in ends
    ]
    start = (_twice_best(spans, 0, TENTHS, n) - 1) * (TENTHS // 2)
    value = least + (start + 0.5 * _twice_best(spans, start, 1, FINE_GRID)) * step
    reach = slack + 1e-12 * (most - least)
    members = [low <= value + reach and high >= value - reach for low, high in ends]
    return LoneResult(value, step / 2, members, n)
