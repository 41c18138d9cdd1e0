"""`fit`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError
from ..options import CalibratorOption, Json, Overwrite, Plot, ReadingOptions, Reference, Variant
from ..saving import check_plot, write_plot
from ..terminal import describe, show, show_json, tell, warn


def fit(
    file: Annotated[
        Path, Argument(metavar="SESSION|TABLE", help="A sweep, best made with --verify.")
    ],
    readings: ReadingOptions,
    out: Annotated[Path, Option(metavar="FILE", help="The file to write.")] = Path(
        "corrections.toml"
    ),
    drift: Annotated[
        float | None, Option(metavar="PPM", help="How far the meters may drift within --days.")
    ] = None,
    days: Annotated[
        int | None, Option(metavar="N", help="How long they last: 90 days with --drift, else 1.")
    ] = None,
    noise: Annotated[
        float, Option(metavar="DIGITS", help="The most that rounding and noise move a reading.")
    ] = 1.0,
    reference: Reference = "auto",
    calibrator: CalibratorOption = None,
    variant: Variant = None,
    plot: Plot = None,
    overwrite: Overwrite = False,
    json: Json = False,
) -> None:
    """Learn each meter's gain and offset from a sweep.

    A bench file that names the corrections file gets corrected readings with narrower intervals.
    A table gives least-squares lines, and with --calibrator corrections too. --plot draws what
    the lines leave over.
    """
    from dataclasses import replace

    from ...analysis import fitting
    from ...analysis.linearity import lines
    from ...datasets import with_calibrator
    from ...files.writing import write_new
    from ...session import Session, is_session
    from ...tables.reader import dataset
    from ...tables.table import ReadingsTable
    from ...views.data.tables import corrections_record, fit_record
    from ...views.text import corrections
    from ...views.text import linearity as view

    check_plot(plot, overwrite)
    if is_session(file):
        readings.table_options().refuse_for(file)
        sweep = fitting.FitInput.of_session(Session(file))
    else:
        table = ReadingsTable(file, readings.table_options())
        table.allow_bare_values(not calibrator)
        sweep = fitting.FitInput.of_table(file, dataset(table))
    data = with_calibrator(sweep.dataset, calibrator, variant, readings.specs)
    found = lines(data, reference) if data.description or plot else []
    learnt, why = None, "no calibrator is known; name it with --calibrator MODEL"
    if data.description and reference == "others":
        why = "the other meters are no standard"
    elif data.source:
        sweep = replace(sweep, dataset=data)
        learnt = fitting.learn(
            sweep, drift_ppm=drift, days=days, noise_digits=noise, reference=reference
        )
        why = fitting.why_none(learnt, file)
    if why and (not data.description or (learnt is None and (drift is not None or days))):
        raise InputError(why)
    if learnt and not why:
        write_new(out, learnt.as_toml())
    if json:
        bare = None if data.description else learnt
        show_json(corrections_record(bare) if bare else fit_record(learnt, found, data))
    else:
        describe(data.description)
        blocks = [view.answer(found), *view.lines(found)] if data.description else []
        if learnt and not why:
            opening = corrections.answer(learnt, data.specs)
            blocks = [*opening, *blocks, *corrections.by_range(learnt, data.specs)]
        show(blocks, data.simulated)
    warn(data.cautions if data.description else ())
    if plot:
        from ...views.plots.sweep import linearity

        write_plot(plot, lambda: linearity(found), data.simulated)
    if learnt is None or why:
        tell(f"No corrections are written: {why}")
        return
    warn(fitting.cautions(learnt, data, drift, json))
    tell(f"Wrote {out}. To use it, put corrections = '{out}' at the top of the bench file")
