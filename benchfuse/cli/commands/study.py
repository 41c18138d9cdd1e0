"""`study`."""

from typing import Annotated

from typer import Option

from ...errors import InputError
from ..options import BenchOptions, FaultsOption, Json, MethodsOption, Overwrite, Plot, parse_grid
from ..saving import check_plot, write_plot
from ..terminal import show, show_json, warn


def study(
    which: BenchOptions,
    scenario: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="normal, uniform, outliers, understated or unrelated. "
            "On a bench, uniform or outliers.",
        ),
    ] = None,
    trials: Annotated[int, Option(metavar="N", help="How many comparisons to draw.")] = 10_000,
    inputs: Annotated[int, Option(metavar="N", help="Participants in each, with no bench.")] = 15,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same figures.")] = 1,
    span: Annotated[str, Option(metavar="LOW:HIGH", help="The volts to draw on a bench.")] = "1:50",
    method: MethodsOption = None,
    faults: FaultsOption = None,
    grid: Annotated[
        list[str] | None,
        Option(metavar="N|sigma", help="A grid size to try; repeatable.", rich_help_panel="Fusion"),
    ] = None,
    plot: Plot = None,
    overwrite: Overwrite = False,
    json: Json = False,
) -> None:
    """Compare methods by Monte Carlo, where the truth is known.

    With --bench or --sim the inputs are that bench's meters, with their own specs. No instrument
    is opened.
    """
    from ...analysis import montecarlo
    from ...quantities import parse_setting
    from ...views.data.studies import study_record
    from ...views.text import studies

    check_plot(plot, overwrite)
    ends = [float(parse_setting(each)) for each in span.split(":")]
    if len(ends) != 2:
        raise InputError(f"--span takes LOW:HIGH, not {span!r}")
    specs = []
    if which.simulated or which.bench:
        from ...bench.opening import open_bench

        with open_bench(which.where()) as bench:
            specs = [e.spec for e in bench.meters if e.role == "meter" and e.node != "output"]
        if not specs:
            raise InputError("the bench has no meter that has a vote")
    found = montecarlo.study(
        scenario or ("uniform" if specs else "normal"),
        method or montecarlo.USUAL_METHODS,
        trials=trials,
        inputs=inputs,
        seed=seed,
        grids=[parse_grid(each) for each in grid] if grid else montecarlo.USUAL_GRIDS,
        faults=faults or 0,
        specs=specs,
        span=(min(ends), max(ends)),
    )
    if json:
        show_json(study_record(found))
    else:
        show(studies.study(found))
    warn(found.cautions)
    if plot:
        from ...views.plots.study import deviations

        write_plot(plot, lambda: deviations(found), simulated=True)
