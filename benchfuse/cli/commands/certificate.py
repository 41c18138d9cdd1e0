"""`certificate`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError
from ..options import Calibrator, Readings, Reference, Rule, Variant
from ..saving import check_target, replacing
from ..terminal import describe, tell


def certificate(
    files: Annotated[
        list[Path],
        Argument(metavar="SESSION|TABLE...", help="One sweep, or two: as found, and then as left."),
    ],
    readings: Readings,
    details: Annotated[
        Path, Option(metavar="FILE", help="Laboratory, customer and standards. Made if missing.")
    ] = Path("details.toml"),
    out: Annotated[
        Path | None, Option(metavar="FILE", help="A .pdf, or a .xml for a DCC. By default a PDF.")
    ] = None,
    rule: Rule = "simple",
    reference: Reference = "auto",
    calibrator: Calibrator = None,
    variant: Variant = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace an earlier file.")] = False,
) -> None:
    """Write one meter's calibration certificate, as a PDF or a Digital Calibration Certificate.

    Name the meter with --meter if there are several. Without a details file, it writes one for
    you to fill in.
    """
    from dataclasses import replace

    from ...analysis.rules import check_rule
    from ...datasets import load, with_calibrator
    from ...documents import sha256, write_new
    from ...views.certificate import content, statements
    from ...views.certificate.details import read_details, template

    check_rule(rule)
    if len(files) > 2 or len(readings.meter or ()) > 1:
        raise InputError("a certificate is for one --meter, in one sweep or in two")
    if out and out.suffix.lower() not in (".pdf", ".xml"):
        raise InputError(f"--out takes a name that ends in .pdf or .xml, not {out}")
    options = readings.table_options()
    meter, model = next(iter(options.meters.items()), (None, ""))
    options = replace(
        options, meters={}, models={**options.models, **({meter: model} if meter and model else {})}
    )
    calibrations = []
    for file in files:
        if str(file) == "-" or (file.exists() and not file.is_file()):
            raise InputError("a certificate states its source's SHA-256, so that must be a file")
        data, session = load(file, options, corrected=False)
        if session and session.start.mode != "sweep":
            raise InputError(f"{file} is a live session; `benchfuse sweep --verify` makes a sweep")
        data = with_calibrator(data, calibrator, variant, readings.specs)
        found = content.Calibration.of(data, session, meter, rule, reference)
        calibrations.append((replace(found, origin=f"{file.name}, SHA-256 {sha256(file)}"), data))
    taken = [each for each, _ in calibrations]
    if not details.exists():
        standards = {each.name: each.title for one in taken for each in one.standards}
        write_new(details, template(standards, taken[0].serial, all(each.days for each in taken)))
        raise InputError(
            f"there was no {details}, so one has been written; fill it in, and run this again"
        )
    it = content.certificate(taken, read_details(details), str(details), rule)
    out = out or Path(files[-1].name).with_suffix(".pdf")
    for source in (*files, details):
        check_target(out, overwrite, source)
    if out.suffix.lower() == ".xml":
        from ...views.certificate.dcc import dcc as render
    else:
        from ...views.certificate.pdf import pdf as render
    written = render(it)
    with replacing(out) as target:
        target.write(written)
    for one, (_, data) in zip(it.calibrations, calibrations, strict=True):
        describe(data.description)
        tell(f"{one.stage or it.meter}: {statements.conformity(one.checks)}")
    tell(f"Wrote {out}{', marked SIMULATED' * it.simulated}")
