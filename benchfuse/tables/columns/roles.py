"""What each column of a sheet is for."""

from dataclasses import dataclass, field

from ...points import Node
from ..options import TableOptions
from ..sheet import Sheet
from .contents import ColumnSample
from .headings import FIELDS, Models, parse_headings


@dataclass(frozen=True)
class ValueColumn:
    """A column of values."""

    column: int
    name: str = ""
    """Empty where each row names its meter."""
    node: Node | None = None
    own: dict[str, int] = field(default_factory=dict)


class Roles:
    def __init__(self, sheet: Sheet, options: TableOptions, models: Models) -> None:
        self.sheet, self.options, self.models = sheet, options, models
        self.headings = parse_headings(sheet.header.cells)
        self.contents = [ColumnSample.of(sheet.head, n) for n in range(len(self.headings))]
        self.roles: dict[int, str] = {}
        self.guessed: set[int] = set()
        """The columns that are told by their contents alone."""
        self.sources: list[ValueColumn] = []
        self.purposes: dict[int, str | None] = {}
        self.unit_columns: list[int] = []

    @property
    def fields(self) -> dict[str, int]:
        return {role: place for place, role in reversed(self.roles.items()) if role in FIELDS}

    @property
    def naming(self) -> list[int]:
        """The columns by which a row names its meter, the more telling one first."""
        return [self.fields[each] for each in ("name", "model") if each in self.fields]

    def columns(self, role: str) -> list[int]:
        return [place for place, each in self.roles.items() if each == role]

    def free(self) -> list[int]:
        return [place for place in range(len(self.headings)) if place not in self.roles]

    def unit_beside(self, place: int) -> int | None:
        """Where several columns hold units, each holds those of the numbers on its left."""
        units = self.unit_columns
        return place + 1 if len(units) > 1 and place + 1 in units else None
