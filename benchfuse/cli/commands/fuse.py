"""`fuse`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from ..options import Fusion, Readings, Showing
from ..saving import check_plot


def fuse(
    file: Annotated[
        Path,
        Argument(metavar="FILE", help="CSV, TSV, XLSX, ODS or NICOB; - is the standard input."),
    ],
    fusion: Fusion,
    showing: Showing,
    readings: Readings,
) -> None:
    """Fuse a table of readings or laboratory results.

    In long form it has the columns name, value, and one of u, u_rel, mpe, low and high, or model;
    nominal or point groups its rows. In wide form it has a column for each meter, headed by its
    model.
    """
    from ...session import is_session
    from .. import printing
    from ..inputs import open_session, open_table

    check_plot(showing.plot, showing.overwrite)
    if is_session(file):
        printing.session(*open_session(file, fusion), showing)
    else:
        printing.dataset(*open_table(file, fusion, readings), showing)
