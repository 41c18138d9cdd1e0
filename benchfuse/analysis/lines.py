"""Each meter's least-squares line through a sweep, and what the line leaves over."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from ..errors import InputError, unknown
from ..functions import Measurand
from ..fusion.inputs import Floats
from ..points import Dataset, Interval, Point
from . import standards
from .checks import OTHERS

NOMINAL = "the nominal values"


@dataclass(frozen=True)
class Line:
    """Reference = reading × (1 + gain) + offset, as in corrections. It is no guaranteed bound."""

    name: str
    model: str
    measurand: Measurand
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
    names = dict.fromkeys(each.name for each in intervals)
    if reference not in (kinds := ("auto", "calibrator", OTHERS, *names)):
        raise unknown("reference", reference, kinds)
    if reference == "calibrator" and dataset.source is None:
        raise InputError("no calibrator is known; name its model with --calibrator")
    if reference not in ("auto", "calibrator"):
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
    others = (e for e in point.intervals if e is not own and against in (e.name, OTHERS))
    values = [e.value for e in others if e.value is not None and (e.fused or against != OTHERS)]
    return statistics.median(values) if values else None


def _pairs(dataset: Dataset, against: str) -> Iterator[tuple[Point, Interval, Decimal, Decimal]]:
    for point in dataset.points:
        for each in point.intervals if point.node != "output" else ():
            true = _true_value(dataset, point, each, against)
            if each.value is not None and true is not None:
                yield from ((point, each, value, true) for value in each.repeats or [each.value])


def lines(dataset: Dataset, reference: str = "auto") -> list[Line]:
    """One line for each meter and function. `reference` is as `verify` takes it."""
    against = _against(dataset, reference)
    found: dict[tuple[Measurand, str], list[tuple[Interval, Decimal, Decimal]]] = {}
    for point, each, reading, true in _pairs(dataset, against):
        found.setdefault((point.measurand, each.name), []).append((each, reading, true))
    made = []
    for (measurand, name), rows in found.items():
        x, applied, wanted = np.array([(r, true, true - r) for _, r, true in rows], float).T
        if np.ptp(applied) <= 1e-3 * np.abs(applied).max() or not np.ptp(x):
            continue
        centred = x - x.mean()
        gain = float(centred @ wanted / (centred @ centred))
        offset = float(wanted.mean() - gain * x.mean())
        residuals = gain * x + offset - wanted
        errors: list[float | None] = [None, None]
        if len(x) > 2:
            spread = float(np.sqrt(residuals @ residuals / (len(x) - 2) / (centred @ centred)))
            errors = [spread, spread * float(np.sqrt(np.mean(x**2)))]
        model, ranges = rows[0][0].model, len({each.range for each, _, _ in rows})
        made.append(
            Line(
                name,
                model,
                measurand,
                against,
                gain,
                offset,
                errors[0],
                errors[1],
                applied,
                residuals,
                ranges,
            )
        )
    if not made:
        raise InputError(
            "no meter has readings at two different values, so there is no line to fit"
        )
    return made
