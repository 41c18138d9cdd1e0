"""What `check` found, and what a sweep would do."""

from collections.abc import Sequence

from ...functions import DC_VOLTS
from ...runs.check import InstrumentCheck
from ...runs.planning.schedule import ScheduledPoint
from ...session.events import Plan
from ..questions import instructions
from .records import Record, function_keys, number


def findings_record(found: Sequence[InstrumentCheck]) -> Record:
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


def _extras(step: ScheduledPoint) -> Record:
    return {
        "meters": step.point.meters,
        "wiring": step.wiring and list(instructions(step.wiring)),
        "rest": step.rest,
        "limit": step.limit,
    }


def dry_run_record(plan: Plan, steps: Sequence[ScheduledPoint]) -> Record:
    points = [
        {
            "nominal": float(each.point.value),
            "hazardous": each.point.hazardous,
            "dials": {turn.meter: float(turn.range) for turn in each.dials},
            **function_keys(each.point.measurand),
            **{key: value for key, value in _extras(each).items() if value},
        }
        for each in steps
    ]
    return {
        "dry_run": True,
        "unit": DC_VOLTS.unit,
        "repeats": plan.repeats,
        "settle": plan.settle,
        "seconds": sum(each.seconds for each in steps),
        "points": points,
    }
