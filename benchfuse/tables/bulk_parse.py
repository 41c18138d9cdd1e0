"""Many cells at once. Whatever is not a plain number is left to the careful reader."""

import contextlib
import re
from collections.abc import Sequence

import numpy as np

from ..fusion.inputs import Floats

_NOT_PLAIN = {mark: re.compile(rf"[^0-9eE+\-{mark}\n ]") for mark in ".,"}
_WITH_UNIT = {
    mark: re.compile(rf" *([+-]?[0-9]+(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]{{1,2}})?) *([^\d.,±(]*)")
    for mark in ".,"
}
_LARGEST = 1e9
"""From here on, a number may be some maker's overload."""


def split_numbers(cells: Sequence[str], mark: str | None) -> tuple[Floats, list[str] | str]:
    """The numbers, with NaN for each cell that needs care, and their units, or the one of all."""
    if mark is None:
        return np.full(len(cells), np.nan), ""
    joined = "\n".join(cells)
    first = _WITH_UNIT[mark].fullmatch(cells[0])
    unit = first[2] if first else ""
    if unit and (joined + "\n").count(unit + "\n") == len(cells):
        joined = (joined + "\n").replace(unit + "\n", "\n")[:-1]
    units: list[str] | str = unit
    numbers = None
    if not _NOT_PLAIN[mark].search(joined) and (not unit or unit not in joined):
        texts = cells if mark == "." and not unit else joined.replace(mark, ".").split("\n")
        with contextlib.suppress(ValueError):
            numbers = np.array(texts, float)
    if numbers is None or len(numbers) != len(cells):
        found = list(map(_WITH_UNIT[mark].fullmatch, cells))
        numbers = np.array([each[1].replace(mark, ".") if each else "nan" for each in found], float)
        units = [each[2] if each else "" for each in found]
    return np.where(np.abs(numbers) < _LARGEST, numbers, np.nan), units


def alike(columns: Sequence[Sequence[str]], size: int) -> list[np.ndarray]:
    """The places of the rows that have the same cells in all these columns."""
    varied = [each for each in columns if each.count(each[0]) < size]
    if not varied:
        return [np.arange(size)]
    groups: dict[tuple[str, ...], list[int]] = {}
    for place, cells in enumerate(zip(*varied, strict=True)):
        groups.setdefault(cells, []).append(place)
    return [np.array(each) for each in groups.values()]
