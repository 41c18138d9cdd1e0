"""Interval fusion with preference aggregation (IF&PA).

Each interval ranks the grid values inside it equal first, and the rest equal second. If c(a)
intervals hold a, the majority margin of a over b is c(a) − c(b). That is transitive, so the Kemeny
optima are exactly the orders by falling c, and counting votes replaces the search.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .inputs import Ends, Estimate, Floats, Grid, Inputs, Ints, PointBlock, Settings, total
from .weighted import weighted_mean_of

GRID = 12
"""The five-multimeter paper says 11 but counts steps: only 12 values give its table."""
FINE_GRID = 11
TENTHS = FINE_GRID - 1
TINY = 1e-300
SINGLE_GRIDS = range(4, 11)
MAX_GRID = 10_000
ON_THE_END = 1e-9
_VOTES_AT_ONCE = 1 << 21


def check_grid(grid: Grid) -> None:
    """Refuse a grid size that cannot be used."""
    if grid in (None, "sigma") or (isinstance(grid, int | np.integer) and 2 <= grid <= MAX_GRID):
        return
    raise InputError(f"the grid must be 'sigma' or a whole number from 2 to {MAX_GRID}")


def _size(x: Floats, ends: Ends, grid: Grid) -> int | Ints:
    if grid != "sigma":
        return int(grid or GRID)
    count = np.maximum((~np.isnan(x)).sum(axis=0), 1)
    shares = (x - ends.least) / np.fmax(ends.most - ends.least, TINY)
    deviations = np.nan_to_num(shares - total(np.nan_to_num(shares)) / count)
    s = np.sqrt(total(deviations**2) / np.maximum(count - 1, 1))
    scattered = s * (ends.most - ends.least) > ends.slack
    n = np.ceil(1 / (0.31 * np.where(scattered, s, 1))) + 1
    return np.where(scattered, np.minimum(n, MAX_GRID), GRID).astype(np.int64)


def _twice_median_of_best(votes: Ints) -> Ints:
    """Twice the median index among the grid values with the most votes."""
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


class _Lattice:
    """Intervals as whole numbers, in tenths of the first grid's step.

    Both passes' grids lie on this lattice, so after it is made all is done in small integers.
    """

    def __init__(self, ends: Ends, n: int | Ints) -> None:
        self.n = n if isinstance(n, int) else int(n.max())
        need = max(TENTHS * self.n, len(ends.low))
        self._kind: Any = np.int8 if need < 126 else np.int16 if need < 32_000 else np.int32
        top = TENTHS * (n - 1)
        self.start = ends.least
        self.step = np.maximum(ends.most - ends.least, ends.slack + TINY) / top
        per_step = 1 / self.step
        reach = np.minimum(ON_THE_END * TENTHS * self.step + ends.slack, 0.4 * self.step)
        # Counted from the far end, each is positive, so that the cast rounds it inwards.
        below = (ends.most + reach) - ends.low
        below *= per_step
        above = ends.high - (ends.least - reach)
        above *= per_step
        if np.isnan(above.min()):
            missing = np.isnan(above)
            below[missing], above[missing] = np.broadcast_to(top, below.shape)[missing], -1
        self._first = np.subtract(top, below.astype(self._kind), dtype=self._kind, casting="unsafe")
        count = np.maximum(above.astype(self._kind) - self._first + 1, 0)
        self._count = count.view(f"u{count.itemsize}")

    def _votes(self, first: Ints, places: Ints) -> Ints:
        """How many intervals hold each place, as (places, points)."""
        votes = np.empty((len(places), first.shape[1]), self._kind)
        rows = max(1, _VOTES_AT_ONCE // first.size)
        for row in range(0, len(places), rows):
            # Unsigned, a place below an interval wraps round to a number above its count.
            held = (places[row : row + rows, None, None] - first).view(
                self._count.dtype
            ) < self._count
            np.add.reduce(held.view(np.int8), 1, self._kind, out=votes[row : row + rows])
        return votes

    def first_votes(self) -> Ints:
        return self._votes(self._first, np.arange(0, TENTHS * self.n, TENTHS, dtype=self._kind))

    def second_votes(self, start: Ints) -> Ints:
        return self._votes(self._first - start, np.arange(FINE_GRID, dtype=self._kind))

    def value(self, place: Any) -> Floats:
        value: Floats = self.start + place * self.step
        return value


def _second_start(first_votes: Ints) -> Ints:
    """The place half a step below the first pass's result."""
    start: Ints = (_twice_median_of_best(first_votes) - 1) * (TENTHS // 2)
    return start


def ifpa(values: Floats, half_widths: Floats, settings: Settings) -> Estimate:
    """Two passes; the second looks within half a step of the first one's result.

    It squares nothing, so it takes the caller's numbers as they are, which is much quicker.
    """
    ends = Ends.of(values, half_widths)
    n = _size(values.T, ends, settings.grid)
    lattice = _Lattice(ends, n)
    start = _second_start(lattice.first_votes())
    value = lattice.value(start + 0.5 * _twice_median_of_best(lattice.second_votes(start)))
    return Estimate(value, lattice.step / 2, ends.holds(value), {"grid": np.asarray(n, float)})


def ifpa_single(block: PointBlock, settings: Settings) -> Estimate:
    """One pass, on the grid whose result most intervals hold; the margin to their nearest end."""
    points, ends = block.x.shape[1], block.ends
    value, grid, support = np.empty(points), np.empty(points), np.full(points, -1)
    for n in SINGLE_GRIDS if settings.grid is None else [_size(block.x, ends, settings.grid)]:
        lattice = _Lattice(ends, n)
        candidate = lattice.value(TENTHS / 2 * _twice_median_of_best(lattice.first_votes()))
        held = ends.holds(candidate).sum(axis=0)
        better = held > support
        value, grid = np.where(better, candidate, value), np.where(better, n, grid)
        support = np.maximum(held, support)
    members = ends.holds(value)
    margins = np.where(members, block.w - np.abs(block.x - value), np.nan)
    return Estimate(value, np.maximum(np.fmin.reduce(margins), 0), members, {"grid": grid})


def nielsen(block: PointBlock, settings: Settings) -> Estimate:
    """The weighted mean of the inputs whose intervals hold the most-voted value.

    A most-voted value is always found at some interval's lower end. Among equally voted ones, that
    whose voters have the smallest χ² wins, then that whose voters weigh most, then the lowest.
    """
    points = block.x.shape[1]
    members = np.zeros_like(block.usable)
    best = np.full((4, points), -np.inf)
    for candidate in block.ends.low:
        voters = block.ends.holds(candidate)
        mean = weighted_mean_of(block, voters | (block.usable & np.isnan(candidate)))
        merit = np.array([voters.sum(axis=0), -mean.chi2, -mean.u, -mean.value])
        better, undecided = np.zeros(points, bool), np.ones(points, bool)
        for mine, theirs in zip(merit, best, strict=True):
            tied = np.isclose(mine, theirs, rtol=1e-7, atol=1e-7)
            better |= undecided & ~tied & (mine > theirs)
            undecided &= tied
        members[:, better], best[:, better] = voters[:, better], merit[:, better]
    return weighted_mean_of(block, members).estimate()


@dataclass(frozen=True)
class Consensus:
    """One pass of preference aggregation."""

    grid: tuple[float, ...]
    votes: tuple[int, ...]
    """How many intervals hold each grid value."""
    value: float

    @property
    def ranking(self) -> tuple[tuple[int, ...], ...]:
        """The consensus ranking: groups of tied grid indices, the best first."""
        return tuple(
            tuple(index for index, votes in enumerate(self.votes) if votes == level)
            for level in sorted(set(self.votes), reverse=True)
        )

    @property
    def optima(self) -> int:
        """How many strict orders are optimal by Kemeny's rule."""
        return math.prod(math.factorial(len(group)) for group in self.ranking)


def consensus(
    values: ArrayLike, half_widths: ArrayLike, *, grid: Grid = None
) -> tuple[Consensus, Consensus]:
    """Both passes of IF&PA for one point: grid, votes, ranking and number of optima."""
    check_grid(grid)
    inputs = Inputs.of(values, half_widths)
    if not inputs.single or np.isnan(inputs.values).all():
        raise InputError("a consensus ranking needs one point, with at least one reading")
    ends = Ends.of(inputs.values, inputs.half_widths)
    lattice = _Lattice(ends, _size(inputs.values.T, ends, grid))

    def one_pass(start: int, step: int, votes: Ints) -> Consensus:
        return Consensus(
            tuple(lattice.value(start + step * np.arange(len(votes))).tolist()),
            tuple(votes[:, 0].tolist()),
            lattice.value(start + step / 2 * _twice_median_of_best(votes)).item(),
        )

    first = lattice.first_votes()
    start = _second_start(first)
    return one_pass(0, TENTHS, first), one_pass(start.item(), 1, lattice.second_votes(start))
