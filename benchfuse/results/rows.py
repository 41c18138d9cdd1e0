"""Many points' results, for a notebook."""

from collections.abc import Iterable
from pathlib import Path

from .outcome import Outcome, Row

_MOST_SHOWN = 40


class Outcomes(list[Outcome]):
    """A list of points with their results, and the session that they are recorded in."""

    def __init__(self, outcomes: Iterable[Outcome], path: Path) -> None:
        super().__init__(outcomes)
        self.path = path

    def __fspath__(self) -> str:
        """It stands for its session wherever a path is taken, as by `verify`."""
        return str(self.path)

    def rows(self) -> list[Row]:
        """A row for each point, as `pandas.DataFrame` takes them."""
        return [each.row() for each in self]

    def readings(self) -> list[Row]:
        """A row for each meter at each point."""
        return [row for each in self for row in each.rows()]

    def __repr__(self) -> str:
        lines = [repr(each) for each in self[:_MOST_SHOWN]]
        if len(self) > _MOST_SHOWN:
            lines.append(f"and {len(self) - _MOST_SHOWN} more")
        return "[" + ",\n ".join(lines) + "]"
