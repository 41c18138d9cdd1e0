"""Prose and tables, as views return them. The terminal and the report lay out the same blocks."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...printable import printable

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text

SIMULATED = "SIMULATED: these readings come from simulated instruments."
_GAP = "  "


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Table:
    """A row that is one string is a remark on the row above it."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str] | str]
    align: str = ""
    """`<` or `>` for each column; left where it says nothing."""

    @property
    def widths(self) -> list[int]:
        from rich.cells import cell_len

        cells = [self.headings, *(row for row in self.rows if not isinstance(row, str))]
        return [max(cell_len(printable(c)) for c in column) for column in zip(*cells, strict=True)]

    @property
    def width(self) -> int:
        return sum(self.widths) + len(_GAP) * (len(self.headings) - 1)


Block = str | Heading | Table


def pad(text: str, width: int, right: bool = False) -> str:
    from rich.cells import cell_len

    room = " " * (width - cell_len(text))
    return room + text if right else text + room


def _wrapped(text: str, console: "Console", indent: str = "") -> Iterator["Text"]:
    from rich.text import Text

    for line in Text(printable(text)).wrap(console, max(console.width - len(indent), 20)):
        yield Text(indent + line.plain.rstrip())


def _table(table: Table, console: "Console") -> Iterator["Text"]:
    """A number is never cut or folded: a table that is too wide runs over."""
    from rich.text import Text

    columns = list(zip(table.widths, table.align.ljust(len(table.headings)), strict=True))

    def line(cells: Sequence[str]) -> str:
        pairs = zip(cells, columns, strict=True)
        return _GAP.join(pad(printable(c), w, side == ">") for c, (w, side) in pairs).rstrip()

    if any(table.headings):
        yield Text(line(table.headings), style="bold")
    for row in table.rows:
        yield from _wrapped(row, console, _GAP) if isinstance(row, str) else [Text(line(row))]


def lines(blocks: Iterable[Block], console: "Console") -> Iterator["Text"]:
    """Blocks as lines. Sentences that follow each other stay together."""
    from rich.text import Text

    before: Block | None = None
    for block in blocks:
        sentences = isinstance(before, str) and isinstance(block, str)
        if before is not None and not sentences and not isinstance(before, Heading):
            yield Text()
        if isinstance(block, Table):
            yield from _table(block, console)
        elif isinstance(block, Heading):
            yield Text(printable(block.text), style="bold underline")
        else:
            yield from _wrapped(block, console)
        before = block
