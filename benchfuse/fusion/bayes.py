"""The Bayesian random- and fixed-effects models. Both give a posterior mean and deviation."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from .inputs import Estimate, Floats, PointBlock, Settings

_TAIL = 30
"""How many e-foldings of τ the quadrature reaches beyond the data's own scales."""
_REACH = 9
"""How many of its own standard uncertainties around an input count as its neighbourhood."""
_BAND = 16
"""Inputs whose uncertainties are within this factor share a grid."""
_MOST_NODES = 1 << 14
"""Reached only where inputs disagree by so much that rounding flattens the density."""


def _points(block: PointBlock) -> Iterator[tuple[Floats, Floats]]:
    for x, u, usable in zip(block.x.T, block.u.T, block.usable.T, strict=True):
        yield x[usable], u[usable]


def _normalised(log_density: Floats) -> Floats:
    density = np.exp(log_density - log_density.max())
    result: Floats = density / density.sum()
    return result


def _random_effects(x: Floats, u: Floats) -> tuple[float, float, float]:
    """Quadrature on an even grid in ln τ, where the integrand is smooth and dies at both ends."""
    step = min(0.25, 0.5 / np.sqrt(len(x)))
    tau = np.exp(np.arange(np.log(u.min()) - _TAIL / 2, np.log(np.ptp(x) + u.max()) + _TAIL, step))
    weights = 1 / (u**2 + tau[:, None] ** 2)
    total = weights.sum(axis=1)
    means = weights @ x / total
    chi2 = (weights * (x - means[:, None]) ** 2).sum(axis=1)
    likelihood = np.log(weights).sum(axis=1) - np.log(total) - chi2
    prior = np.log((weights**2).sum(axis=1)) + 2 * np.log(tau)
    posterior = _normalised((likelihood + prior) / 2 + np.log(tau))
    mean = posterior @ means
    variance = posterior @ (1 / total + (means - mean) ** 2)
    median = np.interp(0.5, np.cumsum(posterior) - posterior / 2, np.log(tau))
    return mean, np.sqrt(variance), np.exp(median)


def _log_density(mu: Floats, x: Floats, u: Floats, size: int, first: int) -> Floats:
    """ln Σ Π N(x; μ, u²) over the subsets of `size` that have one of the `first` inputs.

    The sum is an elementary symmetric polynomial.
    """
    sums = np.full((size + 1, len(mu)), -np.inf)
    sums[0] = 0
    for seen, term in enumerate(-0.5 * ((x[:, None] - mu) / u[:, None]) ** 2 - np.log(u)[:, None]):
        # Only the degrees that can still reach `size` matter.
        low, high = max(1, size - (len(x) - seen - 1)), min(size, seen + 1)
        sums[low : high + 1] = np.logaddexp(sums[low : high + 1], sums[low - 1 : high] + term)
        if seen + 1 == first:
            sums[0] = -np.inf
    density: Floats = sums[size]
    return density


def _nodes(
    density: Callable[[Floats], Floats], low: float, high: float, narrowest: float
) -> tuple[Floats, float]:
    """Nodes and their even step, finer than `narrowest`, wherever the density is not negligible.

    The density is a mixture of normals no narrower than that, so its logarithm curves downwards by
    at most 1/narrowest². Hence no peak can hide from a node half a step away by more than
    (step/narrowest)²/8, and cells further below the best one than that can be dropped.
    """
    step = (high - low) / 64
    nodes = low + step * (np.arange(64) + 0.5)
    while step > narrowest * 0.7 and len(nodes) < _MOST_NODES:
        level = density(nodes)
        nodes = nodes[level >= level.max() - 40 - (step / narrowest) ** 2 / 8]
        step /= 2
        nodes = np.concatenate([nodes - step / 2, nodes + step / 2])
    return nodes, step


def _fixed_effects(x: Floats, u: Floats) -> tuple[float, float]:
    """Subsets are grouped by their most precise input, and each group has a grid of its own.

    One grid for all would need as many nodes as the widest subset is wider than the narrowest.
    """
    size, order = len(x) // 2 + 1, np.lexsort((x, u))
    x, u, places, masses = x[order], u[order], [], []
    while len(x) >= size:
        first = int((u <= _BAND * u[0]).sum())
        density = partial(_log_density, x=x, u=u, size=size, first=first)
        reach, narrowest = _REACH * u[first - 1], (u[:size] ** -2.0).sum() ** -0.5
        nodes, step = _nodes(density, x.min() - reach, x.max() + reach, narrowest)
        places.append(nodes)
        masses.append(density(nodes) + np.log(step))
        x, u = x[first:], u[first:]
    nodes, posterior = np.concatenate(places), _normalised(np.concatenate(masses))
    mean = posterior @ nodes
    return float(mean), float(np.sqrt(posterior @ (nodes - mean) ** 2))


def random_effects(block: PointBlock, _: Settings) -> Estimate:
    """x ~ N(μ, u² + τ²), with the reference prior τ·√Σ(u² + τ²)⁻². τ is its posterior median."""
    value, deviation, tau = np.array([_random_effects(*point) for point in _points(block)]).T
    return Estimate(value, deviation, block.usable, {"tau": tau})


def fixed_effects(block: PointBlock, _: Settings) -> Estimate:
    """The average over every choice of ⌊m/2⌋ + 1 inputs as the unbiased ones."""
    value, deviation = np.array([_fixed_effects(*point) for point in _points(block)]).T
    return Estimate(value, deviation, block.usable)
