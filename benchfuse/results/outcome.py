"""One point of a batch, with its results as plain numbers."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

from ..cautions import Caution, Cautioned
from ..functions import Measurand
from ..fusion import METHODS, Bounds
from ..fusion.methods import Kind
from ..fusion.weighted import SIGNIFICANCE, chi2_tail
from ..points import Interval, Point
from ..rounding import counted, covering, plus_minus
from .batch import Batch, MethodResults, batches
from .cautions import cautions_of
from .choices import Choices

Row = dict[str, object]

_QUOTE = ("uncertainty", "kind", "k", "method")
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


@dataclass(frozen=True, repr=False)
class Quote(Value):
    """A point's reference value, with the ± to write down."""

    value: float
    method: str = field(kw_only=True)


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

    @property
    def outlying(self) -> bool:
        return abs(self.en or 0) > 1


@dataclass(frozen=True, kw_only=True)
class Outcome(Cautioned):
    """A point with all that follows from it."""

    point: Point
    quote: Quote | None
    results: dict[str, Value]
    bounds: Bounds | None
    consistency: Consistency | None
    mean: Value
    """The weighted mean, whether it was asked for or not."""
    batch: Batch = field(compare=False)
    place: int = field(compare=False)
    """The points that it was fused with, and where it is among them."""
    _cautions: Callable[[], list[Sequence[Caution]]] = field(compare=False)
    """Of the whole batch. They are found only if somebody asks."""

    @property
    def unit(self) -> str:
        return self.point.measurand.unit if self.point.names_function else self.batch.unit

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
        """Its results, bounds, warnings and value to quote."""
        row, quote = self._where(), self.quote
        for method, result in self.results.items():
            row |= {method: result.value, f"{method}_uncertainty": result.uncertainty}
        row |= {key: self.bounds and getattr(self.bounds, key) for key in _BOUNDS}
        # Keys that are added go last, since a script may take the columns by their places.
        row |= {"warnings": "; ".join(self.warnings), "quote": quote and quote.value}
        return row | {f"quote_{key}": quote and getattr(quote, key) for key in _QUOTE}

    def rows(self) -> list[Row]:
        """A row for each meter."""
        return [self._where() | each.row() for each in self.point.intervals]

    def __repr__(self) -> str:
        setting, measurand = self.point.setting, self.point.measurand
        where = f" at {setting}" if setting else f" of {measurand.title}"
        if self.point.node == "output":
            where += " on the output"
        parts = [repr(self.quote) if self.quote else "no reference value"]
        parts += [f"{method} {result!r}" for method, result in self.beside.items()]
        if self.cautions:
            parts.append(counted(len(self.cautions), "warning"))
        return f"<Point{where}: {'; '.join(parts)}>"

    @property
    def beside(self) -> dict[str, Value]:
        """The results to show beside the quote: all but the one that the user chose for it."""
        chosen = self.quote and self.batch.chosen
        return {method: value for method, value in self.results.items() if method != chosen}

    @cached_property
    def disagreeing(self) -> list[str]:
        """The fused inputs whose intervals miss some of the best-supported values."""
        return list(self.batch.disagreeing[self.place])

    @property
    def limited(self) -> bool:
        """Whether all that vote are meters or limits, so that the bounds promise something."""
        return all(each.limited for each in self.point.intervals if each.fused)

    @property
    def inconsistent(self) -> bool:
        """Whether there is a χ² test, and it fails."""
        return bool(self.consistency and not self.consistency.consistent)

    @property
    def dissenting(self) -> list[str]:
        """Who to name as out of line: by the bounds, or by |En| > 1 where the χ² test fails.

        One far input can drag a mean away from most. Then only the furthest is named.
        """
        if self.limited:
            return self.disagreeing
        if not self.inconsistent:
            return []
        fused = {each.name for each in self.point.intervals if each.fused}
        far = {e.name: abs(e.en or 0) for e in self.equivalences if e.name in fused and e.outlying}
        if 2 * len(far) <= len(fused):
            return list(far)
        furthest = max(far.values())
        return [name for name, en in far.items() if math.isclose(en, furthest, rel_tol=1e-3)]

    @property
    def corrected(self) -> list[str]:
        """The fused inputs whose intervals come from corrections, not from a data sheet."""
        return list(self.batch.corrected[self.place])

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
    def cautions(self) -> list[Caution]:
        """All that a reader must know before trusting the numbers."""
        return list(self._cautions()[self.place])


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
            k=ks[at],
            excluded=tuple(column.excluded[at]),
            details={name: figures[at] for name, figures, stated in details if stated[at]},
            reason=reason,
        )


def _quotes(batch: Batch) -> Iterator[Quote | None]:
    for value, spread, k, method in zip(*(each.tolist() for each in batch.quotes), strict=True):
        spread, k = (None if math.isnan(each) else each for each in (spread, k))
        kind = METHODS[method].kind
        yield None if math.isnan(value) else Quote(value, spread, kind, k, method=method)


def outcomes(batch: Batch) -> Iterator[Outcome]:
    values = {m: _values(c) for m, c in (batch.results | {"weighted-mean": batch.mean}).items()}
    hull: list[Any] = [column.tolist() for column in vars(batch.bounds).values()]
    rows = zip(batch.points, _quotes(batch), batch.chi2.tolist(), *hull, strict=True)
    cautions = cache(lambda: cautions_of(batch))
    for place, (point, quote, chi2, *fields) in enumerate(rows):
        bounds, own = Bounds(*fields), {method: next(each) for method, each in values.items()}
        if quote and batch.chosen:
            quote = Quote(**vars(own[batch.chosen]), method=batch.chosen)
        yield Outcome(
            point=point,
            quote=quote,
            results={method: own[method] for method in batch.results},
            bounds=bounds if bounds.of else None,
            consistency=Consistency(chi2, bounds.of - 1) if bounds.of > 1 else None,
            mean=own["weighted-mean"],
            batch=batch,
            place=place,
            _cautions=cautions,
        )


def evaluate(points: Iterable[Point], choices: Choices, unit: str = "V") -> Iterator[Outcome]:
    """Fuse any number of points, in order. `unit` is that of those that name no function."""
    for batch in batches(points, choices, unit):
        yield from outcomes(batch)
