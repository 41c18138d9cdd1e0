"""IF&PA beside statsmodels' meta-analysis and numpy's weighted mean."""

from collections.abc import Iterator

import numpy as np
from statsmodels.stats.meta_analysis import combine_effects

from benchfuse import fuse

from .timing import Figure, best

VALUES = [10.02, 9.98, 9.993, 10.001, 9.97]
MPES = [0.08, 0.07, 0.012, 0.006, 0.09]


def figures() -> Iterator[Figure]:
    effects, variances = np.array(VALUES), np.array(MPES) ** 2 / 3
    theirs, ours = best(
        lambda: [combine_effects(effects, variances) for _ in range(1000)],
        lambda: [fuse(VALUES, MPES) for _ in range(1000)],
        rounds=15,
    )
    detail = f"{ours * 1e3:.0f} µs, {theirs * 1e3:.0f} µs"
    yield Figure("one five-meter fusion / statsmodels' combine_effects", ours / theirs, 1, detail)

    rng = np.random.default_rng(1)
    w = np.array(MPES) * rng.uniform(0.9, 1.1, (1_000_000, 5))
    x = 10 + w * rng.uniform(-1, 1, w.shape)

    def weighted_mean() -> object:
        weights = 1 / w**2
        total = weights.sum(axis=1)
        return (weights * x).sum(axis=1) / total, total**-0.5

    theirs, ours = best(weighted_mean, lambda: fuse(x, w), rounds=40)
    detail = f"{ours * 1e3:.0f} ms, {theirs * 1e3:.0f} ms"
    yield Figure("1,000,000 fusions / numpy's weighted mean", ours / theirs, 1, detail)
