"""The weighted mean, and the methods that only rescale its uncertainty."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from .inputs import Bools, Estimate, Floats, PointBlock, Settings, total

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Mean:
    """y = Σ(x/u²)/Σ(1/u²), u(y) = (Σ1/u²)^−½ and χ² = Σ((x − y)/u)², over the members."""

    value: Floats
    u: Floats
    chi2: Floats
    members: Bools
    weights: Floats

    @property
    def dof(self) -> Floats:
        dof: Floats = self.members.sum(axis=0) - 1.0
        return dof

    def estimate(self, widen: Floats | float = 1.0, **details: Floats) -> Estimate:
        details = {"chi2": self.chi2, "dof": self.dof, **details}
        return Estimate(self.value, self.u * widen, self.members, details)


def weighted_mean_of(block: PointBlock, members: Bools, tau2: Floats | float = 0.0) -> Mean:
    """The weighted mean of each point's members, with τ² added to every variance."""
    weights = np.where(members, 1 / (block.u**2 + tau2), 0)
    x = np.where(members, block.x, 0)
    weight = total(weights)
    value = total(weights * x) / weight
    return Mean(value, weight**-0.5, total(weights * (x - value) ** 2), members, weights)


@cache
def _terms(dof: int) -> list[tuple[float, float]]:
    """Each power in the series of `chi2_tail`, and the logarithm of its factorial."""
    powers = (step + dof % 2 / 2 for step in range(dof // 2))
    return [(power, math.lgamma(power + 1)) for power in powers]


def chi2_tail(chi2: float, dof: int) -> float:
    """The probability of a χ² this large or larger.

    The finite series for a whole number of degrees of freedom. Importing scipy for this alone
    would double the start-up time of every command that fuses.
    """
    half = chi2 / 2
    if half <= 0:
        return 1.0
    log = math.log(half)
    series = sum([math.exp(power * log - half - factorial) for power, factorial in _terms(dof)])
    return min(1.0, series + math.erfc(math.sqrt(half)) if dof % 2 else series)


def weighted_mean(block: PointBlock, _: Settings) -> Estimate:
    """Weights 1/u²."""
    return weighted_mean_of(block, block.usable).estimate()


def _birge(block: PointBlock, lost: int) -> Estimate:
    mean = weighted_mean_of(block, block.usable)
    ratio = np.sqrt(mean.chi2 / mean.dof)
    widen = np.sqrt(mean.chi2 / (block.count - lost))
    return mean.estimate(widen, birge_ratio=ratio, expansion=widen)


def birge(block: PointBlock, _: Settings) -> Estimate:
    """u(y)·√(χ²/(m − 1)), not clipped at u(y)."""
    return _birge(block, 1)


def modified_birge(block: PointBlock, _: Settings) -> Estimate:
    """u(y)·√(χ²/(m − 3))."""
    return _birge(block, 3)
