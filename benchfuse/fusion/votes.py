"""Counting the votes that intervals give to the values of a grid, for many points at once.

An interval votes for the indices from its `begin` up to, but not including, its `end`. Both arrays
have a row for each input and a column for each point, and may reach beyond the grid.
"""

from functools import cache

import numpy as np

from .inputs import Ints

_AT_ONCE = 1 << 21
_MASK_BITS = 16
_MOST_MASKS = 16
"""The work with masks grows as the square of the inputs. Beyond this many, counting is quicker."""


def count_votes(begin: Ints, end: Ints, n: int) -> Ints:
    """How many intervals hold each of `n` grid values, as (n, points)."""
    kind, unsigned = begin.dtype, f"u{begin.itemsize}"
    length = (np.maximum(begin, end) - begin).view(unsigned)
    indices = np.arange(n, dtype=kind)[:, None, None]
    votes = np.empty((n, begin.shape[1]), kind)
    rows = max(1, _AT_ONCE // begin.size)
    for row in range(0, n, rows):
        # Unsigned, an index below an interval wraps round to a number above its length.
        held = (indices[row : row + rows] - begin).view(unsigned) < length
        np.add.reduce(held.view(np.int8), 1, kind, out=votes[row : row + rows])
    return votes


def _twice_median(votes: Ints) -> Ints:
    best = votes == np.maximum.reduce(votes)
    if best.shape[1] < len(best) * 8:
        seen = np.add.accumulate(best, 0, votes.dtype)
    else:
        # numpy accumulates down a short axis far more slowly than it adds whole rows.
        seen = best.view(np.int8).astype(votes.dtype, copy=False)
        for row in range(1, len(seen)):
            seen[row] += seen[row - 1]
    half = seen[-1] >> 1
    before = (seen < seen[-1] - half).view(np.int8) + (seen <= half).view(np.int8)
    twice: Ints = np.add.reduce(before, 0, votes.dtype)
    return twice


@cache
def _twice_median_by_mask(n: int) -> Ints:
    """A table: for each mask of `n` bits, twice the median index of the bits that are set."""
    bits = np.arange(1 << n) >> np.arange(n)[:, None] & 1
    return _twice_median(bits.astype(np.int8))


def _masks(begin: Ints, end: Ints) -> Ints:
    """Each interval as a mask, with a bit set for each index that it votes for."""
    # Against a bare 0, numpy takes the maximum of small integers ten times as slowly.
    begin = np.maximum(begin, np.zeros_like(begin[0]))
    end = np.maximum(begin, end)
    one, unsigned = np.uint16(1), f"u{begin.itemsize}"
    masks: Ints = one << end.view(unsigned)
    masks -= one << begin.view(unsigned)
    return masks


def _mask_of_best(begin: Ints, end: Ints, n: int) -> Ints:
    """Per point, a mask with a bit set for each grid value that has the most votes."""
    # at_least[k] has the bits of the grid values that k or more of the intervals so far hold.
    at_least = np.zeros((len(begin) + 1, begin.shape[1]), np.uint16)
    at_least[0] = (1 << n) - 1
    for seen, held in enumerate(_masks(begin, end), 1):
        at_least[1 : seen + 1] |= at_least[:seen] & held
    # Each row is a subset of the one before, so the last that is not empty is the least number
    # above zero. Less one, a zero wraps round to the largest number.
    at_least -= 1
    best: Ints = np.minimum.reduce(at_least) + 1
    return best


def twice_median_of_best(begin: Ints, end: Ints, n: int) -> Ints:
    """Twice the median index among the `n` grid values with the most votes."""
    if n <= _MASK_BITS and len(begin) <= _MOST_MASKS:
        return _twice_median_by_mask(n).take(_mask_of_best(begin, end, n))
    return _twice_median(count_votes(begin, end, n))
