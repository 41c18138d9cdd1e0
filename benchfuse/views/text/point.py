"""One point in full: every method, the verdict, each input, and how IF&PA got there."""

from collections.abc import Iterator

from ...fusion import Consensus, consensus
from ...fusion.inputs import Grid
from ...points import Interval
from ...results import Outcome, Value
from ...rounding import NOTHING, Precision, amount, small, with_unit
from . import answer, labels
from .axis import Axis
from .blocks import Block, Table

_MOST_GRID_ROWS = 60
_MARKS = {"!": "! marks |En| > 1.", "*": "* marks an input that is no part of that result."}


def notes(outcome: Outcome, value: Value, digits: int) -> str:
    """What else a method found."""
    found = [value.reason] if value.reason else []
    if labels.astray(outcome, value):
        found.append("outside the bounds")
    if value.details.get("tau"):
        found.append(f"dark uncertainty {amount(value.details['tau'], outcome.unit, digits)}")
    if value.details.get("shared"):
        shared = amount(value.details["shared"], outcome.unit, digits)
        found.append(f"includes the calibrator's {shared} (k = 1), which its meters share")
    if left := [e.name for e in outcome.point.intervals if e.fused and e.name in value.excluded]:
        how = "leaves out" if value.kind == "statistical" else "outside the intervals of"
        found.append(f"{how} {', '.join(left)}")
    return "; ".join(found)


def methods_table(outcome: Outcome, digits: int) -> Table:
    """The quote, and the methods beside it."""
    nominal, rows = outcome.point.nominal, list[list[str] | str]()
    for name, value in labels.shown(outcome).items():
        row = [name, labels.result(outcome, value, digits), labels.kind_at(outcome, value)]
        if nominal is not None:
            row.append(labels.deviation(outcome, value, nominal, digits))
        rows += filter(None, (row, notes(outcome, value, digits)))
    return Table(["Method", "Result", "± is", *([] if nominal is None else ["Deviation"])], rows)


def bounds_sentence(outcome: Outcome, digits: int) -> str:
    bounds = outcome.bounds
    if bounds is None:
        return "There is no usable reading."
    text = f"Bounds: {with_unit(' to '.join(labels.hull(outcome, digits)), outcome.unit)}"
    if bounds.faults:
        text += f", allowing for {bounds.faults} wrong"
    if bounds.of > 1:
        text += f"; {labels.agreement(outcome)} agree"
    if bounds.pieces > 1:
        text += (
            f". The best-supported values are in {bounds.pieces} pieces, "
            f"each held by {bounds.agree}"
        )
    return f"{text}."


def reference_sentences(outcome: Outcome) -> Iterator[str]:
    for each in outcome.point.references:
        reading = with_unit(labels.reading(outcome.point, each), outcome.unit)
        yield f"{each.name}, a reference meter, reads {reading}."


def standing(each: Interval, outcome: Outcome) -> str:
    """Why an input is not simply one that agrees."""
    if not each.usable:
        return str(each.status)
    if each.role == "reference" or each.excluded:
        return "reference" if each.role == "reference" else "excluded"
    return "disagrees" if each.name in outcome.dissenting else ""


def equivalence_table(outcome: Outcome, digits: int) -> Iterator[Block]:
    """Each input with its degree of equivalence."""
    method, base = outcome.equivalence_base
    found = {each.name: each for each in outcome.equivalences}
    rows = []
    for each in outcome.point.intervals:
        degree = found.get(each.name)
        value = labels.interval(outcome.point, each, digits) if each.usable else str(each.status)
        if degree is None:
            rows.append([each.name, value, "", "", ""])
            continue
        en = NOTHING if degree.en is None else f"{degree.en:+z.2f}"
        mark = ("!" if degree.outlying else "") + ("" if degree.member else "*")
        precision = Precision.of(degree.d, degree.expanded or each.w, digits)
        d = precision.deviation(degree.d, outcome.unit, degree.expanded)
        rows.append([each.name, value, d, en, mark])
    yield Table(["Input", "Value", "d ± U", "En", ""], rows, "<>>><")
    if base.value is not None:
        marks = "".join(row[-1] for row in rows)
        key = f"d is the input less the result of {labels.title(method)}; U is at k = 2; En = d/U."
        yield " ".join([key, *(words for mark, words in _MARKS.items() if mark in marks)])


