"""What a reader must know before trusting a point's numbers."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .fusion import METHODS
from .spec import LIMIT

if TYPE_CHECKING:
    from .results import Outcome, Value


def _about_inputs(outcome: "Outcome") -> Iterator[str]:
    for each in outcome.point.intervals:
        if each.remark:
            yield f"{each.name}: {each.remark}"
        if each.unconfirmed:
            yield f"{each.name}: its interval rests on an unconfirmed spec"


def _about_bounds(outcome: "Outcome") -> Iterator[str]:
    bounds = outcome.bounds
    if bounds is None:
        yield "no usable reading, so there is no reference value"
        return
    if bounds.of == 1:
        yield "only one reading: nothing is fused or cross-checked, and it is its own bounds"
    elif bounds.of == 2:
        yield "only two readings: a wrong one cannot be outvoted"
    if bounds.faults < outcome.faults:
        yield f"too few readings: the bounds allow for {bounds.faults} wrong, not {outcome.faults}"
    if bounds.pieces > 1:
        yield (
            f"the best-supported region is in {bounds.pieces} separate pieces, "
            f"each held by {bounds.agree} of {bounds.of} intervals"
        )
    if bounds.of > 1 and 2 * bounds.agree <= bounds.of:
        yield f"no majority: at most {bounds.agree} of {bounds.of} intervals share a value"
    if names := outcome.disagreeing:
        yield f"in disagreement: {', '.join(names)}"
    fused = [each for each in outcome.point.intervals if each.fused]
    if bounds.high - bounds.low <= 1e-6 * min(each.w for each in fused):
        yield "the intervals only touch, so the bounds have no width; try --faults 1"
    if any(each.k == 1 for each in fused):
        yield "the inputs are standard uncertainties, not limits: the bounds promise nothing"
    elif any(not math.isclose(each.k, LIMIT, rel_tol=1e-3) for each in fused):
        yield "some intervals hold only with a stated probability, and so do the bounds"
    nominal = float(outcome.point.nominal or 0)
    if nominal and max(bounds.low - nominal, nominal - bounds.high) > abs(nominal) / 2:
        yield "the readings are far from the nominal value; check the units and the leads"
    if outcome.source_outside:
        why = (
            "has drifted since its fit, or been swapped" if outcome.corrected else "is out of spec"
        )
        yield (
            "the calibrator's own interval lies outside the bounds, so one of the two is "
            f"false: a meter {why}, or the calibrator or a lead is at fault"
        )
    for each in outcome.point.references:
        if each.x + each.w < bounds.low or each.x - each.w > bounds.high:
            yield f"the reference {each.name} lies outside the bounds"


def _kept(outcome: "Outcome", result: "Value") -> int:
    """How many inputs a method kept, if it left out any that had a vote."""
    voters = [each.name for each in outcome.point.intervals if each.fused]
    kept = sum(name not in result.excluded for name in voters)
    return kept if kept < len(voters) else 0


def _about_results(outcome: "Outcome") -> Iterator[str]:
    for method, result in outcome.results.items():
        if result.reason and outcome.bounds:
            yield f"{method}: {result.reason}"
        if method.startswith("ifpa") and outcome.outside(method):
            yield f"{METHODS[method].title} lies outside the bounds; use --method overlap"
        if result.kind == "statistical" and _kept(outcome, result) == 1:
            yield f"{method}: no two inputs agree, so its result is just one of them"
        if result.details.get("expansion", 1) < 1e-6:
            yield f"{method}: the inputs are equal, so its uncertainty of 0 means nothing"
        elif result.details.get("expansion", 1) < 1:
            yield f"{method}: its factor is below 1, which shrinks the stated uncertainties"
        if method == "weighted-mean" and outcome.consistency and not outcome.consistency.consistent:
            yield "the chi-squared test fails, so the weighted mean's uncertainty is too small"


def cautions(outcome: "Outcome") -> list[str]:
    return [*_about_inputs(outcome), *_about_bounds(outcome), *_about_results(outcome)]
