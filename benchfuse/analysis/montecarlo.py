"""Draws comparisons whose true value is known, and sees how close each method comes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from ..cautions import Caution, Cautioned
from ..errors import InputError, unknown
from ..fusion import METHODS, Result, fuse, method_names
from ..fusion.inputs import MAX_INPUTS, Floats, Grid, Ints
from ..points import DEFAULT_METHODS
from ..results import Choices, Fusing
from ..results.fusing import Quotes
from ..spec import LIMIT, Spec

SCENARIOS = {
    "normal": "normal errors; honest standard uncertainties from 0.1 to 1",
    "uniform": "errors uniform within honest limits from 0.1 to 1",
    "outliers": "as normal, with one input off by a further 3 to 10 times its uncertainty",
    "understated": "normal errors, each 1 to 3 times its stated uncertainty",
    "unrelated": "normal errors of deviation 0.55, whatever the stated uncertainty",
}
BENCH_SCENARIOS = {
    "uniform": "errors uniform within each meter's MPE",
    "outliers": "one meter off by 2 to 10 times its MPE",
}
LEVELS = (0.90, 0.95, 0.99)
USUAL_METHODS = ("ifpa", "ifpa-single", "overlap", "weighted-mean")
USUAL_GRIDS = (6, 12, 24, 48)
MAX_NUMBERS = 20_000_000
_CURVE = np.linspace(0, 0.995, 200)


@dataclass(frozen=True, kw_only=True)
class Performance:
    """How one method did. Deviations are ξ = |result − truth|."""

    method: str
    grid: Grid
    deviations: dict[float, float]
    """The ξ that is not exceeded, by probability."""
    rms: float
    coverage: float
    """How often the result ± its stated uncertainty held the truth."""
    kind: str
    k: float | None
    curve: list[tuple[float, float]]
    """The sorted ξ, thinned: (probability, ξ)."""


@dataclass(frozen=True, kw_only=True)
class Study(Cautioned):
    scenario: str
    description: str
    trials: int
    inputs: int
    seed: int
    unit: str
    quote: Performance
    """Of the reference value that is quoted for such inputs, when no method is asked for."""
    methods: list[Performance]
    grids: list[Performance]
    """IF&PA on grids of other sizes."""
    bounds_coverage: float
    cautions: Sequence[Caution] = field(repr=False)
    warnings: list[str] = field(init=False, compare=False)
    """A field, so that `dataclasses.asdict` has it."""


def _performance(method: str, found: Result | Quotes, grid: Grid = None) -> Performance:
    xi = np.abs(found.value)
    return Performance(
        method=method,
        grid=grid,
        deviations=dict(zip(LEVELS, np.quantile(xi, LEVELS).tolist(), strict=True)),
        rms=math.sqrt(np.mean(xi**2)),
        coverage=float(np.mean(xi <= found.uncertainty)),
        kind=METHODS[method].kind,
        k=None if found.k is None or np.isnan(found.k[0]) else float(found.k[0]),
        curve=list(zip(_CURVE.tolist(), np.quantile(xi, _CURVE).tolist(), strict=True)),
    )


def _wild(rng: np.random.Generator, w: Floats, least: float) -> tuple[tuple[Ints, Ints], Floats]:
    """One input a trial, and an error of `least` to 10 half-widths for it."""
    trials = len(w)
    where = np.arange(trials), rng.integers(w.shape[1], size=trials)
    return where, w[where] * rng.uniform(least, 10, trials) * rng.choice([-1, 1], trials)


def _generic(
    rng: np.random.Generator, scenario: str, shape: tuple[int, int]
) -> tuple[Floats, Floats]:
    w = rng.uniform(0.1, 1, shape)
    if scenario == "uniform":
        return w * rng.uniform(-1, 1, shape), w
    x = rng.normal(size=shape) * (0.55 if scenario == "unrelated" else w)
    if scenario == "understated":
        x *= rng.uniform(1, 3, shape)
    elif scenario == "outliers":
        where, error = _wild(rng, w, 3)
        x[where] += error
    return x, w


def _on_bench(
    rng: np.random.Generator, scenario: str, trials: int, mpes: Floats
) -> tuple[Floats, Floats]:
    """`mpes` has a row for each set-point, and a column for each meter."""
    w = (mpes / mpes.min(axis=1, keepdims=True))[rng.integers(len(mpes), size=trials)]
    x = w * rng.uniform(-1, 1, w.shape)
    if scenario == "outliers":
        where, error = _wild(rng, w, 2)
        x[where] = error
    return x, w


def study(
    scenario: str = "normal",
    methods: Sequence[str] = USUAL_METHODS,
    *,
    trials: int = 10_000,
    inputs: int = 15,
    seed: int = 1,
    grids: Sequence[Grid] = USUAL_GRIDS,
    faults: int = 0,
    specs: Sequence[Spec] = (),
    span: tuple[float, float] = (1, 50),
) -> Study:
    """A seeded Monte Carlo study. With `specs`, the inputs are those meters, over `span` volts."""
    known = BENCH_SCENARIOS if specs else SCENARIOS
    if scenario not in known:
        raise unknown("scenario for a bench" if specs else "scenario", scenario, known)
    inputs = len(specs) or inputs
    if seed < 0:
        raise InputError("the seed must be 0 or more")
    if not 1 <= inputs <= MAX_INPUTS:
        raise InputError(f"a study takes 1 to {MAX_INPUTS} inputs")
    if not 100 <= trials <= MAX_NUMBERS // inputs:
        raise InputError(
            f"{inputs} inputs take at least 100 trials, and at most {MAX_NUMBERS // inputs}"
        )
    for spec in specs:
        spec.pick(Decimal(str(max(span, key=abs))))
    rng = np.random.default_rng(seed)
    if specs:
        settings = map(Decimal, np.linspace(*span, 500))
        mpes = np.array([[float(spec.mpe(setting)) for spec in specs] for setting in settings])
        x, w = _on_bench(rng, scenario, trials, mpes)
        k = np.array([each.coverage for each in specs])
    else:
        x, w = _generic(rng, scenario, (trials, inputs))
        k = np.full(inputs, LIMIT if scenario == "uniform" else 1.0)

    def performance(method: str, grid: Grid = None) -> Performance:
        return _performance(method, fuse(x, w, method, k=k, grid=grid, faults=faults), grid)

    chosen = method_names(methods)
    unfit = [name for name in chosen if METHODS[name].least > inputs]
    fusing = Fusing(x, w, k=k, limited=k != 1, choices=Choices(faults=faults))
    quotes, hull = fusing.quotes(DEFAULT_METHODS), fusing.bounds
    over = f", from {span[0]:g} to {span[1]:g} {specs[0].unit}" if specs else ""
    doubted = (s.model for s in specs if any(map(s.unconfirmed, s.ranges)))
    return Study(
        scenario=scenario,
        description=known[scenario] + over,
        trials=trials,
        inputs=inputs,
        seed=seed,
        unit="best MPE" if specs else "",
        quote=_performance("overlap" if fusing.limited.all() else "weighted-mean", quotes),
        methods=[performance(name) for name in chosen if name not in unfit],
        grids=[performance("ifpa", grid) for grid in grids if "ifpa" in chosen],
        bounds_coverage=float(np.mean((hull.low <= 0) & (hull.high >= 0))),
        cautions=[Caution("too-few-inputs", method=e, least=METHODS[e].least) for e in unfit]
        + [Caution("unconfirmed-model", model=model) for model in dict.fromkeys(doubted)],
    )
