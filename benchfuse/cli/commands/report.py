"""`report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError
from ..options import Digits, Fusion, Overwrite, Raw, Readings, Rule
from ..saving import check_target, replacing
from ..terminal import tell, warn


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
    from ...analysis.rules import check_rule
    from ...analysis.trend import trend
    from ...documents import sha256
    from ...results import evaluate
    from ...session import is_session
    from ...views.report.evidence import evidence
    from ...views.report.page import Contents, page
    from ...views.report.provenance import provenance
    from ..inputs import open_session, open_table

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
    crops = evidence(session) if session else None
    html = page(
        Contents(file.name, setup, data, uncorrected, outcomes, summary, rule, digits, crops)
    )
    with replacing(out) as target:
        target.write(html.encode())
    warn(data.warnings)
    tell(f"Wrote {out}")
