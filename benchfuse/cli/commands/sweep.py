"""`sweep`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError
from ..options import Fusion, Notes, Running, SessionOut, Settle, Showing, Yes
from ..saving import check_plot

DEMO_POINTS = ("1", "5", "10", "25", "50")


def sweep(
    running: Running,
    fusion: Fusion,
    showing: Showing,
    points: Annotated[
        list[str] | None,
        Argument(metavar="POINTS...", help="Volts, such as 1 5 10, 100mV, or -10:10:2.5."),
    ] = None,
    out: SessionOut = None,
    repeats: Annotated[
        int | None, Option(min=1, max=100, metavar="N", help="Readings a meter at each point.")
    ] = None,
    settle: Settle = None,
    verify: Annotated[
        bool, Option("--verify", help="Plan points of both signs on every range.")
    ] = False,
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
    from ...runs.plan import parse_points, verification_points
    from ...runs.sweep import SETTLE
    from ...safety.limits import check_setting
    from ...session.events import Plan
    from .. import sweeping
    from ..benches import check_run, open_bench, session_path

    check_plot(showing.plot, showing.overwrite)
    planned = parse_points(points or ())
    run = sweeping.Run(running.trace, yes, dry_run, tuple(note or ()), verify, showing)
    if resume:
        if points or out or repeats or settle is not None or verify or running.corrections:
            raise InputError("--resume goes on with the session's own plan, file and corrections")
        sweeping.resume(resume, running, fusion, run)
        return
    if planned and verify:
        raise InputError("--verify plans its own points; give one or the other")
    choices, path = fusion.choices(), session_path(out, "sweep")
    with open_bench(running) as bench:
        check_run(bench, choices)
        if verify:
            planned = verification_points(bench)
        elif running.simulated and not planned:
            planned = tuple(p for p in parse_points(DEMO_POINTS) if p <= bench.file.max_volts)
        if not planned:
            raise InputError("name the points, as in `benchfuse sweep 1 5 10`, or use --verify")
        for point in planned:
            check_setting(bench, point)
        wait = SETTLE * bench.file.time_scale if settle is None else settle
        sweeping.begin(bench, Plan(planned, repeats or 1, wait), path, choices, run)
