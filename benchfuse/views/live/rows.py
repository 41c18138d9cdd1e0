"""The table of meters on the live screen."""

from datetime import datetime

from rich.cells import cell_len, set_cell_size

from ...points import Interval
from ...printable import printable
from ...quantities import plain, spelt
from ...results import Outcome
from ...rounding import DIGITS, amount
from ...units import takes_prefix
from ..text import labels
from ..text.axis import Axis
from ..text.blocks import pad
from ..text.point import standing
from .state import State

StyledLine = tuple[str, str]
"""Text and its style. No meaning rests on colour alone."""

_LONGEST_NAME = 14
_HEADINGS = ["Meter", "Reading", "Range", "Limit", "Age", "Status"]
_LEAST_WIDTHS = (6, 7, 5, 5, 4, 9)


def _age(taken: datetime | None, now: datetime) -> str:
    if taken is None:
        return ""
    seconds = max((now - taken).total_seconds(), 0)
    if seconds < 100:
        return f"{seconds:.0f}s"
    return f"{seconds / 60:.0f}m" if seconds < 6000 else "old"


def _name(meter: str) -> str:
    name = printable(meter)
    if cell_len(name) > _LONGEST_NAME:
        return f"{set_cell_size(name, _LONGEST_NAME - 5)}…{name[-4:]}"
    return name


def _cells(each: Interval, outcome: Outcome, state: State, now: datetime) -> list[str]:
    point = outcome.point
    unit = point.measurand.unit if takes_prefix(point.measurand.unit) else ""
    status = "excluded" if each.excluded else standing(each, outcome) or "ok"
    # The two cells together cover the interval.
    both = labels.interval(point, each, DIGITS) if each.usable else ""
    value, _, limit = both.partition(" ± ")
    value = " ".join([value, *limit.split()[1:]])
    if not (each.corrected or each.repeats) or value.startswith("("):
        value = labels.reading(point, each)
        limit = amount(each.w, unit, limit=True) if each.usable else ""
    return [
        _name(each.name),
        value,
        (spelt(each.range, unit) if unit else plain(each.range)) if each.range else "",
        f"{limit}?" if each.usable and each.unconfirmed else limit,
        _age(state.read_at.get(each.name), now),
        {"disagrees": "DISAGREES", "missing": "waiting"}.get(status, status),
    ]


def _style(each: Interval, status: str) -> str:
    if status == "DISAGREES":
        return "bold reverse red"
    return "dim" if each.excluded else "" if each.usable else "yellow"


def table(state: State, now: datetime, width: int, selected: str) -> list[StyledLine]:
    """For each node, a heading that carries the bounds, and a row for each meter."""
    shown = [
        (outcome, [_cells(each, outcome, state, now) for each in outcome.point.intervals])
        for outcome in state.outcomes
    ]
    present = {each.name for outcome in state.outcomes for each in outcome.point.intervals}
    absent = {
        each.name: [_name(each.name), "", "", "", "", "not connected"]
        for each in state.start.meters
        if each.name not in present
    }
    every = [*(row for _, rows in shown for row in rows), *absent.values()]
    columns = zip(_HEADINGS, *every, strict=True)
    widths = [
        max(least, *map(cell_len, c)) for least, c in zip(_LEAST_WIDTHS, columns, strict=True)
    ]
    room = max(width - sum(widths) - len(widths) - 2, 4)

    def text(cells: list[str], drawn: str, marked: bool = False) -> str:
        padded = (pad(cell, widths[n], 0 < n < 5) for n, cell in enumerate(cells))
        return f"{'>' if marked else ' '}{' '.join(padded)} {drawn}"

    lines = []
    for outcome, rows in shown:
        axis, bounds = Axis.of(outcome), outcome.bounds
        value = outcome.quote.value if outcome.quote else None
        drawn = axis.draw(room, bounds.low, bounds.high, value, line="═") if axis and bounds else ""
        headings = [(outcome.point.node or "Meter").title(), *_HEADINGS[1:]]
        lines.append((text(headings, drawn), "bold"))
        for each, cells in zip(outcome.point.intervals, rows, strict=True):
            drawn = printable(each.detail)
            if axis and each.usable:
                drawn = axis.draw(room, each.x - each.w, each.x + each.w, each.x, value)
            lines.append((text(cells, drawn, each.name == selected), _style(each, cells[-1])))
    return lines + [(text(cells, "", name == selected), "dim") for name, cells in absent.items()]
