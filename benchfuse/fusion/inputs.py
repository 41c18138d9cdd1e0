"""Checks the caller's arrays and lays them out for the methods."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Ints = NDArray[np.integer[Any]]
Grid = int | Literal["sigma"] | None

LIMIT = math.sqrt(3)
MAX_INPUTS = 1000
HUGE = 1e300
ROUNDING = 5e-16
_LEAST_OWN = 0.25
"""No input is taken to be wholly shared, which would give it all the weight."""
_BLOCK = 82_000
"""Numbers in a block: few enough for the processor's cache, and enough to repay numpy's calls."""


def total(terms: Floats) -> Floats:
    """Each column's sum. numpy would add a lone column in another order, and so round otherwise.

    A point must give the same bits alone, as in a live run, as among many, as in its replay.
    """
    rows = np.ascontiguousarray(terms)
    found: Floats = rows.cumsum(axis=0)[-1] if rows.shape[1] == 1 else rows.sum(axis=0)
    return found


def share_left(taken: Floats) -> Floats:
    """How much of a standard uncertainty is left when this share of its variance is taken."""
    return np.sqrt(np.fmax(1 - taken, _LEAST_OWN**2))


def own_share(u: ArrayLike, shared: ArrayLike) -> Floats:
    """How much of a standard uncertainty is left when the shared part is taken out of it."""
    with np.errstate(all="ignore"):
        return share_left(np.divide(shared, u) ** 2)


def _check(values: Floats, half_widths: Floats) -> None:
    present = ~np.isnan(values)
    x, w = values[present], half_widths[present]
    if np.isnan(w).any():
        raise InputError("a value has no half-width; mark a missing reading as a NaN value")
    if not ((w > 0) & (w < HUGE) & (np.abs(x) < HUGE)).all():
        raise InputError("values must be finite, and half-widths finite and above zero")


class Ends(NamedTuple):
    """Some points' intervals, one point a column. A missing reading has NaN ends."""

    low: Floats
    high: Floats
    least: Floats
    most: Floats
    slack: Floats
    """How far rounding to binary can have moved an end."""

    @classmethod
    def of(cls, values: Floats, half_widths: Floats) -> Self:
        """From the caller's layout, in as few passes over the numbers as will do."""
        # Transposing first is quicker than doing arithmetic across the rows.
        low, high = np.empty((2, *values.shape[::-1]))
        high[:], w = values.T, half_widths.T.copy()
        with np.errstate(all="ignore"):
            np.subtract(high, w, out=low)
            high += w
        least, most = np.fmin.reduce(low), np.fmax.reduce(high)
        size = np.maximum(most, -least)
        if not (w.min() > 0 and size.max() < HUGE):
            _check(values, half_widths)
        return cls(low, high, least, most, size * ROUNDING)

    def holds(self, value: Floats) -> Bools:
        """Which intervals hold each point's value, ends included."""
        reach = self.slack + 1e-12 * (self.most - self.least)
        held = self.low <= value + reach
        held &= self.high >= value - reach
        return held


@dataclass(frozen=True, kw_only=True)
class PointBlock:
    """Some points, one a column. Missing readings are NaN in `x` and `w`.

    Values are centred on `origin` and divided by `scale`, so that 6.62607015e-34 ± 6e-42 loses no
    digits and no power of an uncertainty overflows.
    """

    x: Floats
    w: Floats
    k: Floats | float
    origin: Floats
    scale: Floats
    slack: Floats
    """How far rounding to binary can have moved an interval's end."""
    own: Floats | None = None
    """The share of each standard uncertainty that is independent of the others, if not all is."""

    @classmethod
    def of(
        cls, values: Floats, half_widths: Floats, k: Floats | float, own: Floats | None = None
    ) -> Self:
        """From the caller's layout, one point a row."""
        _check(values, half_widths)
        x, w = values.T.copy(), half_widths.T.copy()
        w[np.isnan(x)] = np.nan
        least, most, scale = np.fmin.reduce(x), np.fmax.reduce(x), np.fmax.reduce(w)
        size = np.maximum(most, -least) + scale
        origin = np.minimum(np.maximum(least, 0), most)
        x -= origin
        shrink = 1 / scale
        x *= shrink
        w *= shrink
        k, slack = k if isinstance(k, float) else k.T, size * shrink * ROUNDING
        own = None if own is None else own.T
        return cls(x=x, w=w, k=k, origin=origin, scale=scale, slack=slack, own=own)

    def select(self, points: Bools) -> "PointBlock":
        """The same for some of the points."""
        k = self.k if isinstance(self.k, float) else self.k[:, points]
        origin, scale, slack = (each[points] for each in (self.origin, self.scale, self.slack))
        own = None if self.own is None else self.own[:, points]
        x, w = self.x[:, points], self.w[:, points]
        return PointBlock(x=x, w=w, k=k, origin=origin, scale=scale, slack=slack, own=own)

    @cached_property
    def usable(self) -> Bools:
        return ~np.isnan(self.x)

    @cached_property
    def count(self) -> Ints:
        """Usable inputs per point."""
        count: Ints = self.usable.sum(axis=0, dtype=np.int16)
        return count

    @cached_property
    def ends(self) -> Ends:
        low, high = self.x - self.w, self.x + self.w
        return Ends(low, high, np.fmin.reduce(low), np.fmax.reduce(high), self.slack)

    @cached_property
    def u(self) -> Floats:
        """The standard uncertainties that are independent of each other."""
        return self.w / self.k if self.own is None else self.w / self.k * self.own

    @property
    def coverage(self) -> Floats | float:
        """The inputs' common coverage factor, or 2 where they differ."""
        if isinstance(self.k, float):
            return self.k
        k = np.where(self.usable, self.k, np.nan)
        least, most = np.fmin.reduce(k), np.fmax.reduce(k)
        return np.where(most - least < 1e-3, least, 2.0)


