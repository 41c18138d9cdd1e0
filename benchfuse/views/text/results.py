"""The page of results that `sweep`, `replay` and `fuse` show: the answer, and then the points."""

from collections.abc import Iterator, Sequence

from ...fusion.inputs import Grid
from ...results import Outcome
from . import answer, labels, point, sweep
from .blocks import Block, Heading


def in_brief(outcomes: Sequence[Outcome], unit: str, digits: int, width: int) -> Iterator[Block]:
    yield from filter(None, [answer.agreement(outcomes)])
    yield from sweep.results(outcomes, unit, digits, width)


def in_full(
    outcomes: Sequence[Outcome], unit: str, digits: int, width: int, *, explain: bool, grid: Grid
) -> Iterator[Block]:
    """Each point under its name. `explain` adds how IF&PA got there, on the first `grid`."""
    lone = len(outcomes) == 1
    for heading, own_unit, own in labels.by_function(outcomes, unit):
        for name, outcome in zip(labels.places(own, own_unit), own, strict=True):
            nameless = lone and outcome.point.nominal is None
            if heading:
                yield Heading(heading if nameless else f"{heading}: {name}")
            elif not nameless:
                yield Heading(name)
            yield from point.details(outcome, own_unit, digits, width)
            if explain:
                yield from point.explanation(outcome, grid)
    yield from labels.legend(outcomes)
    yield from sweep.scatter(outcomes, unit, digits)
