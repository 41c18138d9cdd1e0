"""How the user wants points to be fused."""

from collections.abc import Iterable
from dataclasses import dataclass

from msgspec.structs import replace

from ..errors import unknown
from ..fusion.inputs import Grid
from ..points import Point


@dataclass(frozen=True)
class Choices:
    """How to fuse. With no `methods`, each point keeps those it was recorded with."""

    methods: tuple[str, ...] = ()
    grid: Grid = None
    faults: int = 0
    exclude: frozenset[str] = frozenset()
    include: frozenset[str] = frozenset()
    coverage: float | None = None
    """The k at which to state statistical results, if not the inputs' own."""

    def check(self, names: Iterable[str]) -> None:
        """Refuse to exclude or include a name that is not there."""
        known = dict.fromkeys(names)
        for name in sorted((self.exclude | self.include) - known.keys()):
            raise unknown("name", name, known)

    def applied(self, point: Point) -> Point:
        """The point with these exclusions in force."""
        if not (self.exclude or self.include):
            return point
        intervals = (
            replace(each, excluded=each.name in self.exclude)
            if each.name in self.exclude or each.name in self.include
            else each
            for each in point.intervals
        )
        return replace(point, intervals=tuple(intervals))
