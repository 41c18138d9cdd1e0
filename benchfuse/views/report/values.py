"""The reference values, with a column for each figure."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from ...results import Outcome
from ...rounding import Precision, listed, prefix, with_unit
from ..text import labels, logs, point, summary, sweep
from ..text.blocks import Heading, Table
from .parts import PAGE_WIDTH, Column, Doubt, Failure, HtmlTable, Part, SmallPrint, halves, laid_out
from .report import Report

_MOST_NAMED = 3
_MOST_REPEATS = 200
_REPEAT_EVERY = 15


def _remark(outcome: Outcome, usual_faults: int) -> str:
    faults, intervals = outcome.bounds.faults if outcome.bounds else 0, outcome.point.intervals
    parts = {
        "disagrees": outcome.disagreeing,
        "bounds allow for": [f"{faults} wrong"] * (faults > usual_faults),
        "excluded": [each.name for each in intervals if each.excluded],
        "no reading": [f"{each.name} ({each.status})" for each in intervals if not each.usable],
    }
    return "; ".join(f"{what}: {listed(own, _MOST_NAMED)}" for what, own in parts.items() if own)


def _remarks(outcomes: Sequence[Outcome], usual_faults: int) -> Iterator[str]:
    """A meter that is wrong over a whole range is named only now and then."""
    for remark, run in groupby(outcomes, lambda each: _remark(each, usual_faults)):
        for number, each in enumerate(run):
            text = "as above" if remark and number % _REPEAT_EVERY else remark
            outside = [m for m in each.results if m.startswith("ifpa") and each.outside(m)]
            yield "; ".join(filter(None, [text, *(f"{labels.title(m)} outside" for m in outside)]))


def _agreement(outcome: Outcome) -> str:
    return (Failure if outcome.disagreeing else str)(labels.agreement(outcome))


def _reference(outcome: Outcome, digits: int) -> str:
    """The best reference meter's reading."""
    best = min(outcome.point.references, key=lambda each: each.w, default=None)
    if best is None or best.value is None:
        return ""
    shown = labels.written(outcome.point, Precision.of(best.x, best.w, digits))
    return shown.value(best.value)


def _row_unit(outcome: Outcome, unit: str) -> str:
    found = prefix(labels.size(outcome.point), outcome.point.measurand.unit)
    return found[1] if found else unit


def _bare(cells: Sequence[str], units: Sequence[str]) -> list[str]:
    return [cell.removesuffix(f" {unit}") for cell, unit in zip(cells, units, strict=True)]


def _method(method: str, own: Sequence[Outcome], units: list[str], digits: int) -> list[Column]:
    """Its value and its ±, and what the ± is wherever that differs between points."""
    pairs = [
        halves(labels.result(e, e.shown[method], digits) if method in e.shown else "") for e in own
    ]
    values, spreads = (_bare(cells, units) for cells in zip(*pairs, strict=True))
    for row, each in enumerate(own):
        if method.startswith("ifpa") and method in each.shown and each.outside(method):
            values[row] = Doubt(values[row])
    kinds = [labels.kind(e.shown[method]) if s else "" for e, s in zip(own, spreads, strict=True)]
    title, distinct = labels.title(method), set(filter(None, kinds))
    if len(distinct) == 1:
        heading = f"± ({distinct.pop()})"
        return [Column("Value", values, group=title), Column(heading, spreads, group=title)]
    factors = [each.removeprefix("k = ") for each in kinds]
    named = ("Value", values), ("±", spreads), ("k", factors)
    return [Column(heading, cells, group=title) for heading, cells in named]


def _places(own: Sequence[Outcome], unit: str, units: list[str]) -> list[Column]:
    swept = all(each.point.nominal is not None for each in own)
    meters = [labels.only_meter(each.point) * swept for each in own]
    names = zip(labels.places(own, unit), meters, strict=True)
    places = [name.removesuffix(f" on {meter}") for name, meter in names]
    evident = swept and all(p.endswith(f" {u}") for p, u in zip(places, units, strict=True))
    return [
        Column("Nominal" if swept else "Point", places, swept),
        Column("Meter", meters, number=False),
        *[Column("Unit", units, number=False)] * (not evident),
    ]


