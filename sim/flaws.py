"""The seeded errors of one unit."""

import math
import random
from decimal import Decimal

from benchfuse.spec import Range, Spec


def clipped(rng: random.Random, sigma: float, limit: float) -> float:
    return max(-limit, min(limit, rng.gauss(0, sigma)))


class Imperfection:
    """One unit's fixed gain and offset errors on one function, inside its spec.

    The ranges of a unit share a reference, so most of the gain error is common to them.
    """

    def __init__(self, spec: Spec, seed: str) -> None:
        rng = random.Random(seed)
        common = rng.uniform(-1, 1)
        self._shares = {
            each.range: (0.6 * common + 0.4 * rng.uniform(-1, 1), rng.uniform(-1, 1))
            for each in spec.ranges
        }

    def error(self, value: float, used: Range, spare: float = 0.0) -> float:
        """The error at a value, leaving `spare` of the MPE to noise and rounding."""
        gain, offset = self._shares[used.range]
        fixed = float(used.mpe(Decimal(0)))
        proportional = math.copysign(float(used.mpe(Decimal(value))) - fixed, value)
        return 0.9 * (gain * proportional + offset * max(fixed - spare, 0))


def imperfections(spec: Spec, seed: str) -> dict[str, Imperfection]:
    """By function. Each has its own seed, so a spec that gains one leaves the rest as they were."""
    return {
        name: Imperfection(each, seed if each is spec else f"{seed} {name}")
        for name, each in spec.functions.items()
    }
