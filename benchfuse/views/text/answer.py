"""The sentences that every view opens with: the value to quote, and who disagrees."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ...results import Outcome
from ...rounding import counted, listed, with_unit
from . import labels
from .verdicts import Failure

_MOST_NAMED = 16


def reference_value(outcome: Outcome, digits: int) -> str:
    if (quote := outcome.quote) is None:
        method, value = next(iter(outcome.results.items()))
        by = f" by {labels.title(method)}" if outcome.bounds else ""
        return f"There is no reference value{by}: {value.reason}."
    result = with_unit(labels.result(outcome, quote, digits), outcome.unit)
    return f"The reference value is {result} ({labels.basis(quote.method, quote.k)})."


def disagreement(counts: Counter[str], points: int, compared: bool) -> list[str]:
    """Who disagrees, and at how many of the points; or that nobody does, if any were compared."""
    names = [
        name if points == 1 else f"{name} (at {n} of {counted(points, 'point')})"
        for name, n in counts.most_common()
        if n
    ]
    if names:
        return [Failure(f"In disagreement: {listed(names, _MOST_NAMED)}.")]
    return ["No meter disagrees."] if compared else []


def agreement(outcomes: Sequence[Outcome]) -> list[str]:
    """Empty where no point has two readings to compare."""
    counts = Counter(name for each in outcomes for name in each.dissenting)
    compared = [each for each in outcomes if each.consistency]
    if counts or all(each.limited for each in compared):
        return disagreement(counts, len(outcomes), bool(compared))
    if any(each.inconsistent for each in compared):
        return ["The inputs are NOT consistent."]
    return ["The inputs are consistent."]


def of_mean(place: str, mean: str, method: str, k: float | None = None) -> str:
    """The quote of a summary. Its ± reaches the further bound, or else is at `k`."""
    if k is None and method != "overlap":
        basis = f"{labels.title(method)}; the ± reaches the further bound"
    else:
        basis = labels.basis(method, k)
    return f"{f'{place}, the' if place else 'The'} mean reference value is {mean} ({basis})."


def outside(counts: Mapping[str, int]) -> Iterator[str]:
    """Of a summary: how often IF&PA, beside the quote, lay outside the bounds."""
    for method, points in counts.items():
        if points and method.startswith("ifpa"):
            yield (
                f"{labels.title(method)} lay outside the bounds at {counted(points, 'point')}, "
                "because its grid is too coarse."
            )
