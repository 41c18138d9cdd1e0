"""A file as a header and rows of text cells, each of which knows where it came from."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from ..errors import InputError

MAX_ROWS = 500_000
MAX_COLUMNS = 1100
HEADER_WITHIN = 100
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))

Score = Callable[[list[str]], int]
"""How many of a row's cells are known headings; 0 if it cannot be the header."""


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass
class Sheet:
    name: str
    header: Row
    rows: list[Row]
    separator: str = ""
    found: bool = True
    """Whether the header was recognised. If not, it is only the first of the widest rows."""
    lines: dict[int, int] = field(default_factory=dict)
    """For a file that has a line for each column, the line of each."""
    warnings: list[str] = field(default_factory=list)

    def error(self, row: Row, column: int, message: str) -> InputError:
        """A fault in one cell."""
        heading = self.header.cells[column][:40]
        where = f"line {row.line}, column {column + 1}"
        if self.lines:
            where = f"line {self.lines[column]}, item {row.line}"
        return InputError(f"{self.name}, {where}{f' ({heading})' if heading else ''}: {message}")


def tidy(cell: str) -> str:
    """A cell without padding, and without what keeps a spreadsheet from interpreting it."""
    cell = " ".join(cell.translate(_INVISIBLE).split())
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if re.match(r"'+[=+@\d.-]", cell) else cell


def find_header(rows: Iterable[Row], score: Score) -> tuple[tuple[int, int], Row | None]:
    """The row with the most known headings, or else the first of the widest, and its merit."""
    best: tuple[tuple[int, int], Row | None] = (0, 0), None
    for row in islice((row for row in rows if any(row.cells)), HEADER_WITHIN):
        bare = [row.cells[0].lstrip("#% "), *row.cells[1:]]
        known, comment = score(bare[:MAX_COLUMNS]), row.cells[0].startswith("#")
        merit = (known, not comment) if known else (0, sum(map(bool, bare)) * (not comment))
        if merit > best[0]:
            best = merit, Row(row.line, bare)
    return best
