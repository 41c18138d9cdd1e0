"""`report`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError
from ...files.writing import replacing
from ..options import (
    CalibratorOption,
    Digits,
    FusionOptions,
    Overwrite,
    Raw,
    ReadingOptions,
    Reference,
    Rule,
    Variant,
)
from ..saving import check_target
from ..terminal import describe, tell, warn


def report(
    file: Annotated[Path, Argument(metavar="SESSION|TABLE", help="What to report on.")],
    fusion: FusionOptions,
    readings: ReadingOptions,
    out: Annotated[
        Path | None, Option(metavar="FILE", help="By default the source's name, with .html.")
    ] = None,
    rule: Rule = "simple",
    reference: Reference = "auto",
    calibrator: CalibratorOption = None,
    variant: Variant = None,
    digits: Digits = 2,
    raw: Raw = False,
    overwrite: Overwrite = False,
) -> None:
    """Write one self-contained HTML page, fit to print."""
    from ...analysis.rules import check_rule
    from ...analysis.trend import trend
    from ...datasets import with_calibrator
    from ...session import is_session
    from ...tables.table import ReadingsTable
    from ...views.report.page import page
    from ...views.report.report import Report
    from ..inputs import open_session, whole
    from ..logs import about, summary_of

    check_rule(rule)
    if str(file) == "-" or (file.exists() and not file.is_file()):
        raise InputError("a report states its source's SHA-256, so that must be a file; save it")
    out = out or Path(file.name).with_suffix(".html")
    check_target(out, overwrite, file)
    session = summary = log = None
    if not is_session(file):
        choices, table = fusion.choices(), ReadingsTable(file, readings.table_options())
        if table.form == "log" and not calibrator and reference == "auto":
            log = summary_of(table, choices)
            data = replace(about(log.log), cautions=log.cautions)
        else:
            table.allow_bare_values(table.form == "sweep" and not calibrator)
            data = whole(table, choices)
        uncorrected = data
    else:
        readings.table_options().refuse_for(file)
        session, choices = open_session(file, fusion)
        if session.start.mode == "live":
            summary = trend(session, choices, corrected=not raw)
            data = uncorrected = session.about(summary.final)
        else:
            data = uncorrected = session.dataset(corrected=False)
            if session.start.corrections and not raw:
                data = session.dataset()
    uncorrected = with_calibrator(uncorrected, calibrator, variant, readings.specs)
    made = Report(
        file=file,
        session=session,
        choices=choices,
        dataset=data,
        raw=uncorrected,
        trend=summary,
        log=log,
        rule=rule,
        reference=reference,
        digits=digits,
    )
    html = page(made)
    with replacing(out) as target:
        target.write(html.encode())
    describe(data.description)
    warn(data.cautions)
    tell(f"Wrote {out}")
