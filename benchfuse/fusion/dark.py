"""Methods that estimate a dark uncertainty τ and add it to every input's own."""

import numpy as np

from .inputs import Estimate, Floats, PointBlock, Settings, total
from .weighted import weighted_mean_of


def _with_tau(block: PointBlock, tau2: Floats) -> Estimate:
    mean = weighted_mean_of(block, block.usable, tau2)
    return Estimate(mean.value, mean.u, block.usable, {"tau": np.sqrt(tau2)})


def dersimonian_laird(block: PointBlock, _: Settings) -> Estimate:
    """τ² by the method of moments."""
    mean = weighted_mean_of(block, block.usable)
    # Σw − Σw²/Σw, as a sum over pairs: the difference cancels when one weight dominates.
    running = np.cumsum(mean.weights, axis=0)
    spread = 2 * total(mean.weights[1:] * running[:-1]) / running[-1]
    return _with_tau(block, np.maximum(mean.chi2 - mean.dof, 0) / spread)


def paule_mandel(block: PointBlock, _: Settings) -> Estimate:
    """The τ² at which χ² equals its degrees of freedom.

    χ² is convex and falling in τ², so Newton's method climbs to the root from zero.
    """
    tau2 = np.zeros(block.x.shape[1])
    for _step in range(500):
        mean = weighted_mean_of(block, block.usable, tau2)
        excess = mean.chi2 - mean.dof
        unsettled = excess > 1e-12 * mean.dof
        if not unsettled.any():
            break
        slope = total(np.nan_to_num(mean.weights * (block.x - mean.value)) ** 2)
        tau2[unsettled] += excess[unsettled] / slope[unsettled]
    return _with_tau(block, tau2)
