"""Who passed, and each verdict with its figures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...analysis.checks import Check
from ...analysis.verification import MeterVerdict, Verification
from ...functions import Measurand
from ...rounding import figure, listed, percent
from ...units import FUNCTIONS
from ..text import verdicts
from ..text.blocks import Heading, Table
from .parts import Column, Doubt, Failure, HtmlTable, Part, SmallPrint, columns_of

_MOST_IN_FULL = 500
_MOST_UNPASSED = 25
_NEAREST = 3
_MOST_REASONS = 4
_MOST_NAMED = 3
_MAIN = ("Reading", "Error")


def _verdict(each: MeterVerdict | Check) -> str:
    verdict = "undecided" if isinstance(each, Check) and each.undecided else each.verdict
    text = verdict.replace("-", " ").replace("conditional", "cond.")
    if each.unconfirmed:
        text += " ?"
    if "fail" in each.verdict:
        return Failure(text.upper())
    return text if each.verdict == "pass" else Doubt(text)


def _verdicts(rows: Sequence[MeterVerdict | Check]) -> Column:
    return Column("Verdict", [_verdict(each) for each in rows], number=False, main=True)


def _columns(rows: Sequence[MeterVerdict], second: Column) -> list[Column]:
    """Who, the verdict, and four figures."""
    judged = (
        f"{e.judged} of {e.judged + e.not_measured}" if e.not_measured else e.judged for e in rows
    )
    return [
        Column("Meter", [each.name for each in rows], number=False),
        second,
        _verdicts(rows),
        Column("Judged", [str(each) for each in judged]),
        Column("Failed", [str(each.failed) for each in rows]),
        Column("Most used", [percent(each.worst_share) for each in rows]),
        Column("Least TUR", [figure(each.least_tur) for each in rows]),
    ]


def _several(found: Verification) -> bool:
    return len({each.function for each in found.functions}) > 1


def by_meter(found: Verification) -> Iterator[Part]:
    """A row for each meter, with a verdict for each function where there are several."""
    meters = found.meters
    columns = _columns(meters, Column("Model", [each.model for each in meters], number=False))
    if _several(found):
        own = {(each.name, each.function): _verdict(each) for each in found.functions}
        cells = {name: [own.get((e.name, name), "") for e in meters] for name in FUNCTIONS}
        by_function = [
            Column(Measurand(name).heading, cells[name], number=False) for name in FUNCTIONS
        ]
        columns = [*columns[:3], *by_function, *columns[3:5]]
    yield HtmlTable.of(columns)
    reasons: dict[str, list[str]] = {}
    for each in (each for each in meters if each.reason):
        reasons.setdefault(each.reason, []).append(each.name)
    if why := [f"For {listed(own, _MOST_NAMED)}: {reason}." for reason, own in reasons.items()]:
        start = "Some points were not judged; these are the commonest reasons."
        yield SmallPrint(" ".join([start, *why[:_MOST_REASONS]]))
    yield SmallPrint(" ".join(each for each in verdicts.by_meter(found) if isinstance(each, str)))


def _chosen(checks: list[Check]) -> list[Check]:
    """Those that did not pass, failures first, and the passes that are nearest to the limit."""
    ranked = sorted(checks, key=lambda e: ("fail" not in e.verdict, -(e.share or 0)))
    unpassed = [each for each in ranked if each.verdict != "pass"][:_MOST_UNPASSED]
    nearest = [each for each in ranked if each.verdict == "pass"][:_NEAREST]
    kept = {id(each) for each in (*unpassed, *nearest)}
    return [each for each in checks if id(each) in kept]


def _table(found: Verification, checks: list[Check], digits: int) -> Iterator[Part]:
    """One meter's checks of one function. A reason is given once, below the table."""
    rows: list[Sequence[str] | str] = []
    for first in range(0, len(checks), verdicts.MOST_ROWS):
        part = replace(found, checks=checks[first : first + verdicts.MOST_ROWS])
        (table,) = (each for each in verdicts.by_point(part, digits) if isinstance(each, Table))
        rows += [row for row in table.rows if not isinstance(row, str)]
    *figures, _verdict_words, _remarks = columns_of(replace(table, rows=rows))
    reasons = dict.fromkeys(each.reason for each in checks if each.reason)
    notes = {reason: f"note {number}" for number, reason in enumerate(reasons, 1)}
    figures = [replace(each, main=each.heading in _MAIN) for each in figures]
    remarks = Column("Remarks", [notes.get(each.reason, "") for each in checks], number=False)
    yield HtmlTable.of([*figures, _verdicts(checks), remarks])
    yield from (SmallPrint(f"{note.capitalize()}: {reason}.") for reason, note in notes.items())


def by_point(found: Verification, digits: int) -> Iterator[Part]:
    """A table for each meter and function; of very many checks, those that matter."""
    if _several(found):
        titles = [Measurand(each.function).heading for each in found.functions]
        functions = Column("Function", titles, number=False, main=True)
        yield HtmlTable.of(_columns(found.functions, functions))
    abridged = len(found.checks) > _MOST_IN_FULL
    if abridged:
        yield (
            f"There are {len(found.checks)} verdicts. Each table has those that are no pass, up to "
            f"the worst {_MOST_UNPASSED}, and the {_NEAREST} passes that use most of the MPE. "
            "The command benchfuse verify --json lists them all."
        )
    for meter, measurand, checks in verdicts.grouped(found):
        shown = _chosen(checks) if abridged else checks
        title = meter.name if meter.model in ("", meter.name) else f"{meter.name} ({meter.model})"
        if checks[0].unit == measurand.unit:
            title += f", {measurand.title}"
        if len(shown) < len(checks):
            title += f": {len(shown)} of {len(checks)} points"
        yield Heading(title)
        yield from _table(found, shown, digits)
