"""A report's account of where its numbers come from."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

from ...files.text import sha256
from ...quantities import plain
from ...rounding import counted
from ...session import Session
from ...session import events as ev
from ...spec import Spec
from ...units import FUNCTIONS
from ..text import specs
from ..text.blocks import Heading
from .parts import Column, HtmlTable, Part
from .report import Report

_ENDS = {
    "done": "finished",
    "stopped": "stopped",
    "fault": "ended by an instrument fault",
    "error": "ended by an error",
}
_STANDBY = {True: "; standby confirmed", False: "; standby NOT confirmed", None: ""}


def _when(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"


def _facts(session: Session) -> Iterator[list[str]]:
    start, end = session.start, session.end
    yield ["Run", f"{start.mode}, recorded by benchfuse {start.version}"]
    yield ["Began", _when(start.time)]
    for each in session.notices:
        if isinstance(each, ev.Resume):
            yield ["Resumed", _when(each.time)]
    ended = f"{_when(end.time)}: {_ENDS[end.how]}{_STANDBY[end.standby]}" if end else "not recorded"
    yield ["Ended", ended]
    if plan := start.plan:
        points = counted(len(plan.points), "point")
        yield ["Plan", f"{points}, read {plan.repeats}× after {plan.settle:g} s"]
    if learnt := start.corrections:
        yield [
            "Corrections",
            f"of {learnt.date}, valid to {learnt.expires}, drift {plain(learnt.drift_ppm)} ppm; "
            f"against {learnt.calibrator}; from {learnt.origin}",
        ]


def _table(headings: list[str], rows: list[list[str]]) -> HtmlTable:
    columns = zip(headings, zip(*rows, strict=True), strict=True)
    return HtmlTable.of(Column(heading, cells, number=False) for heading, cells in columns)


def _specs(used: Iterable[Spec], report: Report) -> Iterator[Part]:
    measured = (
        [each.measurand for each in report.log.meters] if report.log else report.dataset.parts()
    )
    functions = {each.function: FUNCTIONS[each.function].title for each in measured}
    rows = [
        [e.model, functions[e.function], e.variant, specs.coverage(e), specs.basis(e), e.source]
        for whole in {(each.model, each.variant): each for each in used}.values()
        for e in filter(None, map(whole.functions.get, functions))
    ]
    if rows:
        yield Heading("Specs")
        yield _table(["Model", "Function", "Variant", "Coverage", "Basis", "Source"], rows)


def provenance(report: Report) -> Iterator[Part]:
    session, choices, table = report.session, report.choices, report.dataset.description
    rows = [["Source", report.file.name], ["SHA-256", sha256(report.file)]]
    rows += _facts(session) if session else []
    rows += [["Columns", str(table)]] if table else []
    options = {
        "grid": choices.grid,
        "faults allowed for": choices.faults,
        "coverage factor": choices.coverage,
        "excluded": ", ".join(sorted(choices.exclude)),
        "included again": ", ".join(sorted(choices.include)),
    }
    if stated := [f"{what}: {value}" for what, value in options.items() if value]:
        rows.append(["Fusion", "; ".join(stated)])
    yield _table(["", ""], rows)
    if session is None:
        yield from _specs(filter(None, (report.raw.source, *report.dataset.specs.values())), report)
        return
    yield Heading("Instruments")
    rows = []
    for each in session.instruments:
        role = " ".join(filter(None, (each.role, each.node)))
        serial = each.serial or "not reported"
        rows.append([each.name, each.spec.model, role, serial, each.identity])
    yield _table(["Name", "Model", "Role", "Serial number", "Identity"], rows)
    yield from _specs((each.spec for each in session.instruments), report)
    notes = [[_when(e.time), e.text] for e in session.notices if isinstance(e, ev.Note)]
    if notes:
        yield Heading("Operator's notes")
        yield _table(["", ""], notes)
