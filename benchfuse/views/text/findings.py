"""What `check` found, and what a sweep would do."""

from collections.abc import Iterator, Sequence

from ...bench.config import Bench
from ...quantities import HAZARDOUS_VOLTS, volts
from ...rounding import counted
from ...runs.check import Finding
from ...runs.dials import dial_settings
from ...session.events import Plan
from ...spec.display import describe
from .blocks import Block, Table


def findings(found: Sequence[Finding]) -> Iterator[Block]:
    rows: list[list[str] | str] = []
    for each in found:
        station = each.station
        state = "FAILED" if each.problem else "typed in" if station.typed else "ok"
        rows.append(
            [
                station.name,
                station.spec.model,
                station.address.text if station.address else "",
                state,
            ]
        )
        rows += filter(None, [each.identity, each.problem])
        if each.reading and not each.problem:
            rows.append(f"reads {describe(each.reading, station.spec)}")
        elif station.role == "source" and not each.problem:
            rows.append("standby confirmed")
    yield Table(["Instrument", "Model", "Address", "State"], rows)


def dry_run(bench: Bench, plan: Plan) -> Iterator[Block]:
    rows = [
        [
            volts(point),
            "HAZARDOUS" * (abs(point) > HAZARDOUS_VOLTS),
            ", ".join(
                f"{name} on {volts(dial)}" for name, dial in dial_settings(bench, point).items()
            ),
        ]
        for point in plan.points
    ]
    yield Table(["Point", "", "Dials" * any(row[2] for row in rows)], rows, ">")
    yield (
        f"{counted(len(plan.points), 'point')}, each read {plan.repeats}× after {plan.settle:g} s "
        f"of settling, by {', '.join(each.name for each in bench.meters)}."
    )
    yield "The plan fits max_volts and every top range. This was a dry run: nothing was opened."
