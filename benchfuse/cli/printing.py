"""Prints the results of `sweep`, `replay` and `fuse`, which are one and the same view."""

import contextlib
import tempfile
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from ..analysis.checks import may_fail
from ..analysis.trend import trend
from ..analysis.verification import Verification, verify
from ..cautions import Caution
from ..errors import InputError
from ..points import Dataset, Point
from ..results import Batch, Choices, Outcome, batches, evaluate
from ..results import outcomes as each_point
from ..session import Session
from ..views.data import records
from ..views.data.tables import described
from ..views.text import answer, labels, point, summary, sweep, verdicts
from ..views.text.blocks import Block
from .options import DisplayOptions
from .saving import write_plot
from .terminal import describe, show, warn, width, write

SHORT = 20
"""A log or a live session of no more points shows them beside its summary."""
_IN_MEMORY = 1 << 24


def _records(batch: Batch, choices: Choices, simulated: bool, explain: bool) -> list[object]:
    passes = [point.passes(each, choices.grid) for each in each_point(batch)] if explain else ()
    return records.points(batch, simulated, passes)


def point_record(outcome: Outcome, simulated: bool) -> object:
    """For a live run, whose points are fused as they come."""
    return records.points(outcome.batch, simulated)[outcome.place]


def as_json(
    points: Iterable[Point],
    about: Dataset,
    cautions: Callable[[], Sequence[Caution]],
    choices: Choices,
    explain: bool,
) -> None:
    """Nothing is printed until all is read, so damage far into a file leaves no half a document."""
    fused = batches(points, choices, about.plain_unit)
    each = (_records(batch, choices, about.simulated, explain) for batch in fused)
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


def _page(outcomes: list[Outcome], choices: Choices, showing: DisplayOptions) -> Iterable[Block]:
    digits, explain = showing.digits, showing.explain
    if not outcomes:
        return ["There is no finished point."]
    if len(outcomes) == 1 or showing.details or explain:
        return sweep.in_full(outcomes, digits, width(), explain=explain, grid=choices.grid)
    return [*answer.agreement(outcomes), *sweep.results(outcomes, digits, width())]


def dataset(
    data: Dataset, choices: Choices, showing: DisplayOptions, opening: Sequence[str] = ()
) -> None:
    needed = showing.plot or not showing.json
    outcomes = list(evaluate(data.points, choices, data.plain_unit)) if needed else []
    if showing.json:
        as_json(data.points, data, lambda: data.cautions, choices, showing.explain)
    else:
        describe(data.description)
        show([*opening, *_page(outcomes, choices, showing)], data.simulated)
        warn([*labels.grouped_warnings(outcomes), *data.cautions])
    if showing.plot:
        from ..views.plots.sweep import main_figure

        write_plot(showing.plot, partial(main_figure, outcomes), data.simulated)


def _verdicts(raw: Dataset, choices: Choices, asked: bool) -> Verification | None:
    with contextlib.nullcontext() if asked else contextlib.suppress(InputError):
        return verify(raw, faults=choices.faults)
    return None


def _sweep(
    file: Session, choices: Choices, showing: DisplayOptions, *, corrected: bool, judged: bool
) -> None:
    data, found = file.dataset(corrected=corrected), None
    # A single meter has nothing to be fused with, so its verdicts are what the sweep was for.
    in_full = judged or sum(each.role == "meter" for each in file.start.meters) == 1
    if not showing.json:
        raw = file.dataset(corrected=False) if corrected and file.start.corrections else data
        if in_full or any(map(may_fail, raw.points)):
            found = _verdicts(raw, choices, judged)
    if not (found and in_full):
        dataset(data, choices, showing, list(verdicts.failures(found)) if found else [])
        return
    opening = verdicts.answer(found)
    dataset(data, choices, showing, opening)
    write("\n")
    blocks = list(verdicts.by_meter(found))
    if len(found.meters) == 1:
        blocks = [*verdicts.by_point(found, showing.digits), *blocks]
    else:
        blocks.append(f"`benchfuse verify {file.path}` shows every point.")
    show(verdicts.within(width(), blocks))
    warn(found.cautions)
    write("\n")
    show(opening)


def session(
    file: Session,
    choices: Choices,
    showing: DisplayOptions,
    *,
    corrected: bool = True,
    judged: bool = False,
) -> None:
    """`judged` adds a sweep's verdicts.

    A live session may be far too long to hold, so it is summarised as it is read.
    """
    start, points = file.start, partial(file.points, corrected=corrected)
    if start.mode == "sweep":
        _sweep(file, choices, showing, corrected=corrected, judged=judged)
        return
    if (showing.details or showing.explain) and not showing.json:
        dataset(file.dataset(corrected=corrected), choices, showing)
        return
    if showing.json:
        about = Dataset((), simulated=start.simulated)
        as_json(points(), about, lambda: file.cautions, choices, showing.explain)
        if not showing.plot:
            return
    found = trend(file, choices, corrected=corrected)
    if not showing.json:
        blocks = [*summary.opening(found, showing.digits), *summary.summary(found, showing.digits)]
        if 0 < found.points <= SHORT:
            outcomes = list(evaluate(points(), choices))
            blocks += sweep.results(outcomes, showing.digits, width())
        show(blocks, start.simulated)
        warn([*found.cautions, *file.cautions])
    if showing.plot:
        from ..views.plots.trend import live

        write_plot(showing.plot, partial(live, found), start.simulated)
