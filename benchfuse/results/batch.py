"""Many points fused at once. All that follows from them is worked out here, on arrays."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby, islice

import numpy as np

from .. import fusion
from ..fusion import METHODS
from ..fusion.inputs import Bools, Floats
from ..points import Point
from .choices import Choices
from .equivalence import Degrees, degrees
from .fusing import Fusing, chosen_method, detail
from .layout import Distinct, InputArrays

_CHUNK = 2000
_CELLS = 20_000
"""The most inputs times methods in a batch, since a view may make a record of each pair."""


class MethodResults:
    """One method's results for a batch. Where a point has none, `reasons` says why."""

    def __init__(self, result: fusion.Result, inputs: InputArrays) -> None:
        self._inputs, self._result = inputs, result
        self.kind, self.details = result.kind, result.details
        self.value: Floats = result.value
        self.uncertainty: Floats = result.uncertainty
        self.k: Floats | None = result.k
        self.members: Bools = result.members
        self.found: Bools = ~np.isnan(self.value)
        self.excluded = inputs.named(inputs.meters & ~self.members & self.found[:, None])
        self.reasons = np.full(len(self.value), "", object)
        marginless = np.isnan(self.uncertainty)
        self.reasons[marginless] = "no interval holds its result, so it has no margin"
        self.reasons[~self.found] = f"needs at least {METHODS[result.method].least} inputs"
        self.reasons[~inputs.fused.any(axis=1)] = "no usable reading"

    def detail(self, name: str, otherwise: float) -> Floats:
        return detail(self._result, name, otherwise)

    def states(self, name: str) -> Bools:
        """Where one of its details is worth stating."""
        stated: Bools = self.found & (self.details[name] != 0) if name == "shared" else self.found
        return stated

    @cached_property
    def degrees(self) -> Degrees:
        return degrees(self._inputs, self._result)


class Batch:
    """Points that share their methods. Every list and array has an entry for each point."""

    def __init__(
        self, points: list[Point], methods: tuple[str, ...], choices: Choices, unit: str
    ) -> None:
        self.unit = unit
        """Of the points that name no function. In a table it may be any."""
        self.points, self.faults, self.inputs = points, choices.faults, InputArrays(points)
        self.fusing = fusing = Fusing.of(self.inputs, choices)
        asked = dict.fromkeys((*methods, "weighted-mean"))
        columns = {method: MethodResults(fusing.result(method), self.inputs) for method in asked}
        self.results = {method: columns[method] for method in methods}
        self.mean = columns["weighted-mean"]
        """The weighted mean, whether it was asked for or not."""
        self.quotes, self.chosen = fusing.quotes(methods), chosen_method(methods)
        self.bounds, self.chi2, self.dof = fusing.bounds, fusing.chi2, fusing.bounds.of - 1

    @property
    def p_values(self) -> Floats:
        return self.fusing.p_values

    @cached_property
    def nominals(self) -> Floats:
        """NaN where there is none."""
        nominals = Distinct([point.nominal for point in self.points])
        return nominals.map(lambda each: math.nan if each is None else float(each))

    @cached_property
    def disagreeing(self) -> list[Sequence[str]]:
        """The fused inputs whose intervals miss some of the best-supported values."""
        return self.inputs.named(self.inputs.fused & ~self.bounds.agreeing)

    @cached_property
    def corrected(self) -> list[Sequence[str]]:
        """The fused inputs whose intervals come from corrections, not from a data sheet."""
        return self.inputs.named(self.inputs.map(lambda each: each.fused and each.corrected, bool))

    @cached_property
    def source_outside(self) -> Bools:
        return source_outside(self.points, self.bounds)


def source_outside(points: Sequence[Point], bounds: fusion.Bounds) -> Bools:
    """Whether the calibrator's own interval and the bounds share no value."""
    applied = Distinct([point.applied for point in points])
    value = applied.map(lambda each: float(each.value) if each else math.nan)
    limit = applied.map(lambda each: float(each.limit) if each else math.nan)
    nearest = np.minimum(np.maximum(value, bounds.low), bounds.high)
    outside: Bools = np.abs(nearest - value) > limit * (1 + 1e-9)
    return outside


def chunks(
    points: Iterable[Point], choices: Choices
) -> Iterator[tuple[tuple[str, ...], list[Point]]]:
    """Runs of points that share their methods, each short enough to hold in memory."""
    for methods, run in groupby(points, lambda point: choices.methods or point.methods):
        while chunk := list(map(choices.applied, islice(run, _CHUNK))):
            yield methods, chunk


def batches(points: Iterable[Point], choices: Choices, unit: str = "V") -> Iterator[Batch]:
    """Fuse any number of points, in order."""
    for methods, chunk in chunks(points, choices):
        cells = len(methods) * max(len(point.intervals) for point in chunk)
        size = max(_CELLS // max(cells, 1), 1)
        for start in range(0, len(chunk), size):
            yield Batch(chunk[start : start + size], methods, choices, unit)
