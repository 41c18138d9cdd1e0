"""A log in a few figures: each meter's mean, scatter, drift and temperature coefficient."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .. import fusion
from ..functions import DC_VOLTS, Measurand
from ..fusion.inputs import Bools, Floats, Ints
from ..results import Choices
from ..tables.log import Log, Series

_HOUR = 3600
_LOCKED = 1e-6
"""Temperature must vary by this share of its variance apart from time, to be told from drift."""
_AT_ONCE = 50_000
_MOST_SETTINGS = 50


@dataclass(frozen=True)
class Slope:
    value: float
    error: float | None
    """Its standard error, if the residuals are independent. A meter's seldom are."""


@dataclass(frozen=True)
class Course:
    """Values of one function at one set-point, and what they show."""

    name: str
    measurand: Measurand
    nominal: float | None
    seconds: Floats
    """Or the points' numbers, in a log without times."""
    values: Floats
    limit: float | None
    """The mean half-width of the intervals. A mean of many readings is known no better."""
    drift: Slope | None
    """Per hour."""
    tempco: Slope | None
    agreed: float | None = None
    """The share of its votes in which its interval held the best-supported values."""

    @property
    def mean(self) -> float:
        return float(self.values[0] + (self.values - self.values[0]).mean())

    @property
    def scatter(self) -> float | None:
        return float((self.values - self.values[0]).std(ddof=1)) if len(self.values) > 1 else None

    def allan(self) -> tuple[Floats, Floats]:
        """Averaging times that double, and the overlapping Allan deviation at each.

        The readings are taken as evenly spaced, at their usual interval.
        """
        order = np.argsort(self.seconds, kind="stable")
        steps = np.diff(self.seconds[order])
        usual = np.median(steps[steps > 0]) if (steps > 0).any() else 0
        interval = steps[steps < 10 * usual].mean() if usual else 1
        sums = np.concatenate([[0], np.cumsum(self.values[order] - self.mean)])
        sizes = 2 ** np.arange(max(len(order) // 3, 0).bit_length())
        changes = ((sums[2 * m :] - 2 * sums[m:-m] + sums[: -2 * m]) / m for m in sizes)
        return sizes * interval, np.array([np.sqrt(np.mean(e**2) / 2) for e in changes])


@dataclass(frozen=True)
class Summary:
    log: Log
    meters: list[Course]
    fused: list[Course]
    """The reference value, named for its method. Its `limit` reaches the further bound."""
    displaced: int
    """Points where IF&PA lay outside the bounds, and their middle stands for it."""
    warnings: list[str]

    def unit(self, measurand: Measurand) -> str:
        """A log that names no unit and no model may be of anything."""
        electrical = self.log.unit in ("V", "A", "Ω") or measurand != DC_VOLTS
        return measurand.unit if electrical else self.log.unit


def _slopes(values: Floats, causes: Floats) -> list[Slope]:
    centred, deviations = causes - causes.mean(axis=0), values - values[0]
    deviations = deviations - deviations.mean()
    inverse = np.linalg.inv(centred.T @ centred)
    found = inverse @ (centred.T @ deviations)
    spare = len(values) - len(found) - 1
    variance = float(np.sum((deviations - centred @ found) ** 2)) / spare if spare else None
    errors = [None if variance is None else np.sqrt(variance * e) for e in inverse.diagonal()]
    return [Slope(float(value), error) for value, error in zip(found, errors, strict=True)]


class _Summariser:
    def __init__(self, log: Log, choices: Choices) -> None:
        self._log, self._choices = log, choices
        self._timed = log.times is not None
        self._seconds = log.times.seconds if log.times else log.rounds.astype(float)
        self.warnings: list[str] = []
        self.displaced = 0

    def _fit(self, rows: Ints, values: Floats) -> tuple[Slope | None, Slope | None]:
        """Drift and temperature together, since a room that warms would else pass for drift."""
        hours = self._seconds[rows] / _HOUR
        causes = [hours] if self._log.temperature is None else [hours, self._log.temperature[rows]]
        for columns in (causes, causes[:1]):
            known = np.logical_and.reduce([np.isfinite(each) for each in columns])
            table = np.column_stack(columns)[known]
            if len(table) < 3 or not np.ptp(table, axis=0).all():
                continue
            if table.shape[1] == 2 and 1 - np.corrcoef(table.T)[0, 1] ** 2 < _LOCKED:
                self.warnings.append(
                    "the temperature changes in step with time, so drift and temperature "
                    "coefficient cannot be told apart"
                )
                break
            drift, tempco = [*_slopes(values[known], table), None][:2]
            return drift if self._timed else None, tempco
        return None, None

    def _settings(self, rows: Ints) -> Iterator[tuple[float | None, Bools]]:
        nominal = (
            np.full(len(rows), np.nan) if self._log.nominal is None else self._log.nominal[rows]
        )
        settings = np.unique(nominal).tolist()
        if len(settings) > _MOST_SETTINGS:
            self.warnings.append(f"only the lowest {_MOST_SETTINGS} set-points are summarised")
        for each in settings[:_MOST_SETTINGS]:
            yield (None, np.isnan(nominal)) if np.isnan(each) else (each, nominal == each)

    def _courses(
        self, name: str, measurand: Measurand, rows: Ints, table: Floats
    ) -> Iterator[Course]:
        """`table` has each row's value, its half-width, and whether it agreed."""
        for nominal, own in self._settings(rows):
            values, *others = table[own].T
            limit, agreed = (None if np.isnan(e).all() else float(np.nanmean(e)) for e in others)
            seconds, slopes = self._seconds[rows[own]], self._fit(rows[own], values)
            yield Course(name, measurand, nominal, seconds, values, limit, *slopes, agreed)

    def _votes(self, each: Series) -> bool:
        return each.kind.role == "meter" and each.name not in self._choices.exclude

    def _fuse(self, x: Floats, w: Floats, k: Floats, method: str) -> tuple[Floats, Floats, Bools]:
        choices = self._choices
        value = fusion.fuse(x, w, method, k=k, grid=choices.grid, faults=choices.faults).value
        hull = fusion.bounds(x, w, faults=choices.faults)
        outside = hull.excludes(value)
        if method.startswith("ifpa"):
            value = np.where(outside, (hull.low + hull.high) / 2, value)
            self.displaced += int(outside.sum())
        elif outside.any():
            self.warnings.append(f"at times {method} is outside the bounds; use --method overlap")
        return value, np.maximum(hull.high - value, value - hull.low), hull.agreeing

    def function(self, measurand: Measurand, series: list[Series]) -> tuple[list[Course], ...]:
        """Its meters' courses, and its reference values'."""
        rounds = self._log.rounds
        x, w = np.full((2, self._log.count, len(series)), np.nan)
        for column, each in enumerate(series):
            voting = np.isfinite(each.half_widths) & self._votes(each)
            at = rounds[each.rows[voting]], column
            x[at], w[at] = each.values[voting], each.half_widths[voting]
        k, fused = np.array([each.kind.k for each in series]), list[Course]()
        firsts = np.unique(rounds, return_index=True)[1]
        agreed = np.full(x.shape, np.nan)
        several = np.isfinite(x).any(axis=0).sum() > 1
        for method in (self._choices.methods or ("ifpa",)) if several else ():
            parts = [slice(n, n + _AT_ONCE) for n in range(0, len(x), _AT_ONCE)]
            pieces = (self._fuse(x[part], w[part], k, method) for part in parts)
            value, reach, agreeing = map(np.concatenate, zip(*pieces, strict=True))
            agreed = np.where(np.isnan(x), np.nan, agreeing)
            found = np.flatnonzero(~np.isnan(value))
            table = np.column_stack([value, reach, value + np.nan])[found]
            fused += self._courses(method, measurand, firsts[found], table)
        meters: list[Course] = []
        for column, each in enumerate(series):
            shares = agreed[rounds[each.rows], column]
            table = np.column_stack([each.values, each.half_widths, shares])
            meters += self._courses(each.name, measurand, each.rows, table)
        return meters, fused


def summarise(log: Log, choices: Choices) -> Summary:
    """Each function on its own, and each set-point, where the log has them."""
    choices.check(log.lacking)
    summariser, meters, fused = _Summariser(log, choices), list[Course](), list[Course]()
    for measurand in sorted({each.measurand for each in log.series}, key=lambda e: e.order):
        own, found = summariser.function(
            measurand, [e for e in log.series if e.measurand == measurand]
        )
        meters, fused = meters + own, fused + found
    doubted = dict.fromkeys(each.name for each in log.series if each.kind.unconfirmed)
    warnings = [*map(str, log.cautions), *dict.fromkeys(summariser.warnings)]
    warnings += [f"{name}: its interval rests on an unconfirmed spec" for name in doubted]
    if unknown := [e.name for e in log.series if e.name not in log.specs and not e.kind.half_width]:
        warnings.append(
            f"no model is known for {', '.join(dict.fromkeys(unknown))}, so there is no ± and no "
            "vote; name it with --model MODEL or --model NAME=MODEL"
        )
    return Summary(log, meters, fused, summariser.displaced, warnings)
