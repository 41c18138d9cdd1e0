"""A voltage divider's ratio, output over input, with systematic and random error kept apart."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

from ..datasets import Readings, divider_points
from ..errors import InputError
from ..functions import DC_VOLTS
from ..points import Dataset, Interval, Point
from ..quantities import volts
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


@dataclass(frozen=True)
class Ratio:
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
    warnings: list[str] = field(default_factory=list)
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


def _loading(dataset: Dataset, below: Point) -> str:
    ohms = float(load_ohms(dataset.specs.get(each.name) for each in below.intervals))
    return (
        "meters load a divider, and no interval allows for it: one of 10 MΩ lowers the ratio of "
        f"10k:10k by 500 ppm. Those on this output, about {ohms / 1e6:.2g} MΩ if connected "
        f"together, lower it by {1e9 / ohms:.0f} ppm for each kΩ of its two arms in parallel"
    )


def _one(
    dataset: Dataset, above: Point, below: Point, stated: float | None, alpha: float, digits: float
) -> Ratio:
    inputs, outputs = ([each for each in p.intervals if each.fused] for p in (above, below))
    if not (inputs and outputs):
        raise InputError(f"there is no usable reading of the {'output' if inputs else 'input'}")
    everyone = (*above.intervals, *below.intervals)
    warnings = [f"{each.name}: {each.remark}" for each in everyone if each.remark]
    warnings += [
        f"{e.name}: its interval rests on an unconfirmed spec" for e in everyone if e.unconfirmed
    ]

    def sigma(each: Interval) -> float:
        spec = dataset.specs.get(each.name)
        lsd = (
            spec.pick(each.uncorrected or each.value, each.range).lsd
            if spec and each.value is not None
            else 0
        )
        return digits / 3 * float(lsd or 0)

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
        warnings.append(
            f"the correlation is estimated from {len(own)} meters, and may be as weak as "
            f"{max(0.0, math.tanh(z)):.2f} (95 %); --correlation 0 relies on none"
        )
    # The interval is built round readings that were really made, so that their specs hold for it.
    if own:
        a, b = sorted(own, key=lambda pair: pair[1].x / pair[0].x)[len(own) // 2]
    else:
        a, b = (sorted(side, key=lambda e: e.x)[len(side) // 2] for side in (inputs, outputs))
    if digits and (quiet := dict.fromkeys(each.name for each in (a, b) if not sigma(each))):
        warnings.append(
            f"no spec states the last digit of {' or '.join(quiet)}, so no noise is allowed for it"
        )
    if a.w > _COARSE * abs(a.x):
        warnings.append("the input is known so poorly that the external interval may be too narrow")
    warnings.append(_loading(dataset, below))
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
        variable.value,
        variable.internal,
        external,
        _gum(a, b, (sigma(a), sigma(b)), rho, alpha),
        alpha,
        rho,
        variable,
        a,
        b,
        estimated,
        [
            pairing(i.name, o.name, o.x / i.x, external if i.name == o.name else across)
            for i, o in product(inputs, outputs)
        ],
        reference,
        None if above.nominal is None else float(above.nominal),
        list(dict.fromkeys(warnings)),
        bool(sigma(a) or sigma(b)),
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
    if not 0 <= noise_digits <= 1e6:
        raise InputError("the noise must be zero digits or more")
    check_alpha(alpha)
    check_correlation(correlation or 0)
    others = [each for each in dataset.parts() if each != DC_VOLTS]
    only = f"a ratio is of DC volts only, not of {', '.join(each.title for each in others)}"
    if others and not any(each.measurand == DC_VOLTS for each in dataset.points):
        raise InputError(only)
    dataset = dataset.parts()[DC_VOLTS]
    outputs = {(p.label, p.time): p for p in dataset.points if p.node == "output"}
    if not outputs:
        raise InputError(
            "no meter is on the output; give a table the columns `input` and `output`, or mark "
            'meters node = "output" in the bench file'
        )
    found, skipped = [], []
    for point in (each for each in dataset.points if each.node != "output"):
        try:
            below = outputs.get((point.label, point.time), Point(()))
            found.append(_one(dataset, point, below, correlation, alpha, noise_digits))
        except InputError as error:
            where = point.label if point.nominal is None else volts(point.nominal)
            skipped.append(f"at {where}, {error}" if where else str(error))
    if not found:
        raise InputError(skipped[0] if skipped else "there is no reading of the input")
    return found, skipped + [only] * bool(others)


def largest(found: Sequence[Ratio]) -> Ratio:
    """The ratio at the largest input, which is as a rule the best known."""
    return max(found, key=lambda each: abs(each.input.x))