def drawing(outcome: Outcome, width: int) -> Iterator[Block]:
    """The intervals and the results on one axis."""
    axis, bounds = Axis.of(outcome), outcome.bounds
    if axis is None:
        return
    shown = [(each, standing(each, outcome)) for each in outcome.point.intervals if each.usable]
    results = {name: v for name, v in labels.shown(outcome).items() if v.value is not None}
    names = [*(each.name for each, _ in shown), *results, "Bounds"]
    width = max(24, min(width, 120) - max(map(len, names)) - 4 - max(len(s) for _, s in shown))
    rule = outcome.quote.value if outcome.quote else None
    rows = [[e.name, axis.draw(width, e.x - e.w, e.x + e.w, e.x, rule), s] for e, s in shown]
    if bounds:
        rows.append(["Bounds", axis.draw(width, bounds.low, bounds.high, None, rule, line="═"), ""])
    for name, value in results.items():
        x, u = value.value or 0, value.uncertainty or 0
        rows.append([name, axis.draw(width, x - u, x + u, x, rule, line="═"), ""])
    scale = labels.written(outcome.point, Precision.of(axis.high, (axis.high - axis.low) / 2))
    left, right = scale.value(axis.low), scale.value(axis.high)
    yield Table(["", left + right.rjust(max(width - len(left), len(right) + 1)), ""], rows)


def _pass(number: int, found: Consensus) -> Iterator[Block]:
    step = found.grid[1] - found.grid[0]
    scale, most = Precision.of(found.value, step, 3), max(found.votes)
    yield (
        f"Pass {number}: {len(found.grid)} grid values, a step of {small(step, 3)} apart. "
        "Each interval votes for those that it holds."
    )
    rows = []
    for place, (value, votes) in enumerate(zip(found.grid, found.votes, strict=True), 1):
        if len(found.grid) <= _MOST_GRID_ROWS or votes == most:
            bar = "█" * round(votes * min(1, 40 / max(most, 1)))
            rows.append([f"a{place}", scale.value(value), str(votes), bar])
    yield Table(["", "Value", "Votes", ""], rows, "<>>")
    groups = (" ~ ".join(f"a{place + 1}" for place in group) for group in found.ranking)
    yield f"Consensus ranking: {' > '.join(groups)}"
    optima = str(found.optima) if found.optima < 10**12 else "over 10^12"
    yield f"Kemeny optima: {optima}. The median of the best values is {scale.value(found.value)}."


def passes(outcome: Outcome, grid: Grid) -> tuple[Consensus, ...]:
    """Both passes of IF&PA; none where nothing has a vote."""
    voters = [each for each in outcome.point.intervals if each.fused]
    return consensus([e.x for e in voters], [e.w for e in voters], grid=grid) if voters else ()


def explanation(outcome: Outcome, grid: Grid) -> Iterator[Block]:
    """IF&PA's grids, votes and consensus rankings."""
    for number, found in enumerate(passes(outcome, grid), 1):
        yield from _pass(number, found)


def details(outcome: Outcome, digits: int, width: int) -> Iterator[Block]:
    yield answer.reference_value(outcome, digits)
    yield from answer.agreement([outcome])
    yield methods_table(outcome, digits)
    yield bounds_sentence(outcome, digits)
    yield from reference_sentences(outcome)
    yield labels.verdict(outcome)
    yield from equivalence_table(outcome, digits)
    yield from drawing(outcome, width)
