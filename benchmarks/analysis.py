"""How long the slow methods take."""

from collections.abc import Iterator

import numpy as np

from benchfuse import fuse, solve, study

from .timing import Figure, best


def figures() -> Iterator[Figure]:
    rng = np.random.default_rng(1)
    u = rng.uniform(0.1, 1, 100)
    x = 2 * u * rng.normal(size=100)
    a = np.vander(rng.uniform(0, 10, 10_000), 3)
    y = a @ [0.01, 2, 3] + rng.uniform(-1e-3, 1e-3, len(a))
    noisy = y + 1e-4 * rng.normal(size=len(a))
    work = {
        "lcs of 100 inputs": (2, lambda: fuse(x, u, "lcs", k=1)),
        "fixed-effects of 100 inputs": (2, lambda: fuse(x, u, "fixed-effects", k=1)),
        "a study of 100,000 trials": (5, lambda: study(trials=100_000)),
        "solve, 10,000 rows": (5, lambda: solve(a, y, 1e-3)),
        "solve, 10,000 rows with sigma": (5, lambda: solve(a, noisy, 1e-3, 1e-4)),
    }
    for name, (allowed, call) in work.items():
        (seconds,) = best(call, rounds=3)
        yield Figure(f"seconds for {name}", seconds, allowed)
