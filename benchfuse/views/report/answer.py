"""The few sentences that a report opens with."""

from collections import Counter
from collections.abc import Iterator

from ...analysis.verification import Verification
from ...results import Outcome
from ...rounding import counted, listed, with_unit
from ..text import labels, point, ratio
from .equivalence import inconsistent, outlying
from .parts import Failure
from .report import Report

_MOST_NAMED = 16
_MOST_UNDECIDED = 4
_UNPASSED = {
    "fail": "Failed",
    "conditional-fail": "Failed conditionally",
    "conditional-pass": "Passed only conditionally",
    "incomplete": "Not judged at every point",
    "not-measured": "Not judged",
}


def _who_passed(found: Verification) -> Iterator[str]:
    passed = [each for each in found.meters if each.verdict == "pass"]
    doubted = listed(each.name for each in passed if each.unconfirmed)
    yield (
        f"{len(passed)} of {counted(len(found.meters), 'meter')} passed"
        + "."
        + f" For {doubted}, that rests on an unconfirmed spec." * bool(doubted)
    )
    for verdict, words in _UNPASSED.items():
        if names := [each.name for each in found.meters if each.verdict == verdict]:
            if "fail" in verdict:
                yield Failure(f"{words}: {listed(names, _MOST_NAMED)}.")
            else:
                yield f"{words}: {listed(names, _MOST_UNDECIDED)}."


def _one_value(report: Report, only: Outcome) -> Iterator[str]:
    """A comparison leads with the result that its degrees of equivalence are taken from."""
    base, unit = only.equivalence_base[0], labels.unit_of(only.point, report.unit)
    method = base if report.comparison and base in only.shown else next(iter(only.shown))
    value = only.shown[method]
    if value.value is None:
        yield f"There is no reference value by {labels.title(method)}: {value.reason}."
        return
    result, kind = (
        with_unit(labels.result(only, only.shown[method], report.digits), unit),
        labels.kind(value),
    )
    if value.kind in ("resolution", "margin"):
        kind = f"the ± is its {kind}, not an uncertainty"
    yield f"The reference value is {result} ({labels.title(method)}; {kind})."
    if not report.comparison:
        yield point.bounds_sentence(only, unit, report.digits)
        if only.disagreeing:
            yield Failure(f"In disagreement: {listed(only.disagreeing, _MOST_NAMED)}.")
        return
    yield (Failure if inconsistent(only) else str)(labels.verdict(only))
    if names := outlying(only):
        yield Failure(f"Inconsistent, by |En| > 1: {listed(names, _MOST_NAMED)}.")
    elif only.consistency:
        yield "No input has |En| > 1."


def _many_values(report: Report) -> Iterator[str]:
    valued = [each for each in report.outcomes if each.bounds]
    checked = [each for each in valued if each.bounds and each.bounds.of > 1]
    split, alone = sum(bool(each.disagreeing) for each in checked), len(valued) - len(checked)
    text = (
        f"There is a reference value at {len(valued)} of {counted(len(report.outcomes), 'point')}."
    )
    if split and not report.comparison:
        text += f" The meters disagree at {counted(split, 'point')}."
    elif checked and not report.comparison:
        text += " No meters disagree."
    yield text + f" A single reading gives it at {counted(alone, 'point')}." * bool(alone)
    if report.comparison and checked:
        failed = [
            n for n, each in zip(report.names, report.outcomes, strict=True) if inconsistent(each)
        ]
        yield (
            Failure(f"The inputs are NOT consistent at the 5 % level at {listed(failed)}.")
            if failed
            else "The inputs are consistent at the 5 % level wherever there are several."
        )
        counts = Counter(name for each in report.outcomes for name in outlying(each))
        if names := [f"{name} ({counted(n, 'point')})" for name, n in counts.most_common()]:
            yield Failure(f"Inconsistent, by |En| > 1: {listed(names, _MOST_NAMED)}.")


def answer(report: Report) -> Iterator[str]:
    """Of anything but a log or a live session, which has a summary instead."""
    if ratios := report.divider[0]:
        best = max(ratios, key=lambda each: abs(each.input.x))
        sentence = next(
            each for each in ratio.ratios([best], report.digits) if isinstance(each, str)
        )
        yield sentence + f" That is at the highest of {len(ratios)} inputs." * (len(ratios) > 1)
    if report.verdicts:
        yield from _who_passed(report.verdicts)
    elif report.why_unjudged:
        yield f"There are no verdicts: {report.why_unjudged}."
    if report.dataset.bare:
        yield "Nothing is fused, since a meter has no model; name it with --model NAME=MODEL."
    elif len(report.outcomes) == 1:
        yield from _one_value(report, report.outcomes[0])
    elif report.outcomes:
        yield from _many_values(report)
    else:
        yield "There is no finished point."
