"""Many points: two lines each, or each in full."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...fusion.inputs import Grid
from ...results import Outcome, Value
from ...rounding import NOTHING, amount, with_unit
from . import labels
from .blocks import Block, Heading, Table
from .point import details, explanation, notes

_ASTRAY = " !"


def _references(outcome: Outcome, digits: int) -> Iterator[str]:
    for each in outcome.point.references:
        value, deviation = labels.reference_reading(outcome, each.name, digits)
        yield f"reference {each.name} {value}" + (f" ({deviation})" if deviation else "")


@dataclass(frozen=True)
class _SweepTable:
    """The points of one function, in whichever layout fits."""

    outcomes: Sequence[Outcome]
    digits: int
    usual_faults: int
    with_k: set[str]

    @property
    def _first_heading(self) -> str:
        return "Nominal" if any(e.point.nominal is not None for e in self.outcomes) else "Point"

    @property
    def _with_bounds(self) -> bool:
        """The middle of the bounds and its ± say all that the two ends would."""
        return any(e.limited and e.quote and e.quote.method != "overlap" for e in self.outcomes)

    def _named(self) -> Iterator[tuple[str, Outcome]]:
        return zip(labels.places(self.outcomes), self.outcomes, strict=True)

    def _cells(self, outcome: Outcome, name: str, value: Value | None) -> tuple[str, str]:
        """A result, and what goes with it."""
        if value is None:
            return NOTHING, ""
        below = [labels.deviation(outcome, value, outcome.point.nominal, self.digits)]
        if value.k and name in self.with_k:
            below.append(f"({labels.kind(value)})")
        mark = _ASTRAY if labels.astray(outcome, value) else ""
        return labels.result(outcome, value, self.digits) + mark, " ".join(below).strip()

    def _remark(self, outcome: Outcome) -> str:
        """With the quote's method, where that is not the first point's."""
        usual = next((each.quote.method for each in self.outcomes if each.quote), "")
        own = outcome.quote.method if outcome.quote else usual
        by = "" if own == usual else f"by {labels.title(own)}"
        return "; ".join(filter(None, (by, labels.remark(outcome, self.usual_faults))))

    def side_by_side(self, *, bounds: bool, agree: bool, references: bool) -> Table:
        """A column for each method. The others have one, or are folded in."""
        first = labels.quote_name(self.outcomes[0])
        names = list(dict.fromkeys([first, *(n for e in self.outcomes for n in labels.shown(e))]))
        meters = labels.reference_meters(self.outcomes) if references else []
        agree = agree and any(map(labels.agreement, self.outcomes))
        with_bounds, rows = bounds or self._with_bounds, list[list[str] | str]()
        for place, outcome in self._named():
            point, shown = outcome.point, labels.shown(outcome)
            pairs = [(place, "" if agree else labels.agreement(outcome))]
            if point.node and place != point.node and agree:
                pairs = [(place.removesuffix(f" {point.node}"), point.node)]
            if point.nominal is not None and (meter := labels.only_meter(point)):
                pairs = [(place.removesuffix(f" on {meter}"), meter)]
            pairs += [self._cells(outcome, name, shown.get(name)) for name in names]
            if with_bounds:
                low, high = labels.hull(outcome, self.digits)
                pairs.append((f"low  {low}", f"high {high}") if outcome.bounds else (low, high))
            if agree:
                pairs.append((labels.agreement(outcome), ""))
            pairs += [labels.reference_reading(outcome, n, self.digits) for n in meters]
            rows += filter(any, ([pair[line] for pair in pairs] for line in (0, 1)))
            rows += () if references else _references(outcome, self.digits)
            rows += filter(None, [self._remark(outcome)])
        more = [*(["Bounds"] if with_bounds else []), *(["Agree"] if agree else []), *meters]
        return Table([self._first_heading, *names, *more], rows, ">")

    def stacked(self) -> Table:
        """A row for each method, under each point's name."""
        rows: list[list[str] | str] = []
        for place, outcome in self._named():
            agreement = labels.agreement(outcome)
            rows.append([place, f"{agreement} agree" if agreement else "", ""])
            for name, value in labels.shown(outcome).items():
                rows.append([f"  {name}", *self._cells(outcome, name, value)])
                if note := notes(outcome, value, self.digits):
                    rows.append(f"  {note}")
            if self._with_bounds and outcome.bounds:
                rows.append(["  Bounds", " to ".join(labels.hull(outcome, self.digits)), ""])
            rows += _references(outcome, self.digits)
            rows += filter(None, [self._remark(outcome)])
        first = self._first_heading
        return Table([first, "Result", "Deviation" if first == "Nominal" else ""], rows)

    def fitted(self, width: int) -> tuple[Table, list[str]]:
        """The fullest layout that fits, and how to read it."""
        for folded in range(4):
            bounds, agree, references = folded < 1, folded < 2, folded < 3
            bounds = bounds and any(each.limited and each.consistency for each in self.outcomes)
            table = self.side_by_side(bounds=bounds, agree=agree, references=references)
            if table.width <= width:
                key = []
                if not agree and any(map(labels.agreement, self.outcomes)):
                    key.append("Under each point is how many meters agree.")
                if self._first_heading == "Nominal":
                    key.append("Under each value is its deviation from nominal.")
                if references and (meters := labels.reference_meters(self.outcomes)):
                    key.append(f"{', '.join(meters)}: a reference meter, which has no vote.")
                return table, key
        table = self.stacked()
        if table.width > width:
            rows = [row if isinstance(row, str) else row[:2] for row in table.rows]
            table = Table(table.headings[:2], rows)
        return table, []


