"""Many points fused at once. All that follows from them is worked out here, on arrays."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import groupby, islice

import numpy as np

from .. import fusion
from ..fusion import METHODS, Bounds
from ..fusion.inputs import Bools, Floats
from ..fusion.weighted import chi2_tail
from ..points import Point
from .cautions import cautions
from .choices import Choices
from .equivalence import Degrees, degrees
from .layout import Distinct, InputArrays

_CHUNK = 2000
_CELLS = 20_000
"""The most inputs times methods in a batch, since a view may make a record of each pair."""
_NEGLIGIBLE = 0.1
"""A shared part below this share of the weighted mean's uncertainty would add under 0.5 % to it."""


def _notable(shared: Floats, u: Floats) -> Floats:
    """The shared parts, left out at the points where they could not show in a rounded result."""
    over_mean = np.nansum((shared.max(axis=1, keepdims=True) / u) ** 2, axis=1, keepdims=True)
    return np.where(over_mean < _NEGLIGIBLE**2, 0, shared)


def _fuse(
    inputs: InputArrays, methods: Iterable[str], choices: Choices
) -> tuple[dict[str, fusion.Result], Bounds]:
    x, w, k = inputs.votes, inputs.w, inputs.k
    shared = notable = None
    if inputs.shared.any():
        shared = np.where(np.isnan(x), 0, inputs.shared)
        notable = _notable(shared, np.where(np.isnan(x), np.nan, w / k))
    fuse = partial(fusion.fuse, x, w, k=k, grid=choices.grid, faults=choices.faults)
    # A Birge factor can shrink the rest to nothing, and then any shared part shows.
    results = {m: fuse(m, shared=shared if m.endswith("birge") else notable) for m in methods}
    return results, fusion.bounds(x, w, faults=choices.faults)


def fuse_points(
    points: Sequence[Point], methods: Iterable[str], choices: Choices
) -> tuple[Floats, dict[str, fusion.Result], Bounds]:
    """Only the values that had a vote, each method's results, and the bounds."""
    inputs = InputArrays(points)
    return inputs.votes, *_fuse(inputs, methods, choices)


class MethodResults:
    """One method's results for a batch. Where a point has none, `reasons` says why."""

    def __init__(self, result: fusion.Result, inputs: InputArrays, coverage: float | None) -> None:
        self._inputs = inputs
        self.kind, self.details = result.kind, result.details
        self.value: Floats = result.value
        self.uncertainty: Floats = result.uncertainty
        self.k: Floats | None = result.k
        self.members: Bools = result.members
        self.found: Bools = ~np.isnan(self.value)
        if coverage and self.k is not None:
            self.uncertainty = self.uncertainty * coverage / self.k
            self.k = np.full_like(self.k, coverage)
        self.excluded = inputs.named(inputs.meters & ~self.members & self.found[:, None])
        self.reasons = np.full(len(self.value), "", object)
        marginless = np.isnan(self.uncertainty)
        self.reasons[marginless] = "no interval holds its result, so it has no margin"
        self.reasons[~self.found] = f"needs at least {METHODS[result.method].least} inputs"
        self.reasons[~inputs.fused.any(axis=1)] = "no usable reading"

    def detail(self, name: str, otherwise: float) -> Floats:
        """Something else that the method found, at every point."""
        return np.where(self.found, self.details.get(name, otherwise), otherwise)

    def states(self, name: str) -> Bools:
        """Where one of its details is worth stating."""
        stated: Bools = self.found & (self.details[name] != 0) if name == "shared" else self.found
        return stated

    @cached_property
    def degrees(self) -> Degrees:
        return degrees(self._inputs, self)


class Batch:
    """Points that share their methods. Every list and array has an entry for each point."""

    def __init__(self, points: list[Point], methods: tuple[str, ...], choices: Choices) -> None:
        self.points, self.faults, self.inputs = points, choices.faults, InputArrays(points)
        asked = dict.fromkeys((*methods, "weighted-mean"))
        results, self.bounds = _fuse(self.inputs, asked, choices)
        columns = {
            m: MethodResults(each, self.inputs, choices.coverage) for m, each in results.items()
        }
        self.results = {method: columns[method] for method in methods}
        self.mean = columns["weighted-mean"]
        """The weighted mean, whether it was asked for or not."""
        self.chi2 = self.mean.detail("chi2", math.nan)
        self.dof = self.bounds.of - 1

    @cached_property
    def p_values(self) -> Floats:
        """Of the χ² test; NaN where there are too few inputs for one."""
        pairs = zip(self.chi2.tolist(), self.dof.tolist(), strict=True)
        return np.array([chi2_tail(chi2, dof) if dof > 0 else math.nan for chi2, dof in pairs])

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
        """Whether the calibrator's own interval and the bounds share no value."""
        applied = Distinct([point.applied for point in self.points])
        value = applied.map(lambda each: float(each.value) if each else math.nan)
        limit = applied.map(lambda each: float(each.limit) if each else math.nan)
        nearest = np.minimum(np.maximum(value, self.bounds.low), self.bounds.high)
        outside: Bools = np.abs(nearest - value) > limit * (1 + 1e-9)
        return outside

    @cached_property
    def warnings(self) -> list[Sequence[str]]:
        return cautions(self)


def chunks(
    points: Iterable[Point], choices: Choices
) -> Iterator[tuple[tuple[str, ...], list[Point]]]:
    """Runs of points that share their methods, each short enough to hold in memory."""
    for methods, run in groupby(points, lambda point: choices.methods or point.methods):
        while chunk := list(map(choices.applied, islice(run, _CHUNK))):
            yield methods, chunk


def batches(points: Iterable[Point], choices: Choices) -> Iterator[Batch]:
    """Fuse any number of points, in order."""
    for methods, chunk in chunks(points, choices):
        cells = len(methods) * max(len(point.intervals) for point in chunk)
        size = max(_CELLS // max(cells, 1), 1)
        for start in range(0, len(chunk), size):
            yield Batch(chunk[start : start + size], methods, choices)
