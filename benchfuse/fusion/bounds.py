"""What can be promised: the hull of the values held by all but f of the intervals."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .inputs import Bools, Estimate, Floats, Inputs, Ints, PointBlock, Settings


@dataclass(frozen=True)
class Bounds:
    """If at most `faults` inputs are wrong, the truth lies from `low` to `high`.

    Each field is a number for one point and an array for many. With no usable reading, the ends
    are NaN and the counts 0.
    """

    low: Any
    high: Any
    agree: Any
    """The most intervals that share a value."""
    of: Any
    faults: Any
    pieces: Any
    """How many separate regions are held by `agree` intervals."""
    agreeing: Any
    """Per input, whether its interval holds all of those regions."""

    def excludes(self, value: Any) -> Any:
        """Whether a value lies outside them by more than rounding can explain."""
        reach = 1e-9 * (self.high - self.low) / 2 + 8 * np.spacing(abs(value))
        return (value < self.low - reach) | (value > self.high + reach)


@dataclass(frozen=True, kw_only=True)
class _Hull:
    low: Floats
    high: Floats
    agree: Ints
    faults: Ints
    pieces: Ints
    agreeing: Bools


def check_faults(faults: int) -> None:
    """Refuse a number of faults that has no meaning."""
    if not isinstance(faults, int | np.integer) or faults < 0:
        raise InputError("the number of faults must be a whole number, zero or more")


def _hull(block: PointBlock, faults: int) -> _Hull:
    """Walk along the sorted ends, counting the intervals that are open."""
    m, points = block.x.shape
    ends = np.concatenate([block.ends.low, block.ends.high]).T
    opens = np.repeat(np.array([1, -1], np.int16), m)
    # Intervals that only touch do share a value. Missing ones sort last and count for nothing.
    order = np.argsort(ends - opens * block.slack[:, None], axis=1, kind="stable")
    ends = np.take_along_axis(ends, order, axis=1)
    depth = np.cumsum(np.where(np.isnan(ends), 0, opens[order]), axis=1, dtype=np.int16)
    agree = depth.max(axis=1)
    row = np.arange(points)

    def span(needed: Ints) -> tuple[Floats, Floats]:
        deep = depth >= needed[:, None]
        low = ends[row, deep.argmax(axis=1)]
        high = ends[row, -deep[:, ::-1].argmax(axis=1)]
        return np.minimum(low, high), np.maximum(low, high)

    best_low, best_high = span(agree)
    needed = np.maximum(np.minimum(agree, block.count - min(faults, m)), 1)
    low, high = span(needed) if faults else (best_low, best_high)
    holds = block.ends.holds
    return _Hull(
        low=low,
        high=high,
        agree=agree,
        faults=np.maximum(block.count - needed, 0),
        pieces=np.where(agree > 0, (depth == agree[:, None]).sum(axis=1), 0),
        agreeing=holds(best_low + block.slack) & holds(best_high - block.slack),
    )


def overlap(block: PointBlock, settings: Settings) -> Estimate:
    """The middle of the bounds, which is where IF&PA ends up on an infinitely fine grid."""
    hull = _hull(block, settings.faults)
    reach = 2 * block.slack
    members = (block.ends.low <= hull.high + reach) & (block.ends.high >= hull.low - reach)
    return Estimate((hull.low + hull.high) / 2, (hull.high - hull.low) / 2, members)


def bounds(values: ArrayLike, half_widths: ArrayLike, *, faults: int = 0) -> Bounds:
    """The bounds of one point, shape (m,), or of many, shape (points, m).

    They allow for `faults` wrong inputs, or for as many more as it takes to leave any value.
    """
    check_faults(faults)
    inputs = Inputs.of(values, half_widths)
    points = len(inputs.values)
    low, high = np.full((2, points), np.nan)
    agree, of, allowed, pieces = np.zeros((4, points), np.int64)
    agreeing = np.zeros(inputs.values.shape, bool)
    for rows, block in inputs.blocks():
        hull = _hull(block, faults)
        low[rows], high[rows] = (block.origin + block.scale * end for end in (hull.low, hull.high))
        agree[rows], of[rows], allowed[rows] = hull.agree, block.count, hull.faults
        pieces[rows], agreeing[rows] = hull.pieces, hull.agreeing.T
    return Bounds(*map(inputs.shaped, (low, high, agree, of, allowed, pieces, agreeing)))
