"""Bounded least squares: y ≈ a·x, with a systematic error within ±Δ and a random one of σ.

After Sun, Dbouk, Neumann, Schön and Kreinovich, except that the confidence set takes χ² with as
many degrees of freedom as there are rows. Their rows − unknowns covers less than it claims.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri

from ..cautions import Caution, Cautioned
from ..errors import InputError, unknown
from ..fusion.inputs import Floats
from .region import Region

CONFIDENCE = 0.95
_MOST_NAMED = 10
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?"

Span = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Solution(Cautioned):
    """The ranges are empty unless the rows are consistent."""

    consistent: bool
    unknowns: dict[str, Span] = field(default_factory=dict)
    combinations: dict[str, Span] = field(default_factory=dict)
    at_fault: dict[int, float] = field(default_factory=dict)
    """The rows that miss most, worst first: each one's index, and its excess over its limit."""
    misfit: float | None = None
    """The least v, where there are random errors."""
    threshold: float | None = None
    """The most that v may be for the rows to be consistent."""
    cautions: Sequence[Caution] = field(default=(), repr=False)


def parse_combination(text: str, names: Sequence[str]) -> list[float]:
    """The coefficients of a sum such as `offset + 2.5*gain`."""
    longest_first = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    term = re.compile(
        rf"\s*([+-]?)\s*(?:({_NUMBER})\s*\*?\s*)?({longest_first})(?!\w)(?:\s*\*\s*({_NUMBER}))?\s*"
    )
    coefficients, place = [0.0] * len(names), 0
    while place < len(text) or not place:
        match = term.match(text, place)
        if not match or (place and not match[1]):
            raise InputError(
                f"{text!r} is not a sum like '{names[0]} + 2.5*{names[-1]}' of {', '.join(names)}"
            )
        factor = float(match[1] + (match[2] or "1")) * float(match[4] or 1)
        coefficients[names.index(match[3])] += factor
        place = match.end()
    return coefficients


def _array(values: ArrayLike, shape: tuple[int, ...] | None, what: str) -> Floats:
    try:
        array = np.asarray(values, dtype=np.float64)
        array = array if shape is None else np.broadcast_to(array, shape)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be numbers, as many as the model needs") from None
    if not np.isfinite(array).all():
        raise InputError(f"{what} must be finite")
    return array


def solve(
    a: ArrayLike,
    y: ArrayLike,
    limit: ArrayLike,
    sigma: ArrayLike | None = None,
    *,
    confidence: float = CONFIDENCE,
    names: Sequence[str] | None = None,
    priors: Mapping[str, Span] | None = None,
    combinations: Mapping[str, Sequence[float]] | None = None,
) -> Solution:
    """The range of each unknown, and of each combination of them. `a` is (rows, unknowns)."""
    matrix = _array(a, None, "a")
    if matrix.ndim != 2 or not matrix.size:
        raise InputError("a must have the shape (rows, unknowns)")
    rows, count = matrix.shape
    labels = list(names or (f"x{n + 1}" for n in range(count)))
    if len(set(labels)) != count:
        raise InputError(f"{count} different names are needed, one for each unknown")
    limits = _array(limit, (rows,), "limit")
    sigmas = None if sigma is None else _array(sigma, (rows,), "sigma")
    if (limits < 0).any() or ((limits if sigmas is None else sigmas) <= 0).any():
        raise InputError("sigma must be above zero, and so must a limit that has no sigma")
    if not 0 < confidence < 1:
        raise InputError("a confidence level lies between 0 and 1, such as 0.95")
    low, high = np.full(count, -np.inf), np.full(count, np.inf)
    for name, (least, most) in (priors or {}).items():
        if name not in labels:
            raise unknown("unknown", name, labels)
        if not (least <= most and least < math.inf and most > -math.inf):
            raise InputError(f"the prior bounds of {name} must be in rising order")
        low[labels.index(name)], high[labels.index(name)] = least, most
    sums = {name: _array(c, (count,), name) for name, c in (combinations or {}).items()}
    region = Region(matrix, _array(y, (rows,), "y"), limit=limits, sigma=sigmas, low=low, high=high)

    cautions = (Caution("held-to-prior"),) if priors else ()
    refuted = partial(Solution, consistent=False, cautions=cautions)
    misfit = threshold = None
    if sigmas is None:
        allowance = region.allowance()
        if allowance is None:
            return refuted(at_fault=_worst(region.excesses(), limits, 0))
        reach = partial(region.least, allowance=allowance)
    else:
        misfit, inner = region.least_misfit()
        spare = rows - region.rank
        threshold = float(chdtri(spare, 1 - confidence)) if spare else 0.0
        if misfit > threshold + 1e-9:
            worst = _worst(region.excesses(), sigmas, 2)
            return refuted(at_fault=worst, misfit=misfit, threshold=threshold)
        reach = partial(region.least_within, chi2=float(chdtri(rows, 1 - confidence)), inner=inner)

    def spans(wanted: Mapping[str, Floats]) -> dict[str, Span]:
        return {name: (reach(c), -reach(-c)) for name, c in wanted.items()}

    found = spans(dict(zip(labels, np.eye(count), strict=True)))
    if loose := [name for name, span in found.items() if not all(map(math.isfinite, span))]:
        raise InputError(
            f"the rows do not determine {', '.join(loose)}; add rows that tell the unknowns apart, "
            f"or state prior bounds (--prior {loose[0]}=LOW:HIGH)"
        )
    return Solution(
        consistent=True,
        unknowns=found,
        combinations=spans(sums),
        misfit=misfit,
        threshold=threshold,
    )


def _worst(excess: Floats, size: Floats, tolerated: float) -> dict[int, float]:
    order = np.argsort(-excess / size, kind="stable")[:_MOST_NAMED].tolist()
    rows = [row for row in order if excess[row] > tolerated * size[row]] or order[:1]
    return {row: float(excess[row]) for row in rows}