def scatter(outcomes: Sequence[Outcome], digits: int) -> Iterator[Block]:
    """The repeats of each meter at each point."""
    rows = []
    for name, outcome in zip(labels.places(outcomes), outcomes, strict=True):
        for each in outcome.point.intervals:
            if each.repeats:
                interval = labels.interval(outcome.point, each, digits)
                spread, mark = amount(each.scatter, outcome.unit), "widened" if each.mpe else ""
                rows.append([name, each.name, str(len(each.repeats)), interval, spread, mark])
    if rows:
        yield Table(["Point", "Meter", "Repeats", "Interval", "Scatter", ""], rows, "><>")
        key = "An interval is the repeats' mean ± the half-width of one, which they never narrow."
        if any(row[-1] for row in rows):
            key += " Where they contradict each other, it is widened to cover them all."
        yield f"{key} Scatter is their standard deviation."


def results(outcomes: Sequence[Outcome], digits: int, width: int) -> Iterator[Block]:
    """A table for each function and frequency."""
    faults, with_k = labels.least_faults(outcomes), labels.of_varying_k(outcomes)
    keys: list[str] = []
    for heading, own in labels.by_function(outcomes):
        if heading:
            yield Heading(heading)
        table, key = _SweepTable(own, digits, faults, with_k).fitted(width)
        keys += key
        yield table
    yield from labels.legend(outcomes)
    if any(labels.astray(e, value) for e in outcomes for value in labels.shown(e).values()):
        yield "!: it lies outside the bounds."
    yield from dict.fromkeys(keys)
    if any(e.unconfirmed for each in outcomes for e in each.point.references):
        yield "?: the reference meter's spec is unconfirmed."
    yield from scatter(outcomes, digits)


def in_full(
    outcomes: Sequence[Outcome], digits: int, width: int, *, explain: bool, grid: Grid
) -> Iterator[Block]:
    """Each point under its name. `explain` adds how IF&PA got there, on the first `grid`."""
    for heading, own in labels.by_function(outcomes):
        for name, outcome in zip(labels.places(own), own, strict=True):
            nameless = len(outcomes) == 1 and outcome.point.nominal is None
            if heading:
                yield Heading(heading if nameless else f"{heading}: {name}")
            elif not nameless:
                yield Heading(name)
            yield from details(outcome, digits, width)
            if explain:
                yield from explanation(outcome, grid)
    yield from labels.legend(outcomes)
    yield from scatter(outcomes, digits)


def line(outcome: Outcome, digits: int) -> str:
    """A point in one line, for a log."""
    point, unit, parts = outcome.point, outcome.unit, []
    if point.time:
        parts.append(point.time.isoformat(timespec="milliseconds").replace("+00:00", "Z"))
    if point.node or point.nominal is not None:
        parts.append(labels.place(outcome, 0))
    elif point.names_function:
        parts.append(point.measurand.title)
    for name, value in labels.shown(outcome).items():
        outside = "; outside the bounds" if labels.astray(outcome, value) else ""
        kind = "" if value.value is None else f" ({labels.kind_at(outcome, value)}{outside})"
        parts.append(f"{name} {with_unit(labels.result(outcome, value, digits), unit)}{kind}")
    if outcome.bounds:
        parts.append("bounds {} to {}".format(*labels.hull(outcome, digits)))
    if agreement := labels.agreement(outcome):
        parts.append(f"{agreement} agree")
    elif outcome.bounds:
        parts.append("not cross-checked")
    parts += _references(outcome, digits)
    if outcome.corrected:
        parts.append("corrected")
    return "  ".join(filter(None, (*parts, labels.remark(outcome))))
