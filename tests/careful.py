"""A point's JSON worked out number by number, to hold the arrays of `benchfuse.results` to."""

import math
from functools import reduce
from operator import add

from benchfuse.fusion import METHODS
from benchfuse.fusion.inputs import own_share
from benchfuse.results import Choices, evaluate, measurand_keys
from benchfuse.spec import LIMIT
from benchfuse.views.data.records import number, reading


def _sum(terms):
    """In order. Since Python 3.12, `sum` makes up for its rounding."""
    return reduce(add, terms, 0)


def _disagreeing(outcome):
    agreeing = outcome.bounds.agreeing if outcome.bounds else ()
    pairs = zip(outcome.point.intervals, agreeing, strict=False)
    return [each.name for each, agrees in pairs if each.fused and not agrees]


def _corrected(outcome):
    return [each.name for each in outcome.point.intervals if each.fused and each.corrected]


def _source_outside(outcome):
    applied, bounds = outcome.point.applied, outcome.bounds
    if applied is None:
        return False
    nearest = min(max(float(applied.value), bounds.low), bounds.high)
    return abs(nearest - float(applied.value)) > float(applied.limit) * (1 + 1e-9)


def _equivalences(outcome, result):
    if result.value is None or result.uncertainty is None or result.k is None:
        return []
    usable = [each for each in outcome.point.intervals if each.usable]
    scale = max(each.w for each in usable)
    widen, tau = result.details.get("expansion", 1.0), result.details.get("tau", 0.0) / scale
    common = result.details.get("shared", 0.0) / scale
    parts = {e.name: float(own_share(e.w / e.k, e.shared)) if common else 1 for e in usable}
    variance = {e.name: (widen * e.w / e.k / scale * parts[e.name]) ** 2 + tau**2 for e in usable}
    members = {e.name for e in usable if e.fused and e.name not in result.excluded}
    covariance = 1 / _sum(1 / variance[name] for name in sorted(members)) if widen else 0.0
    own = max((result.uncertainty / result.k / scale) ** 2 - common**2, 0)
    taught = [e.name for e in usable if e.shared and e.name in members]
    weight = _sum(covariance / variance[n] for n in taught) if widen else bool(taught)
    found = []
    for each in usable:
        total = variance[each.name] + own + ((bool(each.shared) - weight) * common) ** 2
        left = total - 2 * covariance * (each.name in members)
        expanded = 2 * scale * math.sqrt(left) if left > 1e-14 * total else 0.0
        d = each.x - result.value
        found.append(
            {
                "name": each.name,
                "d": d,
                "U": expanded,
                "En": d / expanded if expanded else None,
                "member": each.name in members,
            }
        )
    return found


def _about_inputs(outcome):
    for each in outcome.point.intervals:
        if each.remark:
            code = "assumed-range" if each.assumed else "reading-note"
            yield code if each.usable else "no-reading", f"{each.name}: {each.remark}"
        if each.unconfirmed:
            yield "unconfirmed-spec", f"{each.name}: its interval rests on an unconfirmed spec"


def _limits(fused):
    return all(math.isclose(e.k, LIMIT, rel_tol=1e-3) or (e.model and e.k != 1) for e in fused)


def _about_bounds(outcome):
    bounds = outcome.bounds
    if bounds is None:
        yield "no-usable-reading", "no usable reading, so there is no reference value"
        return
    if bounds.of == 1:
        yield (
            "one-reading",
            "only one reading: nothing is fused or cross-checked, and it is its own bounds",
        )
    elif bounds.of == 2:
        yield "two-readings", "only two readings: a wrong one cannot be outvoted"
    if bounds.faults < (asked := outcome.batch.faults):
        yield (
            "too-few-readings",
            f"too few readings: the bounds allow for {bounds.faults} wrong, not {asked}",
        )
    if bounds.pieces > 1:
        yield (
            "split-region",
            (
                f"the best-supported region is in {bounds.pieces} separate pieces, "
                f"each held by {bounds.agree} of {bounds.of} intervals"
            ),
        )
    if bounds.of > 1 and 2 * bounds.agree <= bounds.of:
        yield (
            "no-majority",
            f"no majority: at most {bounds.agree} of {bounds.of} intervals share a value",
        )
    if names := _disagreeing(outcome):
        yield "disagreement", f"in disagreement: {', '.join(names)}"
    fused = [each for each in outcome.point.intervals if each.fused]
    if bounds.high - bounds.low <= 1e-6 * min(each.w for each in fused):
        yield (
            "intervals-touch",
            "the intervals only touch, so the bounds have no width; try --faults 1",
        )
    elif _limits(fused) and bounds.high - bounds.low < 0.2 * min(each.w for each in fused):
        yield (
            "thin-overlap",
            "the intervals barely overlap, so the bounds are narrow only if no meter is out of "
            "spec; try --faults 1",
        )
    if any(each.k == 1 for each in fused):
        yield (
            "standard-uncertainties",
            "the inputs are standard uncertainties, not limits: the bounds promise nothing",
        )
    elif any(not math.isclose(each.k, LIMIT, rel_tol=1e-3) for each in fused):
        yield (
            "stated-probability",
            "some intervals hold only with a stated probability, and so do the bounds",
        )
    nominal = float(outcome.point.nominal or 0)
    if nominal and max(bounds.low - nominal, nominal - bounds.high) > abs(nominal) / 2:
        yield (
            "far-from-nominal",
            "the readings are far from the nominal value; check the units and the leads",
        )
    if _source_outside(outcome):
        why = (
            "has drifted since its fit, or been swapped"
            if _corrected(outcome)
            else "is out of spec"
        )
        yield (
            "source-outside",
            (
                "the calibrator's own interval lies outside the bounds, so one of the two is "
                f"false: a meter {why}, or the calibrator or a lead is at fault"
            ),
        )
    for each in outcome.point.references:
        if each.x + each.w < bounds.low or each.x - each.w > bounds.high:
            yield "reference-outside", f"the reference {each.name} lies outside the bounds"


