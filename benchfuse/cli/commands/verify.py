"""`verify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InstrumentError
from ..options import (
    CalibratorOption,
    Digits,
    ExcludeOption,
    Json,
    ReadingOptions,
    Reference,
    Rule,
    Variant,
)
from ..terminal import describe, show, show_json, warn, width


def verify(
    file: Annotated[Path, Argument(metavar="SESSION|TABLE", help="The readings to judge.")],
    readings: ReadingOptions,
    rule: Rule = "simple",
    reference: Reference = "auto",
    calibrator: CalibratorOption = None,
    variant: Variant = None,
    exclude: ExcludeOption = None,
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
    from ...datasets import load, with_calibrator
    from ...views.data.records import caution_keys
    from ...views.data.tables import described
    from ...views.data.verdicts import verification_record
    from ...views.text import verdicts

    data, session = load(file, readings.table_options(), corrected=False)
    data = with_calibrator(data, calibrator, variant, readings.specs)
    if faults is None:
        faults = session.start.faults if session else 1
    found = verification.verify(
        data, rule, reference=reference, faults=faults, exclude=exclude or ()
    )
    cautions = [*found.cautions, *data.cautions]
    if json:
        about = {"simulated": data.simulated} | caution_keys(cautions) | described(data.description)
        show_json(verification_record(found) | about)
    else:
        describe(data.description)
        tables = *verdicts.by_point(found, digits, details), *verdicts.by_meter(found)
        show([*verdicts.answer(found), *verdicts.within(width(), tables)], data.simulated)
    warn(cautions)
    return 1 if found.failed else 0 if found.complete else InstrumentError.exit_status
