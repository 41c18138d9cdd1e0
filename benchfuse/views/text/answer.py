"""The sentences that every view opens with: the value to quote, and who disagrees."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ...analysis.tally import Tally
from ...results import Outcome
from ...rounding import counted, listed, with_unit
from . import labels
from .verdicts import Failure

_MOST_NAMED = 16
_DOUBTS = {
    "quote-outside": "it lies outside the bounds",
    "source-outside": "the calibrator lies outside the bounds",
    "reference-outside": "a reference meter lies outside the bounds",
    "no-majority": "no majority of the meters agrees",
    "lone-suspect": "the only reading is of a meter that disagrees at other points",
    "intervals-touch": "the intervals only touch (--faults 1 gives a safer ±)",
    "thin-overlap": "the intervals barely overlap (--faults 1 gives a safer ±)",
}
"""By their codes, the cautions that are too grave to wait for the warnings."""


def reference_value(outcome: Outcome, digits: int) -> str:
    if (quote := outcome.quote) is None:
        method, value = next(iter(outcome.results.items()))
        by = f" by {labels.title(method)}" if outcome.bounds else ""
        return f"There is no reference value{by}: {value.reason}."
    result = with_unit(labels.result(outcome, quote, digits), outcome.unit)
    return f"The reference value is {result} ({labels.basis_of(outcome)})."


def doubts(counts: Mapping[str, int], points: int) -> Iterator[str]:
    """From the number of points that have each code of caution."""

    def where(code: str) -> str:
        return f" at {counts[code]} of {points} points" if points > 1 else ""

    for code in (code for code in _DOUBTS if counts.get(code)):
        yield Failure(f"The reference value is in doubt{where(code)}: {_DOUBTS[code]}.")
    if counts.get("inconsistent"):
        yield Failure(f"The inputs are NOT consistent{where('inconsistent')}.")


def _named(counts: Counter[str], points: int) -> str:
    names = (
        name if points == 1 else f"{name} (at {n} of {counted(points, 'point')})"
        for name, n in (+counts).most_common()
    )
    return listed(names, _MOST_NAMED)


def disagreement(counts: Counter[str], points: int, compared: bool) -> list[str]:
    """Who disagrees, and at how many of the points; or that nobody does, if any were compared."""
    if names := _named(counts, points):
        return [Failure(f"In disagreement: {names}.")]
    return ["No meter disagrees."] if compared else []


def agreement(outcomes: Sequence[Outcome]) -> Iterator[str]:
    """What puts the quotes in doubt, and who is out of line."""
    named = zip(labels.places(outcomes), outcomes, strict=True)
    if astray := [name for name, each in named if each.quote and labels.astray(each, each.quote)]:
        where = f" at {listed(astray)}" if len(outcomes) > 1 else ""
        yield Failure(f"The reference value lies outside the bounds{where}.")
    counts = Counter(code for e in outcomes if e.limited for code in {c.code for c in e.cautions})
    counts["inconsistent"] = sum(each.inconsistent for each in outcomes if not each.limited)
    yield from doubts(counts, len(outcomes))
    names = Counter(name for each in outcomes for name in each.dissenting)
    compared = [each for each in outcomes if each.consistency]
    if all(each.limited for each in compared):
        yield from disagreement(names, len(outcomes), bool(compared))
    elif names:
        yield Failure(f"Out of line with the rest: {_named(names, len(outcomes))}.")
    elif not counts["inconsistent"]:
        yield "The inputs are consistent."


def of_mean(
    place: str, mean: str, method: str, k: float | None = None, *, limited: bool = True
) -> str:
    """The quote of a summary. Its ± reaches the further bound, or else is at `k`."""
    if k is None and method != "overlap":
        basis = f"{labels.title(method)}; the ± reaches the further bound"
        basis += "" if limited else f", and is {labels.NO_LIMIT}"
    else:
        basis = labels.basis(method, k, limited=limited)
    return f"{f'{place}: the' if place else 'The'} mean reference value is {mean} ({basis})."


def of_tally(tally: Tally, points: int, compared: bool) -> Iterator[str]:
    """What follows the means of a summary."""
    yield from doubts(tally.doubts, points)
    yield from disagreement(tally.disagreeing, points, compared)


def outside(tally: Tally) -> Iterator[str]:
    """Of a summary: how often IF&PA, beside the quote, lay outside the bounds."""
    for method, points in tally.outside.items():
        if points and method.startswith("ifpa"):
            yield (
                f"{labels.title(method)} lay outside the bounds at {counted(points, 'point')}, "
                "because its grid is too coarse."
            )
