"""`plan`."""

from typing import Annotated

from typer import Option

from ..options import Json
from ..terminal import show, show_json

_USUAL_ROWS = 15
_USUAL_PROBABILITY = 0.95


def plan(
    p: Annotated[
        float, Option("--p", metavar="P", help="The chance that one participant finds the value.")
    ] = 0.5,
    probability: Annotated[
        float | None, Option(metavar="F", help="Say how many are needed to reach this.")
    ] = None,
    participants: Annotated[
        list[int] | None, Option(min=1, max=10**9, metavar="M", help="A row to show; repeatable.")
    ] = None,
    joining: Annotated[
        list[int] | None,
        Option(min=1, max=10**9, metavar="K", help="A column to show; repeatable."),
    ] = None,
    json: Json = False,
) -> None:
    """Say how many participants a comparison needs."""
    from ...analysis.participants import needed
    from ...views.data.studies import plan_record
    from ...views.text import studies

    least = None if probability is None else needed(p, probability)
    usual = range(1, _USUAL_ROWS + 1) if least is None else range(max(least - 2, 1), least + 3)
    rows = plan_record(p, participants or usual, joining or studies.JOINING)
    if json:
        show_json({"p": p, "probability": probability, "needed": least, "table": rows})
    else:
        show(studies.plan(p, probability or _USUAL_PROBABILITY, rows))
