"""A file as a header and rows of text cells, each of which knows where it came from."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from ..cautions import Caution
from ..errors import InputError

MAX_ROWS = 500_000
"""Of a table that is held whole."""
MAX_LOG_ROWS = 5_000_000
MAX_COLUMNS = 1100
HEAD = 1000
"""How many rows decide what a table's columns are."""
SPREADSHEET_ERROR = re.compile(r"#[A-ZА-ЯЁ¡¿/0]{3,12}[!?]|#(?:N/?[AVD]|Н/Д|ДЕЛ/0!)|Err:\d{3}|#{3,}")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_MOST_WARNINGS = 600


class ExtraCellsError(InputError):
    """A row has more cells than the table has columns."""

    def __init__(self, sheet: "Sheet", line: int, cells: int, named: int) -> None:
        self.headed, self.separator = bool(sheet.header.line), sheet.separator
        under = f"{named} headings" if self.headed else f"rows of {named}"
        hint = "; with decimal commas, save it with semicolons" if self.separator == "," else ""
        super().__init__(f"{sheet.name}, line {line}: {cells} cells under {under}{hint}")


class SheetRow(NamedTuple):
    line: int
    cells: list[str]


class RowBlock(NamedTuple):
    """Many rows, whose cells may not be tidy yet."""

    lines: Sequence[int]
    cells: list[list[str]]

    @classmethod
    def of(cls, rows: Sequence[SheetRow]) -> "RowBlock":
        return cls([row.line for row in rows], [row.cells for row in rows])

    def row(self, place: int) -> SheetRow:
        return SheetRow(self.lines[place], [tidy(cell) for cell in self.cells[place]])


def tidy(cell: str) -> str:
    """A cell without padding, and without what keeps a spreadsheet from interpreting it."""
    if type(cell) is not str:
        return cell
    cell = " ".join((cell if cell.isascii() else cell.translate(_INVISIBLE)).split())
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell.startswith("'") and re.match(r"'+[=+@\d.-]", cell) else cell


def is_comment(cells: Sequence[str]) -> bool:
    if SPREADSHEET_ERROR.fullmatch(cells[0]) and (any(cells[1:]) or cells[0].strip("#")):
        return False
    return bool(re.match(r"#(?!\d+$)|//|% ", cells[0]))


def filled_width(cells: Sequence[str]) -> int:
    """How many cells there are, up to the last that is filled."""
    return max((place + 1 for place, cell in enumerate(cells) if cell), default=0)


def is_rule(cells: Sequence[str]) -> bool:
    return not "".join(cells).strip("-–—=_:` ")


@dataclass
class Sheet:
    name: str
    header: SheetRow
    """Line 0, with empty cells, if there is none."""
    body: Callable[[], Iterable[RowBlock]]
    _: KW_ONLY
    size: int
    """The number of rows, or a little more."""
    separator: str = ""
    found: bool = True
    """Whether any heading was recognised."""
    above: Sequence[SheetRow] = ()
    """What stands above the table."""
    repeated: Sequence[list[str]] = ()
    """The lines of the header as written, which a logger may write again."""
    lines: dict[int, int] = field(default_factory=dict)
    """For a file that has a line for each column, the line of each."""
    layout: str = ""
    counted: bool = False
    """Whether each row begins with its time or its number, so that a word begins none."""
    cautions: list[Caution] = field(default_factory=list)

    def error(self, row: SheetRow, column: int, message: str) -> InputError:
        """A fault in one cell."""
        heading = self.header.cells[column][:40]
        where = f"line {row.line}, column {column + 1}"
        if self.lines:
            where = f"line {self.lines[column]}, item {row.line}"
        return InputError(f"{self.name}, {where}{f' ({heading})' if heading else ''}: {message}")

    def warn(self, caution: Caution) -> None:
        if len(self.cautions) < _MOST_WARNINGS and caution not in self.cautions:
            self.cautions.append(caution)

    def check_size(self, most: int) -> None:
        if self.size > most:
            raise InputError(f"{self.name} has more than the limit of {most} rows")

    @cached_property
    def _named(self) -> int:
        return filled_width(self.header.cells) or len(self.header.cells)

    def _squared(self, line: int, untidy: list[str]) -> list[str] | None:
        cells, width, named = [tidy(cell) for cell in untidy], len(self.header.cells), self._named
        if is_rule(cells) or any(cells[: len(each)] == each for each in self.repeated):
            return None
        comment = is_comment(cells)
        worded = len(cells) == 1 < named or (self.counted and not re.search(r"\d", cells[0]))
        if comment or (worded and re.match(r"[^\W\d]", cells[0])):
            if not comment or sum(map(bool, cells)) >= named > 1:
                self.warn(Caution("comment-line", line=line, text=cells[0][:40]))
            return None
        extra = [cell for cell in cells[named:] if cell]
        # Only a number can have been split at its comma. A unit may well go without a heading.
        unheaded = not any(cells[width:]) and not any(cell[0].isdigit() for cell in extra)
        if extra and self.separator and not (unheaded or extra[0].startswith("#")):
            raise ExtraCellsError(self, line, len(cells), named)
        return (cells + [""] * width)[:width]

    def batches(self) -> Iterator[RowBlock]:
        """Rows as wide as the header, and none that is empty, a comment, a rule or the header."""
        width, named = len(self.header.cells), self._named
        firsts = {each[0] for each in self.repeated}
        for lines, records in self.body():
            odd = [
                place
                for place, cells in enumerate(records)
                if len(cells) != width
                or not ((first := cells[0])[:1].isdigit() or first[-1:].isdigit())
                or first[0] in "#/% \t"
                or first in firsts
                or (named < width and any(cells[named:]))
            ]
            if not odd:
                yield RowBlock(lines, records)
                continue
            squared: list[list[str] | None] = list(records)
            for place in odd:
                squared[place] = self._squared(lines[place], records[place])
            yield RowBlock.of([SheetRow(n, c) for n, c in zip(lines, squared, strict=True) if c])

    def each_row(self) -> Iterator[SheetRow]:
        return (batch.row(n) for batch in self.batches() for n in range(len(batch.lines)))

    @cached_property
    def head(self) -> list[SheetRow]:
        return list(islice(self.each_row(), HEAD))

    @cached_property
    def rows(self) -> list[SheetRow]:
        self.check_size(MAX_ROWS)
        return list(self.each_row())
