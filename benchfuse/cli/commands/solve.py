"""`solve`."""

import math
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError
from ..options import Digits, Json, TableLayout, pairs
from ..terminal import show, show_json, warn


def _prior(name: str, text: str) -> tuple[float, float]:
    try:
        low, high = text.split(":")
        return float(low or -math.inf), float(high or math.inf)
    except ValueError:
        raise InputError(f"--prior takes {name}=LOW:HIGH, not {text!r}") from None


def solve(
    table: Annotated[Path, Argument(metavar="TABLE", help="A row for each observation.")],
    layout: TableLayout,
    confidence: Annotated[
        list[float] | None,
        Option(metavar="P", help="A level for rows with sigma, by default 0.95; repeatable."),
    ] = None,
    prior: Annotated[
        list[str] | None,
        Option(metavar="NAME=LOW:HIGH", help="What is known beforehand; an end may be empty."),
    ] = None,
    combination: Annotated[
        list[str] | None, Option(metavar="SUM", help="Also bound a sum, such as 'offset + 6*gain'.")
    ] = None,
    digits: Digits = 2,
    json: Json = False,
) -> int:
    """Bound the unknowns of a linear model.

    The table has the columns y and limit, optionally sigma and name, and a column of coefficients
    for each unknown. Columns such as limit@0.9 give nested bounds. The exit status is 1 if no
    values fit every row.
    """
    from ...analysis import linear
    from ...tables import read_linear
    from ...views.data.linear import solutions_record
    from ...views.data.records import caution_keys
    from ...views.text import linear as view

    rows = read_linear(table, layout.table_options())
    priors = {n: _prior(n, text) for n, text in pairs(prior, "--prior", "NAME=LOW:HIGH").items()}
    sums = {text: linear.parse_combination(text, rows.unknowns) for text in combination or ()}
    levels = []
    for level, limit in rows.levels(confidence or (), linear.CONFIDENCE):
        found = linear.solve(
            rows.a,
            rows.y,
            limit,
            rows.sigma,
            confidence=level if rows.sigma and level else linear.CONFIDENCE,
            names=rows.unknowns,
            priors=priors,
            combinations=sums,
        )
        levels.append((level, found))
    if json:
        show_json(solutions_record(rows, levels) | caution_keys(rows.cautions))
    else:
        show(view.solutions(rows, levels, digits))
    warn([*rows.cautions, *levels[-1][1].cautions])
    return 0 if levels[-1][1].consistent else 1
