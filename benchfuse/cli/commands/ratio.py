"""`ratio`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError
from ..options import Digits, ExcludeOption, Json, Overwrite, Plot, Raw, ReadingOptions
from ..saving import check_plot, write_plot
from ..terminal import describe, show, show_json, warn


def ratio(
    readings: ReadingOptions,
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
    exclude: ExcludeOption = None,
    raw: Raw = False,
    digits: Digits = 2,
    plot: Plot = None,
    overwrite: Overwrite = False,
    json: Json = False,
) -> None:
    """Find a divider's ratio, with systematic error kept apart."""
    from ...analysis import divider
    from ...datasets import divider_points
    from ...views.data.ratio import ratios_record
    from ...views.data.records import caution_keys
    from ...views.data.tables import described
    from ...views.text import ratio as view
    from ..inputs import two_readings, without

    check_plot(plot, overwrite)
    if file and not (input or output):
        data = divider_points(file, readings.table_options(), not raw)
    elif input and output and not file:
        data = two_readings(readings, input=(input, input_range), output=(output, output_range))
    else:
        raise InputError("give either a session or a table, or --input, --output and --model")
    found, skipped = divider.find_ratios(without(data, exclude), correlation, alpha, noise)
    cautions = [*skipped, *(each for one in found for each in one.cautions), *data.cautions]
    if json:
        about = {"simulated": data.simulated} | caution_keys(cautions) | described(data.description)
        show_json(ratios_record(found) | about)
    else:
        describe(data.description)
        opening = [view.answer(found, digits)] if len(found) > 1 else []
        show([*opening, *view.ratios(found, digits)], data.simulated)
    warn(cautions)
    if plot:
        from ...views.plots.ratio import possibility

        write_plot(plot, lambda: possibility(divider.largest(found)), data.simulated)
