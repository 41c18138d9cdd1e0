"""Whether inputs are consistent, and their degrees of equivalence."""

from collections.abc import Iterator
from dataclasses import replace

from ...results import Outcome
from ..plots import intervals
from ..text import labels, point
from ..text.blocks import Heading, Table
from .parts import Failure, HtmlTable, Part, SmallPrint, columns_of
from .report import Report

_MOST_TABLES = 30
_MOST_PICTURES = 6


def _outlying(outcome: Outcome) -> list[str]:
    return [each.name for each in outcome.equivalences if each.outlying]


def _table(outcome: Outcome, digits: int) -> Iterator[Part]:
    table, *key = point.equivalence_table(outcome, digits)
    assert isinstance(table, Table)
    name, value, *figures = columns_of(table)
    d, en, marks = (replace(each, main=True) for each in figures[:3])
    outlying = _outlying(outcome)
    cells = [Failure(e) if n in outlying else e for n, e in zip(name.cells, en.cells, strict=True)]
    yield HtmlTable.of([name, value, d, replace(en, cells=cells), marks])
    yield from (SmallPrint(str(each)) for each in key)


def equivalence(report: Report) -> Iterator[Part]:
    """Of a comparison or a single point. Of many points, the least consistent."""
    outcomes = report.outcomes
    if not (report.comparison or len(outcomes) == 1):
        return
    ranks = [(not each.inconsistent, -len(_outlying(each))) for each in outcomes]
    ranked = sorted(range(len(outcomes)), key=ranks.__getitem__)
    if len(ranked) > _MOST_TABLES:
        yield (
            f"These are the {_MOST_TABLES} least consistent of {len(ranked)} points. "
            "The command benchfuse fuse --json has them all."
        )
    if len(ranked) > _MOST_PICTURES:
        yield f"The {_MOST_PICTURES} least consistent points are drawn."
    for number in sorted(ranked[:_MOST_TABLES]):
        outcome = outcomes[number]
        if len(ranked) > 1:
            yield Heading(report.names[number])
        yield labels.verdict(outcome)
        yield from _table(outcome, report.digits)
        if outcome.equivalences and number in ranked[:_MOST_PICTURES]:
            caption = "Degrees of equivalence. An open mark is no part of the result."
            yield report.picture(intervals.equivalence(outcome), caption)
