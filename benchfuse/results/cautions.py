"""What a reader must know before trusting a point's numbers."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from ..cautions import Caution
from ..fusion import METHODS
from ..fusion.inputs import Bools
from ..fusion.weighted import SIGNIFICANCE
from .batch import Batch, MethodResults

_Finding = tuple[Bools, Caution | Callable[[int], list[Caution]]]
"""The points that it is for, and its caution or a function that gives those of one point."""

_shared = lru_cache(maxsize=1024)(Caution)
"""A long log has the same few at a million points, and each is put into words only once."""


def _about_inputs(batch: Batch) -> Iterator[_Finding]:
    inputs = batch.inputs
    own = inputs.map(lambda each: [_shared(e.code, **e.facts) for e in each.cautions], object)
    yield (
        np.count_nonzero(own.astype(bool), axis=1) > 0,
        lambda at: [caution for each in own[at, : inputs.counts[at]] for caution in each],
    )


def _about_agreement(batch: Batch) -> Iterator[_Finding]:
    bounds, agree, of = batch.bounds, batch.bounds.agree, batch.bounds.of
    yield of == 0, Caution("no-usable-reading")
    yield of == 1, Caution("one-reading")
    yield of == 2, Caution("two-readings")
    yield (
        (of > 0) & (bounds.faults < batch.faults),
        lambda at: [_shared("too-few-readings", faults=int(bounds.faults[at]), asked=batch.faults)],
    )
    yield (
        bounds.pieces > 1,
        lambda at: [
            _shared(
                "split-region", pieces=int(bounds.pieces[at]), agree=int(agree[at]), of=int(of[at])
            )
        ],
    )
    yield (
        (of > 1) & (2 * agree <= of),
        lambda at: [_shared("no-majority", agree=int(agree[at]), of=int(of[at]))],
    )
    yield (
        np.fromiter(map(bool, batch.disagreeing), bool),
        lambda at: [_shared("disagreement", meters=tuple(batch.disagreeing[at]))],
    )


def _about_bounds(batch: Batch) -> Iterator[_Finding]:
    inputs, low, high = batch.inputs, batch.bounds.low, batch.bounds.high
    narrowest = inputs.w.min(axis=1, where=inputs.fused, initial=math.inf)
    touch = high - low <= 1e-6 * narrowest
    yield touch, Caution("intervals-touch")
    yield batch.fusing.doubts["thin-overlap"] & ~touch, Caution("thin-overlap")
    yield (inputs.fused & (inputs.k == 1)).any(axis=1), Caution("standard-uncertainties")
    yield batch.fusing.probable, Caution("stated-probability")
    nominal = batch.nominals
    far = np.maximum(low - nominal, nominal - high) > np.abs(nominal) / 2
    yield (nominal != 0) & far, Caution("far-from-nominal")
    yield (
        batch.source_outside,
        lambda at: [_shared("source-outside", corrected=bool(batch.corrected[at]))],
    )
    astray = batch.fusing.references_outside
    names = inputs.named(astray)
    yield (
        np.count_nonzero(astray, axis=1) > 0,
        lambda at: [_shared("reference-outside", name=each) for each in names[at]],
    )


def _about_result(batch: Batch, method: str, result: MethodResults) -> Iterator[_Finding]:
    of, quoted = batch.bounds.of, method == batch.chosen
    least = METHODS[method].least
    yield (of > 0) & ~result.found, Caution("too-few-inputs", method=method, least=least)
    yield result.found & np.isnan(result.uncertainty), Caution("no-margin", method=method)
    if method.startswith("ifpa"):
        yield batch.bounds.excludes(result.value), Caution("result-outside", method=method)
        yield result.found & quoted, Caution("not-an-uncertainty", method=method)
    if result.kind == "statistical":
        alone = (batch.inputs.fused & result.members).sum(axis=1) == 1
        yield result.found & (of > 1) & alone, Caution("no-two-agree", method=method)
    expansion = result.detail("expansion", 1)
    yield expansion < 1e-6, Caution("equal-inputs", method=method)
    yield (expansion >= 1e-6) & (expansion < 1), Caution("factor-below-one", method=method)
    if method == "weighted-mean":
        yield (of > 1) & ~(batch.p_values >= SIGNIFICANCE), Caution("inconsistent")


def _rules(batch: Batch) -> Iterator[_Finding]:
    yield from _about_inputs(batch)
    yield from _about_agreement(batch)
    yield from _about_bounds(batch)
    for method, result in batch.results.items():
        yield from _about_result(batch, method, result)


def cautions_of(batch: Batch) -> list[Sequence[Caution]]:
    """Each point's cautions."""
    found: dict[int, list[Caution]] = defaultdict(list)
    for where, rule in _rules(batch):
        for at in np.flatnonzero(where).tolist():
            found[at] += [rule] if isinstance(rule, Caution) else rule(at)
    return [found.get(at, ()) for at in range(len(batch.points))]
