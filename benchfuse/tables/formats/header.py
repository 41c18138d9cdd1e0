"""The first step: where in a file the table begins, and what its header is, if it has one.

A header is told by what lies below it: numbers, in as many columns as it has headings.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache
from itertools import islice, zip_longest

from ..numbers import absence, is_unit, looks_numeric
from ..sheet import MAX_COLUMNS, SheetRow, filled_width, is_comment, is_rule
from ..times import looks_like_time
from ..vocabulary import is_prose

HEADER_WITHIN = 100
LOOKED_AT = 2 * HEADER_WITHIN

Score = Callable[[list[str]], int]
"""How many of a row's cells are known headings."""


class HeaderKind(IntEnum):
    NO_TABLE = 0
    NO_HEADER = 1
    MISFIT = 2
    """Known headings over rows that do not fit them. Reading those will say why."""
    UNKNOWN = 3
    KNOWN = 4


@dataclass(frozen=True)
class HeaderCandidate:
    merit: tuple[int, ...]
    header: SheetRow
    first_line: int
    """Where the rows begin."""
    written: Sequence[list[str]] = ()
    passed_over: int = 0
    """The line of another table's header, above this one."""

    @property
    def kind(self) -> HeaderKind:
        return HeaderKind(self.merit[0])


def is_datum(cell: str) -> bool:
    return bool(cell) and (looks_numeric(cell) or looks_like_time(cell) or bool(absence(cell)))


def _no_heading(cell: str) -> bool:
    """A number or a time, or a negative number as accountants write it, which will be refused."""
    negative = re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", cell)
    return bool(negative) or looks_numeric(cell, strictly=True) or looks_like_time(cell)


def _bare(cells: list[str]) -> list[str]:
    """Without a comment's mark, or the comments that lack a line end before the first heading."""
    first = cells[0]
    if is_comment(cells):
        first = re.sub(r"^.*#.*=\W*\d+(?=[^\W\d]\w*$)", "", first[:500]).lstrip("#%/ ")
    return [first, *cells[1 : MAX_COLUMNS + 1]]


def _data(cells: list[str]) -> frozenset[int]:
    """The places of a row's numbers and times."""
    looked_at = [] if is_comment(cells) else cells[:MAX_COLUMNS]
    return frozenset(place for place, cell in enumerate(looked_at) if is_datum(cell))


