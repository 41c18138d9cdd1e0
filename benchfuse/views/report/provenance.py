"""A report's account of where its numbers come from."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime

from ...description import Description
from ...functions import FUNCTIONS
from ...quantities import plain
from ...results import Choices
from ...rounding import counted
from ...session import Session
from ...session import events as ev
from ...spec import Spec
from ..text import specs
from ..text.blocks import Block, Heading, Table

_ENDS = {
    "done": "finished",
    "stopped": "stopped",
    "fault": "ended by an instrument fault",
    "error": "ended by an error",
}


def _when(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"


def _facts(session: Session) -> Iterator[list[str]]:
    start, end = session.start, session.end
    yield ["Run", f"{start.mode}, recorded by benchfuse {start.version}"]
    yield ["Began", _when(start.time)]
    yield from (
        ["Resumed", _when(each.time)] for each in session.notices if isinstance(each, ev.Resume)
    )
    standby = {True: "; standby confirmed", False: "; standby NOT confirmed", None: ""}
    yield [
        "Ended",
        f"{_when(end.time)}: {_ENDS[end.how]}{standby[end.standby]}" if end else "not recorded",
    ]
    if plan := start.plan:
        yield [
            "Plan",
            f"{counted(len(plan.points), 'point')}, read {plan.repeats}× after {plan.settle:g} s",
        ]
    if learnt := start.corrections:
        yield [
            "Corrections",
            f"of {learnt.date}, valid to {learnt.expires}, drift {plain(learnt.drift_ppm)} ppm; "
            f"against {learnt.calibrator}; from {learnt.origin}",
        ]


def _specs(used: Iterable[Spec], functions: Sequence[str]) -> Iterator[Block]:
    rows: list[list[str] | str] = []
    for whole in {(each.model, each.variant): each for each in used}.values():
        for spec in filter(None, map(whole.functions.get, functions)):
            about = [spec.variant, specs.coverage(spec), specs.basis(spec), spec.source]
            rows.append([spec.model, FUNCTIONS[spec.function].title, *about])
    if rows:
        yield Heading("Specs")
        headings = ["Model", "Function", "Variant", "Coverage", "Basis", "Source"]
        yield Table(headings, rows)


def provenance(
    *,
    name: str,
    digest: str,
    choices: Choices,
    session: Session | None,
    used: Iterable[Spec],
    table: Description | None,
    functions: Sequence[str],
) -> Iterator[Block]:
    """`used` are a table's specs; a session has its own."""
    rows = [["Source", name], ["SHA-256", digest], *(_facts(session) if session else ())]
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
    yield Table(["", ""], rows)
    if session is None:
        yield from _specs(used, functions)
        return
    yield Heading("Instruments")
    rows = [
        [
            each.name,
            each.spec.model,
            " ".join(filter(None, (each.role, each.node))),
            each.serial or "not reported",
            each.identity,
        ]
        for each in session.instruments
    ]
    yield Table(["Name", "Model", "Role", "Serial number", "Identity"], rows)
    yield from _specs((each.spec for each in session.instruments), functions)
    if notes := [
        [_when(each.time), each.text] for each in session.notices if isinstance(each, ev.Note)
    ]:
        yield Heading("Operator's notes")
        yield Table(["", ""], notes)
