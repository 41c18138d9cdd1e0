"""Many points, two lines each."""

from collections.abc import Collection, Iterator, Sequence

from ...functions import DC_VOLTS
from ...results import Outcome
from ...rounding import NOTHING, Precision, amount, with_unit
from . import labels
from .blocks import Block, Heading, Table
from .point import bounds_sentence, methods_table


def _least_faults(outcomes: Sequence[Outcome]) -> int:
    return min((each.bounds.faults for each in outcomes if each.bounds), default=0)


def _promise(outcomes: Sequence[Outcome]) -> str:
    least = _least_faults(outcomes)
    condition = f"at most {least} of the meters {'is' if least == 1 else 'are'} out of spec"
    more = any(each.bounds and each.bounds.faults > least for each in outcomes)
    return (
        f"Bounds: they hold the true value if {condition if least else 'no meter is out of spec'}"
        + ", or no more than a point says they allow for" * more
        + "."
    )


def _remark(outcome: Outcome, usual_faults: int = 0) -> str:
    faults = outcome.bounds.faults if outcome.bounds else 0
    intervals = outcome.point.intervals
    parts = {
        "OUTSIDE THE BOUNDS": [
            labels.title(m) for m in outcome.results if m.startswith("ifpa") and outcome.outside(m)
        ],
        "disagrees": outcome.disagreeing,
        "bounds allow for": [f"{faults} wrong"] * (faults > usual_faults),
        "excluded": [each.name for each in intervals if each.excluded],
        "no reading": [f"{each.name} ({each.status})" for each in intervals if not each.usable],
    }
    return "; ".join(f"{what}: {', '.join(names)}" for what, names in parts.items() if names)


def _reference(outcome: Outcome, unit: str, digits: int) -> tuple[str, str]:
    """The best reference meter's reading, and its deviation from nominal."""
    best = min(outcome.point.references, key=lambda each: each.w, default=None)
    if best is None or best.value is None:
        return NOTHING, ""
    shown = labels.written(outcome.point, Precision.of(best.x, best.w, digits))
    nominal = outcome.point.nominal
    doubt = "?" * best.unconfirmed
    return shown.value(best.value) + doubt, "" if nominal is None else shown.deviation(
        best.value - nominal, unit
    )


def _reference_remark(outcome: Outcome, unit: str, digits: int) -> str:
    value, deviation = _reference(outcome, unit, digits)
    return f"reference {value}{f' ({deviation})' * bool(deviation)}" * bool(
        outcome.point.references
    )


def _cells(outcome: Outcome, method: str, unit: str, digits: int, with_k: bool) -> tuple[str, str]:
    """A result, and what goes with it."""
    if (value := outcome.shown.get(method)) is None:
        return "", ""
    deviation = labels.deviation(
        outcome, outcome.shown[method], outcome.point.nominal, unit, digits
    )
    k = f"({labels.kind(value)})" if with_k and value.k else ""
    return labels.result(outcome, outcome.shown[method], digits), f"{deviation} {k}".strip()


def side_by_side(
    outcomes: Sequence[Outcome],
    unit: str,
    digits: int,
    squeeze: int,
    usual_faults: int,
    with_k: Collection[str],
) -> Table:
    """A column for each method. Squeezing folds away `Agree`, then `Reference`."""
    methods = list(dict.fromkeys(method for each in outcomes for method in each.results))
    if any(each.displaced for each in outcomes):
        methods = list(dict.fromkeys(("overlap", *methods)))
    references = any(e.role == "reference" for each in outcomes for e in each.point.intervals)
    rows: list[list[str] | str] = []
    for name, outcome in zip(labels.places(outcomes, unit), outcomes, strict=True):
        nominal, node = outcome.point.nominal, outcome.point.node
        pairs = [(name, labels.agreement(outcome) * bool(squeeze))]
        if node and name != node and not squeeze:
            pairs = [(name.removesuffix(f" {node}"), node)]
        if nominal is not None and (meter := labels.only_meter(outcome.point)):
            pairs = [(name.removesuffix(f" on {meter}"), meter)]
        pairs += [_cells(outcome, m, unit, digits, m in with_k) for m in methods]
        low, high = labels.hull(outcome, digits)
        pairs.append((f"low  {low}", f"high {high}") if outcome.bounds else (low, high))
        pairs += [(labels.agreement(outcome), "")] * (not squeeze)
        pairs += [_reference(outcome, unit, digits)] * (references and squeeze < 2)
        rows += [[pair[line] for pair in pairs] for line in (0, 1)]
        rows += filter(
            None,
            [
                _reference_remark(outcome, unit, digits) * (squeeze == 2),
                _remark(outcome, usual_faults),
            ],
        )
    first = "Nominal" if any(each.point.nominal is not None for each in outcomes) else "Point"
    headings = [first, *map(labels.title, methods), "Bounds"]
    headings += ["Agree"] * (not squeeze) + ["Reference"] * (references and squeeze < 2)
    return Table(headings, rows, ">")


