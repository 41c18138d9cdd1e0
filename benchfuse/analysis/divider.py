"""A voltage divider's ratio, output over input, with systematic and random error kept apart."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

from ..cautions import Caution, Cautioned
from ..datasets import Readings, divider_points
from ..errors import InputError
from ..functions import DC_VOLTS
from ..points import Dataset, Interval, Point
from ..spec.source import load_ohms
from .fuzzy import Cut, RandomFuzzy, check_alpha, check_correlation, normal_reach

NOISE_DIGITS = 2.0
"""3σ, as the paper found it for its meters."""
_COARSE = 0.05
"""Noise is propagated at the centre, which serves while the input is known to this share."""
_LEAST_METERS = 4
"""With fewer, an estimate of the correlation has no confidence interval."""


@dataclass(frozen=True)
class Pairing:
    input: str
    output: str
    value: float
    inside: bool


@dataclass(frozen=True, kw_only=True)
class Ratio(Cautioned):
    value: float
    internal: Cut
    external: Cut
    gum: Cut
    """The law of propagation's interval at the same probability, for comparison."""
    alpha: float
    correlation: float
    variable: RandomFuzzy
    input: Interval
    output: Interval
    estimated_correlation: float | None = None
    pairings: list[Pairing] = field(default_factory=list)
    reference: Pairing | None = None
    nominal: float | None = None
    cautions: Sequence[Caution] = field(repr=False)
    warnings: list[str] = field(init=False, compare=False)
    """A field, so that `dataclasses.asdict` has it."""
    noisy: bool = True
    """Whether any noise went into the external interval."""


def _estimate(pairs: list[tuple[Interval, Interval]]) -> float | None:
    """Pearson's correlation of the meters' input and output readings, where it has a value."""
    try:
        inputs, outputs = [a.x for a, _ in pairs], [b.x for _, b in pairs]
        found = statistics.correlation(inputs, outputs)
    except statistics.StatisticsError:
        return None
    varied = len(set(inputs)) > 1 and len(set(outputs)) > 1
    return max(-1.0, min(1.0, found)) if varied and len(pairs) >= _LEAST_METERS else None


def _gum(a: Interval, b: Interval, noise: tuple[float, float], rho: float, alpha: float) -> Cut:
    k = b.x / a.x
    ua, ub = k * a.w / a.k, b.w / b.k
    variance = ua**2 + ub**2 - 2 * rho * ua * ub + (k * noise[0]) ** 2 + noise[1] ** 2
    reach = normal_reach(alpha) * math.sqrt(max(variance, 0)) / abs(a.x)
    return k - reach, k + reach


