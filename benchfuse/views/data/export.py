"""Sessions as tidy CSV, with every digit. `fuse` reads the readings back."""

import csv
import io
from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal

from ...points import Interval, Point
from ...results import Choices, evaluate
from ...session import Session, Timeline
from ...session import events as ev
from ...units import FUNCTIONS

READINGS: tuple[str, ...] = (
    *("point", "time", "nominal", "node", "name", "model", "role", "repeat", "status", "value"),
    *("range", "half_width", "k", "unit", "uncorrected", "simulated", "unconfirmed", "detail"),
    *("shared", "function", "frequency", "leads"),
)
RESULTS: tuple[str, ...] = (
    *("point", "time", "nominal", "node", "method", "value", "uncertainty", "kind", "k", "unit"),
    *("bounds_low", "bounds_high", "agree", "of", "disagreeing", "simulated", "warnings"),
    *("corrected", "function", "frequency"),
    *("quote", "quote_uncertainty", "quote_kind", "quote_k", "quote_method", "cautions"),
)
_QUOTE = ("value", "uncertainty", "kind", "k", "method")

CsvRow = tuple[object, ...]
_Measured = tuple[str, Decimal | None, Decimal | None]
"""The function, the frequency and the leads."""


def readings(session: Session, *, corrected: bool = True) -> Iterator[CsvRow]:
    """A row for each reading of each point. One that is part of no point has the role `unused`."""
    timeline, start = Timeline(session.start, corrected=corrected), session.start
    nodes = {each.name: each.node for each in start.meters}
    waiting: dict[int, tuple[ev.Read, Interval, _Measured]] = {}

    def row(
        each: Interval, of: _Measured, time: datetime | None, role: str, at: CsvRow = (None,) * 4
    ) -> CsvRow:
        number, nominal, node, repeat = at
        where = number, time, nominal, node or nodes[each.name]
        who = each.name, each.model, role, repeat
        what = str(each.status), each.value, each.range, each.half_width, each.k
        doubts = start.simulated, each.unconfirmed, each.detail, each.shared or None
        return (*where, *who, *what, FUNCTIONS[of[0]].unit, each.uncorrected, *doubts, *of)

    def rows(point: Point, number: int) -> Iterator[CsvRow]:
        of, at = (*point.measurand, point.leads), (number, point.nominal, point.node)
        for each in point.intervals:
            role = "excluded" if each.excluded and each.role == "meter" else each.role
            reads = timeline.reads[list(nodes).index(each.name)]
            if not reads or (start.mode == "live" and reads[-1][1].status != each.status):
                yield row(each, of, None, role, (*at, 1))
                continue
            for repeat, (read, interval) in enumerate(reads, 1):
                waiting.pop(id(read), None)
                yield row(interval, of, read.time, role, (*at, repeat))

    def unused() -> Iterator[CsvRow]:
        for key in list(waiting):
            read, interval, of = waiting.pop(key)
            yield row(interval, of, read.time, "unused")

    for event, points in session.walk(timeline):
        if isinstance(event, ev.Read):
            pair = timeline.reads[list(nodes).index(event.meter)][-1]
            waiting[id(event)] = (*pair, (*timeline.measurand, timeline.leads))
        elif isinstance(event, ev.Finished):
            used = [each for point in points for each in rows(point, event.point + 1)]
            yield from unused()
            yield from used
    yield from unused()


def results(session: Session, choices: Choices, *, corrected: bool = True) -> Iterator[CsvRow]:
    """A row for each method at each point."""
    number = 0
    for outcome in evaluate(session.points(corrected=corrected), choices):
        point, bounds, quote = outcome.point, outcome.bounds, outcome.quote
        number += point.node != "output"
        where = number, point.time, point.nominal, point.node
        hull = (bounds.low, bounds.high, bounds.agree, bounds.of) if bounds else (None, None, 0, 0)
        of_point = (
            *(point.measurand.unit, *hull, ", ".join(outcome.disagreeing), session.start.simulated),
            *("; ".join(outcome.warnings), ", ".join(outcome.corrected), *point.measurand),
            *(quote and getattr(quote, key) for key in _QUOTE),
            " ".join(each.code for each in outcome.cautions),
        )
        for method, value in outcome.results.items():
            yield (*where, method, value.value, value.uncertainty, value.kind, value.k, *of_point)


def _cell(value: object, comma: bool) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime):
        return value.isoformat(timespec="microseconds")
    if isinstance(value, str):
        # A spreadsheet runs a cell that begins like a formula; an apostrophe keeps it text.
        return f"'{value}" if value.lstrip("' \t\r\n").startswith(("=", "+", "-", "@")) else value
    text = f"{value:f}" if isinstance(value, Decimal) else repr(value)
    return text.replace(".", ",") if comma else text


def write(
    file: io.TextIOBase, headings: CsvRow, rows: Iterable[CsvRow], *, semicolons: bool = False
) -> None:
    """With `semicolons`, numbers take decimal commas."""
    writer = csv.writer(file, delimiter=";" if semicolons else ",")
    writer.writerow(headings)
    writer.writerows([_cell(value, semicolons) for value in row] for row in rows)
