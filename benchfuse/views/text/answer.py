"""The sentences that every view opens with: the value to quote, and who disagrees."""

from collections import Counter
from collections.abc import Sequence

from ...results import Outcome, Quote
from ...rounding import counted, listed, with_unit
from . import labels

_MOST_NAMED = 16


def basis(quote: Quote) -> str:
    """Where a quote comes from, and what its ± is."""
    if quote.method == "overlap":
        return "the middle of the bounds; the ± is a limit"
    if quote.kind == "statistical":
        return f"{labels.title(quote.method)}; {labels.kind(quote)}"
    return f"{labels.title(quote.method)}; the ± is its {quote.kind}, not an uncertainty"


def reference_value(outcome: Outcome, unit: str, digits: int) -> str:
    if (quote := outcome.quote) is None:
        method, value = next(iter(outcome.results.items()))
        by = f" by {labels.title(method)}" if outcome.bounds else ""
        return f"There is no reference value{by}: {value.reason}."
    result = with_unit(labels.result(outcome, quote, digits), unit)
    return f"The reference value is {result} ({basis(quote)})."


def dissenters(outcome: Outcome) -> list[str]:
    """Meters disagree by their intervals, and statistical inputs by |En| > 1 if χ² fails."""
    if all(each.limited for each in outcome.point.intervals if each.fused):
        return outcome.disagreeing
    if outcome.consistency is None or outcome.consistency.consistent:
        return []
    voters = {each.name for each in outcome.point.intervals if each.fused}
    return [e.name for e in outcome.equivalences if e.name in voters and abs(e.en or 0) > 1]


def disagreement(counts: Counter[str], points: int) -> str:
    """Who disagrees, and at how many of the points. Empty if nobody does."""
    names = [
        name if points == 1 else f"{name} (at {n} of {counted(points, 'point')})"
        for name, n in counts.most_common()
        if n
    ]
    return f"In disagreement: {listed(names, _MOST_NAMED)}." if names else ""


def agreement(outcomes: Sequence[Outcome]) -> str:
    """Empty where no point has two readings to compare."""
    if found := disagreement(Counter(n for e in outcomes for n in dissenters(e)), len(outcomes)):
        return found
    compared = [each for each in outcomes if each.consistency]
    if all(each.limited for outcome in compared for each in outcome.point.intervals if each.fused):
        return "No meter disagrees." if compared else ""
    if all(each.consistency and each.consistency.consistent for each in compared):
        return "The inputs are consistent."
    return "The inputs are NOT consistent."
