"""One point of a batch, with its results as plain numbers."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..functions import DC_VOLTS, Measurand
from ..fusion import METHODS, Bounds
from ..fusion.methods import Kind
from ..fusion.weighted import SIGNIFICANCE, chi2_tail
from ..points import Interval, Point
from ..rounding import counted, covering, plus_minus, span
from .batch import Batch, MethodResults, batches
from .choices import Choices

Row = dict[str, object]

_BOUNDS = ("low", "high", "agree", "of")


def measurand_keys(measurand: Measurand, unit: str | None = None) -> Row:
    """What a row or a record says was measured. A table in another `unit` is of no function."""
    if unit not in (None, measurand.unit):
        return {}
    hertz = {} if measurand.frequency is None else {"frequency": float(measurand.frequency)}
    return {"function": measurand.function, "unit": measurand.unit, **hertz}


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
    batch: Batch = field(compare=False)
    place: int = field(compare=False)
    """The points that it was fused with, and where it is among them."""

    @property
    def faults(self) -> int:
        """How many wrong inputs the bounds were asked to allow for."""
        return self.batch.faults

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
        return list(self.batch.disagreeing[self.place])

    @property
    def corrected(self) -> list[str]:
        """The fused inputs whose intervals come from corrections, not from a data sheet."""
        return list(self.batch.corrected[self.place])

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
        return bool(self.batch.source_outside[self.place])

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
        """Every usable input against one of its own results, if that is a statistical one."""
        if result.k is None:
            return []
        columns = [*self.batch.results.values(), self.batch.mean]
        degrees = columns[[*self.results.values(), self.mean].index(result)].degrees
        rows = zip(self.point.intervals, *(e[self.place].tolist() for e in degrees), strict=False)
        return [Equivalence(each.name, *figures) for each, known, *figures in rows if known]

    @property
    def warnings(self) -> list[str]:
        """All that a reader must know before trusting the numbers."""
        return list(self.batch.warnings[self.place])


def _values(column: MethodResults) -> Iterator[Value]:
    ks = [None] * len(column.value) if column.k is None else column.k.tolist()
    details = [(n, each.tolist(), column.states(n).tolist()) for n, each in column.details.items()]
    rows = zip(column.value.tolist(), column.uncertainty.tolist(), column.reasons, strict=True)
    for at, (value, uncertainty, reason) in enumerate(rows):
        if math.isnan(value):
            yield Value(None, None, column.kind, reason=reason)
            continue
        yield Value(
            value,
            None if math.isnan(uncertainty) else uncertainty,
            column.kind,
            ks[at],
            tuple(column.excluded[at]),
            {name: figures[at] for name, figures, stated in details if stated[at]},
            reason,
        )


def outcomes(batch: Batch) -> Iterator[Outcome]:
    values = {m: _values(c) for m, c in (batch.results | {"weighted-mean": batch.mean}).items()}
    hull: list[Any] = [column.tolist() for column in vars(batch.bounds).values()]
    rows = zip(batch.points, batch.chi2.tolist(), *hull, strict=True)
    for place, (point, chi2, *fields) in enumerate(rows):
        bounds, own = Bounds(*fields), {method: next(each) for method, each in values.items()}
        yield Outcome(
            point,
            {method: own[method] for method in batch.results},
            bounds if bounds.of else None,
            Consistency(chi2, bounds.of - 1) if bounds.of > 1 else None,
            own["weighted-mean"],
            batch,
            place,
        )


def evaluate(points: Iterable[Point], choices: Choices) -> Iterator[Outcome]:
    """Fuse any number of points, in order."""
    for batch in batches(points, choices):
        yield from outcomes(batch)
