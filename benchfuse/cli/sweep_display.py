"""What a sweep shows before, during and after its run."""

import contextlib
from dataclasses import replace

from msgspec import structs

from ..errors import BenchfuseError, InstrumentError, OutputMayBeLiveError
from ..runs.planning.plan import overloads
from ..runs.planning.schedule import schedule
from ..runs.sweep import Sweep
from ..session import Session
from ..views.data.findings import dry_run_record
from ..views.text import findings
from . import printing
from .front_end import terminal_front_end
from .options import DisplayOptions
from .progress import progress
from .terminal import show, show_json, tell, warn


def show_plan(sweep: Sweep, json: bool) -> None:
    """A dry run."""
    points = tuple(sweep.left.values())
    warn([*sweep.cautions, *overloads(sweep.bench, points)])
    plan = structs.replace(sweep.plan, points=points)
    steps = list(schedule(sweep.bench, plan, sweep.guided))
    if json:
        show_json(dry_run_record(plan, steps))
    else:
        show(findings.dry_run(sweep.bench, plan, steps))


def carry_out(sweep: Sweep, showing: DisplayOptions, trace: bool, yes: bool) -> None:
    """If it fails, the finished points are shown before the failure is raised."""
    failure = None
    warn([*sweep.cautions, *overloads(sweep.bench, sweep.left.values())])
    try:
        with terminal_front_end(trace, yes) as (front_end, relay), contextlib.ExitStack() as bar:
            sweep.run(front_end, lambda rig: bar.enter_context(progress(sweep, rig, relay, trace)))
    except BenchfuseError as error:
        if not sweep.recorded:
            raise
        if isinstance(error, OutputMayBeLiveError):
            # No results: nothing may bury the word that the output may be live.
            tell(f"The finished points are in {sweep.path}")
            raise
        failure = error
    tell(f"Standby confirmed. The session is in {sweep.path}")
    if failure:
        with contextlib.suppress(BenchfuseError, BrokenPipeError):
            printing.session(Session(sweep.path), sweep.shown, replace(showing, plot=None))
        raise failure


def show_results(sweep: Sweep, showing: DisplayOptions, judged: bool) -> None:
    """From the file, so that what is shown is what a replay will show."""
    printing.session(Session(sweep.path), sweep.shown, showing, judged=judged)
    points = Session(sweep.path).points(corrected=False)
    if not any(each.usable for point in points for each in point.intervals):
        raise InstrumentError("no meter gave a usable reading; `benchfuse check` may say why")
