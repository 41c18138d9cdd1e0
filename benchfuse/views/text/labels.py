"""The words that go with results, the same in every view."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from ...functions import DC_VOLTS, FUNCTIONS, Measurand
from ...fusion import METHODS
from ...points import Interval, Point
from ...quantities import plain, spelt
from ...results import Outcome, Value
from ...rounding import NOTHING, Precision, counted, exact, figure, with_unit

_MOST_WARNINGS = 40
_MOST_PLACES = 6
_ROUNDING = 1e-6
"""A spread below this share of the narrowest input is an artefact of binary arithmetic."""
_MEANINGS = {
    "resolution": "the resolution of its grid, not an uncertainty",
    "margin": "the distance to the nearest interval end, not an uncertainty",
    "bound": "half the width of the bounds",
}


def title(method: str) -> str:
    return METHODS[method].title


def kind(value: Value) -> str:
    """What follows the ±, in a word."""
    if value.kind != "statistical":
        return value.kind
    return f"k = {value.k:.3g}" if value.k else "statistical"


def of_varying_k(outcomes: Sequence[Outcome]) -> set[str]:
    """The methods whose coverage factor is not the same at every point."""
    found = {(m, kind(v)) for each in outcomes for m, v in each.shown.items() if v.k}
    return {method for method, kinds in Counter(m for m, _ in found).items() if kinds > 1}


def corrections(names: Iterable[str]) -> Iterator[str]:
    """What the bounds depend on once corrections have taken the data sheets' place."""
    if listed := ", ".join(dict.fromkeys(names)):
        yield (
            f"Corrections are in use for {listed}. The bounds then depend on each being the unit "
            "that was fitted, on its drift staying within the allowance, and on the calibrator "
            "of the fit having been within spec, which --faults cannot allow for."
        )


def legend(outcomes: Sequence[Outcome]) -> Iterator[str]:
    """What each method's ± means, and what else the figures rest on."""
    kinds: dict[str, dict[str, None]] = {}
    varying = of_varying_k(outcomes)
    for outcome in outcomes:
        for method, value in outcome.shown.items():
            if value.value is not None and not _repeats_a_reading(outcome, value):
                k = "the k that is given with it" if method in varying else kind(value)
                meaning = _MEANINGS.get(value.kind) or f"its uncertainty at {k}"
                kinds.setdefault(meaning, {})[title(method)] = None
    for meaning, methods in kinds.items():
        yield f"{', '.join(methods)}: ± is {meaning}."
    if any(each.displaced for each in outcomes):
        yield (
            "Use Overlap, the middle of the bounds, where IF&PA lies outside them: the grid of "
            "IF&PA is then too coarse to find the values that most intervals hold."
        )
    yield from corrections(name for each in outcomes for name in each.corrected)


def unit_of(point: Point, unit: str) -> str:
    """`unit` is that of points that name no function, which in a table may be any."""
    return unit if point.measurand == DC_VOLTS else point.measurand.unit


def size(point: Point) -> float:
    """What chooses one prefix for all of a point's currents or resistances."""
    sizes = (max(abs(each.x), each.w) for each in point.intervals if each.usable)
    return abs(float(point.nominal or 0)) or min(sizes, default=0)


def written(point: Point, shown: Precision) -> Precision:
    """With the unit that suits a point, if it is of a current or a resistance."""
    return shown.spelt(size(point), point.measurand.unit)


def reading(point: Point, each: Interval) -> str:
    """With every digit that it came with."""
    return exact(each.value, point.measurand.unit, size(point))


def _repeats_a_reading(outcome: Outcome, value: Value) -> bool:
    """IF&PA of one input is that input, and the step of its grid would pass for a precision."""
    return value.kind == "resolution" and outcome.bounds is not None and outcome.bounds.of == 1


def precision(outcome: Outcome, value: Value, digits: int) -> Precision:
    """The digits of a result. One with no spread of its own takes those of the bounds."""
    bounds = outcome.bounds
    narrowest = min((each.w for each in outcome.point.intervals if each.fused), default=0)
    own = 0 if _repeats_a_reading(outcome, value) else value.uncertainty or 0
    spreads = (own, (bounds.high - bounds.low) / 2 if bounds else 0)
    spread = next((each for each in spreads if each > _ROUNDING * narrowest), narrowest)
    return written(outcome.point, Precision.of(value.value or 0, spread, digits))


def result(outcome: Outcome, value: Value, digits: int) -> str:
    if value.value is None:
        return NOTHING
    shown = precision(outcome, value, digits)
    if value.uncertainty is None or _repeats_a_reading(outcome, value):
        return shown.value(value.value)
    return (shown.covering if value.kind == "bound" else shown.pair)(value.value, value.uncertainty)


