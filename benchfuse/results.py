"""Points in, results and warnings out. Every view shows what this module computes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import groupby, islice
from typing import Any

import numpy as np
from msgspec.structs import replace

from . import fusion
from .cautions import cautions
from .errors import unknown
from .functions import DC_VOLTS, Measurand
from .fusion import METHODS, Bounds
from .fusion.inputs import Floats, Grid, own_share
from .fusion.methods import Kind
from .fusion.weighted import SIGNIFICANCE, chi2_tail
from .points import Interval, Point
from .rounding import counted, covering, plus_minus, span

Row = dict[str, object]

_CHUNK = 2000
_BOUNDS = ("low", "high", "agree", "of")
_NEGLIGIBLE = 0.1
"""A shared part below this share of the weighted mean's uncertainty would add under 0.5 % to it."""


def measurand_keys(measurand: Measurand, unit: str | None = None) -> Row:
    """What a row or a record says was measured. A table in another `unit` is of no function."""
    if unit not in (None, measurand.unit):
        return {}
    hertz = {} if measurand.frequency is None else {"frequency": float(measurand.frequency)}
    return {"function": measurand.function, "unit": measurand.unit, **hertz}


@dataclass(frozen=True)
class Choices:
    """How to fuse. With no `methods`, each point keeps those it was recorded with."""

    methods: tuple[str, ...] = ()
    grid: Grid = None
    faults: int = 0
    exclude: frozenset[str] = frozenset()
    include: frozenset[str] = frozenset()
    coverage: float | None = None
    """The k at which to state statistical results, if not the inputs' own."""

    def check(self, names: Iterable[str]) -> None:
        """Refuse to exclude or include a name that is not there."""
        known = dict.fromkeys(names)
        for name in sorted((self.exclude | self.include) - known.keys()):
            raise unknown("name", name, known)

    def applied(self, point: Point) -> Point:
        """The point with these exclusions in force."""
        if not (self.exclude or self.include):
            return point
        intervals = (
            replace(each, excluded=each.name in self.exclude)
            if each.name in self.exclude or each.name in self.include
            else each
            for each in point.intervals
        )
        return replace(point, intervals=tuple(intervals))


@dataclass(frozen=True)
class Value:
    """One method's result for one point. Where there is none, `reason` says why."""

    value: float | None
    uncertainty: float | None
    kind: Kind
    k: float | None = None
    excluded: tuple[str, ...] = ()
    details: dict[str, float] = field(default_factory=dict)
    reason: str = ""

    def __repr__(self) -> str:
        if self.value is None:
            return f"no result ({self.reason})"
        if self.kind == "bound" and self.uncertainty is not None:
            return f"{covering(self.value, self.uncertainty)} (bound)"
        kind = f"k = {self.k:.3g}" if self.k else self.kind
        return f"{plus_minus(self.value, self.uncertainty)} ({kind})"


@dataclass(frozen=True)
class Consistency:
    """The χ² test of all fused inputs against their weighted mean."""

    chi2: float
    dof: int

    @property
    def p_value(self) -> float:
        return chi2_tail(self.chi2, self.dof)

    @property
    def birge_ratio(self) -> float:
        return math.sqrt(self.chi2 / self.dof)

    @property
    def consistent(self) -> bool:
        return self.p_value >= SIGNIFICANCE


@dataclass(frozen=True)
class Equivalence:
    """An input's degree of equivalence: d = x − y, its expanded uncertainty (k = 2), En = d/U."""

    name: str
    d: float
    expanded: float
    member: bool

    @property
    def en(self) -> float | None:
        """None for an input that is the whole of the result."""
        return self.d / self.expanded if self.expanded else None


