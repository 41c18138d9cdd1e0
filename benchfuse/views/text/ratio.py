"""A divider's ratios."""

from collections.abc import Iterator, Sequence

from ...analysis.divider import Ratio, largest
from ...rounding import Precision, exact, listed
from . import labels
from .blocks import Block, Heading, Table

_MOST_NAMED = 8


def _precision(found: Ratio, digits: int) -> Precision:
    return Precision.of(found.value, (found.external[1] - found.external[0]) / 2, digits + 1)


def _level(found: Ratio) -> str:
    return f"{100 * (1 - found.alpha):g} %"


def answer(found: Sequence[Ratio], digits: int) -> str:
    """The best-known ratio, with the interval to quote."""
    best = largest(found)
    shown, level = _precision(best, digits), f" at {_level(best)}" if best.noisy else ""
    low, high = shown.outward(*best.external)
    which = f" That is at the highest of {len(found)} inputs." if len(found) > 1 else ""
    return (
        f"Ratio {shown.value(best.value)} ({low} to {high}{level}), from "
        f"{exact(best.output.value)} ({best.output.name}) over {exact(best.input.value)} "
        f"({best.input.name}).{which}"
    )


def _one(found: Ratio, digits: int) -> Iterator[Block]:
    shown, level = _precision(found, digits), _level(found)
    yield answer([found], digits)
    noise = f"with noise, at {level}" if found.noisy else "the same, as no noise was added"
    rows = [
        ["Internal", *shown.outward(*found.internal), "systematic error alone"],
        ["External", *shown.outward(*found.external), noise],
        ["GUM", *shown.outward(*found.gum), f"law of propagation, at {level}"],
    ]
    yield Table(["Interval", "Low", "High", ""], rows, "<>>")
    estimate = found.estimated_correlation
    yield f"Correlation of the systematic errors: {found.correlation:.2f}" + (
        "." if estimate is None else f"; the readings suggest {estimate:.2f}."
    )
    yield from labels.corrections(e.name for e in (found.input, found.output) if e.corrected)
    if len(found.pairings) > 1:
        outside = [f"{each.output}/{each.input}" for each in found.pairings if not each.inside]
        yield (
            f"{len(found.pairings) - len(outside)} of {len(found.pairings)} pairings of meters "
            "fall inside the external interval."
            + (f" Outside: {listed(outside, _MOST_NAMED)}." if outside else "")
        )
    if reference := found.reference:
        yield (
            f"The reference ratio, {shown.value(reference.value)} ({reference.output} over "
            f"{reference.input}), falls {'inside' if reference.inside else 'OUTSIDE'}."
        )


def ratios(found: Sequence[Ratio], digits: int) -> Iterator[Block]:
    for each in found:
        if len(found) > 1:
            yield Heading(f"Input {each.input.x if each.nominal is None else each.nominal:g} V")
        yield from _one(each, digits)
