"""A table that is a log: reading it behind a progress bar, and printing its summary."""

import contextlib
import sys
from collections.abc import Iterator
from functools import partial

from ..analysis.logs import Summary, summarise
from ..errors import InputError
from ..functions import DC_VOLTS
from ..points import Dataset
from ..results import Choices, evaluate
from ..tables.log import Log, Progress, log_points, read_log
from ..tables.table import ReadingsTable
from ..views.data.tables import summary_record
from ..views.text import logs, sweep
from . import printing
from .options import DisplayOptions
from .saving import write_plot
from .terminal import describe, show, show_json, warn, width

_WORTH_A_BAR = 20_000


@contextlib.contextmanager
def _bar(table: ReadingsTable, doing: str) -> Iterator[Progress | None]:
    if table.sheet.size < _WORTH_A_BAR or not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    with progress.Progress(console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(doing)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def summary_of(table: ReadingsTable, choices: Choices) -> Summary:
    """It needs no model, though only meters that have one are fused."""
    if not (table.form == "log" or table.wide or table.lone or "nominal" in table.fields):
        raise InputError(f"{table.sheet.name} is no log: each of its inputs has a single value")
    if table.readers[0].source.node or "node" in table.fields:
        raise InputError(f"{table.sheet.name} is of a divider, which has no summary; use `ratio`")
    if choices.include or choices.coverage:
        raise InputError("--include and --coverage do not apply to a summary; add --details")
    table.allow_bare_values()
    with _bar(table, "Reading") as progress:
        return summarise(read_log(table, progress), choices)


def about(log: Log) -> Dataset:
    """What is known of a log's origin, without its points."""
    return Dataset((), log.unit, log.simulated, specs=log.specs, description=log.description)


def _every_point(table: ReadingsTable, choices: Choices, showing: DisplayOptions) -> None:
    with _bar(table, "Reading") as progress:
        log = read_log(table, progress)
    choices.check(log.lacking)
    with _bar(table, "Fusing") as progress:
        points = log_points(table, log, progress)
        printing.as_json(points, about(log), lambda: log.cautions, choices, showing.explain)


def print_log(
    table: ReadingsTable, choices: Choices, showing: DisplayOptions, summary: bool
) -> None:
    """A summary, as for a live session. Without `summary`, JSON has every point instead."""
    if showing.json and not summary:
        _every_point(table, choices, showing)
        if not showing.plot:
            return
    found = summary_of(table, choices)
    if not showing.json:
        log, digits = found.log, showing.digits
        blocks = [*logs.opening(found, digits), *logs.summary(found, digits, width())]
        limited = all(each.limit for each in found.meters)
        if not summary and found.meters and limited and log.count <= printing.SHORT:
            outcomes = list(evaluate(log_points(table, log), choices, found.unit(DC_VOLTS)))
            blocks += sweep.results(outcomes, digits, width())
        describe(log.description)
        show(blocks, log.simulated)
    elif summary:
        show_json(summary_record(found))
    if summary or not showing.json:
        warn(found.cautions)
    if showing.plot:
        from ..views.plots import trend

        write_plot(showing.plot, partial(trend.log, found), found.log.simulated)
