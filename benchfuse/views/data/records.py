"""Results as JSON. Nothing is rounded, and keys are only ever added."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import Any

from ...functions import DC_VOLTS, Measurand
from ...fusion import Consensus
from ...points import Interval
from ...results import Outcome, Value, measurand_keys
from .json import dumps

Record = dict[str, Any]


def number(value: Decimal | None) -> float | None:
    return None if value is None else float(value)


def _stated(**keys: object) -> Record:
    return {key: value for key, value in keys.items() if value not in (None, "", [])}


def function_keys(measurand: Measurand) -> Record:
    """Nothing for DC volts, whose records have always done without."""
    return {} if measurand == DC_VOLTS else measurand_keys(measurand)


def reading(each: Interval) -> Record:
    return {
        "name": each.name,
        "value": number(each.value),
        "half_width": number(each.half_width),
        "status": each.status,
        "k": each.k,
        "role": each.role,
        "excluded": each.excluded,
        "unconfirmed": each.unconfirmed,
    } | _stated(
        model=each.model,
        range=number(each.range),
        detail=each.detail,
        uncorrected=number(each.uncorrected),
        shared=each.shared or None,
        range_assumed=each.assumed or None,
        repeats=list(map(float, each.repeats)),
        scatter=each.scatter,
    )


def _result(outcome: Outcome, method: str, value: Value) -> Record:
    record: Record = {"value": value.value, "uncertainty": value.uncertainty, "kind": value.kind}
    record |= {
        "excluded": value.excluded,
        **_stated(k=value.k, reason=value.reason),
        **value.details,
    }
    for whole in record.keys() & {"dof", "grid"}:
        record[whole] = int(record[whole])
    if value.kind == "statistical":
        record["equivalence"] = [
            {
                "name": each.name,
                "d": each.d,
                "U": each.expanded,
                "En": each.en,
                "member": each.member,
            }
            for each in outcome.equivalences_to(value)
        ]
    if method == "weighted-mean" and outcome.consistency:
        record["p_value"] = outcome.consistency.p_value
    return record


def point(
    outcome: Outcome, simulated: bool, passes: Iterable[Consensus] = (), unit: str = "V"
) -> Record:
    """`unit` is that of points that name no function, which in a table may be any."""
    at, bounds, test = outcome.point, outcome.bounds, outcome.consistency
    return {
        "nominal": number(at.nominal),
        **_stated(time=at.time, label=at.label, node=at.node),
        **measurand_keys(at.measurand, unit if at.measurand == DC_VOLTS else None),
        "readings": list(map(reading, at.intervals)),
        "results": {name: _result(outcome, name, value) for name, value in outcome.results.items()},
        "bounds": bounds
        and {key: getattr(bounds, key) for key in ("low", "high", "agree", "of", "faults")},
        "disagreeing": outcome.disagreeing,
        "corrected": outcome.corrected,
        "consistency": test
        and {
            key: getattr(test, key)
            for key in ("chi2", "dof", "p_value", "birge_ratio", "consistent")
        },
        "warnings": outcome.warnings,
        "simulated": simulated,
        **_stated(
            passes=[
                {key: getattr(each, key) for key in ("grid", "votes", "ranking", "value")}
                for each in passes
            ]
        ),
    }


def document(head: Record, points: Iterable[Record], tail: Callable[[], Record]) -> Iterator[str]:
    """The one shape of `sweep`, `replay` and `fuse`, a point a line. `tail` is read last."""
    yield dumps(head)[:-1] + ',"points":['
    for place, each in enumerate(points):
        yield ",\n" if place else "\n"
        yield dumps(each)
    yield f"\n],{dumps(tail())[1:]}\n"