@dataclass(frozen=True)
class Outcome:
    """A point with all that follows from it."""

    point: Point
    results: dict[str, Value]
    bounds: Bounds | None
    consistency: Consistency | None
    mean: Value
    """The weighted mean, whether it was asked for or not."""
    faults: int = 0
    """How many wrong inputs the bounds were asked to allow for."""

    @property
    def nominal(self) -> float | None:
        return None if self.point.nominal is None else float(self.point.nominal)

    @property
    def readings(self) -> dict[str, Interval]:
        return {each.name: each for each in self.point.intervals}

    def _where(self) -> Row:
        node = {"node": self.point.node} if self.point.node else {}
        what = measurand_keys(self.point.measurand)
        return {"time": self.point.time, "nominal": self.nominal, **what, **node}

    def row(self) -> Row:
        """Its results, bounds and warnings."""
        row = self._where()
        for method, result in self.results.items():
            row |= {method: result.value, f"{method}_uncertainty": result.uncertainty}
        row |= {key: self.bounds and getattr(self.bounds, key) for key in _BOUNDS}
        return row | {"warnings": "; ".join(self.warnings)}

    def rows(self) -> list[Row]:
        """A row for each meter."""
        return [self._where() | each.row() for each in self.point.intervals]

    def __repr__(self) -> str:
        setting, measurand = self.point.setting, self.point.measurand
        where = f" at {setting}" if setting else f" of {measurand.title}" * (measurand != DC_VOLTS)
        parts = [f"{method} {result!r}" for method, result in self.shown.items()]
        parts += [f"bounds {span(self.bounds.low, self.bounds.high)}"] if self.bounds else []
        parts += [counted(len(self.warnings), "warning")] * bool(self.warnings)
        where += " on the output" * (self.point.node == "output")
        return f"<Point{where}: {'; '.join(parts)}>"

    @cached_property
    def disagreeing(self) -> list[str]:
        """The fused inputs whose intervals miss some of the best-supported values."""
        agreeing = self.bounds.agreeing if self.bounds else ()
        pairs = zip(self.point.intervals, agreeing, strict=False)
        return [each.name for each, agrees in pairs if each.fused and not agrees]

    @property
    def corrected(self) -> list[str]:
        """The fused inputs whose intervals come from corrections, not from a data sheet."""
        return [each.name for each in self.point.intervals if each.fused and each.corrected]

    def outside(self, method: str) -> bool:
        """Whether a method's result lies outside the bounds."""
        value = self.shown[method].value
        return bool(value is not None and self.bounds and self.bounds.excludes(value))

    @cached_property
    def displaced(self) -> str | None:
        """The first method, if it is IF&PA and its result is known to be false."""
        method, result = next(iter(self.results.items()))
        if method.startswith("ifpa") and self.bounds and result.value is not None:
            return method if self.bounds.excludes(result.value) else None
        return None

    @cached_property
    def shown(self) -> dict[str, Value]:
        """The results as a person gets them. The overlap value leads if IF&PA is displaced."""
        if not (self.displaced and self.bounds):
            return self.results
        low, high = self.bounds.low, self.bounds.high
        return {"overlap": Value((low + high) / 2, (high - low) / 2, "bound")} | self.results

    @property
    def source_outside(self) -> bool:
        """Whether the calibrator's own interval and the bounds share no value."""
        applied, bounds = self.point.applied, self.bounds
        if applied is None or bounds is None:
            return False
        nearest = min(max(float(applied.value), bounds.low), bounds.high)
        return bool(abs(nearest - float(applied.value)) > float(applied.limit) * (1 + 1e-9))

    @property
    def equivalence_base(self) -> tuple[str, Value]:
        """The first statistical result: interval methods have no uncertainty to judge by."""
        found = ((name, value) for name, value in self.results.items() if value.k is not None)
        if len(self.results) == len(METHODS):
            found = ((name, value) for name, value in found if name == "weighted-mean")
        return next(found, ("weighted-mean", self.mean))

    @property
    def equivalences(self) -> list[Equivalence]:
        return self.equivalences_to(self.equivalence_base[1])

    def equivalences_to(self, result: Value) -> list[Equivalence]:
        """Every usable input against a statistical method's result; nothing for other methods.

        A member is correlated with the result: its covariance is the variance u₀² of the members'
        weighted mean, so U = 2√(u² + u(y)² − 2u₀²). Mostly u(y) = u₀, which gives Cox's formula.
        What corrected inputs share cancels in d, as far as the result is made of them.
        """
        if result.value is None or result.uncertainty is None or result.k is None:
            return []
        usable = [each for each in self.point.intervals if each.usable]
        scale = max(each.w for each in usable)
        widen, tau = result.details.get("expansion", 1.0), result.details.get("tau", 0.0) / scale
        common = result.details.get("shared", 0.0) / scale
        parts = {e.name: float(own_share(e.w / e.k, e.shared)) if common else 1 for e in usable}
        variance = {
            e.name: (widen * e.w / e.k / scale * parts[e.name]) ** 2 + tau**2 for e in usable
        }
        members = {e.name for e in usable if e.fused and e.name not in result.excluded}
        covariance = 1 / sum(1 / variance[name] for name in sorted(members)) if widen else 0.0
        own = max((result.uncertainty / result.k / scale) ** 2 - common**2, 0)
        taught = [e.name for e in usable if e.shared and e.name in members]
        weight = sum(covariance / variance[n] for n in taught) if widen else bool(taught)
        found = []
        for each in usable:
            total = variance[each.name] + own + ((bool(each.shared) - weight) * common) ** 2
            left = total - 2 * covariance * (each.name in members)
            expanded = 2 * scale * math.sqrt(left) if left > 1e-14 * total else 0.0
            found.append(
                Equivalence(each.name, each.x - result.value, expanded, each.name in members)
            )
        return found

    @property
    def warnings(self) -> list[str]:
        """All that a reader must know before trusting the numbers."""
        return cautions(self)


