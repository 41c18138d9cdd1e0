"""`report` and `export`."""

import io
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import InputError
from .files import check_target, replacing
from .options import Digits, Fusion, Overwrite, Raw, Readings, Rule
from .terminal import tell, warn, write


def report(
    file: Annotated[Path, Argument(metavar="SESSION|TABLE", help="What to report on.")],
    fusion: Fusion,
    readings: Readings,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="By default the source's name, with .html.")
    ] = None,
    rule: Rule = "simple",
    digits: Digits = 2,
    raw: Raw = False,
    overwrite: Overwrite = False,
) -> None:
    """Write one self-contained HTML page, fit to print."""
    from ..analysis.rules import check_rule
    from ..analysis.trend import trend
    from ..documents import sha256
    from ..results import evaluate
    from ..session import is_session
    from ..views.report.page import Contents, page
    from ..views.report.provenance import provenance
    from .sources import open_session, open_table

    check_rule(rule)
    if str(file) == "-" or (file.exists() and not file.is_file()):
        raise InputError("a report states its source's SHA-256, so that must be a file; save it")
    out = out or Path(file.name).with_suffix(".html")
    check_target(out, overwrite, file)
    session = summary = None
    if not is_session(file):
        data, choices = open_table(file, fusion, readings)
        uncorrected = data
    else:
        session, choices = open_session(file, fusion)
        if session.start.mode == "live":
            summary = trend(session.points(corrected=not raw), choices)
            data = uncorrected = session.about(summary.final)
        else:
            data = uncorrected = session.dataset(corrected=False)
            if session.start.corrections and not raw:
                data = session.dataset()
    setup = list(provenance(file.name, sha256(file), choices, session, data.specs.values()))
    outcomes = list(evaluate(data.points, choices))
    html = page(Contents(file.name, setup, data, uncorrected, outcomes, summary, rule, digits))
    with replacing(out) as target:
        target.write(html.encode())
    warn(data.warnings)
    tell(f"Wrote {out}")


class _Stdout(io.TextIOBase):
    def write(self, text: str) -> int:
        write(text.removesuffix("\r\n") + "\n")
        return len(text)


def export(
    session: Annotated[Path, Argument(metavar="SESSION", help="The file of a sweep or live run.")],
    fusion: Fusion,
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
    from ..points import DEFAULT_METHODS
    from ..views import export as tidy
    from .sources import open_session

    if not results and fusion != Fusion():
        raise InputError("readings are exported as recorded; the fusion options go with --results")
    file, choices = open_session(session, fusion)
    headings = tidy.RESULTS if results else tidy.READINGS
    rows = (
        tidy.results(file, choices, corrected=not raw)
        if results
        else tidy.readings(file, corrected=not raw)
    )
    if out is None or str(out) == "-":
        tidy.write(_Stdout(), headings, rows, semicolons=semicolons)
    else:
        check_target(out, overwrite, session)
        # Without the mark, Excel takes UTF-8 for the local code page.
        with replacing(out) as target, io.TextIOWrapper(target, "utf-8-sig", newline="") as text:
            tidy.write(text, headings, rows, semicolons=semicolons)
        tell(f"Wrote {out}")
    warn(file.warnings)
    start = file.start
    stated = {
        "--method": ",".join(start.methods) * (start.methods != DEFAULT_METHODS),
        "--grid": start.grid,
        "--faults": start.faults,
    }
    if not results and (options := [f"{key} {value}" for key, value in stated.items() if value]):
        tell(f"For the session's own results, fuse it with {' '.join(options)}")
