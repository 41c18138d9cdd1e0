"""`sweep`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...units import FUNCTIONS
from ..options import DisplayOptions, FusionOptions, Notes, RunOptions, SessionOut, Settle, Yes
from ..saving import check_plot
from ..terminal import tell


def sweep(
    running: RunOptions,
    fusion: FusionOptions,
    showing: DisplayOptions,
    points: Annotated[
        list[str] | None,
        Argument(metavar="POINTS...", help="Such as 1 5 100mV -10:10:2.5 10V@1kHz 100mA 1kohm."),
    ] = None,
    out: SessionOut = None,
    repeats: Annotated[
        int | None, Option(min=1, max=100, metavar="N", help="Readings a meter at each point.")
    ] = None,
    settle: Settle = None,
    verify: Annotated[bool, Option("--verify", help="Plan points on every range.")] = False,
    function: Annotated[
        list[str] | None,
        Option(metavar="NAME", help=f"With --verify, repeatable: {', '.join(FUNCTIONS)} or all."),
    ] = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Check and show the plan; open no instrument.")
    ] = False,
    resume: Annotated[
        Path | None, Option(metavar="SESSION", help="Finish a sweep that was cut short.")
    ] = None,
    note: Notes = None,
    yes: Yes = False,
) -> None:
    """Step the calibrator, read every meter, fuse and record.

    The whole plan is checked before the output goes on, and every way out ends in standby.
    """
    from ...runs.planning.plan import parse_points
    from ...runs.resume import resumed
    from ...runs.sweep import SweepOptions, planned
    from ..sweep_display import carry_out, show_plan, show_results

    check_plot(showing.plot, showing.overwrite)
    options = SweepOptions(
        location=running.where(),
        stated=fusion.stated(),
        points=parse_points(points or ()),
        verify=verify,
        functions=function or (),
        out=out,
        repeats=repeats,
        settle=settle,
        notes=note or (),
    )
    with resumed(resume, options) if resume else planned(options) as work:
        if not work.left:
            tell(f"Every point of {work.path} is finished already.")
        elif dry_run:
            show_plan(work, showing.json)
            return
        else:
            carry_out(work, showing, running.trace, yes)
        show_results(work, showing, judged=verify)
