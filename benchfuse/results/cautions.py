"""What a reader must know before trusting a point's numbers."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..fusion import METHODS
from ..fusion.inputs import Bools
from ..fusion.weighted import SIGNIFICANCE
from ..points import Interval
from ..spec import LIMIT

if TYPE_CHECKING:
    from . import Batch, MethodResults

_Caution = tuple[Bools, str | Callable[[int], str | list[str]]]
"""The points that it is for, and its words or a function that gives them for one point."""


def _remarks(each: Interval) -> list[str]:
    found = [f"{each.name}: {each.remark}"] if each.remark else []
    return found + [f"{each.name}: its interval rests on an unconfirmed spec"] * each.unconfirmed


def _about_inputs(batch: "Batch") -> Iterator[_Caution]:
    inputs = batch.inputs
    remarks = inputs.map(_remarks, object)
    yield (
        np.count_nonzero(remarks.astype(bool), axis=1) > 0,
        lambda at: [text for each in remarks[at, : inputs.counts[at]] for text in each],
    )


def _about_agreement(batch: "Batch") -> Iterator[_Caution]:
    bounds, of = batch.bounds, batch.bounds.of
    yield of == 0, "no usable reading, so there is no reference value"
    yield of == 1, "only one reading: nothing is fused or cross-checked, and it is its own bounds"
    yield of == 2, "only two readings: a wrong one cannot be outvoted"
    yield (
        (of > 0) & (bounds.faults < batch.faults),
        lambda at: (
            f"too few readings: the bounds allow for {bounds.faults[at]} wrong, not {batch.faults}"
        ),
    )
    yield (
        bounds.pieces > 1,
        lambda at: (
            f"the best-supported region is in {bounds.pieces[at]} separate pieces, "
            f"each held by {bounds.agree[at]} of {of[at]} intervals"
        ),
    )
    yield (
        (of > 1) & (2 * bounds.agree <= of),
        lambda at: f"no majority: at most {bounds.agree[at]} of {of[at]} intervals share a value",
    )
    yield (
        np.fromiter(map(bool, batch.disagreeing), bool),
        lambda at: f"in disagreement: {', '.join(batch.disagreeing[at])}",
    )


def _about_bounds(batch: "Batch") -> Iterator[_Caution]:
    inputs, low, high = batch.inputs, batch.bounds.low, batch.bounds.high
    yield (
        high - low <= 1e-6 * inputs.w.min(axis=1, where=inputs.fused, initial=math.inf),
        "the intervals only touch, so the bounds have no width; try --faults 1",
    )
    standard = (inputs.fused & (inputs.k == 1)).any(axis=1)
    yield standard, "the inputs are standard uncertainties, not limits: the bounds promise nothing"
    limits = inputs.map(lambda each: math.isclose(each.k, LIMIT, rel_tol=1e-3), bool)
    yield (
        (inputs.fused & ~limits).any(axis=1) & ~standard,
        "some intervals hold only with a stated probability, and so do the bounds",
    )
    nominal = batch.nominals
    yield (
        (nominal != 0) & (np.maximum(low - nominal, nominal - high) > np.abs(nominal) / 2),
        "the readings are far from the nominal value; check the units and the leads",
    )

    def source(at: int) -> str:
        corrected = batch.corrected[at]
        why = "has drifted since its fit, or been swapped" if corrected else "is out of spec"
        return (
            "the calibrator's own interval lies outside the bounds, so one of the two is "
            f"false: a meter {why}, or the calibrator or a lead is at fault"
        )

    yield batch.source_outside, source
    astray = (inputs.x + inputs.w < low[:, None]) | (inputs.x - inputs.w > high[:, None])
    astray &= inputs.usable & ~inputs.meters
    names = inputs.named(astray)
    yield (
        astray.any(axis=1),
        lambda at: [f"the reference {name} lies outside the bounds" for name in names[at]],
    )


def _about_result(batch: "Batch", method: str, result: "MethodResults") -> Iterator[_Caution]:
    of = batch.bounds.of
    yield (of > 0) & result.reasons.astype(bool), lambda at: f"{method}: {result.reasons[at]}"
    if method.startswith("ifpa"):
        yield (
            batch.bounds.excludes(result.value),
            f"{METHODS[method].title} lies outside the bounds; use --method overlap",
        )
    if result.kind == "statistical":
        yield (
            result.found & (of > 1) & ((batch.inputs.fused & result.members).sum(axis=1) == 1),
            f"{method}: no two inputs agree, so its result is just one of them",
        )
    expansion = result.detail("expansion", 1)
    yield expansion < 1e-6, f"{method}: the inputs are equal, so its uncertainty of 0 means nothing"
    yield (
        (expansion >= 1e-6) & (expansion < 1),
        f"{method}: its factor is below 1, which shrinks the stated uncertainties",
    )
    if method == "weighted-mean":
        yield (
            (of > 1) & ~(batch.p_values >= SIGNIFICANCE),
            "the chi-squared test fails, so the weighted mean's uncertainty is too small",
        )


def _all(batch: "Batch") -> Iterator[_Caution]:
    yield from _about_inputs(batch)
    yield from _about_agreement(batch)
    yield from _about_bounds(batch)
    for method, result in batch.results.items():
        yield from _about_result(batch, method, result)


def cautions(batch: "Batch") -> list[Sequence[str]]:
    """Each point's warnings."""
    found: dict[int, list[str]] = defaultdict(list)
    for where, words in _all(batch):
        for at in np.flatnonzero(where).tolist():
            said = words if isinstance(words, str) else words(at)
            found[at] += [said] if isinstance(said, str) else said
    return [found.get(at, ()) for at in range(len(batch.points))]
