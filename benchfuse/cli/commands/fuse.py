"""`fuse`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError
from ..options import DisplayOptions, FusionOptions, ReadingOptions
from ..saving import check_plot


def fuse(
    file: Annotated[
        Path,
        Argument(
            metavar="FILE", help="CSV, TSV, XLSX, XLS, ODS or NICOB; - is the standard input."
        ),
    ],
    fusion: FusionOptions,
    showing: DisplayOptions,
    readings: ReadingOptions,
    summary: Annotated[
        bool, Option("--summary", help="Give each meter's mean, scatter and drift, also as JSON.")
    ] = False,
) -> None:
    """Fuse a table of readings or laboratory results, or summarise a log.

    In long form it has the columns name, value, and one of u, u_rel, mpe, low and high, or model;
    nominal or point groups its rows. In wide form it has a column for each meter, headed by its
    model. How the table was understood is printed first.
    """
    from ...session import is_session
    from ...tables.table import ReadingsTable
    from .. import logs, printing
    from ..inputs import open_session, whole

    check_plot(showing.plot, showing.overwrite)
    each_point = showing.details or showing.explain
    if summary and each_point:
        raise InputError("--summary goes with neither --details nor --explain")
    if is_session(file):
        readings.table_options().refuse_for(file)
        if summary:
            raise InputError(f"{file} is a session; `benchfuse replay` summarises it")
        printing.session(*open_session(file, fusion), showing)
        return
    choices, table = fusion.choices(), ReadingsTable(file, readings.table_options())
    if summary or (table.form == "log" and (showing.json or not each_point)):
        logs.print_log(table, choices, showing, summary)
    else:
        printing.dataset(whole(table, choices), choices, showing)
