"""`verify`, `fit`, `ratio` and `solve`."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import InputError, InstrumentError
from .files import check_plot, write_plot
from .options import Digits, Json, Layout, Overwrite, Plot, Raw, Readings, Rule, Variant, pairs
from .terminal import show, show_json, tell, warn

Exclude = Annotated[list[str] | None, Option(metavar="NAME", help="A meter to leave out.")]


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
    from ..analysis import verification
    from ..spec import Catalogue
    from ..views import verdicts
    from .sources import load

    data, session = load(file, readings, corrected=False)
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
        show_json(verdicts.record(found) | {"simulated": data.simulated, "warnings": warnings})
    else:
        show(
            [*verdicts.by_point(found, data.unit, digits, details), *verdicts.by_meter(found)],
            data.simulated,
        )
    warn(warnings)
    return 1 if found.failed else 0 if found.complete else InstrumentError.exit_status


def fit(
    session: Annotated[Path, Argument(metavar="SESSION", help="A sweep, best made with --verify.")],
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
    reference: Annotated[
        str,
        Option(
            metavar="NAME", help="calibrator, to trust it where a reference meter contradicts it."
        ),
    ] = "auto",
    json: Json = False,
) -> None:
    """Learn each meter's gain and offset from a sweep.

    A bench file that names the corrections file gets corrected readings with narrower intervals.
    """
    from ..analysis import fitting
    from ..documents import write_new
    from ..views import linear
    from .options import Fusion
    from .sources import open_session

    file, _ = open_session(session, Fusion())
    learnt = fitting.fit(
        session, drift_ppm=drift, days=days, noise_digits=noise, reference=reference
    )
    write_new(out, learnt.as_toml())
    if json:
        show_json(learnt)
    else:
        show(linear.fits(learnt, {e.name: e.spec for e in file.start.meters}), learnt.simulated)
    warn(
        f"{e.name} is out of spec: {e.out_of_spec}" for e in learnt.meters if e.out_of_spec and json
    )
    if drift is None:
        warn(["no drift is allowed for; state it with --drift before you rely on these"])
    if learnt.unconfirmed:
        warn(["the calibrator's spec is unconfirmed, and so are the corrections"])
    tell(f"Wrote {out}. To use it, put corrections = '{out}' at the top of the bench file")


def ratio(
    readings: Readings,
    file: Annotated[
        Path | None,
        Argument(
            metavar="SESSION|TABLE", help="Readings on both sides, if not --input and --output."
        ),
    ] = None,
    input: Annotated[str | None, Option(metavar="VOLTS", help="The reading of the input.")] = None,
    output: Annotated[
        str | None, Option(metavar="VOLTS", help="The reading of the output.")
    ] = None,
    input_range: Annotated[str | None, Option(metavar="VOLTS", help="The input's range.")] = None,
    output_range: Annotated[str | None, Option(metavar="VOLTS", help="The output's range.")] = None,
    correlation: Annotated[
        float | None,
        Option(metavar="R", help="Of the two systematic errors. By default estimated, or else 0."),
    ] = None,
    alpha: Annotated[float, Option(metavar="A", help="The intervals hold at 1 - A.")] = 0.05,
    noise: Annotated[float, Option(metavar="DIGITS", help="Three deviations of the noise.")] = 2.0,
    exclude: Exclude = None,
    raw: Raw = False,
    digits: Digits = 2,
    plot: Plot = None,
    overwrite: Overwrite = False,
    json: Json = False,
) -> None:
    """Find a divider's ratio, with systematic error kept apart."""
    from ..analysis import divider
    from ..views import ratio as view
    from .sources import last_points, load, two_readings, without

    check_plot(plot, overwrite)
    if file and not (input or output):
        data, session = load(file, readings, not raw)
        data = last_points(data) if session and session.start.mode == "live" else data
    elif input and output and not file:
        data = two_readings(readings, input=(input, input_range), output=(output, output_range))
    else:
        raise InputError("give either a session or a table, or --input, --output and --model")
    found, skipped = divider.ratios(
        without(data, exclude), correlation=correlation, alpha=alpha, noise_digits=noise
    )
    warnings = [*skipped, *(each for one in found for each in one.warnings), *data.warnings]
    if json:
        unique = list(dict.fromkeys(warnings))
        show_json(view.record(found) | {"simulated": data.simulated, "warnings": unique})
    else:
        show(view.ratios(found, digits), data.simulated)
    warn(warnings)
    if plot:
        from ..views.report import curves

        write_plot(plot, lambda: curves.possibility(view.largest(found)), data.simulated)


def _prior(name: str, text: str) -> tuple[float, float]:
    try:
        low, high = text.split(":")
        return float(low or -math.inf), float(high or math.inf)
    except ValueError:
        raise InputError(f"--prior takes {name}=LOW:HIGH, not {text!r}") from None


def solve(
    table: Annotated[Path, Argument(metavar="TABLE", help="A row for each observation.")],
    layout: Layout,
    confidence: Annotated[
        list[float] | None,
        Option(metavar="P", help="A level for rows with sigma, by default 0.95; repeatable."),
    ] = None,
    prior: Annotated[
        list[str] | None,
        Option(metavar="NAME=LOW:HIGH", help="What is known beforehand; an end may be empty."),
    ] = None,
    combination: Annotated[
        list[str] | None, Option(metavar="SUM", help="Also bound a sum, such as 'offset + 6*gain'.")
    ] = None,
    digits: Digits = 2,
    json: Json = False,
) -> int:
    """Bound the unknowns of a linear model.

    The table has the columns y and limit, optionally sigma and name, and a column of coefficients
    for each unknown. Columns such as limit@0.9 give nested bounds. The exit status is 1 if no
    values fit every row.
    """
    from ..analysis import linear
    from ..tables import read_linear
    from ..views import linear as view

    rows = read_linear(table, layout.table_options())
    priors = {n: _prior(n, text) for n, text in pairs(prior, "--prior", "NAME=LOW:HIGH").items()}
    sums = {text: linear.parse_combination(text, rows.unknowns) for text in combination or ()}
    levels = [
        (
            level,
            linear.solve(
                rows.a,
                rows.y,
                limit,
                rows.sigma,
                confidence=level if rows.sigma and level else linear.CONFIDENCE,
                names=rows.unknowns,
                priors=priors,
                combinations=sums,
            ),
        )
        for level, limit in rows.levels(confidence or (), linear.CONFIDENCE)
    ]
    if json:
        show_json(view.solutions_record(rows, levels) | {"warnings": rows.warnings})
    else:
        show(view.solutions(rows, levels, digits))
    warn(rows.warnings)
    if priors and not levels[-1][1].consistent:
        warn(["the rows were held to --prior, which may itself be what is at fault"])
    return 0 if levels[-1][1].consistent else 1
