"""Many points' intervals as arrays of shape (points, m)."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..fusion.inputs import Bools, Floats
from ..points import Interval, Point

T = TypeVar("T")

_ABSENT = Interval("")
"""Fills the row of a point that has fewer intervals than the others."""


class Distinct(Generic[T]):
    """A long run in which the same objects come back, as the points of a live run share theirs."""

    def __init__(self, items: Sequence[T], shape: tuple[int, ...] = (-1,)) -> None:
        identities = np.fromiter(map(id, items), np.uintp, len(items))
        _, firsts, places = np.unique(identities, return_index=True, return_inverse=True)
        self.items = [items[first] for first in firsts.tolist()]
        self.places = places.reshape(shape)

    def map(self, function: Callable[[T], object], kind: DTypeLike = float) -> NDArray[Any]:
        """A function of every item, worked out once for each object."""
        found: NDArray[Any] = np.fromiter(map(function, self.items), kind, len(self.items))
        return found[self.places]


class InputArrays(Distinct[Interval]):
    """The inputs, a point a row."""

    def __init__(self, points: Sequence[Point]) -> None:
        rows = [point.intervals for point in points]
        self.counts = list(map(len, rows))
        self.width = max(self.counts)
        if min(self.counts) < self.width:
            rows = [row + (_ABSENT,) * (self.width - len(row)) for row in rows]
        super().__init__(list(chain.from_iterable(rows)), (len(rows), self.width))
        self.x, self.w, self.k, self.shared = (
            self.map(attrgetter(name)) for name in ("x", "w", "k", "shared")
        )
        self.fused: Bools = self.map(attrgetter("fused"), bool)
        self.votes: Floats = np.where(self.fused, self.x, math.nan)
        """The values, with NaN for whatever has no vote."""

    @cached_property
    def usable(self) -> Bools:
        return self.map(attrgetter("usable"), bool)

    @cached_property
    def meters(self) -> Bools:
        """The usable inputs that are not references, whether excluded or not."""
        return self.map(lambda each: each.usable and each.role == "meter", bool)

    @cached_property
    def names(self) -> NDArray[np.object_]:
        return self.map(attrgetter("name"), object)

    @cached_property
    def by_name(self) -> NDArray[np.intp]:
        """The order that sorts each row by name."""
        ranks = {name: rank for rank, name in enumerate(sorted({e.name for e in self.items}))}
        return self.map(lambda each: ranks[each.name], int).argsort(axis=1)

    def named(self, chosen: Bools) -> list[Sequence[str]]:
        """The names of each point's chosen inputs."""
        return rows_of(self.names[chosen].tolist(), chosen.sum(axis=1))


def rows_of(flat: list[T], counts: NDArray[np.intp]) -> list[Sequence[T]]:
    """A list cut into rows of these lengths."""
    if not flat:
        return [()] * len(counts)
    ends = counts.cumsum()
    pairs = zip((ends - counts).tolist(), ends.tolist(), strict=True)
    return [flat[start:end] for start, end in pairs]
