"""Monte Carlo studies, and the participants model."""

from collections.abc import Iterator, Sequence

from ...analysis.montecarlo import LEVELS, Performance, Study
from ...rounding import percent
from ..data.records import Record
from . import labels
from .blocks import Block, Table

JOINING = (1, 2, 3, 5, 10)


def _figures(each: Performance) -> list[str]:
    kind = f"k = {each.k:.3g}" if each.k else each.kind
    sizes = [*each.deviations.values(), each.rms]
    return [*(f"{size:#.3g}".rstrip(".") for size in sizes), percent(each.coverage), kind]


def study(found: Study) -> Iterator[Block]:
    yield f"{found.trials} trials of {found.inputs} inputs, seed {found.seed}: {found.description}."
    headings = [*(f"P = {level:.2f}" for level in LEVELS), "RMS", "Coverage", "± is"]
    rows = [[labels.title(each.method), *_figures(each)] for each in found.methods]
    yield Table(["Method", *headings], rows, "<>>>>>")
    unit = f", in units of the {found.unit}" if found.unit else ""
    yield f"With probability P, the deviation from the truth is at most the figure below it{unit}."
    yield "Coverage is how often the result ± its own figure held the truth."
    yield f"The bounds held it in {percent(found.bounds_coverage)} of the trials."
    if found.grids:
        rows = [[str(each.grid), *_figures(each)] for each in found.grids]
        yield Table(["IF&PA's grid", *headings], rows, ">>>>>>")


def _chance(probability: float) -> str:
    return "> 0.9999" if probability > 0.9999 else f"{probability:.4f}"


def plan(p: float, rows: Sequence[Record]) -> Iterator[Block]:
    cells = [
        [
            str(row["participants"]),
            _chance(row["probability"]),
            *(f"{g:.2f}" for g in row["gain"].values()),
        ]
        for row in rows
    ]
    headings = ["Participants", "Probability", *(f"+{k}" for k in rows[0]["gain"])]
    yield Table(headings, cells, ">" * len(headings))
    yield f"Each participant finds the reference value with probability {p:g}, independently."
    yield "Probability is that at least one does; under +k is its relative gain when k more join."
