"""What is learnt from a table, as JSON: its description, a log's summary, a sweep's lines."""

from dataclasses import asdict

import msgspec

from ...analysis.linearity import Line
from ...analysis.logs import Course, Summary
from ...description import Description
from ...points import Dataset
from ...spec.corrections import Corrections, MeterFit, RangeFit
from .records import Record, caution_keys, function_keys


def described(description: Description | None) -> Record:
    """The key that every result of a table has."""
    return {"table": asdict(description) | {"text": str(description)}} if description else {}


def _course(each: Course, unit: str) -> Record:
    taus, deviations = each.allan()
    return {
        "name": each.name,
        "count": len(each.values),
        "mean": each.mean,
        "scatter": each.scatter,
        "drift_per_hour": each.drift and each.drift.value,
        "per_degree": each.tempco and each.tempco.value,
        "half_width": each.limit,
        "nominal": each.nominal,
        "allan": list(zip(taus.tolist(), deviations.tolist(), strict=True)),
        **function_keys(each.measurand),
        "unit": unit,
    }


def summary_record(found: Summary) -> Record:
    silent = [name for name in found.log.lacking if all(e.name != name for e in found.meters)]
    nothing = {"count": 0} | dict.fromkeys(("mean", "scatter", "drift_per_hour", "per_degree"))
    meters, quotes, beside = (
        [_course(each, found.unit(each.measurand)) for each in courses]
        for courses in (found.meters, found.quotes, found.beside)
    )
    kind = {"kind": "statistical", "k": found.quoted_k} if found.quoted_k else {"kind": "bound"}
    return {
        "unit": found.log.unit,
        "simulated": found.log.simulated,
        **described(found.log.description),
        "summary": meters + [{"name": name, **nothing} for name in silent],
        "quotes": [
            {"value": e["mean"], "uncertainty": e["half_width"], **kind, "method": e["name"]} | e
            for e in quotes
        ],
        "fused": (quotes if found.chosen else []) + beside,
        **caution_keys(found.cautions),
    }


def _line(each: Line) -> Record:
    keys = ("name", "model", "reference", "gain", "offset", "gain_error", "offset_error")
    figures = {key: getattr(each, key) for key in (*keys, "linearity")}
    residuals = list(zip(each.applied.tolist(), each.residuals.tolist(), strict=True))
    return figures | function_keys(each.measurand) | {"residuals": residuals}


def _range_fit(fit: RangeFit) -> Record:
    record = {key: getattr(fit, key) for key in ("range", "gain", "offset", "knots", "reason")}
    stated = {key: value for key in ("wires", "shared") if (value := getattr(fit, key))}
    return record | function_keys(fit.measurand) | stated


def _meter_fit(meter: MeterFit) -> Record:
    record = msgspec.structs.asdict(meter) | {"ranges": list(map(_range_fit, meter.ranges))}
    return {key: value for key, value in record.items() if value or key != "out_of_spec_on"}


def corrections_record(learnt: Corrections) -> Record:
    return msgspec.structs.asdict(learnt) | {"meters": list(map(_meter_fit, learnt.meters))}


def fit_record(learnt: Corrections | None, lines: list[Line], data: Dataset) -> Record:
    """As for a session. Each meter has its line too, and ranges only if there are corrections."""
    record: Record = {"simulated": data.simulated, "meters": []}
    record |= corrections_record(learnt) if learnt else {}
    meters = {each["name"]: each for each in record["meters"]}
    for line in reversed(lines):
        own = meters.setdefault(line.name, {"name": line.name, "model": line.model, "ranges": []})
        own |= {"gain": line.gain, "offset": line.offset, "linearity": line.linearity}
    ordered = [meters[name] for name in dict.fromkeys([*(e.name for e in lines), *meters])]
    more = {"meters": ordered, "lines": list(map(_line, lines))}
    return record | more | caution_keys(data.cautions) | described(data.description)
