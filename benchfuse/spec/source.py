"""What a calibrator puts on the meters' terminals, by its own spec."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from .model import LIMIT, Spec

USUAL_INPUT_OHMS = Decimal(10_000_000)


def load_ohms(meters: Iterable[Spec | None]) -> Decimal:
    """The resistance of one or more meters in parallel. None stands for an unknown model."""
    ohms = ((spec and spec.input_ohms) or USUAL_INPUT_OHMS for spec in meters)
    return 1 / sum((1 / each for each in ohms), Decimal(0))


@dataclass(frozen=True, slots=True)
class Applied:
    """A set-point, less the drop that the meters cause across the source resistance."""

    value: Decimal
    mpe: Decimal
    k: float
    drop: Decimal
    """Input resistances are known only roughly, so the drop is uncertain by its own size."""
    unconfirmed: bool

    @classmethod
    def of(
        cls, source: Spec, nominal: Decimal, meters: Iterable[Spec | None], divider: bool = False
    ) -> Self | None:
        """None where a divider loads a source resistance, since its own is not known."""
        used, drop = source.pick(nominal), Decimal(0)
        if used.source_ohms and nominal:
            if divider:
                return None
            if connected := list(meters):
                drop = nominal * used.source_ohms / (used.source_ohms + load_ohms(connected))
        mpe, doubted = used.mpe(nominal), source.unconfirmed(used)
        return cls(nominal - drop, mpe, source.coverage, abs(drop), doubted)

    @property
    def limit(self) -> Decimal:
        """How far the true value can be from `value`."""
        return self.mpe + self.drop

    @property
    def u(self) -> float:
        """Its standard uncertainty."""
        return math.hypot(float(self.mpe) / self.k, float(self.drop) / LIMIT)
