"""Each meter's least-squares line through a sweep, and what the line leaves over."""

import statistics
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from ..errors import InputError
from ..functions import Measurand
from ..fusion.inputs import Floats
from ..points import Dataset, Interval, Point
from . import standards
from .standards import CALIBRATOR_FIRST, OTHERS

NOMINAL = "the nominal values"

_Compared = tuple[Interval, Decimal, Decimal]
"""A meter, one of its readings, and the true value."""


@dataclass(frozen=True, kw_only=True)
class Line:
    """Reference = reading × (1 + gain) + offset, as in corrections. It is no guaranteed bound."""

    name: str
    model: str
    measurand: Measurand
    unit: str
    reference: str
    gain: float
    offset: float
    gain_error: float | None
    offset_error: float | None
    """Standard errors from the residuals, so without the reference's own uncertainty."""
    applied: Floats
    residuals: Floats
    """By how much each reading lies above the line."""
    ranges: int
    """How many ranges the readings seem to be on."""

    @property
    def linearity(self) -> float | None:
        """The largest residual. A line goes through any two points, so those show none."""
        return float(np.abs(self.residuals).max()) if len(set(self.applied)) > 2 else None


def _against(dataset: Dataset, reference: str) -> str:
    """What `reference` comes to: a meter's name, the others, or the nominal values."""
    intervals = [each for point in dataset.points for each in point.intervals]
    standards.check_reference(dataset, reference, dict.fromkeys(each.name for each in intervals))
    if reference not in CALIBRATOR_FIRST:
        return reference
    marked = next((each.name for each in intervals if each.role == "reference"), None)
    if any(point.nominal is not None for point in dataset.points):
        return NOMINAL if dataset.source or marked is None else marked
    if marked is None:
        raise InputError(
            "there is nothing to fit against; name the set-points with --column nominal=HEADING, "
            "or a meter with --reference NAME"
        )
    return marked


def _true_value(dataset: Dataset, point: Point, own: Interval, against: str) -> Decimal | None:
    if against == NOMINAL:
        applied = standards.applied(dataset, point)
        return applied.value if applied else point.nominal
    # Not the quote, which needs models, and would fit the finest meter to its own readings.
    others = (e for e in point.intervals if e is not own and against in (e.name, OTHERS))
    values = [e.value for e in others if e.value is not None and (e.fused or against != OTHERS)]
    return statistics.median(values) if values else None


def _line(part: Dataset, of: Measurand, rows: list[_Compared], against: str) -> Line | None:
    x, applied, wanted = np.array([(r, true, true - r) for _, r, true in rows], float).T
    if np.ptp(applied) <= 1e-3 * np.abs(applied).max() or not np.ptp(x):
        return None
    centred = x - x.mean()
    gain = float(centred @ wanted / (centred @ centred))
    offset = float(wanted.mean() - gain * x.mean())
    residuals, error = gain * x + offset - wanted, None
    if len(x) > 2:
        error = float(np.sqrt(residuals @ residuals / (len(x) - 2) / (centred @ centred)))
    return Line(
        name=rows[0][0].name,
        model=rows[0][0].model,
        measurand=of,
        unit=part.unit,
        reference=against,
        gain=gain,
        offset=offset,
        gain_error=error,
        offset_error=error and error * float(np.sqrt(np.mean(x**2))),
        applied=applied,
        residuals=residuals,
        ranges=len({each.range for each, _, _ in rows}),
    )


def lines(dataset: Dataset, reference: str = "auto") -> list[Line]:
    """One line for each meter and function. `reference` is as `verify` takes it."""
    against, parts = _against(dataset, reference), dataset.parts()
    found: dict[tuple[Measurand, str], list[_Compared]] = {}
    for point in (each for each in dataset.points if each.node != "output"):
        for each in point.intervals:
            true = _true_value(dataset, point, each, against)
            if each.value is not None and true is not None:
                rows = found.setdefault((point.measurand, each.name), [])
                rows += [(each, value, true) for value in each.repeats or [each.value]]
    made = (_line(parts[of], of, rows, against) for (of, _), rows in found.items())
    if fitted := list(filter(None, made)):
        return fitted
    raise InputError("no meter has readings at two different values, so there is no line to fit")
