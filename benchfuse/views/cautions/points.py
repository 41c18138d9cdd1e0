"""Cautions on one point's readings and results, and on summaries of many."""

from collections.abc import Callable

from ...fusion import METHODS
from ...rounding import counted


def _source_outside(corrected: bool) -> str:
    why = "has drifted since its fit, or been swapped" if corrected else "is out of spec"
    return (
        "the calibrator's own interval lies outside the bounds, so one of the two is "
        f"false: a meter {why}, or the calibrator or a lead is at fault"
    )


WORDINGS: dict[str, str | Callable[..., str]] = {
    "no-reading": lambda meter, status, detail: (
        f"{meter}: {status} ({detail})" if detail else f"{meter}: {status}"
    ),
    "assumed-range": "{meter}: {detail}",
    "reading-note": "{meter}: {detail}",
    "unconfirmed-spec": "{meter}: its interval rests on an unconfirmed spec",
    "no-usable-reading": "no usable reading, so there is no reference value",
    "one-reading": "only one reading: nothing is fused or cross-checked, and it is its own bounds",
    "two-readings": "only two readings: a wrong one cannot be outvoted",
    "too-few-readings": "too few readings: the bounds allow for {faults} wrong, not {asked}",
    "split-region": (
        "the best-supported region is in {pieces} separate pieces, "
        "each held by {agree} of {of} intervals"
    ),
    "no-majority": "no majority: at most {agree} of {of} intervals share a value",
    "disagreement": "in disagreement: {meters}",
    "intervals-touch": "the intervals only touch, so the bounds have no width; try --faults 1",
    "thin-overlap": (
        "the intervals barely overlap, so the bounds are narrow only if no meter is out of spec; "
        "try --faults 1"
    ),
    "standard-uncertainties": (
        "the inputs are standard uncertainties, not limits: the bounds promise nothing"
    ),
    "stated-probability": (
        "some intervals hold only with a stated probability, and so do the bounds"
    ),
    "far-from-nominal": (
        "the readings are far from the nominal value; check the units and the leads"
    ),
    "source-outside": _source_outside,
    "reference-outside": "the reference {name} lies outside the bounds",
    "too-few-inputs": "{method}: needs at least {least} inputs",
    "no-margin": "{method}: no interval holds its result, so it has no margin",
    "result-outside": lambda method: (
        f"{METHODS[method].title} lies outside the bounds; use --method overlap"
    ),
    "not-an-uncertainty": lambda method: (
        f"the ± of {METHODS[method].title} is its {METHODS[method].kind}, not an uncertainty; "
        "for a ± to quote, use --method overlap"
    ),
    "no-two-agree": "{method}: no two inputs agree, so its result is just one of them",
    "equal-inputs": "{method}: the inputs are equal, so its uncertainty of 0 means nothing",
    "factor-below-one": "{method}: its factor is below 1, which shrinks the stated uncertainties",
    "inconsistent": "the chi-squared test fails, so the weighted mean's uncertainty is too small",
    "result-outside-at-times": lambda method, points: (
        f"at {counted(points, 'point')} {METHODS[method].title} lies outside the bounds; "
        "use --method overlap"
    ),
    "lone-suspect": lambda meter, points: (
        f"at {counted(points, 'point')} only {meter} was read, which disagrees at others; "
        "--exclude keeps it out of the means"
    ),
    "methods-changed": lambda methods: (
        f"for a time the screen quoted {' and '.join(methods)}; the summary keeps to the methods "
        "that the session began with, unless --method names others"
    ),
    "no-majority-at-times": lambda points: (
        f"at {counted(points, 'point')} no majority of the intervals shares a value"
    ),
    "source-outside-at-times": lambda points: (
        f"at {counted(points, 'point')} the calibrator's own interval lies outside the bounds, "
        "so one of the two is false"
    ),
    "temperature-follows-time": (
        "the temperature changes in step with time, so drift and temperature coefficient "
        "cannot be told apart"
    ),
    "too-many-set-points": "only the lowest {most} set-points are summarised",
    "no-model": (
        "no model is known for {meters}, so there is no ± and no vote; "
        "name it with --model MODEL or --model NAME=MODEL"
    ),
}
