"""The words that go with results, the same in every view."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from ...cautions import Caution
from ...functions import DC_VOLTS, Measurand
from ...fusion import METHODS
from ...points import Interval, Point
from ...quantities import plain, spelt
from ...results import Outcome, Quote, Value
from ...rounding import NOTHING, Precision, counted, exact, figure, listed, with_unit
from ...units import FUNCTIONS

QUOTE = "Reference value"
NO_LIMIT = "no limit, since the inputs are uncertainties"

_MOST_WARNINGS = 40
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


def basis(method: str, k: float | None = None, *, limited: bool = True) -> str:
    """Where a quote comes from, and what its ± is. `limited` is whether the inputs are limits."""
    if method == "overlap":
        return f"the middle of the bounds; the ± is {'a limit' if limited else NO_LIMIT}"
    if method == "birge" and k:
        return f"the weighted mean; the ± is scaled by the Birge ratio, at k = {k:.3g}"
    if (own := METHODS[method].kind) != "statistical":
        return f"{title(method)}; the ± is its {own}, not an uncertainty"
    return f"{title(method)}; the ± is at k = {k:.3g}" if k else title(method)


def basis_of(outcome: Outcome, with_k: bool = True) -> str:
    """The same of a point. Empty if it has no quote."""
    if (quote := outcome.quote) is None:
        return ""
    return basis(quote.method, quote.k if with_k else None, limited=outcome.limited)


def quote_name(outcome: Outcome) -> str:
    """A method that the user chose goes by its own name, since its ± may be no uncertainty."""
    return title(outcome.batch.chosen) if outcome.batch.chosen else QUOTE


def shown(outcome: Outcome) -> dict[str, Value]:
    """The quote and the results beside it, by what to call them."""
    beside = {title(method): value for method, value in outcome.beside.items()}
    return {quote_name(outcome): outcome.quote, **beside} if outcome.quote else beside


def astray(outcome: Outcome, value: Value) -> bool:
    """Whether a result of IF&PA, or a quote, lies outside bounds that promise something."""
    watched = isinstance(value, Quote) or value.kind in ("resolution", "margin")
    if not (watched and outcome.bounds and value.value is not None):
        return False
    return bool(outcome.bounds.excludes(value.value)) and (outcome.limited or value.k is None)


def of_varying_k(outcomes: Sequence[Outcome]) -> set[str]:
    """The names of the results whose coverage factor is not the same at every point."""
    found = {(name, kind(v)) for each in outcomes for name, v in shown(each).items() if v.k}
    return {name for name, kinds in Counter(name for name, _ in found).items() if kinds > 1}


def corrections(names: Iterable[str]) -> Iterator[str]:
    """What the bounds depend on once corrections have taken the data sheets' place."""
    if meters := ", ".join(dict.fromkeys(names)):
        yield (
            f"Corrections are in use for {meters}. The bounds then depend on each being the unit "
            "that was fitted, on its drift staying within the allowance, and on the calibrator "
            "of the fit having been within spec, which --faults cannot allow for."
        )


def least_faults(outcomes: Sequence[Outcome]) -> int:
    return min((each.bounds.faults for each in outcomes if each.bounds), default=0)


def promise(faults: set[int], more: str = "are outvoted at a point") -> str:
    """From every number of wrong meters that a point's bounds allow for."""
    least = min(faults)
    wrong = f"at most {least} of the meters {'is' if least == 1 else 'are'}"
    text = f"The bounds hold the true value if {wrong if least else 'no meter is'} out of spec"
    return f"{text}, or no more than {more}." if len(faults) > 1 else f"{text}."


def legend(outcomes: Sequence[Outcome]) -> Iterator[str]:
    """Which value to quote, what each ± means, and what else the figures rest on."""
    quoted, varying = [each for each in outcomes if each.quote], of_varying_k(outcomes)
    if len(outcomes) > 1 and quoted:
        name = quote_name(quoted[0])
        role = f"{QUOTE}: the one to quote" if name == QUOTE else "The first method is quoted"
        yield f"{role} ({basis_of(quoted[0], with_k=name not in varying)})."
    if any(e.quote and e.quote.method == "birge" and not e.batch.chosen for e in outcomes):
        yield "Where the inputs are inconsistent, the Birge ratio widens the reference value's ±."
    fused = [e for each in outcomes for e in each.point.intervals if e.fused]
    if fused and all(each.limited and not each.corrected for each in fused):
        faults = {each.bounds.faults for each in outcomes if each.bounds}
        yield promise(faults, "a point says they allow for")
    kinds: dict[str, dict[str, None]] = {}
    for outcome in outcomes:
        for method, value in outcome.beside.items():
            if value.value is not None and not _repeats_a_reading(outcome, value):
                k = "the k that is given with it" if title(method) in varying else kind(value)
                meaning = _MEANINGS.get(value.kind) or f"its uncertainty at {k}"
                kinds.setdefault(meaning, {})[title(method)] = None
    for meaning, methods in kinds.items():
        yield f"{', '.join(methods)}: ± is {meaning}."
    if any(v.k is None and astray(e, v) for e in outcomes for v in shown(e).values()):
        yield "Where IF&PA lies outside the bounds, its grid is too coarse for the best inputs."
    yield from corrections(name for each in outcomes for name in each.corrected)


