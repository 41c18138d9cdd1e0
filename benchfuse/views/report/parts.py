"""What the page is laid out from: tables with a column for each figure, lists and pictures."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from matplotlib.figure import Figure

from ..plots import canvas
from ..text.blocks import Block, Heading, Table
from .evidence import Evidence

PAGE_WIDTH = 108
"""How many digits of a dense table fit across an A4 page, in a font as wide as DejaVu Sans."""
SHORT = 18
"""Text that is longer than this may be folded."""
_ROOMY_WIDTH = 82
_FOLDED = 11.5
_GAP = 1.3
_BOLD = 1.1
_NARROW = " .-()il"
_FIGURE = re.compile(r"[-+−]?\d.*|-?")
_PAIR = re.compile(r"\(?(\S+) ± ([\d.]+)\)?(.*)")


class Failure(str):
    """Text that must stand out, in greyscale too."""

    __slots__ = ()


class Doubt(str):
    """Text that says something is neither good nor bad."""

    __slots__ = ()


def _width(text: str) -> float:
    return len(text) - sum(map(text.count, _NARROW)) / 2


def _heading_width(text: str) -> float:
    """It folds at every space but those of `k = 2`."""
    return _BOLD * max(map(_width, text.replace(" = ", "_=_").split()), default=0)


@dataclass(frozen=True)
class Column:
    heading: str
    cells: Sequence[str]
    number: bool = True
    group: str = ""
    """A heading that it shares with its neighbours."""

    @property
    def width(self) -> float:
        """In digits, with text folded."""
        cells = (_width(e) if self.number or len(e) <= SHORT else _FOLDED for e in self.cells)
        return _GAP + max((*cells, _heading_width(self.heading)))


@dataclass(frozen=True)
class HtmlTable:
    columns: Sequence[Column]

    @classmethod
    def of(cls, columns: Iterable[Column]) -> "HtmlTable":
        """Without the columns that are empty."""
        return cls([each for each in columns if any(each.cells)])

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(each.cells for each in self.columns), strict=True))

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Each shared heading and how many columns it spans; nothing if there is none."""
        found = [(name, len(list(own))) for name, own in groupby(e.group for e in self.columns)]
        return found if any(name for name, _ in found) else []

    @property
    def width(self) -> float:
        return sum(
            max(sum(each.width for each in own), _GAP + _heading_width(name))
            for name, own in groupby(self.columns, lambda each: each.group)
        )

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

    @classmethod
    def of(cls, figure: Figure, simulated: bool, caption: str) -> "Picture":
        return cls(canvas.data_url(figure, simulated), caption)


Part = str | Heading | HtmlTable | Bullets | SmallPrint | Picture | Evidence


def halves(text: str) -> tuple[str, str]:
    """A rounded `value ± figure` as two cells, each with the power of ten or the unit."""
    found = _PAIR.fullmatch(text)
    return (found[1] + found[3], found[2] + found[3]) if found else (text, "")


def _columns(heading: str, cells: list[str], number: bool, named: bool) -> Iterator[Column]:
    """`named` says that the cells are names, which are never taken for figures."""
    pairs = [halves(each) for each in cells]
    if named or not any(spread for _, spread in pairs):
        yield Column(heading, cells, number)
        return
    first, _, second = heading.partition(" ± ")
    yield Column(first, [value for value, _ in pairs])
    yield Column(second or "±", [spread for _, spread in pairs])


def columned(table: Table, figures: bool = True) -> HtmlTable:
    """A terminal's table, with its remarks in a column and, if it has `figures`, each ± too."""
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
        named = not (figures and place) or heading == "Meter"
        number |= not named and all(map(_FIGURE.fullmatch, cells))
        columns += _columns(heading, cells, number, named)
    return HtmlTable.of([*columns, Column("Remarks", remarks, number=False)])


def laid_out(blocks: Iterable[Block], figures: bool = True) -> Iterator[Part]:
    """What a view wrote for the terminal, as parts of the page."""
    for each in blocks:
        yield columned(each, figures) if isinstance(each, Table) else each
