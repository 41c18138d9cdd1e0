"""One axis for a point's intervals, whose widths may differ a thousandfold."""

import math
import statistics
from dataclasses import dataclass
from typing import Self

from ...results import Outcome


@dataclass(frozen=True)
class Axis:
    low: float
    high: float

    @classmethod
    def of(cls, outcome: Outcome) -> Self | None:
        """Zoomed to the bounds and the results, or for a comparison to its typical input."""
        usable = [each for each in outcome.point.intervals if each.usable]
        if not usable:
            return None
        voters = [each for each in usable if each.fused] or usable
        results = filter(None, (outcome.quote, *outcome.results.values()))
        marks = [each.value for each in results if each.value is not None]
        marks += [outcome.bounds.low, outcome.bounds.high] if outcome.bounds else [voters[0].x]
        low, high = min(marks), max(marks)
        margin = max(high - low, 1.5 * min(each.w for each in voters))
        if not any(each.model for each in usable):
            margin = max(margin, 6 * statistics.median(each.w for each in voters))
        low = max(low - margin, min(low, *(each.x - each.w for each in usable)))
        high = min(high + margin, max(high, *(each.x + each.w for each in usable)))
        room = max((high - low) / 25, 4 * math.ulp(high))
        return cls(low - room, high + room)

    def _cell(self, value: float, width: int) -> int:
        """-1 and `width` stand for anything off the axis."""
        share = (value - self.low) / (self.high - self.low)
        return max(-1, min(width, math.floor(share * width)))

    def draw(
        self,
        width: int,
        low: float,
        high: float,
        centre: float | None = None,
        rule: float | None = None,
        *,
        line: str = "─",
    ) -> str:
        """An interval in `width` characters. `rule` is a value to mark in every row."""
        cells = [" "] * width
        first, last = self._cell(low, width), self._cell(high, width)
        for place in range(max(first, 0), min(last + 1, width)):
            cells[place] = line
        if rule is not None and 0 <= (place := self._cell(rule, width)) < width:
            cells[place] = "│" if cells[place] == " " else "┼"
        for value, mark in ((low, "├"), (high, "┤"), (centre, "●")):
            if value is not None and 0 <= (place := self._cell(value, width)) < width:
                cells[place] = mark
        if first < 0:
            cells[: 1 + (last < 0)] = "◄◄" if last < 0 else "◄"
        if last == width:
            cells[-1 - (first == width) :] = "►►" if first == width else "►"
        return "".join(cells)
