"""The solutions of a linear model."""

from collections.abc import Iterator, Sequence

from ...rounding import ends, figure, listed, small, span
from ...tables import LinearTable
from ..data.linear import Level
from .blocks import Block, Heading, Table


def _condition(level: float | None) -> str:
    return f"At {100 * level:g} % confidence" if level else "Within the full limits"


def _answer(table: LinearTable, widest: Level, digits: int) -> str:
    level, found = widest
    if not found.consistent:
        return f"There is no solution. Most at fault: {table.rows[next(iter(found.at_fault))]}."
    spans = (f"{name} is {span(*each, digits)}" for name, each in found.unknowns.items())
    return f"{_condition(level)}, {listed(spans)}."


def solutions(table: LinearTable, levels: Sequence[Level], digits: int) -> Iterator[Block]:
    yield _answer(table, levels[-1], digits)
    for level, found in levels:
        if level is not None or len(levels) > 1:
            yield Heading(_condition(level))
        words = "consistent" if found.consistent else "NOT consistent: no values fit them all"
        if found.misfit is not None:
            misfit, most = figure(found.misfit), figure(found.threshold)
            words += f" (misfit {misfit}; at most {most} is allowed)"
        yield f"The {len(table.y)} rows are {words}."
        if found.consistent:
            spans = found.unknowns | found.combinations
            rows = [[name, *ends(*each, digits)] for name, each in spans.items()]
            yield Table(["Unknown", "Low", "High"], rows, "<>>")
        else:
            rows = [[table.rows[row], small(excess)] for row, excess in found.at_fault.items()]
            yield Table(["Most at fault", "Beyond its limit by"], rows, "<>")