def size(point: Point) -> float:
    """What chooses one prefix for all of a point's currents or resistances."""
    sizes = (max(abs(each.x), each.w) for each in point.intervals if each.usable)
    return abs(float(point.nominal or 0)) or min(sizes, default=0)


def written(point: Point, rounded: Precision) -> Precision:
    """With the unit that suits a point, if it is of a current or a resistance."""
    return rounded.spelt(size(point), point.measurand.unit)


def reading(point: Point, each: Interval) -> str:
    """With every digit that it came with."""
    return exact(each.value, point.measurand.unit, size(point))


def _repeats_a_reading(outcome: Outcome, value: Value) -> bool:
    """IF&PA of one input is that input, and the step of its grid would pass for a precision."""
    return value.kind == "resolution" and outcome.bounds is not None and outcome.bounds.of == 1


def kind_at(outcome: Outcome, value: Value) -> str:
    """As `kind`, for a result that is shown on its own, and may have no ±."""
    if value.value is None:
        return ""
    return "the one reading" if _repeats_a_reading(outcome, value) else kind(value)


def own_spread(outcome: Outcome, value: Value) -> float:
    """A result's ±, or 0 if it has none to show."""
    return 0 if _repeats_a_reading(outcome, value) else value.uncertainty or 0


def precision(outcome: Outcome, value: Value, digits: int) -> Precision:
    """The digits of a result. One with no spread of its own takes those of the bounds."""
    bounds = outcome.bounds
    narrowest = min((each.w for each in outcome.point.intervals if each.fused), default=0)
    spreads = (own_spread(outcome, value), (bounds.high - bounds.low) / 2 if bounds else 0)
    spread = next((each for each in spreads if each > _ROUNDING * narrowest), narrowest)
    return written(outcome.point, Precision.of(value.value or 0, spread, digits))


def result(outcome: Outcome, value: Value, digits: int) -> str:
    if value.value is None:
        return NOTHING
    rounded = precision(outcome, value, digits)
    if value.uncertainty is None or _repeats_a_reading(outcome, value):
        return rounded.value(value.value)
    write = rounded.covering if value.kind == "bound" else rounded.pair
    return write(value.value, value.uncertainty)


def interval(point: Point, each: Interval, digits: int) -> str:
    """An input. A standard uncertainty is no bound, and is rounded as the GUM has it."""
    rounded = written(point, Precision.of(each.x, each.w, digits))
    return (rounded.pair if each.k == 1 else rounded.covering)(each.x, each.w)


def deviation(outcome: Outcome, value: Value, base: Decimal | None, digits: int) -> str:
    """A result less the nominal value or a reference reading; empty where either is missing."""
    if value.value is None or base is None:
        return ""
    difference = Decimal(repr(value.value)) - base
    return precision(outcome, value, digits).deviation(difference, outcome.unit)


def hull(outcome: Outcome, digits: int) -> tuple[str, str]:
    """The ends of the bounds, rounded outwards."""
    bounds = outcome.bounds
    if bounds is None:
        return NOTHING, ""
    middle = Value((bounds.low + bounds.high) / 2, None, "bound")
    return precision(outcome, middle, digits).outward(bounds.low, bounds.high)


def agreement(outcome: Outcome) -> str:
    """All that have a vote, less those that disagree. Empty where nothing is compared."""
    of = outcome.bounds.of if outcome.bounds else 0
    return f"{of - len(outcome.disagreeing)} of {of}" if outcome.consistency else ""


def remark(outcome: Outcome, usual_faults: int = 0, most: int = 1000) -> str:
    """What is unusual about a point, with no more than `most` names of a kind."""
    faults, intervals = outcome.bounds.faults if outcome.bounds else 0, outcome.point.intervals
    quote, unusual = outcome.quote, outcome.limited and faults > usual_faults
    parts = {
        "OUTSIDE THE BOUNDS": [title(quote.method)] if quote and astray(outcome, quote) else [],
        "disagrees": outcome.dissenting,
        "bounds allow for": [f"{faults} wrong"] if unusual else [],
        "excluded": [each.name for each in intervals if each.excluded],
        "no reading": [f"{each.name} ({each.status})" for each in intervals if not each.usable],
    }
    return "; ".join(f"{what}: {listed(names, most)}" for what, names in parts.items() if names)