def interval(point: Point, each: Interval, digits: int) -> str:
    """An input. A standard uncertainty is no bound, and is rounded as the GUM has it."""
    shown = written(point, Precision.of(each.x, each.w, digits))
    return (shown.pair if each.k == 1 else shown.covering)(each.x, each.w)


def deviation(outcome: Outcome, value: Value, base: Decimal | None, unit: str, digits: int) -> str:
    """A result less the nominal value or a reference reading; empty where either is missing."""
    if value.value is None or base is None:
        return ""
    return precision(outcome, value, digits).deviation(Decimal(repr(value.value)) - base, unit)


def hull(outcome: Outcome, digits: int) -> tuple[str, str]:
    """The ends of the bounds, rounded outwards."""
    bounds = outcome.bounds
    if bounds is None:
        return NOTHING, ""
    middle = Value((bounds.low + bounds.high) / 2, None, "bound")
    return precision(outcome, middle, digits).outward(bounds.low, bounds.high)


def agreement(outcome: Outcome) -> str:
    """All that have a vote, less those that are marked as disagreeing."""
    bounds = outcome.bounds
    return f"{bounds.of - len(outcome.disagreeing)} of {bounds.of}" if bounds else "0 of 0"


def verdict(outcome: Outcome) -> str:
    """The χ² test, in words."""
    test = outcome.consistency
    if test is None:
        return "Consistency cannot be tested with fewer than two inputs."
    words = "are consistent" if test.consistent else "are NOT consistent"
    p = f"= {test.p_value:.2g}" if test.p_value >= 1e-4 else "< 0.0001"
    return (
        f"The inputs {words} at the 5 % level: chi-squared {figure(test.chi2)} with "
        f"{counted(test.dof, 'degree')} of freedom, p {p}, Birge ratio {figure(test.birge_ratio)}."
    )


def only_meter(point: Point) -> str:
    """Where meters take turns, their names tell points of one value apart."""
    turns = FUNCTIONS[point.function].wiring == "alone" and len(point.intervals) == 1
    return point.intervals[0].name if turns else ""


def place(point: Point, number: int, unit: str, headed: bool = False) -> str:
    """What to call a point: its nominal value, its label, or else its number.

    `headed` says that its function and frequency go without saying.
    """
    if point.nominal is not None and point.measurand != DC_VOLTS:
        name = spelt(point.nominal, point.measurand.unit) if headed else str(point.setting)
        name += f" on {meter}" if (meter := only_meter(point)) else ""
    elif point.nominal is not None:
        name = with_unit(min(plain(point.nominal), exact(point.nominal), key=len), unit)
    else:
        name = point.label or ("" if point.node else f"point {number}")
        name += f" ({point.measurand.title})" * (point.measurand != DC_VOLTS and not headed)
    return " ".join(filter(None, (name, point.node)))


def places(outcomes: Sequence[Outcome], unit: str) -> list[str]:
    """A name for each point. A divider's output is named after its input."""
    names: list[str] = []
    headed = len({each.point.measurand for each in outcomes}) == 1
    for number, outcome in enumerate(outcomes, 1):
        name = place(outcome.point, number, unit, headed)
        if name == "output" and names and names[-1].endswith(" input"):
            name = names[-1].removesuffix("input") + name
        names.append(name)
    return names


def by_function(outcomes: Sequence[Outcome], unit: str) -> list[tuple[str, str, list[Outcome]]]:
    """A heading, a unit and the points of each function and frequency. DC volts alone need none."""
    parts: dict[Measurand, list[Outcome]] = {}
    for each in outcomes:
        parts.setdefault(each.point.measurand, []).append(each)
    if parts.keys() <= {DC_VOLTS}:
        return [("", unit, list(outcomes))]
    return [(at.heading, at.unit, parts[at]) for at in sorted(parts, key=lambda at: at.order)]


def grouped_warnings(outcomes: Sequence[Outcome], unit: str) -> list[str]:
    """Each warning once, with the points that it applies to."""
    found: dict[str, list[str]] = {}
    for name, outcome in zip(places(outcomes, unit), outcomes, strict=True):
        for warning in outcome.warnings:
            found.setdefault(warning, []).append(name)
    lines = []
    for warning, names in found.items():
        more = f" and {len(names) - _MOST_PLACES} more" * (len(names) > _MOST_PLACES)
        where = (
            "every point" if len(names) == len(outcomes) else ", ".join(names[:_MOST_PLACES]) + more
        )
        lines.append(warning if len(outcomes) == 1 else f"at {where}: {warning}")
    if len(lines) > _MOST_WARNINGS:
        lines[_MOST_WARNINGS:] = [f"and {len(lines) - _MOST_WARNINGS} more, which --json lists"]
    return lines
