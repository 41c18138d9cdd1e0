"""The reference values, with a column for each figure."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from ...quantities import spelt
from ...results import Outcome
from ...rounding import NOTHING, prefix
from ..text import labels, logs, point, summary, sweep
from ..text.blocks import Heading, Table
from .parts import PAGE_WIDTH, Column, Doubt, Failure, HtmlTable, Part, SmallPrint, halves, laid_out
from .report import Report

_MOST_NAMED = 3
_MOST_REPEATS = 200
_REPEAT_EVERY = 15


def _remarks(outcomes: Sequence[Outcome], usual_faults: int) -> Iterator[str]:
    """A meter that is wrong over a whole range is named only now and then."""
    for remark, run in groupby(labels.remark(e, usual_faults, _MOST_NAMED) for e in outcomes):
        for number, _ in enumerate(run):
            yield "as above" if remark and number % _REPEAT_EVERY else remark


def _row_unit(outcome: Outcome) -> str:
    found = prefix(labels.size(outcome.point), outcome.point.measurand.unit)
    return found[1] if found else outcome.unit


def _bare(cells: Sequence[str], units: Sequence[str]) -> list[str]:
    return [cell.replace(f" {unit}", "") for cell, unit in zip(cells, units, strict=True)]


def _bounds_add(outcome: Outcome) -> bool:
    """The middle of the bounds and its ± say all that the two ends would."""
    return outcome.limited and not (outcome.quote and outcome.quote.method == "overlap")


def _result(name: str, own: Sequence[Outcome], units: list[str], digits: int) -> list[Column]:
    """Its value and its ±, and what the ± is wherever that differs between points."""
    results = [(each, labels.shown(each).get(name)) for each in own]
    pairs = [halves(labels.result(each, v, digits) if v else NOTHING) for each, v in results]
    values, spreads = (_bare(cells, units) for cells in zip(*pairs, strict=True))
    for row, (each, value) in enumerate(results):
        if value and labels.astray(each, value):
            values[row] = Doubt(values[row])
    kinds = [labels.kind(v) if v and s else "" for (_, v), s in zip(results, spreads, strict=True)]
    varying = len({*kinds} - {""}) > 1
    spread = Column("±" if varying else f"± ({max(kinds)})", spreads) if any(spreads) else None
    found = [Column(name, values, spread=spread, main=name in map(labels.quote_name, own))]
    return [*found, Column("± is", kinds)] if varying else found


def _places(own: Sequence[Outcome], units: list[str]) -> list[Column]:
    swept = all(each.point.nominal is not None for each in own)
    meters = [labels.only_meter(each.point) if swept else "" for each in own]
    places = [
        spelt(each.point.nominal, each.unit) if meter and each.point.nominal is not None else name
        for each, name, meter in zip(own, labels.places(own), meters, strict=True)
    ]
    evident = swept and all(p.endswith(f" {u}") for p, u in zip(places, units, strict=True))
    return [
        Column("Nominal" if swept else "Point", places, number=swept),
        Column("Meter", meters, number=False, main=True),
        Column("Unit", [] if evident else units, number=False, main=True),
    ]


def _tables(own: Sequence[Outcome], digits: int, faults: int) -> Iterator[HtmlTable]:
    """One table, and more for the columns that do not fit across the page."""
    units = [_row_unit(each) for each in own]
    names = dict.fromkeys(name for e in own for name in (labels.quote_name(e), *labels.shown(e)))
    taken, *others = (_result(name, own, units, digits) for name in names)
    methods = [labels.title(each.quote.method) if each.quote else "" for each in own]
    if len({*methods} - {""}) > 1:
        taken.append(Column("By", methods, number=False))
    if any(each.bounds and _bounds_add(each) for each in own):
        lows, highs = zip(*(labels.hull(each, digits) for each in own), strict=True)
        low, high = _bare(lows, units), _bare(highs, units)
        others.append([Column("Low bound", low), Column("High bound", high)])
    for name in labels.reference_meters(own):
        readings = [labels.reference_reading(each, name, digits)[0] for each in own]
        others.append([Column(name, _bare(readings, units))])
    agreement = [(Failure if each.dissenting else str)(labels.agreement(each)) for each in own]
    first = _places(own, units)
    last = [
        Column("Agree", agreement, main=True),
        Column("Remarks", list(_remarks(own, faults)), number=False),
    ]
    for columns in others:
        if HtmlTable.of([*first, *taken, *columns, *last]).width > PAGE_WIDTH:
            yield HtmlTable.of([*first, *taken, *last])
            taken, last = [], []
        taken += columns
    yield HtmlTable.of([*first, *taken, *last])


def _legend(outcomes: Sequence[Outcome]) -> Iterator[str]:
    yield from labels.legend(outcomes)
    if any(labels.astray(e, value) for e in outcomes for value in labels.shown(e).values()):
        yield "A value that is struck through lies outside the bounds."
    if any(each.point.nominal is not None for each in outcomes):
        yield "A row's figures are in the unit of its nominal value, unless it names another."
    if meters := labels.reference_meters(outcomes):
        yield f"{', '.join(meters)}: a reference meter, which has no vote."
    if any(e.unconfirmed for each in outcomes for e in each.point.references):
        yield "A ? marks a reference meter whose spec is unconfirmed."


def _one_point(report: Report) -> Iterator[Part]:
    ((heading, (only,)),) = labels.by_function(report.outcomes)
    if heading:
        yield Heading(heading)
    table = point.methods_table(only, report.digits)
    title = f"Value, {only.unit}" if _row_unit(only) == only.unit != "" else "Value"
    headings = ["Method", title, *table.headings[2:]]
    yield from laid_out([replace(table, headings=headings, align="<><>")])
    if _bounds_add(only):
        yield point.bounds_sentence(only, report.digits)
    yield from point.reference_sentences(only)
    if legend := " ".join(labels.legend(report.outcomes)):
        yield SmallPrint(legend)


def reference_values(report: Report) -> Iterator[Part]:
    if len(report.outcomes) == 1:
        yield from _one_point(report)
    elif report.outcomes:
        faults = labels.least_faults(report.outcomes)
        for heading, own in labels.by_function(report.outcomes):
            if heading:
                yield Heading(heading)
            yield from _tables(own, report.digits, faults)
        if legend := " ".join(_legend(report.outcomes)):
            yield SmallPrint(legend)


def over_time(report: Report) -> Iterator[Part]:
    """The summary of a log or a live session."""
    if report.log:
        yield from laid_out(logs.summary(report.log, report.digits))
    if report.trend:
        yield from laid_out(summary.summary(report.trend, report.digits))


def repeats(report: Report) -> Iterator[Part]:
    """The scatter of repeated readings. Of very many, only those that contradict each other."""
    for block in sweep.scatter(report.outcomes, report.digits):
        if not isinstance(block, Table):
            yield SmallPrint(block) if isinstance(block, str) else block
            continue
        rows = block.rows
        if len(rows) > _MOST_REPEATS:
            widened = [row for row in rows if row[-1]]
            rows = widened[:_MOST_REPEATS]
            shown = f"; {len(rows)} are listed" if rows else ""
            yield (
                f"Of {len(block.rows)} sets of repeats, {len(widened)} contradict each other"
                f"{shown}. The command benchfuse replay lists every set."
            )
        if rows:
            yield from laid_out([Table([*block.headings[:-1], "Remarks"], rows, "<<>>>")])
