"""Monte Carlo studies, and the participants model."""

from collections.abc import Iterator, Sequence

from ...analysis.montecarlo import LEVELS, Performance, Study
from ...analysis.participants import needed
from ...rounding import counted, percent
from ..data.records import Record
from . import labels
from .blocks import Block, Table

JOINING = (1, 2, 3, 5, 10)


def _size(deviation: float) -> str:
    return f"{deviation:#.3g}".rstrip(".")


def _answer(found: Study) -> Iterator[str]:
    quote, unit = found.quote, f" times the {found.unit}" if found.unit else ""
    basis = labels.basis(quote.method, quote.k)
    if quote.k:
        basis += ", and Birge widens it where they are inconsistent"
    yield (
        f"The reference value for such inputs ({basis}) came within {_size(quote.deviations[0.95])}"
        f"{unit} of the truth in 95 % of the trials. Its ± held the truth in "
        f"{percent(quote.coverage)}."
    )
    best = min(found.methods, key=lambda each: each.rms, default=quote)
    if best.rms < quote.rms and _size(best.rms) != _size(quote.rms):
        yield (
            f"{labels.title(best.method)} came closer, with an RMS deviation of {_size(best.rms)} "
            f"against {_size(quote.rms)}; --method {best.method} quotes it."
        )
    elif found.methods:
        yield "None of the methods below came closer."


def _figures(each: Performance) -> list[str]:
    kind = f"k = {each.k:.3g}" if each.k else each.kind
    sizes = [*each.deviations.values(), each.rms]
    return [*map(_size, sizes), percent(each.coverage), kind]


def study(found: Study) -> Iterator[Block]:
    yield from _answer(found)
    yield f"{found.trials} trials of {found.inputs} inputs, seed {found.seed}: {found.description}."
    headings = [*(f"P = {level:.2f}" for level in LEVELS), "RMS", "Coverage", "± is"]
    rows = [[labels.title(each.method), *_figures(each)] for each in found.methods]
    yield Table(["Method", *headings], [[labels.QUOTE, *_figures(found.quote)], *rows], "<>>>>>")
    unit = f", in units of the {found.unit}" if found.unit else ""
    yield f"With probability P, the deviation from the truth is at most the figure below it{unit}."
    yield "Coverage is how often the result ± its own figure held the truth."
    yield f"The bounds held it in {percent(found.bounds_coverage)} of the trials."
    if found.grids:
        rows = [[str(each.grid), *_figures(each)] for each in found.grids]
        yield Table(["IF&PA's grid", *headings], rows, ">>>>>>")


def _chance(probability: float) -> str:
    return "> 0.9999" if probability > 0.9999 else f"{probability:.4f}"


def plan(p: float, probability: float, rows: Sequence[Record]) -> Iterator[Block]:
    least = counted(needed(p, probability), "participant")
    yield f"It takes {least} to reach a probability of {probability}."
    cells = []
    for row in rows:
        gains = (f"{each:.2f}" for each in row["gain"].values())
        cells.append([str(row["participants"]), _chance(row["probability"]), *gains])
    headings = ["Participants", "Probability", *(f"+{k}" for k in rows[0]["gain"])]
    yield Table(headings, cells, ">" * len(headings))
    yield f"Each participant finds the reference value with probability {p:g}, independently."
    yield "Probability is that at least one does; under +k is its relative gain when k more join."
