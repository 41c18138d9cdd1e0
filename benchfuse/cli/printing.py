"""Prints the results of `sweep`, `replay` and `fuse`, which are one and the same view."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from ..analysis.trend import trend
from ..cautions import Caution
from ..errors import InputError
from ..functions import DC_VOLTS
from ..points import Dataset, Point
from ..results import Batch, Choices, Outcome, batches, evaluate
from ..results import outcomes as each_point
from ..session import Session
from ..views.data import records
from ..views.data.tables import described
from ..views.text import answer, labels, point, summary, sweep
from ..views.text.blocks import Block, Heading
from .options import DisplayOptions
from .saving import write_plot
from .terminal import describe, show, warn, width, write

SHORT = 20
"""A log or a live session of no more points shows them beside its summary."""
_IN_MEMORY = 1 << 24


def _records(
    batch: Batch, choices: Choices, simulated: bool, explain: bool, unit: str = "V"
) -> list[object]:
    passes = [point.passes(each, choices.grid) for each in each_point(batch)] if explain else ()
    return records.points(batch, simulated, passes, unit)


def point_record(outcome: Outcome, choices: Choices, simulated: bool, explain: bool) -> object:
    """For a live run, whose points are fused as they come."""
    return _records(outcome.batch, choices, simulated, explain)[outcome.place]


def _plain_unit(data: Dataset) -> str:
    """Of the points that name no function. Where others do, as in any log, those are volts."""
    log = data.description and data.description.form == "log" and data.unit in ("A", "Ω")
    return "V" if log or data.parts().keys() != {DC_VOLTS} else data.unit


def as_json(
    points: Iterable[Point],
    about: Dataset,
    cautions: Callable[[], Sequence[Caution]],
    choices: Choices,
    explain: bool,
) -> None:
    """Nothing is printed until all is read, so damage far into a file leaves no half a document."""
    plain = _plain_unit(about)
    each = (_records(b, choices, about.simulated, explain, plain) for b in batches(points, choices))
    unit = next(iter(about.parts().values())).unit
    head = {"unit": unit, "simulated": about.simulated} | described(about.description)
    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as spool:
        try:
            for piece in records.document(head, each, lambda: records.caution_keys(cautions())):
                spool.write(piece)
        except OSError as error:
            raise InputError(f"cannot hold the results for printing: {error.strerror}") from None
        spool.seek(0)
        # Whole lines, so that no character is cut in two.
        while data := spool.read(1 << 18) + spool.readline():
            write(data.decode())
    warn(cautions())


def _blocks(
    outcomes: list[Outcome], unit: str, choices: Choices, showing: DisplayOptions
) -> Iterator[Block]:
    if not outcomes:
        yield "There is no finished point."
        return
    lone = len(outcomes) == 1
    if not (lone or showing.details or showing.explain):
        yield from filter(None, [answer.agreement(outcomes)])
        yield from sweep.results(outcomes, unit, showing.digits, width())
        return
    for heading, own_unit, own in labels.by_function(outcomes, unit):
        for name, outcome in zip(labels.places(own, own_unit), own, strict=True):
            nameless = lone and outcome.point.nominal is None
            if heading:
                yield Heading(heading if nameless else f"{heading}: {name}")
            elif unit or not nameless:
                yield Heading(f"In {unit}" if nameless else name)
            yield from point.details(outcome, own_unit, showing.digits, width())
            if showing.explain:
                yield from point.explanation(outcome, choices.grid)
    yield from labels.legend(outcomes)
    yield from sweep.scatter(outcomes, unit, showing.digits)


def dataset(data: Dataset, choices: Choices, showing: DisplayOptions) -> None:
    outcomes = list(evaluate(data.points, choices)) if showing.plot or not showing.json else []
    if showing.json:
        as_json(data.points, data, lambda: data.cautions, choices, showing.explain)
    else:
        describe(data.description)
        unit = _plain_unit(data)
        show(_blocks(outcomes, unit, choices, showing), data.simulated)
        warn([*labels.grouped_warnings(outcomes, unit), *data.cautions])
    if showing.plot:
        from ..views.plots.sweep import main_figure

        write_plot(showing.plot, partial(main_figure, outcomes, data.unit), data.simulated)


def session(
    file: Session, choices: Choices, showing: DisplayOptions, corrected: bool = True
) -> None:
    """A live session may be far too long to hold, so it is summarised as it is read."""
    start, points = file.start, partial(file.points, corrected=corrected)
    if start.mode == "sweep" or ((showing.details or showing.explain) and not showing.json):
        dataset(file.dataset(corrected=corrected), choices, showing)
        return
    if showing.json:
        about = Dataset((), simulated=start.simulated)
        as_json(points(), about, lambda: file.cautions, choices, showing.explain)
        if not showing.plot:
            return
    found = trend(points(), choices)
    if not showing.json:
        driven = start.source is not None
        blocks = [
            *summary.reference_values(found, driven, showing.digits),
            *filter(None, [summary.agreement(found)]),
            *summary.summary(found, driven, showing.digits, bool(file.faults)),
        ]
        if 0 < found.points <= SHORT:
            outcomes = list(evaluate(points(), choices))
            blocks += sweep.results(outcomes, "V", showing.digits, width())
        show(blocks, start.simulated)
        warn([*found.cautions, *file.cautions])
    if showing.plot:
        from ..views.plots.trend import live

        write_plot(showing.plot, partial(live, found), start.simulated)
