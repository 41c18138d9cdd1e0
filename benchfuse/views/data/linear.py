"""The bounds on a linear model's unknowns."""

from collections.abc import Sequence

from ...analysis.linear import Solution
from ...tables import LinearTable
from .records import Record

Level = tuple[float | None, Solution]
"""A confidence level, or None for plain limits, with the solution at it."""


def _level(table: LinearTable, level: float | None, found: Solution) -> Record:
    unknowns = {name: found.unknowns.get(name, (None, None)) for name in table.unknowns}
    return {
        "consistent": found.consistent,
        "unknowns": {name: {"low": low, "high": high} for name, (low, high) in unknowns.items()},
        "combinations": {
            n: {"low": low, "high": high} for n, (low, high) in found.combinations.items()
        },
        "confidence": level,
        "misfit": found.misfit,
        "threshold": found.threshold,
        "at_fault": [
            {"row": row + 1, "name": table.rows[row], "excess": excess}
            for row, excess in found.at_fault.items()
        ],
    }


def solutions_record(table: LinearTable, levels: Sequence[Level]) -> Record:
    """The last and widest level stands at the top, and all of them under `levels`."""
    records = [_level(table, *each) for each in levels]
    return records[-1] | {"levels": records}