def reference_meters(outcomes: Sequence[Outcome]) -> list[str]:
    roles = (e for each in outcomes for e in each.point.intervals if e.role == "reference")
    return list(dict.fromkeys(each.name for each in roles))


def reference_reading(outcome: Outcome, name: str, digits: int) -> tuple[str, str]:
    """What a reference meter read, and how far that is from nominal."""
    point = outcome.point
    each = next((each for each in point.references if each.name == name), None)
    if each is None or each.value is None:
        return NOTHING, ""
    precision = written(point, Precision.of(each.x, each.w, digits))
    value = precision.value(each.value) + ("?" if each.unconfirmed else "")
    if point.nominal is None:
        return value, ""
    return value, precision.deviation(each.value - point.nominal, outcome.unit)


def chi2(outcome: Outcome) -> str:
    """The figures of the χ² test."""
    test = outcome.consistency
    assert test is not None
    p = f"= {test.p_value:.2g}" if test.p_value >= 1e-4 else "< 0.0001"
    return (
        f"chi-squared {figure(test.chi2)} with {counted(test.dof, 'degree')} of freedom, p {p}, "
        f"Birge ratio {figure(test.birge_ratio)}"
    )


def verdict(outcome: Outcome) -> str:
    """The χ² test, in words."""
    test = outcome.consistency
    if test is None:
        return "Consistency cannot be tested with fewer than two inputs."
    words = "are consistent" if test.consistent else "are NOT consistent"
    return f"The inputs {words} at the 5 % level: {chi2(outcome)}."


def only_meter(point: Point) -> str:
    """Where meters take turns, their names tell points of one value apart."""
    turns = FUNCTIONS[point.function].wiring == "alone" and len(point.intervals) == 1
    return point.intervals[0].name if turns else ""


def place(outcome: Outcome, number: int, headed: bool = False) -> str:
    """What to call a point: its nominal value, its label, or else its number.

    `headed` says that its function and frequency go without saying.
    """
    point, unit = outcome.point, outcome.unit
    if point.nominal is None:
        name = point.label or ("" if point.node else f"point {number}")
        if point.names_function and not headed:
            name += f" ({point.measurand.title})"
    elif point.names_function:
        name = spelt(point.nominal, unit) if headed else str(point.setting)
        name += f" on {meter}" if (meter := only_meter(point)) else ""
    else:
        name = with_unit(min(plain(point.nominal), exact(point.nominal), key=len), unit)
    return " ".join(filter(None, (name, point.node)))


def places(outcomes: Sequence[Outcome]) -> list[str]:
    """A name for each point. A divider's output is named after its input."""
    names: list[str] = []
    headed = len({each.point.measurand for each in outcomes}) == 1
    for number, outcome in enumerate(outcomes, 1):
        name = place(outcome, number, headed)
        if name == "output" and names and names[-1].endswith(" input"):
            name = names[-1].removesuffix("input") + name
        names.append(name)
    return names


def by_function(outcomes: Sequence[Outcome]) -> list[tuple[str, list[Outcome]]]:
    """A heading and the points of each function and frequency. DC volts alone need none."""
    parts: dict[Measurand, list[Outcome]] = {}
    for each in outcomes:
        parts.setdefault(each.point.measurand, []).append(each)
    ordered = sorted(parts, key=lambda at: at.order)
    return [("" if ordered == [DC_VOLTS] else at.heading, parts[at]) for at in ordered]


def worth_telling(outcome: Outcome) -> list[Caution]:
    """Less what a view shows in a better way.

    It marks a result beside the quote that lies outside the bounds, and it judges statistical
    inputs by En, not by their intervals.
    """
    return [
        each
        for each in outcome.cautions
        if each.code != "result-outside" or each.facts["method"] == outcome.batch.chosen
        if each.code != "disagreement" or outcome.limited
    ]


def grouped_warnings(outcomes: Sequence[Outcome]) -> list[str]:
    """Each warning once, with the points that it applies to."""
    found: dict[str, list[str]] = {}
    for name, outcome in zip(places(outcomes), outcomes, strict=True):
        for caution in worth_telling(outcome):
            found.setdefault(caution.text, []).append(name)
    lines = []
    for warning, names in found.items():
        where = "every point" if len(names) == len(outcomes) else listed(names)
        lines.append(warning if len(outcomes) == 1 else f"at {where}: {warning}")
    if len(lines) > _MOST_WARNINGS:
        lines[_MOST_WARNINGS:] = [f"and {len(lines) - _MOST_WARNINGS} more, which --json lists"]
    return lines