def _fused_arrays(points: Sequence[Point]) -> tuple[Floats, Floats, Floats]:
    """Values, half-widths and coverage factors as (points, m); NaN for whatever has no vote."""
    width = max(len(point.intervals) for point in points)
    absent = (Interval(""),) * width
    flat = [each for point in points for each in (point.intervals + absent)[:width]]
    x = [math.nan if each.excluded or each.role != "meter" else each.x for each in flat]
    arrays = (x, [each.w for each in flat], [each.k for each in flat])
    values, half_widths, k = (np.array(each).reshape(len(points), width) for each in arrays)
    return values, half_widths, k


def _shared(points: Sequence[Point], x: Floats) -> Floats | None:
    """What the inputs with a vote have from their calibrator, if any has anything."""
    if not any(each.shared for point in points for each in point.intervals):
        return None
    shared = np.zeros_like(x)
    for row, point in enumerate(points):
        shared[row, : len(point.intervals)] = [each.shared for each in point.intervals]
    return np.where(np.isnan(x), 0, shared)


def _notable(shared: Floats, u: Floats) -> Floats:
    """The same, left out at the points where it could not show in a result's rounded figure."""
    over_mean = np.nansum((shared.max(axis=1, keepdims=True) / u) ** 2, axis=1, keepdims=True)
    return np.where(over_mean < _NEGLIGIBLE**2, 0, shared)


def fuse_points(
    points: Sequence[Point], methods: Iterable[str], choices: Choices
) -> tuple[Floats, dict[str, fusion.Result], Bounds]:
    """Many points at once: the values that had a vote, each method's results, and the bounds."""
    x, w, k = _fused_arrays(points)
    shared = _shared(points, x)
    notable = None if shared is None else _notable(shared, np.where(np.isnan(x), np.nan, w / k))
    fuse = partial(fusion.fuse, x, w, k=k, grid=choices.grid, faults=choices.faults)
    # A Birge factor can shrink the rest to nothing, and then any shared part shows.
    results = {m: fuse(m, shared=shared if m.endswith("birge") else notable) for m in methods}
    return x, results, fusion.bounds(x, w, faults=choices.faults)


def _value(
    result: fusion.Result, row: int, point: Point, inputs: int, coverage: float | None
) -> Value:
    value, uncertainty = float(result.value[row]), float(result.uncertainty[row])
    if math.isnan(value):
        least = METHODS[result.method].least
        reason = f"needs at least {least} inputs" if inputs else "no usable reading"
        return Value(None, None, result.kind, reason=reason)
    k = None if result.k is None else float(result.k[row])
    if k and coverage:
        uncertainty, k = uncertainty * coverage / k, coverage
    details = {name: float(detail[row]) for name, detail in result.details.items()}
    if not details.get("shared", 1):
        del details["shared"]
    members = zip(point.intervals, result.members[row].tolist(), strict=False)
    return Value(
        value,
        None if math.isnan(uncertainty) else uncertainty,
        result.kind,
        k,
        tuple(e.name for e, member in members if e.usable and e.role == "meter" and not member),
        details,
        "no interval holds its result, so it has no margin" if math.isnan(uncertainty) else "",
    )


def _evaluate(points: list[Point], methods: tuple[str, ...], choices: Choices) -> Iterator[Outcome]:
    _, results, hull = fuse_points(points, dict.fromkeys((*methods, "weighted-mean")), choices)
    columns: list[Any] = list(vars(hull).values())
    rows = zip(points, *(column.tolist() for column in columns), strict=True)
    for row, (point, *fields) in enumerate(rows):
        bounds, chi2 = Bounds(*fields), results["weighted-mean"].details.get("chi2")
        values = {
            name: _value(result, row, point, bounds.of, choices.coverage)
            for name, result in results.items()
        }
        yield Outcome(
            point,
            {method: values[method] for method in methods},
            bounds if bounds.of else None,
            Consistency(float(chi2[row]), bounds.of - 1)
            if chi2 is not None and bounds.of > 1
            else None,
            values["weighted-mean"],
            choices.faults,
        )


def chunks(
    points: Iterable[Point], choices: Choices
) -> Iterator[tuple[tuple[str, ...], list[Point]]]:
    """Runs of points that share their methods, each short enough to hold in memory."""
    for methods, run in groupby(points, lambda point: choices.methods or point.methods):
        while chunk := list(map(choices.applied, islice(run, _CHUNK))):
            yield methods, chunk


def evaluate(points: Iterable[Point], choices: Choices) -> Iterator[Outcome]:
    """Fuse any number of points, in order."""
    for methods, chunk in chunks(points, choices):
        yield from _evaluate(chunk, methods, choices)
