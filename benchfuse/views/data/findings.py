"""What `check` found, and what a sweep would do."""

from collections.abc import Sequence

from ...bench.config import Bench
from ...quantities import HAZARDOUS_VOLTS
from ...runs.check import Finding
from ...runs.dials import dial_settings
from ...session.events import Plan
from .records import Record, number


def findings_record(found: Sequence[Finding]) -> Record:
    instruments = [
        {
            "name": each.station.name,
            "model": each.station.spec.model,
            "ok": not each.problem,
            "identity": each.identity,
            "value": each.reading and number(each.reading.value),
            "problem": each.problem,
        }
        for each in found
    ]
    return {"ok": not any(each.problem for each in found), "instruments": instruments}


def dry_run_record(bench: Bench, plan: Plan) -> Record:
    points = [
        {
            "nominal": float(point),
            "hazardous": abs(point) > HAZARDOUS_VOLTS,
            "dials": {name: float(dial) for name, dial in dial_settings(bench, point).items()},
        }
        for point in plan.points
    ]
    return {
        "dry_run": True,
        "unit": "V",
        "repeats": plan.repeats,
        "settle": plan.settle,
        "points": points,
    }
