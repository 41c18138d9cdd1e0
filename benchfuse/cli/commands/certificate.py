"""`certificate`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError
from ...files.writing import replacing
from ..options import CalibratorOption, ReadingOptions, Reference, Rule, Variant
from ..saving import check_target
from ..terminal import describe, tell, warn


def certificate(
    files: Annotated[
        list[Path],
        Argument(metavar="SESSION|TABLE...", help="One sweep, or two: as found, and then as left."),
    ],
    readings: ReadingOptions,
    details: Annotated[
        Path, Option(metavar="FILE", help="Laboratory, customer and standards. Made if missing.")
    ] = Path("details.toml"),
    out: Annotated[
        Path | None, Option(metavar="FILE", help="A .pdf, or a .xml for a DCC. By default a PDF.")
    ] = None,
    rule: Rule = "simple",
    reference: Reference = "auto",
    calibrator: CalibratorOption = None,
    variant: Variant = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace an earlier file.")] = False,
) -> None:
    """Write one meter's calibration certificate, as a PDF or a Digital Calibration Certificate.

    Name the meter with --meter if there are several. Without a details file, it writes one for
    you to fill in.
    """
    from dataclasses import replace

    from ...analysis.rules import check_rule
    from ...analysis.verification import verify
    from ...certificates.calibration import calibration
    from ...certificates.certificate import issue
    from ...certificates.details import read_details, template
    from ...datasets import with_calibrator
    from ...files.writing import write_new
    from ...session import Session, is_session
    from ...tables.reader import dataset
    from ...tables.table import ReadingsTable
    from ...views.certificate import statements

    check_rule(rule)
    if len(files) > 2 or len(readings.meter or ()) > 1:
        raise InputError("a certificate is for one --meter, in one sweep or in two")
    if out and out.suffix.lower() not in (".pdf", ".xml"):
        raise InputError(f"--out takes a name that ends in .pdf or .xml, not {out}")
    options = readings.table_options()
    # Here --meter chooses among the meters, and must not hide a table's reference.
    meter, model = next(iter(options.meters.items()), (None, ""))
    models = {**options.models, meter: model} if meter and model else options.models
    options, taken, datasets = replace(options, meters={}, models=models), [], []
    for file in files:
        if str(file) == "-" or (file.exists() and not file.is_file()):
            raise InputError("a certificate states its source's SHA-256, so that must be a file")
        source = Session(file) if is_session(file) else ReadingsTable(file, options)
        if isinstance(source, Session):
            options.refuse_for(file)
            if source.start.mode != "sweep":
                raise InputError(f"{file} is a live session; `benchfuse sweep` makes a sweep")
        data = source.dataset(corrected=False) if isinstance(source, Session) else dataset(source)
        data = with_calibrator(data, calibrator, variant, readings.specs)
        found = verify(data, rule, reference=reference)
        taken.append(calibration(file, data, source=source, found=found, meter=meter))
        datasets.append(data)
    if not details.exists():
        standards = {each.name: each.title for one in taken for each in one.standards}
        write_new(details, template(standards, taken[0].serial, all(each.days for each in taken)))
        raise InputError(
            f"there was no {details}, so one has been written; fill it in, and run this again"
        )
    issued = issue(taken, read_details(details), str(details), rule)
    out = out or Path(files[-1].name).with_suffix(".pdf")
    for kept in (*files, details):
        check_target(out, overwrite, kept)
    if out.suffix.lower() == ".xml":
        from ...views.certificate.dcc import dcc as render
    else:
        from ...views.certificate.pdf import pdf as render
    written = render(issued)
    with replacing(out) as target:
        target.write(written)
    for one, data in zip(issued.calibrations, datasets, strict=True):
        describe(data.description)
        warn(data.cautions)
        which = f"As {one.stage}" if one.stage else issued.meter
        tell(f"{which}: {statements.conformity(one.checks)}")
    tell(f"Wrote {out}, marked SIMULATED" if issued.simulated else f"Wrote {out}")
