"""`export`."""

import io
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError
from ...files.writing import replacing
from ..options import FusionOptions, Overwrite, Raw
from ..saving import check_target
from ..terminal import tell, warn, write


class _Stdout(io.TextIOBase):
    def write(self, text: str) -> int:
        write(text.removesuffix("\r\n") + "\n")
        return len(text)


def export(
    session: Annotated[Path, Argument(metavar="SESSION", help="The file of a sweep or live run.")],
    fusion: FusionOptions,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="By default the standard output.")
    ] = None,
    results: Annotated[
        bool, Option("--results/--readings", help="A row for each result, or for each reading.")
    ] = False,
    semicolons: Annotated[
        bool, Option("--semicolons", help="Use semicolons and decimal commas.")
    ] = False,
    raw: Raw = False,
    overwrite: Overwrite = False,
) -> None:
    """Write a session's readings or results as CSV.

    Every digit and each reading's own time are kept. `benchfuse fuse` reads the readings back.
    """
    from ...points import DEFAULT_METHODS
    from ...views.data import export as tidy
    from ..inputs import open_session

    if not results and fusion != FusionOptions():
        raise InputError("readings are exported as recorded; the fusion options go with --results")
    file, choices = open_session(session, fusion)
    if results:
        headings, rows = tidy.RESULTS, tidy.results(file, choices, corrected=not raw)
    else:
        headings, rows = tidy.READINGS, tidy.readings(file, corrected=not raw)
    if out is None or str(out) == "-":
        tidy.write(_Stdout(), headings, rows, semicolons=semicolons)
    else:
        check_target(out, overwrite, session)
        # Without the mark, Excel takes UTF-8 for the local code page.
        with replacing(out) as target, io.TextIOWrapper(target, "utf-8-sig", newline="") as text:
            tidy.write(text, headings, rows, semicolons=semicolons)
        tell(f"Wrote {out}")
    warn(file.cautions)
    start = file.start
    stated = {
        "--method": "" if start.methods == DEFAULT_METHODS else ",".join(start.methods),
        "--grid": start.grid,
        "--faults": start.faults,
    }
    if not results and (options := [f"{key} {value}" for key, value in stated.items() if value]):
        tell(f"For the session's own results, fuse it with {' '.join(options)}")
