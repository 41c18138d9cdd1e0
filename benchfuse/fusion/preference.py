"""Interval fusion with preference aggregation (IF&PA).

Each interval ranks the grid values inside it equal first, and the rest equal second. If c(a)
intervals hold a, the majority margin of a over b is c(a) − c(b). That is transitive, so the Kemeny
optima are exactly the orders by falling c, and counting votes replaces the search. Tied values may
stand in any order, so ties of two and of three make 2!·3! optima.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .inputs import Ends, Estimate, Floats, Grid, Inputs, Ints, PointBlock, Settings, total
from .votes import count_votes, twice_median_of_best
from .weighted import weighted_mean_of

GRID = 12
"""The five-multimeter paper says 11 but counts steps: only 12 values give its table."""
FINE_GRID = 11
TENTHS = FINE_GRID - 1
TINY = 1e-300
SINGLE_GRIDS = range(4, 11)
MAX_GRID = 10_000
ON_THE_END = 1e-9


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


class _Lattice:
    """Intervals as whole numbers, in tenths of the first grid's step.

    Both passes' grids lie on this lattice, so after it is made all is done in small integers.
    """

    def __init__(self, ends: Ends, n: int | Ints) -> None:
        self._n = n
        need = max(TENTHS * (n if isinstance(n, int) else int(n.max())), len(ends.low))
        kind = np.int8 if need < 126 else np.int16 if need < 32_000 else np.int32
        top = TENTHS * (n - 1)
        self.start = ends.least
        self.step = np.maximum(ends.most - ends.least, ends.slack + TINY) / top
        per_step = 1 / self.step
        reach = np.minimum(ON_THE_END * TENTHS * self.step + ends.slack, 0.4 * self.step)
        # Counted from the far end, each distance is positive, so that the cast rounds it inwards.
        distance = (ends.most + reach) - ends.low
        any_missing = np.isnan(distance.min())

        def whole_steps(distance: Floats) -> Ints:
            distance *= per_step
            # A missing reading becomes an interval that ends before it begins.
            return (np.fmax(distance, -1) if any_missing else distance).astype(kind)

        self._begin = np.subtract(top, whole_steps(distance), dtype=kind, casting="unsafe")
        self._end = whole_steps(np.subtract(ends.high, ends.least - reach, out=distance)) + 1

    def first_pass(self) -> tuple[Ints, Ints, int]:
        """The intervals as indices of the first grid, and its size."""
        begin, end = ((place + (TENTHS - 1)) // TENTHS for place in (self._begin, self._end))
        if isinstance(self._n, int):
            return begin, end, self._n
        # The points' grids differ in size. One more vote for all of its own keeps each point's
        # result on it, even where no interval holds a grid value.
        own = self._n.astype(end.dtype)
        return np.vstack([begin, np.zeros_like(own)]), np.vstack([end, own]), int(own.max())

    def second_start(self) -> Ints:
        """The place half a step below the first pass's result."""
        twice = twice_median_of_best(*self.first_pass()).astype(self._begin.dtype, copy=False)
        start: Ints = (twice - 1) * (TENTHS // 2)
        return start

    def second_pass(self, start: Ints) -> tuple[Ints, Ints, int]:
        """The same for the second grid, which begins at `start`."""
        return self._begin - start, self._end - start, FINE_GRID

    def value(self, place: Any) -> Floats:
        value: Floats = self.start + place * self.step
        return value


def ifpa(values: Floats, half_widths: Floats, settings: Settings) -> Estimate:
    """Two passes; the second looks within half a step of the first one's result.

    It squares nothing, so it takes the caller's numbers as they are, which is much quicker.
    """
    ends = Ends.of(values, half_widths)
    n = _size(values.T, ends, settings.grid)
    lattice = _Lattice(ends, n)
    start = lattice.second_start()
    value = lattice.value(start + 0.5 * twice_median_of_best(*lattice.second_pass(start)))
    return Estimate(value, 0.5 * lattice.step, ends.holds(value), {"grid": np.asarray(n, float)})


def ifpa_single(block: PointBlock, settings: Settings) -> Estimate:
    """One pass, on the grid whose result most intervals hold; the margin to their nearest end."""
    points, ends = block.x.shape[1], block.ends
    value, grid, support = np.empty(points), np.empty(points), np.full(points, -1)
    for n in SINGLE_GRIDS if settings.grid is None else [_size(block.x, ends, settings.grid)]:
        lattice = _Lattice(ends, n)
        candidate = lattice.value(TENTHS / 2 * twice_median_of_best(*lattice.first_pass()))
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
    lattice = _Lattice(ends, int(np.max(_size(inputs.values.T, ends, grid))))

    def one_pass(start: int, step: int, begin: Ints, end: Ints, n: int) -> Consensus:
        return Consensus(
            tuple(lattice.value(start + step * np.arange(n)).tolist()),
            tuple(count_votes(begin, end, n)[:, 0].tolist()),
            lattice.value(start + step / 2 * twice_median_of_best(begin, end, n)).item(),
        )

    start = lattice.second_start()
    first = one_pass(0, TENTHS, *lattice.first_pass())
    return first, one_pass(start.item(), 1, *lattice.second_pass(start))
