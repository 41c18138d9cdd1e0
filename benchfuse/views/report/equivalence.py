"""Whether inputs are consistent, and their degrees of equivalence."""

from collections.abc import Iterator

from ...results import Outcome
from ..plots import intervals
from ..text import labels, point
from ..text.blocks import Heading, Table
from .parts import Column, Failure, HtmlTable, Part, Picture, SmallPrint, columned
from .report import Report

_MOST_TABLES = 30
_MOST_PICTURES = 6


def outlying(outcome: Outcome) -> list[str]:
    """The inputs with |En| > 1."""
    return [each.name for each in outcome.equivalences if abs(each.en or 0) > 1]


def inconsistent(outcome: Outcome) -> bool:
    return bool(outcome.consistency and not outcome.consistency.consistent)


def _table(outcome: Outcome, unit: str, digits: int) -> Iterator[Part]:
    table = next(iter(point.equivalence_table(outcome, unit, digits)))
    assert isinstance(table, Table)
    cells = [row[:-1] for row in table.rows]
    *columns, last = columned(Table(table.headings[:-1], cells, table.align)).columns
    marks = [row[-1] for row in table.rows]
    flagged = [Failure(en) if "!" in m else en for en, m in zip(last.cells, marks, strict=True)]
    words = {"!": "|En| > 1", "*": "no part of the result"}
    remarks = ["; ".join(words[each] for each in mark) for mark in marks]
    yield HtmlTable.of([*columns, Column(last.heading, flagged), Column("Remarks", remarks, False)])
    method, base = outcome.equivalence_base
    if base.value is not None:
        yield SmallPrint(
            f"d is the input less the result of {labels.title(method)}; U is at k = 2; En = d/U."
        )


def equivalence(report: Report) -> Iterator[Part]:
    """Of a comparison or a single point. Of many points, the least consistent."""
    if not (report.comparison or len(report.outcomes) == 1):
        return
    ranked = sorted(
        range(len(report.outcomes)),
        key=lambda n: (not inconsistent(report.outcomes[n]), -len(outlying(report.outcomes[n]))),
    )
    if len(ranked) > _MOST_TABLES:
        yield (
            f"These are the {_MOST_TABLES} least consistent of {len(ranked)} points. "
            "The command benchfuse fuse --json has them all."
        )
    if len(ranked) > _MOST_PICTURES:
        yield f"The {_MOST_PICTURES} least consistent points are drawn."
    for number in sorted(ranked[:_MOST_TABLES]):
        outcome = report.outcomes[number]
        yield from [Heading(report.names[number])] * (len(ranked) > 1)
        yield labels.verdict(outcome)
        yield from _table(outcome, labels.unit_of(outcome.point, report.unit), report.digits)
        if outcome.equivalences and number in ranked[:_MOST_PICTURES]:
            caption = "Degrees of equivalence. An open mark is no part of the result."
            yield Picture.of(
                intervals.equivalence(outcome, report.unit), report.dataset.simulated, caption
            )
