"""What a reading is judged against, and how well its error is then known."""

import math
from collections.abc import Collection, Iterable
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal

from ..cautions import Caution
from ..errors import InputError, unknown
from ..points import Dataset, Interval, Point
from ..spec import Spec
from ..spec.source import Applied
from ..units import FUNCTIONS

OTHERS = "others"
CALIBRATOR_FIRST = ("auto", "calibrator")
"""The kinds of reference that take the calibrator, where there is one."""

Budget = dict[str, float]
"""Standard uncertainties by their cause, which add in quadrature."""


@dataclass(frozen=True)
class Standard:
    """The calibrator or a reference meter, at one point."""

    name: str
    value: Decimal
    limit: Decimal
    budget: Budget
    _: KW_ONLY
    unconfirmed: bool
    calibrator: bool = False

    def contradicts(self, other: "Standard") -> bool:
        return abs(self.value - other.value) > self.limit + other.limit


def applied(dataset: Dataset, point: Point, meter: str = "") -> Applied | None:
    """Every meter of the point loads the calibrator, whether it gave a reading or not.

    Ohmmeters take turns, even where a table has them in one row. Then it is what `meter` got, or
    else the least certain of what any got.
    """
    if dataset.source is None or (setting := point.setting) is None:
        return None
    turns = [[each.name for each in point.intervals]]
    if FUNCTIONS[point.function].wiring == "alone":
        turns = [[name] for name in ([meter] if meter else turns[0])]
    source, divider = dataset.source, point.node is not None
    found = (
        Applied.of(source, setting, map(dataset.specs.get, names), divider, point.leads)
        for names in turns
    )
    return max(filter(None, found), key=lambda each: each.limit, default=None)


def why_not_applied(source: Spec, nominal: Decimal) -> Caution:
    """Why `applied` has nothing for a set-point. `source` is that of the point's function."""
    try:
        source.specified(nominal)
    except InputError as error:
        return Caution("calibrator-without-spec", detail=str(error))
    return Caution("divider-loads-calibrator")


def check_reference(dataset: Dataset, reference: str, names: Collection[str]) -> None:
    """Refuse what is neither a kind of reference nor one of these meters."""
    if reference not in (kinds := (*CALIBRATOR_FIRST, OTHERS, *names)):
        raise unknown("reference", reference, kinds)
    if reference == "calibrator" and dataset.source is None:
        raise InputError("no calibrator is known; name its model with --calibrator")


def check_source(dataset: Dataset) -> None:
    """Refuse a calibrator that has no figures for what was read."""
    if dataset.source is None:
        return
    for measurand, part in dataset.parts().items():
        dataset.source.at(measurand)
        if part.unit not in ("", measurand.unit):
            raise InputError(
                f"the calibrator's spec is for {measurand.title}, "
                f"but the readings are in {part.unit}"
            )


def of_calibrator(dataset: Dataset, point: Point, meter: str = "") -> Standard | None:
    found = applied(dataset, point, meter)
    if found is None or dataset.source is None:
        return None
    return Standard(
        dataset.source.model,
        found.value,
        found.limit,
        found.budget,
        unconfirmed=found.unconfirmed,
        calibrator=True,
    )


def of_meters(intervals: Iterable[Interval]) -> list[Standard]:
    """Of those that have a reading."""
    return [
        Standard(e.name, e.value, e.half_width, {"reference": e.w / e.k}, unconfirmed=e.unconfirmed)
        for e in intervals
        if e.value is not None and e.half_width is not None
    ]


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