class _Finder:
    def __init__(self, rows: list[SheetRow], score: Score, spaced: bool) -> None:
        self._rows, self._score, self._spaced = rows, score, spaced
        self._data = [_data(row.cells) for row in rows]
        self._knows = cache(lambda place: score(self._headings(place)))

    def _headings(self, place: int) -> list[str]:
        cells = _bare(self._rows[place].cells)
        return cells[1:] if self._spaced and not cells[0] and len(cells) > 1 else cells

    def _may_head(self, place: int) -> bool:
        """A row of numbers never does, nor does prose. Channels may be numbered, though."""
        cells = [cell for cell in self._headings(place) if cell]
        numbers = list(filter(_no_heading, cells))
        if not cells or any(absence(c) and not c.isalpha() and c != "-" for c in cells):
            return False
        if numbers:
            whole = all(map(str.isdecimal, numbers)) and len(numbers) < len(cells)
            return whole and bool(self._knows(place)) and self._numbered(place, len(numbers))
        if self._knows(place) and not self._spaced:
            return not cells[0].endswith((":", "=")) or len(cells) != 2 or cells[1].endswith(":")
        phrases = [" ".join(cells[:6]), *cells] if self._spaced else cells
        prose = sum(is_prose(re.sub(r"\bk ?=", "", each)) for each in phrases)
        return not (prose * 2 >= (1 if self._spaced else len(cells)) or cells[0].endswith(":"))

    def _numbered(self, place: int, count: int) -> bool:
        below = next(self._below(place), None)
        if below is None:
            return False
        if 2 * count < filled_width(self._rows[place].cells):
            return bool(self._data[below] - self._data[place])
        cells = self._rows[below].cells
        return 0 in self._data[below] and not any(
            cells[n].isdecimal() for n in self._data[place] if n < len(cells)
        )

    def _below(self, place: int) -> Iterator[int]:
        """The rows further down, but for comments and the titles of sections."""
        wide = filled_width(self._rows[place].cells) > 1
        for each in range(place + 1, len(self._rows)):
            cells = self._rows[each].cells
            title = wide and filled_width(cells) == 1 and not self._data[each]
            if not (is_comment(cells) or title):
                yield each

    def _run(self, first: int, written: Sequence[list[str]]) -> int:
        """How many rows there are before the next table's header."""
        numeric, count = self._data[first], 1
        for each in self._below(first):
            cells = self._rows[each].cells
            if self._data[each] & numeric:
                count += 1
            elif cells not in written and self._knows(each) and self._may_head(each):
                break
        return count

    def _joined(self, upper: list[str], lower: list[str], first: int) -> list[str] | None:
        """One header from two rows, if the lower holds units or the two name columns together."""
        numeric, pairs = self._data[first], list(zip_longest(upper, lower, fillvalue=""))
        units = {
            n: b.strip("()[]") for n, (_, b) in enumerate(pairs) if n in numeric and b.strip("-")
        }
        if units and all(is_unit(u) or pairs[n][1][0] in "([" for n, u in units.items()):
            if self._score(lower) and not self._score(upper) and len(set(lower)) == len(lower):
                return None
            return [f"{a} [{units[n]}]" if n in units else a for n, (a, _) in enumerate(pairs)]
        filled, merged, over = [cell for cell in lower if cell], [], ""
        repeats = len(set(filled)) < len(filled)
        for a, b in pairs:
            over = a or (over if repeats and b else "")
            merged.append(f"{over} {b}".strip() if over != b else b)
        named = [cell for cell in merged if cell]
        gaps = any(a and not b and n in numeric for n, (a, b) in enumerate(pairs))
        aligned = filled_width(upper) == filled_width(lower) > 1 and self._score(upper) > 0
        adds = not upper[0] or (not self._score(lower) and (not lower[0] or 0 in numeric))
        if len(set(named)) == len(named) and (
            repeats or (gaps and sum(map(bool, upper)) > 1) or (aligned and adds)
        ):
            return merged
        return None

    def _fits(self, headings: list[str], first: int, known: int) -> bool:
        cells = self._rows[first].cells
        cells = cells[: next((n for n, c in enumerate(cells) if n and is_comment([c])), None)]
        if self._spaced:
            joined = any(re.search(r"[;|,]", cell) and not is_datum(cell) for cell in cells)
            return len(headings) == len(cells) and not joined
        if known:
            return max(self._data[first]) < len(headings)
        return filled_width(cells) <= len(headings) and filled_width(headings) <= len(cells)

    def _headed(self, place: int) -> HeaderCandidate | None:
        line, written = self._rows[place]
        headings, lines, last = self._headings(place), [written], place
        first, then = [*islice(self._below(place), 2), None, None][:2]
        if first is not None and then is not None and self._data[then] and self._may_head(first):
            lower = self._rows[first].cells
            if joined := self._joined(headings, lower, then):
                headings, lines, last, first = joined, [written, lower], first, then
            elif self._knows(first) or not self._knows(place):
                return None
        known = self._score(headings)
        body, plain = self._rows[last].line + 1, not is_comment(written)
        if first is not None and not self._data[first] and known:
            # Its first rows are bad, and reading them will say so.
            first = next((each for each in self._below(first) if self._data[each]), first)
        if first is not None and self._data[first]:
            if not headings[0] and not plain and len(headings) == len(self._rows[first].cells) + 1:
                headings = headings[1:]
            if self._fits(headings, first, known):
                kind = HeaderKind.KNOWN if known else HeaderKind.UNKNOWN
                run, start = self._run(first, lines), self._start(place, first, body)
                merit = (kind, run, len(lines), known, plain, len(self._data[first]), -place)
                return HeaderCandidate(merit, SheetRow(line, headings), start, lines)
        unsplit = len(headings) == 1 and re.search("[,;| ]", headings[0])
        if known >= (len(headings) if self._spaced else 1) and not unsplit:
            misfit = (HeaderKind.MISFIT, known, plain, -place)
            return HeaderCandidate(misfit, SheetRow(line, headings), body, lines)
        return None

    def _start(self, place: int, first: int, body: int) -> int:
        """A logger may have written rows before it first wrote its header."""
        while place and 0 in self._data[first] and self._data[place - 1] == self._data[first]:
            place -= 1
            body = self._rows[place].line
        return body

    def _headless(self) -> HeaderCandidate | None:
        shapes = [(data, len(row.cells)) for data, row in zip(self._data, self._rows, strict=True)]
        with_data = [each for each in shapes if each[0]]
        if not with_data:
            return None
        numeric, width = max(with_data, key=lambda each: (shapes.count(each), each[1]))
        first = next(
            row
            for row, (data, _) in zip(self._rows, shapes, strict=True)
            if data and len(row.cells) == width
            if all(n in data or not row.cells[n] for n in numeric)
        )
        merit = (HeaderKind.NO_HEADER, 2 * len(numeric) - filled_width(first.cells))
        return HeaderCandidate(merit, SheetRow(0, [""] * width), first.line)

    def _settings(self, found: HeaderCandidate) -> bool:
        """Whether it is only a preamble's names, each with a value that has no uncertainty."""
        cells = next(row.cells for row in self._rows if row.line >= found.first_line)
        paired = filled_width(found.header.cells) == filled_width(cells) == 2
        return paired and not is_datum(cells[0]) and not re.search(r"±|\+/?-|\(\d", cells[1])

    def best(self) -> HeaderCandidate:
        heads = range(min(len(self._rows), HEADER_WITHIN))
        found = [each for n in heads if self._may_head(n) and (each := self._headed(n))]
        widest = max(self._rows, key=lambda row: filled_width(row.cells))
        merit = (HeaderKind.NO_TABLE, filled_width(widest.cells))
        nothing = HeaderCandidate(merit, widest, widest.line + 1)
        best = max([*found, self._headless() or nothing], key=lambda each: each.merit)
        above = (e for e in found if e.kind is HeaderKind.KNOWN and e.merit[1] > 1)
        tables = (e for e in above if e.first_line < best.header.line and not self._settings(e))
        other = next(tables, None)
        if other and other.merit[1] != best.merit[1] and other.written != best.written:
            return replace(best, passed_over=other.header.line)
        return best


def find_table(
    rows: Iterable[SheetRow], score: Score, spaced: bool = False
) -> HeaderCandidate | None:
    """None if there is nothing at all. With `spaced`, the cells are the words of each line."""
    filled = list(islice((row for row in rows if not is_rule(row.cells)), LOOKED_AT))
    return _Finder(filled, score, spaced).best() if filled else None
