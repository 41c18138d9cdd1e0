"""What the page is laid out from: tables with a column for each figure, lists and pictures."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

from ..text.blocks import Block, Heading, Table
from ..text.verdicts import Failure as Failure
from .evidence import Evidence

PAGE_WIDTH = 108
"""How many digits of a dense table fit across an A4 page, in a font as wide as DejaVu Sans."""
SHORT = 18
"""Text that is longer than this may be folded."""
_ROOMY_WIDTH = 82
_PHONE_WIDTH = 42
_FOLDED = 11.5
_GAP = 1.3
_BOLD = 1.1
_NARROW = " .-()il"
_FIGURE = re.compile(r"[-+−]?\d.*|-?")
_PAIR = re.compile(r"\(?(\S+) ± ([\d.]+)\)?(.*)")


class Doubt(str):
    """Text that says something is neither good nor bad."""

    __slots__ = ()


def _width(text: str) -> float:
    return len(text) - sum(map(text.count, _NARROW)) / 2


def _heading_width(text: str) -> float:
    """It folds at every space but those of `k = 2`."""
    words = text.replace(" = ", "_=_").split()
    return _BOLD * max((_width(e) if len(e) <= SHORT else _FOLDED for e in words), default=0)


@dataclass(frozen=True)
class Column:
    heading: str
    cells: Sequence[str]
    _: KW_ONLY
    number: bool = True
    spread: "Column | None" = None
    """Its ±, which stands beside it."""
    main: bool = False
    """Whether it stays a column on a phone."""

    @cached_property
    def width(self) -> float:
        """In digits, with text folded."""
        cells = (_width(e) if self.number or len(e) <= SHORT else _FOLDED for e in self.cells)
        own = _GAP + max((*cells, _heading_width(self.heading)))
        return own + (self.spread.width if self.spread else 0)


@dataclass(frozen=True)
class HtmlTable:
    columns: Sequence[Column]

    @classmethod
    def of(cls, columns: Iterable[Column]) -> "HtmlTable":
        """Without the columns that are empty.

        A phone shows the first, the main ones, and as many of the next as fit. It folds the rest
        into a line under each row.
        """
        found = [each for each in columns if any(each.cells)]
        room = _PHONE_WIDTH - sum(each.width for each in found if each.main)
        for place, each in enumerate(found):
            room -= 0 if each.main else each.width
            if room >= 0 or place == 0:
                found[place] = replace(each, main=True)
        return cls(found)

    @property
    def width(self) -> float:
        return sum(each.width for each in self.columns)

    @property
    def dense(self) -> bool:
        return self.width > _ROOMY_WIDTH


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class SmallPrint:
    """Small print, which says how to read a table."""

    text: str


@dataclass(frozen=True)
class Picture:
    url: str
    caption: str


Part = str | Heading | HtmlTable | Bullets | SmallPrint | Picture | Evidence


def halves(text: str) -> tuple[str, str]:
    """A rounded `value ± figure` as two cells, each with the power of ten or the unit."""
    found = _PAIR.fullmatch(text)
    return (found[1] + found[3], found[2] + found[3]) if found else (text, "")


def columns_of(table: Table) -> list[Column]:
    """Of a terminal's table, with one for each ± and one for its remarks."""
    rows: list[Sequence[str]] = []
    remarks: list[str] = []
    for row in table.rows:
        if isinstance(row, str):
            remarks[-1] = "; ".join(filter(None, (remarks[-1], row)))
        else:
            rows.append(row)
            remarks.append("")
    columns: list[Column] = []
    for place, heading in enumerate(table.headings):
        cells, number = [row[place] for row in rows], table.align[place : place + 1] == ">"
        values, spreads = ([halves(each)[half] for each in cells] for half in (0, 1))
        # Names are never taken for figures.
        figures = place > 0 and heading != "Meter"
        if figures and any(spreads):
            first, _, second = heading.partition(" ± ")
            columns.append(Column(first, values, spread=Column(second or "±", spreads)))
        else:
            number |= figures and all(map(_FIGURE.fullmatch, cells))
            columns.append(Column(heading, cells, number=number))
    return [*columns, Column("Remarks", remarks, number=False)]


def laid_out(blocks: Iterable[Block]) -> Iterator[Part]:
    """What a view wrote for the terminal, as parts of the page.

    A table's main columns are its first value with a ±, and the names before it.
    """
    for each in blocks:
        if not isinstance(each, Table):
            yield each
            continue
        columns = columns_of(each)
        value = next((place for place, own in enumerate(columns) if own.spread), 0)
        yield HtmlTable.of(
            replace(own, main=place == value or (place < value and not own.number))
            for place, own in enumerate(columns)
        )