def _tables(own: Sequence[Outcome], unit: str, digits: int, faults: int) -> Iterator[HtmlTable]:
    """One table, and more for the methods that do not fit across the page."""
    units = [_row_unit(each, unit) for each in own]
    methods = list(dict.fromkeys(m for each in own for m in each.results))
    low, high = zip(*(labels.hull(each, digits) for each in own), strict=True)
    references = _bare([_reference(each, digits) for each in own], units)
    doubts = ["?" * any(e.unconfirmed for e in each.point.references) for each in own]
    first = _places(own, unit, units)
    last = [
        Column("Low", _bare(low, units), group="Bounds"),
        Column("High", _bare(high, units), group="Bounds"),
        Column("Agree", [_agreement(each) for each in own]),
        Column("Reference meter", [a + b for a, b in zip(references, doubts, strict=True)]),
        Column("Remarks", list(_remarks(own, faults)), number=False),
    ]
    taken: list[Column] = []
    if "overlap" not in methods and any(each.displaced for each in own):
        # It stands in only where IF&PA is displaced, and its ± is in the bounds.
        taken = _method("overlap", own, units, digits)[:1]
    for number, columns in enumerate(_method(each, own, units, digits) for each in methods):
        if number and HtmlTable.of([*first, *taken, *columns, *last]).width > PAGE_WIDTH:
            yield HtmlTable.of([*first, *taken, *last])
            taken, last = [], []
        taken += columns
    yield HtmlTable.of([*first, *taken, *last])


def _legend(outcomes: Sequence[Outcome], faults: int) -> Iterator[str]:
    if any(each.point.nominal is not None for each in outcomes):
        yield "A row's figures are in the unit of its nominal value, unless it names another."
    yield from labels.legend(outcomes)
    if any(m.startswith("ifpa") and each.outside(m) for each in outcomes for m in each.results):
        yield "A value that is struck through lies outside the bounds."
    fused = [e for each in outcomes for e in each.point.intervals if e.fused]
    if fused and all(each.k != 1 and not each.corrected for each in fused):
        wrong = f"at most {faults} of the meters {'is' if faults == 1 else 'are'}"
        more = any(each.bounds and each.bounds.faults > faults for each in outcomes)
        yield (
            f"The bounds hold the true value if {wrong if faults else 'no meter is'} out of spec"
            + ", or no more than a point's remarks allow for" * more
            + "."
        )
    if any(e.unconfirmed for each in outcomes for e in each.point.references):
        yield "A ? marks a reference meter whose spec is unconfirmed."


def _one_point(report: Report) -> Iterator[Part]:
    ((heading, unit, (only,)),) = labels.by_function(report.outcomes, report.unit)
    yield from [Heading(heading)] * bool(heading)
    table = point.methods_table(only, unit, report.digits)
    title = f"Value, {unit}" if _row_unit(only, unit) == unit != "" else "Value"
    headings = ["Method", title, *table.headings[2:]]
    yield from laid_out([replace(table, headings=headings, align="<><>")])
    yield point.bounds_sentence(only, unit, report.digits)
    for each in only.point.references:
        reading = with_unit(labels.reading(only.point, each), unit)
        yield f"The reference {each.name} reads {reading}."
    if legend := " ".join(labels.legend(report.outcomes)):
        yield SmallPrint(legend)


def reference_values(report: Report) -> Iterator[Part]:
    if len(report.outcomes) == 1:
        yield from _one_point(report)
    elif report.outcomes:
        faults = min((each.bounds.faults for each in report.outcomes if each.bounds), default=0)
        if legend := " ".join(_legend(report.outcomes, faults)):
            yield SmallPrint(legend)
        for heading, unit, own in labels.by_function(report.outcomes, report.unit):
            yield from [Heading(heading)] * bool(heading)
            yield from _tables(own, unit, report.digits, faults)


def over_time(report: Report) -> list[Part]:
    """The summary of a log or a live session, whose first part is a sentence on its extent."""
    if report.log:
        return list(laid_out(logs.summary(report.log, report.digits)))
    if report.trend:
        driven = report.dataset.source is not None
        return list(laid_out(summary.summary(report.trend, driven, report.digits, report.faulted)))
    return []


def repeats(report: Report) -> Iterator[Part]:
    """The scatter of repeated readings. Of very many, only those that contradict each other."""
    for block in sweep.scatter(report.outcomes, report.unit, report.digits):
        if not isinstance(block, Table):
            yield SmallPrint(block) if isinstance(block, str) else block
            continue
        rows = block.rows
        if len(rows) > _MOST_REPEATS:
            widened = [row for row in rows if row[-1]]
            rows = widened[:_MOST_REPEATS]
            yield (
                f"Of {len(block.rows)} sets of repeats, {len(widened)} contradict each other"
                + f"; {len(rows)} are listed" * bool(rows)
                + ". The command benchfuse replay lists every set."
            )
        headings = [*block.headings[:-1], "Remarks"]
        yield from laid_out([Table(headings, rows, "<<>>>")] * bool(rows))
