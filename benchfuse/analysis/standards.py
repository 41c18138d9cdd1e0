"""What a reading is judged against, and how well its error is then known."""

import math
from dataclasses import dataclass
from decimal import Decimal

from ..points import Dataset, Interval, Point
from ..spec import Spec
from ..spec.source import Applied

Budget = dict[str, float]
"""Standard uncertainties by their cause, which add in quadrature."""


@dataclass(frozen=True)
class Standard:
    """The calibrator or a reference meter, at one point."""

    name: str
    value: Decimal
    limit: Decimal
    budget: Budget
    unconfirmed: bool

    def contradicts(self, other: "Standard") -> bool:
        return abs(self.value - other.value) > self.limit + other.limit


def applied(dataset: Dataset, point: Point) -> Applied | None:
    """Every meter of the point loads the calibrator, whether it gave a reading or not."""
    if dataset.source is None or (setting := point.setting) is None:
        return None
    meters = (dataset.specs.get(each.name) for each in point.intervals)
    return Applied.of(dataset.source, setting, meters, point.node is not None, point.leads)


def of_calibrator(dataset: Dataset, point: Point) -> Standard | None:
    found = applied(dataset, point)
    if found is None or dataset.source is None:
        return None
    return Standard(dataset.source.model, found.value, found.limit, found.budget, found.unconfirmed)


def of_meter(each: Interval) -> Standard | None:
    if each.value is None or each.half_width is None:
        return None
    budget = {"reference": each.w / each.k}
    return Standard(each.name, each.value, each.half_width, budget, each.unconfirmed)


def written_digit(each: Interval) -> Decimal:
    """The last digit of a reading as it was written, for a meter whose spec states none.

    One that is coarser than the MPE shows only that a spreadsheet has dropped trailing zeros.
    """
    assert each.value is not None
    assert each.half_width is not None
    places = (int(value.as_tuple().exponent) for value in each.repeats or [each.value])
    return Decimal(1).scaleb(min(*places, each.half_width.adjusted()))


def range_used(each: Interval, spec: Spec | None) -> tuple[Decimal | None, Decimal | None]:
    """A reading's range and that range's last digit, as far as they are known."""
    if spec is None or each.value is None or abs(each.value) > spec.full_scale:
        return each.range, None
    used = spec.pick(each.value) if each.range is None else spec.named(each.range)
    return used.range, used.lsd


def budget(standard: Standard, each: Interval, digit: Decimal) -> Budget:
    """Scatter includes the rounding of the last digit, so only the larger of the two counts."""
    resolution, scatter = float(digit) / math.sqrt(12), each.scatter or 0
    own = {"repeatability": scatter} if scatter > resolution else {"resolution": resolution}
    return standard.budget | own


def expanded(terms: Budget) -> float:
    """At k = 2."""
    return 2 * math.hypot(*terms.values())
