"""How a user has asked for readings to be fused."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..fusion import method_names
from ..fusion.bounds import check_faults
from ..fusion.inputs import Grid
from ..fusion.preference import check_grid
from ..results import Choices
from ..session.events import Start


@dataclass(frozen=True, kw_only=True)
class StatedChoices:
    methods: Sequence[str] = ()
    exclude: Sequence[str] = ()
    include: Sequence[str] = ()
    grid: Grid = None
    faults: int | None = None
    coverage: float | None = None

    def choices(self, recorded: Start | None = None) -> Choices:
        """What is not stated stays as a session was recorded."""
        exclude, include = frozenset(self.exclude), frozenset(self.include)
        for name in exclude & include:
            raise InputError(f"{name!r} cannot be both excluded and included")
        check_grid(self.grid)
        check_faults(self.faults or 0)
        if self.coverage is not None and not 0.5 <= self.coverage <= 10:
            raise InputError("the coverage factor must be from 0.5 to 10")
        grid, faults = (recorded.grid, recorded.faults) if recorded else (None, 0)
        grid = grid if self.grid is None else self.grid
        return Choices(
            methods=method_names(self.methods),
            grid=grid if grid is None or isinstance(grid, str) else int(grid),
            faults=faults if self.faults is None else int(self.faults),
            exclude=exclude,
            include=include,
            coverage=self.coverage,
        )
