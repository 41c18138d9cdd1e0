"""IF&PA beside an exact Kemeny solver, statsmodels' meta-analysis and numpy's weighted mean."""

import math
import statistics
from collections.abc import Iterator

import corankco
import numpy as np
from corankco.algorithms.exact.exactalgorithmpulp import ExactAlgorithmPulp
from statsmodels.stats.meta_analysis import combine_effects

from benchfuse import fuse

from .timing import Figure, best

VALUES = [10.02, 9.98, 9.993, 10.001, 9.97]
MPES = [0.08, 0.07, 0.012, 0.006, 0.09]


def _by_search(low: float, step: float, n: int) -> float:
    grid = [low + step * i for i in range(n)]
    rankings = []
    for x, w in zip(VALUES, MPES, strict=True):
        inside = {i for i, value in enumerate(grid) if abs(value - x) <= w + 1e-9 * step}
        rankings.append([each for each in (inside, set(range(n)) - inside) if each])
    # Its consensus may have ties. One costs half of a reversal, as in Kemeny's distance.
    costs = corankco.ScoringScheme([[0, 1, 0.5, 0, 0, 0], [0.5, 0.5, 0, 0, 0, 0]])
    found = ExactAlgorithmPulp().compute_consensus_rankings(
        corankco.Dataset.from_raw_list(rankings), costs
    )
    return statistics.median(grid[each.value] for each in found.consensus_rankings[0][0])


def _two_searches() -> float:
    low = min(x - w for x, w in zip(VALUES, MPES, strict=True))
    step = (max(x + w for x, w in zip(VALUES, MPES, strict=True)) - low) / 11
    return _by_search(_by_search(low, step, 12) - step / 2, step / 10, 11)


def figures() -> Iterator[Figure]:
    assert math.isclose(_two_searches(), fuse(VALUES, MPES).value, rel_tol=1e-12)
    theirs, ours = best(_two_searches, lambda: [fuse(VALUES, MPES) for _ in range(1000)])
    detail = f"{1000 * theirs / ours:.0f} times faster: {ours * 1e3:.0f} µs, {theirs * 1e3:.0f} ms"
    yield Figure("1,000 single fusions / corankco's one", ours / theirs, 1, detail)

    effects, variances = np.array(VALUES), np.array(MPES) ** 2 / 3
    theirs, ours = best(
        lambda: [combine_effects(effects, variances) for _ in range(1000)],
        lambda: [fuse(VALUES, MPES) for _ in range(1000)],
        rounds=15,
    )
    detail = f"{ours * 1e3:.0f} µs, {theirs * 1e3:.0f} µs"
    yield Figure("one fusion / statsmodels' combine_effects", ours / theirs, 1, detail)

    rng = np.random.default_rng(1)
    w = np.array(MPES) * rng.uniform(0.9, 1.1, (1_000_000, 5))
    x = 10 + w * rng.uniform(-1, 1, w.shape)

    def weighted_mean() -> object:
        weights = 1 / w**2
        total = weights.sum(axis=1)
        return (weights * x).sum(axis=1) / total, total**-0.5

    theirs, ours = best(weighted_mean, lambda: fuse(x, w), rounds=15)
    detail = f"{ours * 1e3:.0f} ms, {theirs * 1e3:.0f} ms"
    yield Figure("1,000,000 fusions / numpy's weighted mean", ours / theirs, 1.5, detail)
