"""Methods that leave inputs out until the rest pass the χ² test."""

import numpy as np

from .inputs import Bools, Estimate, Floats, PointBlock, Settings
from .weighted import SIGNIFICANCE, weighted_mean_of

_AT_ONCE = 1 << 20


def _critical(inputs: int) -> Floats:
    """The largest χ² that passes, indexed by degrees of freedom. One input always passes."""
    from scipy.special import chdtri

    return np.concatenate([[np.inf], chdtri(np.arange(1, inputs), SIGNIFICANCE)])


def procedure_a(block: PointBlock, _: Settings) -> Estimate:
    """While the test fails, drop the largest |x − y|/√(u² − u(y)²), if that is above 2."""
    critical = _critical(len(block.x))
    members = block.usable.copy()
    while True:
        mean = weighted_mean_of(block, members)
        spread = np.sqrt(np.maximum(block.u**2 - mean.u**2, 1e-300))
        score = np.where(members, np.abs(block.x - mean.value) / spread, 0)
        top = score.max(axis=0)
        drop = (mean.chi2 > critical[mean.dof.astype(int)]) & (top > 2)
        if not drop.any():
            return mean.estimate()
        # The last two inputs always tie. The less precise goes, and of equals the higher.
        tied = score >= top * (1 - 1e-6)
        worst = np.lexsort((block.x, block.u, tied), axis=0)[-1]
        members[worst[drop], np.flatnonzero(drop)] = False


def _largest_subset(x: Floats, u: Floats, critical: Floats) -> Bools:
    """Cox's largest consistent subset, of one point.

    The best subset of any size is the inputs nearest to its own mean t, measured by |x − t|/u.
    That order changes only where two of these distances cross, so one t between each pair of
    neighbouring crossings covers every case.
    """
    i, j = np.triu_indices(len(x), 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = np.concatenate(
            [(x[i] * u[j] + sign * x[j] * u[i]) / (u[j] + sign * u[i]) for sign in (1, -1)]
        )
    inside = crossings[(crossings > x.min()) & (crossings < x.max())]
    edges = np.unique(np.concatenate([inside, [x.min(), x.max()]]))
    trials = (edges[:-1] + edges[1:]) / 2
    best_chi2, best_t = np.full(len(x), np.inf), np.zeros(len(x))
    for t in np.array_split(trials, 1 + trials.size * len(x) // _AT_ONCE):
        distance = (x - t[:, None]) / u
        order = np.argsort(np.abs(distance), axis=1)
        z, root = np.take_along_axis(distance, order, axis=1), 1 / u[order]
        chi2 = np.cumsum(z**2, axis=1) - np.cumsum(z * root, axis=1) ** 2 / np.cumsum(root**2, 1)
        least = chi2.min(axis=0)
        best_t = np.where(least < best_chi2, t[chi2.argmin(axis=0)], best_t)
        best_chi2 = np.minimum(least, best_chi2)
    size = np.flatnonzero(best_chi2 <= critical[: len(x)])[-1] + 1
    # Where no two inputs agree, every single one ties at χ² = 0: keep the most precise.
    ranked = np.argsort(np.abs(x - best_t[size - 1]) / u) if size > 1 else np.lexsort((x, u))
    return np.isin(np.arange(len(x)), ranked[:size])


def lcs(block: PointBlock, _: Settings) -> Estimate:
    """The largest subset that passes the test; among equals, that with the smallest χ²."""
    critical = _critical(len(block.x))
    members = block.usable.copy()
    everyone = weighted_mean_of(block, members)
    for point in np.flatnonzero(everyone.chi2 > critical[block.count - 1]):
        rows = block.usable[:, point]
        members[rows, point] = _largest_subset(block.x[rows, point], block.u[rows, point], critical)
    return weighted_mean_of(block, members).estimate()
