"""What a report opens with: the value to quote, and who disagrees or fails."""

from collections.abc import Iterator

from ...rounding import NOTHING, counted, listed, with_unit
from ..text import answer, labels, linearity, logs, ratio, summary, verdicts
from .parts import Column, HtmlTable, Part
from .report import Report

_MOST_LISTED = 8


def _quotes(report: Report) -> Iterator[Part]:
    """Each point's if they are few, and otherwise the last one's."""
    outcomes, digits = report.outcomes, report.digits
    valued = [number for number, each in enumerate(outcomes) if each.quote]
    if not (valued and 1 < len(outcomes) <= _MOST_LISTED):
        last = valued[-1] if valued else -1
        yield answer.reference_value(outcomes[last], digits)
        if valued and len(outcomes) > 1:
            yield f"That is at {report.names[last]}. All {len(outcomes)} points are listed below."
        return
    results = [
        with_unit(labels.result(each, each.quote, digits), each.unit) if each.quote else NOTHING
        for each in outcomes
    ]
    bases = [labels.basis_of(each) for each in outcomes]
    columns = [Column("", report.names, number=False), Column("", results, main=True)]
    if len({*bases} - {""}) == 1:
        yield f"The reference values ({max(bases)}):"
    else:
        yield "The reference values:"
        columns.append(Column("", bases, number=False))
    yield HtmlTable.of(columns)


def _agreement(report: Report) -> Iterator[str]:
    outcomes = report.outcomes
    named = list(zip(report.names, outcomes, strict=True))
    yield from answer.agreement(outcomes)
    if failed := [name for name, each in named if not each.limited and each.inconsistent]:
        where = f" at {listed(failed)}" if len(outcomes) > 1 else f": {labels.chi2(outcomes[0])}"
        yield f"The χ² test fails{where}."
    if lacking := sum(each.quote is None for each in outcomes if len(outcomes) > 1):
        yield f"There is no reference value at {lacking} of {len(outcomes)} points."
    if alone := sum(bool(each.quote) and not each.consistency for each in outcomes):
        where = "" if alone == len(outcomes) else f"At {counted(alone, 'point')}, "
        yield f"{where}a single reading gives the reference value.".capitalize()


def _values(report: Report) -> Iterator[Part]:
    if report.dataset.bare:
        yield linearity.answer(report.lines)
        yield "Nothing is fused, since a meter has no model; name it with --model NAME=MODEL."
    elif report.outcomes:
        yield from _quotes(report)
        yield from _agreement(report)
    else:
        yield "There is no finished point."


def _verdicts(report: Report) -> list[str]:
    if report.verdicts:
        return verdicts.answer(report.verdicts)
    return [f"There are no verdicts: {report.why_unjudged}."] if report.why_unjudged else []


def opening(report: Report) -> Iterator[Part]:
    if report.log:
        yield from logs.opening(report.log, report.digits)
        return
    if report.trend:
        yield from summary.opening(report.trend, report.digits)
        return
    if ratios := report.divider[0]:
        yield ratio.answer(ratios, report.digits)
    # With one meter, the reference values are only its readings, and the verdict is the answer.
    if report.verdicts and len(report.verdicts.meters) == 1:
        yield from (*_verdicts(report), *_values(report))
    else:
        yield from (*_values(report), *_verdicts(report))
