"""What a column seems to hold, by its first rows."""

import re
import statistics
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from ...quantities import MINUS_SIGNS
from ..numbers import absence, looks_numeric
from ..sheet import SheetRow
from ..times import has_clock, looks_like_time

_SAMPLE = 200
_LEADING = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,2})?")


@dataclass
class ColumnSample:
    cells: list[str]
    """Those that are filled."""

    @classmethod
    def of(cls, rows: list[SheetRow], column: int) -> "ColumnSample":
        cells = [row.cells[column] for row in rows if row.cells[column]]
        return cls(cells[:: len(cells) // _SAMPLE + 1] if len(rows[0].cells) > 50 else cells)

    @cached_property
    def _present(self) -> list[str]:
        return [cell for cell in self.cells if not absence(cell)][:_SAMPLE]

    @cached_property
    def times(self) -> bool:
        return 2 * sum(map(looks_like_time, self._present)) > len(self._present)

    @cached_property
    def numeric(self) -> bool:
        """One number is enough, so that a column of slips is refused and not passed over."""
        return not self.times and any(map(looks_numeric, self._present))

    @property
    def worded(self) -> bool:
        return 2 * sum(map(looks_numeric, self._present)) < len(self._present) and not self.times

    @cached_property
    def numbers(self) -> list[float]:
        """Roughly: without units, and with any comma for a point."""
        found = (_LEADING.match(cell.translate(MINUS_SIGNS)) for cell in self._present)
        return [float(each[0].replace(",", ".")) for each in found if each]

    @property
    def first(self) -> str:
        """The first cell with a digit."""
        return next((cell for cell in self._present if re.search(r"\d", cell)), "")

    @cached_property
    def unit(self) -> str:
        """What follows its first number, if that is a word."""
        found = re.fullmatch(r"[+-]?[\d.,]+(?:[eE][+-]?\d+)? ?([^\d±(.,]*)", self.first)
        return found[1] if found else ""

    @property
    def dates_only(self) -> bool:
        return self.times and not has_clock(self.first)

    @property
    def whole(self) -> bool:
        """Whether its numbers are whole. Words, such as a closing `Average`, are passed over."""
        return all(cell.isdecimal() for cell in self.cells if looks_numeric(cell))

    @property
    def spread(self) -> bool:
        """Whether its cells hold uncertainties too."""
        return any(re.search(r"±|\+/?-|\d ?\(\d", cell) for cell in self.cells)

    @property
    def zeros(self) -> bool:
        return len(self.numbers) > 1 and not any(self.numbers)

    @property
    def counts(self) -> bool:
        """Whether it goes 1, 2, 3."""
        whole = len(self.numbers) > 1 and all(map(str.isdecimal, self._present))
        return whole and all(b - a == 1 for a, b in pairwise(self.numbers))

    @property
    def rises(self) -> bool:
        numbers = self.numbers
        steps = len(set(numbers)) - 1
        return numbers == sorted(numbers) and 0 < len(numbers) < 20 * steps

    @property
    def unix(self) -> bool:
        seconds = [each / 1000 if each > 1e11 else each for each in self.numbers]
        ordered = len(seconds) > 1 and seconds == sorted(seconds)
        return ordered and 1.2e9 < seconds[0] < seconds[-1] < 2.5e9

    @property
    def decimals(self) -> int:
        found = (re.search(r"[.,](\d*?)0*(?!\d)", cell) for cell in self._present)
        return max((len(each[1]) for each in found if each), default=0)

    @property
    def steady(self) -> bool:
        if not self.numbers:
            return True
        middle = statistics.median(self.numbers)
        strays = sum(abs(each - middle) > 0.05 * abs(middle) for each in self.numbers)
        return 10 * strays <= len(self.numbers)

    @property
    def size(self) -> float:
        return statistics.median(map(abs, self.numbers)) if self.numbers else 0.0

    def follows(self, other: "ColumnSample", within: float) -> bool:
        """Whether the two are mostly alike, to within this share of the larger ones."""
        pairs = list(zip(self.numbers, other.numbers, strict=False))
        near = within * max(self.size, other.size, *(abs(a) / 4 for a, _ in pairs))
        return 2 * sum(abs(a - b) <= near for a, b in pairs) > len(pairs)