def _kept(outcome, result):
    """How many inputs a method kept, if it left out any that had a vote."""
    voters = [each.name for each in outcome.point.intervals if each.fused]
    kept = sum(name not in result.excluded for name in voters)
    return kept if kept < len(voters) else 0


def _chosen(outcome):
    methods = list(outcome.results)
    return None if methods in (["ifpa", "weighted-mean"], list(METHODS)) else methods[0]


def _quote(outcome):
    fused, bounds = [e for e in outcome.point.intervals if e.fused], outcome.bounds
    if not bounds:
        return None
    if _limits(fused) and not _chosen(outcome):
        middle, half = (bounds.low + bounds.high) / 2, (bounds.high - bounds.low) / 2
        return {"value": middle, "uncertainty": half, "kind": "bound", "method": "overlap"}
    method = _chosen(outcome) or "weighted-mean"
    result = outcome.results[method]
    if not _chosen(outcome) and outcome.consistency and not outcome.consistency.consistent:
        method = "birge"
        result = next(evaluate([outcome.point], Choices((method,)))).results[method]
    if result.value is None:
        return None
    found = {"value": result.value, "uncertainty": result.uncertainty, "kind": result.kind}
    return found | {"method": method} | _stated(k=result.k)


def _about_results(outcome):
    for method, result in outcome.results.items():
        if result.reason and outcome.bounds:
            yield (
                "too-few-inputs" if result.value is None else "no-margin",
                f"{method}: {result.reason}",
            )
        if method.startswith("ifpa"):
            title, quoted = METHODS[method].title, method == _chosen(outcome)
            if result.value is not None and outcome.bounds.excludes(result.value):
                yield "result-outside", f"{title} lies outside the bounds; use --method overlap"
            if quoted and result.value is not None:
                yield (
                    "not-an-uncertainty",
                    f"the ± of {title} is its {result.kind}, not an uncertainty; "
                    "for a ± to quote, use --method overlap",
                )
        if result.kind == "statistical" and _kept(outcome, result) == 1:
            yield (
                "no-two-agree",
                f"{method}: no two inputs agree, so its result is just one of them",
            )
        if result.details.get("expansion", 1) < 1e-6:
            yield (
                "equal-inputs",
                f"{method}: the inputs are equal, so its uncertainty of 0 means nothing",
            )
        elif result.details.get("expansion", 1) < 1:
            yield (
                "factor-below-one",
                f"{method}: its factor is below 1, which shrinks the stated uncertainties",
            )
        if method == "weighted-mean" and outcome.consistency and not outcome.consistency.consistent:
            yield (
                "inconsistent",
                "the chi-squared test fails, so the weighted mean's uncertainty is too small",
            )


def _stated(**keys):
    return {key: value for key, value in keys.items() if value not in (None, "", [])}


def _result(outcome, method, value):
    record = {"value": value.value, "uncertainty": value.uncertainty, "kind": value.kind}
    record |= {
        "excluded": value.excluded,
        **_stated(k=value.k, reason=value.reason),
        **value.details,
    }
    for whole in record.keys() & {"dof", "grid"}:
        record[whole] = int(record[whole])
    if value.kind == "statistical":
        record["equivalence"] = _equivalences(outcome, value)
    if method == "weighted-mean" and outcome.consistency:
        record["p_value"] = outcome.consistency.p_value
    return record


def record(outcome, simulated):
    at, bounds, test = outcome.point, outcome.bounds, outcome.consistency
    cautions = [*_about_inputs(outcome), *_about_bounds(outcome), *_about_results(outcome)]
    return {
        "nominal": number(at.nominal),
        **_stated(time=at.time, label=at.label, node=at.node),
        **measurand_keys(at.measurand),
        "quote": _quote(outcome),
        "readings": list(map(reading, at.intervals)),
        "results": {name: _result(outcome, name, value) for name, value in outcome.results.items()},
        "bounds": bounds
        and {key: getattr(bounds, key) for key in ("low", "high", "agree", "of", "faults")},
        "disagreeing": _disagreeing(outcome),
        "corrected": _corrected(outcome),
        "consistency": test
        and {
            key: getattr(test, key)
            for key in ("chi2", "dof", "p_value", "birge_ratio", "consistent")
        },
        "warnings": [text for _, text in cautions],
        "cautions": [{"code": code, "text": text} for code, text in cautions],
        "simulated": simulated,
    }