def _ratio(
    dataset: Dataset,
    above: Point,
    below: Point,
    *,
    stated: float | None,
    alpha: float,
    digits: float,
) -> Ratio:
    inputs, outputs = ([each for each in p.intervals if each.fused] for p in (above, below))
    if not (inputs and outputs):
        raise InputError(f"there is no usable reading of the {'output' if inputs else 'input'}")
    cautions = [c for each in (*above.intervals, *below.intervals) for c in each.cautions]
    cautions.sort(key=lambda each: each.code == "unconfirmed-spec")

    def sigma(each: Interval) -> float:
        spec = dataset.specs.get(each.name)
        if spec is None or each.value is None:
            return 0.0
        return digits / 3 * float(spec.pick(each.uncorrected or each.value, each.range).lsd or 0)

    def quotient(a: Interval, b: Interval, rho: float) -> RandomFuzzy:
        denominator, numerator = (RandomFuzzy.measured(e.x, e.w, sigma(e)) for e in (a, b))
        return numerator.divide(denominator, rho)

    for each in inputs:
        if abs(each.x) <= each.w:
            raise InputError(f"the input's interval, {each.x:g} ± {each.w:g}, holds zero")
    own = [(a, b) for a, b in product(inputs, outputs) if a.name == b.name]
    estimated = _estimate(own)
    rho = (estimated or 0.0) if stated is None else stated
    if stated is None and estimated is not None:
        z = math.atanh(min(abs(estimated), 1 - 1e-12)) - 1.96 / math.sqrt(len(own) - 3)
        weakest = max(0.0, math.tanh(z))
        cautions.append(Caution("estimated-correlation", count=len(own), weakest=weakest))
    # The interval is built round readings that were really made, so that their specs hold for it.
    if own:
        a, b = sorted(own, key=lambda pair: pair[1].x / pair[0].x)[len(own) // 2]
    else:
        a, b = (sorted(side, key=lambda e: e.x)[len(side) // 2] for side in (inputs, outputs))
    if digits and (quiet := dict.fromkeys(each.name for each in (a, b) if not sigma(each))):
        cautions.append(Caution("no-last-digit", meters=tuple(quiet)))
    if a.w > _COARSE * abs(a.x):
        cautions.append(Caution("coarse-input"))
    load = load_ohms(dataset.specs.get(each.name) for each in below.intervals)
    cautions.append(Caution("loaded-divider", ohms=float(load)))
    variable = quotient(a, b, rho)
    external = variable.external(alpha)
    # A correlation within one meter says nothing of two different ones.
    across = quotient(a, b, 0).external(alpha) if own and rho else external

    def pairing(name_in: str, name_out: str, value: float, cut: Cut) -> Pairing:
        return Pairing(name_in, name_out, value, cut[0] <= value <= cut[1])

    reference = None
    driven = [(each.name, each.x) for each in above.references]
    driven += [("nominal", float(above.nominal))] if above.nominal else []
    if driven and driven[0][1] and below.references:
        (name, x), out = driven[0], below.references[0]
        reference = pairing(name, out.name, out.x / x, external)
    return Ratio(
        value=variable.value,
        internal=variable.internal,
        external=external,
        gum=_gum(a, b, (sigma(a), sigma(b)), rho, alpha),
        alpha=alpha,
        correlation=rho,
        variable=variable,
        input=a,
        output=b,
        estimated_correlation=estimated,
        pairings=[
            pairing(i.name, o.name, o.x / i.x, external if i.name == o.name else across)
            for i, o in product(inputs, outputs)
        ],
        reference=reference,
        nominal=None if above.nominal is None else float(above.nominal),
        cautions=list(dict.fromkeys(cautions)),
        noisy=bool(sigma(a) or sigma(b)),
    )


def ratios(
    dataset: Readings,
    *,
    correlation: float | None = None,
    alpha: float = 0.05,
    noise_digits: float = NOISE_DIGITS,
) -> tuple[list[Ratio], list[str]]:
    """The ratio at each point that has one, and the reason for each that has none.

    `dataset` may be the path of a session or a table. Without `correlation` it is estimated where
    the same meters read both sides, and else zero.
    """
    if not isinstance(dataset, Dataset):
        dataset = divider_points(Path(dataset), None, corrected=True)
    found, skipped = find_ratios(dataset, correlation, alpha, noise_digits)
    return found, [each.text for each in skipped]


def find_ratios(
    dataset: Dataset,
    correlation: float | None = None,
    alpha: float = 0.05,
    noise_digits: float = NOISE_DIGITS,
) -> tuple[list[Ratio], list[Caution]]:
    """As `ratios`, with a caution for what it skips."""
    if not 0 <= noise_digits <= 1e6:
        raise InputError("the noise must be zero digits or more")
    check_alpha(alpha)
    check_correlation(correlation or 0)
    others = tuple(each.title for each in dataset.parts() if each != DC_VOLTS)
    only = Caution("ratio-of-other-function", functions=others)
    if others and not any(each.measurand == DC_VOLTS for each in dataset.points):
        raise InputError(only.text)
    dataset = dataset.parts()[DC_VOLTS]
    outputs = {(p.label, p.time): p for p in dataset.points if p.node == "output"}
    if not outputs:
        raise InputError(
            "no meter is on the output; give a table the columns `input` and `output`, or mark "
            'meters node = "output" in the bench file'
        )
    found, skipped = [], []
    for point in (each for each in dataset.points if each.node != "output"):
        below = outputs.get((point.label, point.time), Point(()))
        try:
            found.append(
                _ratio(dataset, point, below, stated=correlation, alpha=alpha, digits=noise_digits)
            )
        except InputError as error:
            where = str(point.setting or point.label)
            skipped.append(Caution("no-ratio", place=where, why=str(error)))
    if not found:
        raise InputError(skipped[0].text if skipped else "there is no reading of the input")
    return found, [*skipped, only] if others else skipped


def largest(found: Sequence[Ratio]) -> Ratio:
    """The ratio at the largest input, which is as a rule the best known."""
    return max(found, key=lambda each: abs(each.input.x))
