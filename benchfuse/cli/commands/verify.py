"""`verify`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError, InstrumentError
from ..options import Digits, Exclude, Json, Readings, Rule, Variant
from ..terminal import show, show_json, warn


def verify(
    file: Annotated[Path, Argument(metavar="SESSION|TABLE", help="The readings to judge.")],
    readings: Readings,
    rule: Rule = "simple",
    reference: Annotated[
        str,
        Option(metavar="NAME", help="calibrator, a meter's name, or others; auto takes the first."),
    ] = "auto",
    calibrator: Annotated[
        str | None,
        Option(metavar="MODEL", help="The calibrator that set a table's nominal values."),
    ] = None,
    variant: Variant = None,
    exclude: Exclude = None,
    faults: Annotated[
        int | None,
        Option(
            min=0, metavar="N", help="Against the others: how many may be out of spec. At least 1."
        ),
    ] = None,
    details: Annotated[
        bool, Option("--details", help="Show each point's uncertainty budget.")
    ] = False,
    digits: Digits = 2,
    json: Json = False,
) -> int:
    """Judge whether each meter is within its spec.

    The exit status is 1 if a meter fails, and 3 if none fails but a point could not be measured.
    """
    from ...analysis import verification
    from ...datasets import load
    from ...spec import Catalogue
    from ...views.data.verdicts import verification_record
    from ...views.text import verdicts

    data, session = load(file, readings.table_options(), corrected=False)
    if calibrator or (variant and data.source):
        model = calibrator or (data.source.model if data.source else "")
        data = replace(data, source=Catalogue([readings.specs]).find(model, variant))
        if data.source and data.source.kind != "source":
            raise InputError(f"the {data.source.model} is not a calibrator")
    if faults is None:
        faults = session.start.faults if session else 1
    found = verification.verify(
        data, rule, reference=reference, faults=faults, exclude=exclude or ()
    )
    warnings = [*found.warnings, *data.warnings]
    if json:
        show_json(verification_record(found) | {"simulated": data.simulated, "warnings": warnings})
    else:
        show(
            [*verdicts.by_point(found, data.unit, digits, details), *verdicts.by_meter(found)],
            data.simulated,
        )
    warn(warnings)
    return 1 if found.failed else 0 if found.complete else InstrumentError.exit_status
