"""Degrees of equivalence: how far each input lies from a statistical result, and how surely."""

from typing import NamedTuple

import numpy as np

from ..fusion import Result
from ..fusion.inputs import Bools, Floats, share_left, total
from .fusing import detail
from .layout import InputArrays


class Degrees(NamedTuple):
    """Of shape (points, m). They mean something only where `known`."""

    known: Bools
    d: Floats
    expanded: Floats
    """The uncertainty of d at k = 2."""
    members: Bools


def _square(numbers: Floats) -> Floats:
    """As Python squares a float. numpy's `**` now and then differs from that in the last bit."""
    return np.float_power(numbers, 2)


def _sum(terms: Floats) -> Floats:
    return total(terms.T)[:, None]


@np.errstate(all="ignore")
def degrees(inputs: InputArrays, result: Result) -> Degrees:
    """Every usable input against a statistical method's result.

    A member is correlated with the result: its covariance is the variance u₀² of the members'
    weighted mean, so U = 2√(u² + u(y)² − 2u₀²). Mostly u(y) = u₀, which gives Cox's formula.
    What corrected inputs share cancels in d, as far as the result is made of them.
    """
    known = inputs.usable & ~np.isnan(result.value + result.uncertainty)[:, None]
    members = inputs.fused & result.members
    if result.k is None or not known.any():
        return Degrees(np.zeros_like(known), inputs.x, inputs.w, members)
    scale = np.fmax.reduce(np.where(inputs.usable, inputs.w, np.nan), axis=1, keepdims=True)
    widen = detail(result, "expansion", 1)[:, None]
    tau, common = (detail(result, name, 0)[:, None] / scale for name in ("tau", "shared"))
    parts = np.where(common, share_left(_square(inputs.shared / (inputs.w / inputs.k))), 1)
    variance = _square(widen * inputs.w / inputs.k / scale * parts) + _square(tau)
    # Summed by name, so that the order of a table's rows cannot move the last bit.
    weights = np.take_along_axis(np.where(members, 1 / variance, 0), inputs.by_name, axis=1)
    covariance = np.where(widen, 1 / _sum(weights), 0)
    u = (result.uncertainty / result.k)[:, None] / scale
    own = np.maximum(_square(u) - _square(common), 0)
    sharing = inputs.shared != 0
    correlated = members & sharing
    weight = _sum(np.where(correlated, covariance / variance, 0))
    weight = np.where(widen, weight, correlated.any(axis=1, keepdims=True))
    whole = variance + own + _square((sharing - weight) * common)
    left = whole - 2 * covariance * members
    expanded = np.where(left > 1e-14 * whole, 2 * scale * np.sqrt(left), 0)
    return Degrees(known, inputs.x - result.value[:, None], expanded, members)
