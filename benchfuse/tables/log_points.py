"""Which rows of a log make one point, where each row holds a single meter's reading."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..fusion.inputs import Floats, Ints


class Rounds:
    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self._meters: list[int] = []

    def add(self, names: Sequence[str]) -> None:
        numbers = self._numbers
        self._meters += [numbers.setdefault(name.strip(), len(numbers)) for name in names]

    def blocks(self) -> list[int]:
        """If all of one meter's rows come before the next one's, the rows where they change."""
        changes = np.flatnonzero(np.diff(self._meters)) + 1
        return changes.tolist() if len(changes) == len(self._numbers) - 1 else []

    def numbers(self, seconds: Floats | None) -> Ints:
        """Each row's point. Meters in blocks meet at equal times, or else in their order."""
        if not self.blocks():
            return self._in_turn()
        times = np.zeros(len(self._meters)) if seconds is None else np.nan_to_num(seconds, nan=-1)
        seen, turns = Counter[tuple[int, float]](), []
        for each in zip(self._meters, times.tolist(), strict=True):
            turns.append(seen[each])
            seen[each] += 1
        return np.unique(np.column_stack([times, turns]), axis=0, return_inverse=True)[1].ravel()

    def _in_turn(self) -> Ints:
        """A point ends where a meter comes round again."""
        found, number, present = [], 0, set[int]()
        for meter in self._meters:
            if meter in present:
                number, present = number + 1, set()
            present.add(meter)
            found.append(number)
        return np.array(found)