@dataclass(frozen=True)
class Estimate:
    """What a method returns for a block, on the block's scale.

    A statistical method gives a standard uncertainty.
    """

    value: Floats
    uncertainty: Floats
    members: Bools
    details: dict[str, Floats] = field(default_factory=dict)


@dataclass(frozen=True)
class Settings:
    """The choices that some methods have."""

    grid: Grid = None
    faults: int = 0


@dataclass(frozen=True)
class Inputs:
    """The caller's arrays, as (points, m)."""

    values: Floats
    half_widths: Floats
    k: Floats | float
    single: bool
    shared: Floats | None = None

    @classmethod
    def of(
        cls,
        values: ArrayLike,
        half_widths: ArrayLike,
        k: ArrayLike = LIMIT,
        shared: ArrayLike | None = None,
    ) -> Self:
        try:
            if isinstance(values, np.ndarray) and hasattr(values, "filled"):
                values = values.astype(np.float64).filled(np.nan)  # type: ignore[attr-defined]
            x, w, factor = (np.asarray(a, dtype=np.float64) for a in (values, half_widths, k))
            common = None if shared is None else np.asarray(shared, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"the inputs are not arrays of numbers: {error}") from None
        if x.ndim not in (1, 2):
            raise InputError(f"values must have shape (m,) or (points, m), not {x.shape}")
        if x.shape[-1] > MAX_INPUTS:
            raise InputError(f"{x.shape[-1]} inputs in a point; the limit is {MAX_INPUTS}")
        if k is not LIMIT and not ((factor > 0) & (factor < np.inf)).all():
            raise InputError("a coverage factor must be finite and above zero")
        if common is not None and not ((common >= 0) & (common < HUGE)).all():
            raise InputError("a shared uncertainty must be finite, and zero or more")
        rows = x[None] if x.ndim == 1 else x
        return cls(
            rows,
            _like(rows, w, "half-widths"),
            float(factor) if factor.ndim == 0 else _like(rows, factor, "coverage factors"),
            x.ndim == 1,
            None if common is None else _like(rows, common, "shared uncertainties"),
        )

    def runs(self) -> Iterator[slice]:
        """The points, a cache-sized run at a time."""
        points, m = self.values.shape
        size = max(1, _BLOCK // max(m, 1))
        return (slice(start, start + size) for start in range(0, points if m else 0, size))

    def blocks(self) -> Iterator[tuple[slice, PointBlock]]:
        for rows in self.runs():
            k = self.k if isinstance(self.k, float) else self.k[rows]
            w = self.half_widths[rows]
            own = None if self.shared is None else own_share(w / k, self.shared[rows])
            yield rows, PointBlock.of(self.values[rows], w, k, own)

    def shaped(self, array: NDArray[Any]) -> Any:
        """A per-point result, without the points' axis if the caller gave one point."""
        if not self.single:
            return array
        return array[0].item() if array.ndim == 1 else array[0]


def _like(values: Floats, array: Floats, what: str) -> Floats:
    if len(values) == 1 and array.shape == values.shape[1:]:
        return array[None]  # As `broadcast_to` would, at a tenth of its cost.
    try:
        return np.broadcast_to(array, values.shape)
    except ValueError:
        raise InputError(
            f"{what} of shape {array.shape} do not match {values.shape[-1]} values a point"
        ) from None