def scatter(outcomes: Sequence[Outcome], unit: str, digits: int) -> Iterator[Block]:
    """The repeats of each meter at each point."""
    rows = [
        [
            name,
            each.name,
            str(len(each.repeats)),
            labels.interval(outcome.point, each, digits),
            amount(each.scatter, labels.unit_of(outcome.point, unit)),
            "widened" if each.mpe else "",
        ]
        for name, outcome in zip(labels.places(outcomes, unit), outcomes, strict=True)
        for each in outcome.point.intervals
        if each.repeats
    ]
    if rows:
        yield Table(["Point", "Meter", "Repeats", "Interval", "Scatter", ""], rows, "><>")
        yield (
            "An interval is the repeats' mean ± the half-width of one, which they never narrow."
            + " Where they contradict each other, it is widened to cover them all."
            * any(row[-1] for row in rows)
            + " Scatter is their standard deviation."
        )


def stacked(
    outcomes: Sequence[Outcome], unit: str, digits: int, usual_faults: int, with_k: Collection[str]
) -> Table:
    """A row for each method, for where their columns would be too wide."""
    rows: list[list[str] | str] = []
    for name, outcome in zip(labels.places(outcomes, unit), outcomes, strict=True):
        own = [
            [labels.title(m), *_cells(outcome, m, unit, digits, m in with_k)] for m in outcome.shown
        ]
        hull = " to ".join(filter(None, labels.hull(outcome, digits)))
        own.append(["Bounds", hull, f"{labels.agreement(outcome)} agree"])
        rows += [[name * (not place), *row] for place, row in enumerate(own)]
        remarks = _reference_remark(outcome, unit, digits), _remark(outcome, usual_faults)
        rows += filter(None, remarks)
    first = "Nominal" if any(each.point.nominal is not None for each in outcomes) else "Point"
    return Table([first, "Method", "Result", "Deviation" * (first == "Nominal")], rows, ">")


def _one_by_one(outcomes: Sequence[Outcome], unit: str, digits: int) -> Iterator[Block]:
    for name, outcome in zip(labels.places(outcomes, unit), outcomes, strict=True):
        yield Heading(name)
        yield methods_table(outcome, unit, digits)
        yield bounds_sentence(outcome, unit, digits)
        yield from filter(
            None,
            [
                _reference_remark(outcome, unit, digits),
                _remark(outcome, len(outcome.point.intervals)),
            ],
        )


def results(outcomes: Sequence[Outcome], unit: str, digits: int, width: int) -> Iterator[Block]:
    """A table for each function and frequency. DC volts alone get one a point if it is too wide."""
    parts, faults = labels.by_function(outcomes, unit), _least_faults(outcomes)
    notes: dict[str, None] = {}
    with_k = labels.of_varying_k(outcomes)
    for heading, own_unit, own in parts:
        yield from [Heading(heading)] * bool(heading)
        tables = (
            side_by_side(own, own_unit, digits, squeeze, faults, with_k) for squeeze in range(3)
        )
        if table := next((each for each in tables if each.width <= width), None):
            yield table
            if "Agree" not in table.headings and not all(labels.only_meter(e.point) for e in own):
                notes["Under each point is how many meters agree."] = None
            if any(each.point.nominal is not None for each in own):
                notes["Under each value is its deviation from nominal."] = None
        elif heading:
            yield stacked(own, own_unit, digits, faults, with_k)
        else:
            yield from _one_by_one(own, own_unit, digits)
    yield from notes
    yield from labels.legend(outcomes)
    if all(
        e.k != 1 and not e.corrected for each in outcomes for e in each.point.intervals if e.fused
    ):
        yield _promise(outcomes)
    if any(e.unconfirmed for each in outcomes for e in each.point.references):
        yield "?: the reference meter's spec is unconfirmed."
    yield from scatter(outcomes, unit, digits)


def line(outcome: Outcome, digits: int) -> str:
    """A point in one line, for a log."""
    point, bounds = outcome.point, outcome.bounds
    parts = (
        [point.time.isoformat(timespec="milliseconds").replace("+00:00", "Z")] if point.time else []
    )
    unit = point.measurand.unit
    if point.node or point.nominal is not None:
        parts.append(labels.place(point, 0, unit))
    elif point.measurand != DC_VOLTS:
        parts.append(point.measurand.title)
    for method, value in outcome.shown.items():
        kind = "" if value.value is None else f" ({labels.kind(value)})"
        result = with_unit(labels.result(outcome, outcome.shown[method], digits), unit)
        parts.append(f"{labels.title(method)} {result}{kind}")
    if bounds:
        parts.append("bounds {} to {}".format(*labels.hull(outcome, digits)))
    parts.append(f"{labels.agreement(outcome)} agree")
    parts += [f"reference {_reference(outcome, unit, digits)[0]}"] * bool(point.references)
    parts += ["corrected"] * bool(outcome.corrected)
    return "  ".join(filter(None, (*parts, _remark(outcome))))
