"""A log in a few figures: each meter's mean, scatter, drift and temperature coefficient."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..cautions import Caution
from ..functions import DC_VOLTS, Measurand
from ..fusion import METHODS
from ..fusion.inputs import Bools, Floats, Ints
from ..points import DEFAULT_METHODS
from ..results import Choices, Curve, Fusing, chosen_method
from ..tables.log import Log, Series
from ..units import UNITS
from .tally import Tally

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


@dataclass(frozen=True, kw_only=True)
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
    agreed: float | None
    """The share of its votes in which its interval held the best-supported values."""
    quoted: bool
    """Whether it is the reference value."""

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


@dataclass
class Summary:
    log: Log
    chosen: bool
    """Whether the user chose the method of the reference value."""
    cautions: list[Caution]
    meters: list[Course] = field(default_factory=list)
    quotes: list[Course] = field(default_factory=list)
    """The reference value, named for its method. Its `limit` is a `Curve`'s spread."""
    beside: list[Course] = field(default_factory=list)
    """The other methods' values, alike."""
    k: float | None = None
    """Of the ± of statistical inputs' results. None for meters, whose ± is a limit."""
    tally: Tally = field(default_factory=Tally)

    @property
    def quoted_k(self) -> float | None:
        """None too where an interval method is quoted, whose ± reaches the further bound."""
        return self.k if all(METHODS[e.name].kind == "statistical" for e in self.quotes) else None

    def unit(self, measurand: Measurand) -> str:
        """A log that names no unit and no model may be of anything."""
        electrical = self.log.unit in UNITS or measurand != DC_VOLTS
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
    def __init__(self, found: Summary, choices: Choices) -> None:
        self._found, self._log, self._choices = found, found.log, choices
        times = found.log.times
        self._seconds = times.seconds if times else found.log.rounds.astype(float)

    def _fit(self, rows: Ints, values: Floats) -> tuple[Slope | None, Slope | None]:
        """Drift and temperature together, since a room that warms would else pass for drift."""
        hours = self._seconds[rows] / _HOUR
        causes = [hours] if self._log.temperature is None else [hours, self._log.temperature[rows]]
        for columns in (causes, causes[:1]):
            known = np.logical_and.reduce([np.isfinite(each) for each in columns])
            # Each column is contiguous, which makes the sums along it several times quicker.
            table = np.array([each[known] for each in columns]).T
            if len(table) < 3 or not np.ptp(table, axis=0).all():
                continue
            if table.shape[1] == 2 and 1 - np.corrcoef(table.T)[0, 1] ** 2 < _LOCKED:
                self._found.cautions.append(Caution("temperature-follows-time"))
                break
            drift, tempco = [*_slopes(values[known], table), None][:2]
            return drift if self._log.times else None, tempco
        return None, None

    def _settings(self, rows: Ints) -> Iterator[tuple[float | None, Bools]]:
        stated = self._log.nominal
        nominal = np.full(len(rows), np.nan) if stated is None else stated[rows]
        settings = np.unique(nominal).tolist()
        if len(settings) > _MOST_SETTINGS:
            self._found.cautions.append(Caution("too-many-set-points", most=_MOST_SETTINGS))
        for each in settings[:_MOST_SETTINGS]:
            yield (None, np.isnan(nominal)) if np.isnan(each) else (each, nominal == each)

    def _courses(
        self, name: str, measurand: Measurand, rows: Ints, table: Floats, *, quoted: bool = False
    ) -> Iterator[Course]:
        """`table` has each row's value, its half-width, and whether it agreed."""
        for nominal, own in self._settings(rows):
            values, *others = table[own].T
            limit, agreed = (None if np.isnan(e).all() else float(np.nanmean(e)) for e in others)
            seconds, (drift, tempco) = self._seconds[rows[own]], self._fit(rows[own], values)
            yield Course(
                name=name,
                measurand=measurand,
                nominal=nominal,
                seconds=seconds,
                values=values,
                limit=limit,
                drift=drift,
                tempco=tempco,
                agreed=agreed,
                quoted=quoted,
            )

    def _fuse(self, x: Floats, w: Floats, series: list[Series], rows: Ints) -> Floats:
        """Adds the courses of the quote and of the methods. Gives whether each vote agreed."""
        meters = np.array([each.kind.role == "meter" for each in series])
        k = np.array([each.kind.k for each in series])
        limited = np.array([each.kind.limited for each in series])
        methods = self._choices.methods or DEFAULT_METHODS
        pieces: list[list[Curve]] = []
        agreed = np.full(x.shape, np.nan)
        for part in (slice(n, n + _AT_ONCE) for n in range(0, len(x), _AT_ONCE)):
            votes, references = np.where(meters, x[part], np.nan), np.where(meters, np.nan, x[part])
            fusing = Fusing(
                votes, w[part], k=k, limited=limited, choices=self._choices, references=references
            )
            agreed[part] = np.where(np.isnan(votes), np.nan, fusing.bounds.agreeing)
            if not fusing.limited.all():
                self._found.k = float(np.nanmin(fusing.result("weighted-mean").k))
            pieces.append(list(fusing.curves(methods)))
            self._found.tally.add(fusing, [each.name for each in series], pieces[-1])
        for curves in zip(*pieces, strict=True):
            names, quoted = [each.method for each in curves], curves[0].quoted
            method = "birge" if "birge" in names else names[0]
            value = np.concatenate([each.value for each in curves])
            spread = np.concatenate([each.spread for each in curves])
            found = np.flatnonzero(~np.isnan(value))
            table = np.column_stack([value, spread, value + np.nan])[found]
            courses = self._courses(method, series[0].measurand, rows[found], table, quoted=quoted)
            (self._found.quotes if quoted else self._found.beside).extend(courses)
        return agreed

    def add(self, series: list[Series]) -> None:
        """The meters of one function."""
        rounds = self._log.rounds
        x, w = np.full((2, self._log.count, len(series)), np.nan)
        voters = 0
        for column, each in enumerate(series):
            used = np.isfinite(each.half_widths) & (each.name not in self._choices.exclude)
            at = rounds[each.rows[used]], column
            x[at], w[at] = each.values[used], each.half_widths[used]
            voters += each.kind.role == "meter" and bool(used.any())
        agreed = np.full(x.shape, np.nan)
        if voters > 1:
            agreed = self._fuse(x, w, series, np.unique(rounds, return_index=True)[1])
        for column, each in enumerate(series):
            shares = agreed[rounds[each.rows], column]
            table = np.column_stack([each.values, each.half_widths, shares])
            self._found.meters += self._courses(each.name, each.measurand, each.rows, table)


def summarise(log: Log, choices: Choices) -> Summary:
    """Each function on its own, and each set-point, where the log has them."""
    choices.check(log.lacking)
    chosen = bool(choices.methods and chosen_method(choices.methods))
    found = Summary(log, chosen, list(log.cautions))
    summariser = _Summariser(found, choices)
    for measurand in sorted({each.measurand for each in log.series}, key=lambda e: e.order):
        summariser.add([each for each in log.series if each.measurand == measurand])
    found.cautions += found.tally.cautions
    doubted = (each.name for each in log.series if each.kind.unconfirmed)
    found.cautions += [Caution("unconfirmed-spec", meter=name) for name in doubted]
    if unknown := [e.name for e in log.series if e.name not in log.specs and not e.kind.half_width]:
        found.cautions.append(Caution("no-model", meters=tuple(dict.fromkeys(unknown))))
    found.cautions = list(dict.fromkeys(found.cautions))
    return found
