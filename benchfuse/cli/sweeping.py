"""Carries out a sweep, new or resumed, and says how it ended."""

import contextlib
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path

from msgspec import structs

from ..analysis.verification import verify
from ..bench.config import Bench, BenchFile, read_bench, recorded_bench
from ..documents import parse_toml, read_text
from ..errors import BenchfuseError, InputError, OutputMayBeLiveError
from ..results import Choices
from ..runs.plan import overloads
from ..runs.rig import Recording, Rig
from ..runs.sweep import Sweep
from ..safety.limits import check_setting
from ..session import Session, Timeline
from ..session import events as ev
from ..views.data.findings import dry_run_record
from ..views.text import findings, verdicts
from . import printing
from .benches import USUAL_FILE, attending, simulate
from .inputs import open_session
from .options import Fusion, Running, Showing
from .progress import progress
from .terminal import show, show_json, tell, warn, write


@dataclass(frozen=True)
class Run:
    trace: bool
    yes: bool
    dry: bool
    notes: tuple[str, ...]
    verify: bool
    showing: Showing


def _dry_run(bench: Bench, plan: ev.Plan, run: Run) -> None:
    if run.showing.json:
        show_json(dry_run_record(bench, plan))
    else:
        show(findings.dry_run(bench, plan))


def _carry_out(
    bench: Bench,
    plan: ev.Plan,
    run: Run,
    choices: Choices,
    optional: Collection[str],
    record: Callable[[Rig], Recording],
    earlier: Session | None = None,
) -> None:
    finished = set(earlier.finished if earlier else ())
    rig, failure = None, None
    try:
        with attending() as (stop, operator), contextlib.ExitStack() as after_standby:
            trace = operator.relay.trace if run.trace else None
            rig = Rig(bench, stop, operator, trace, earlier.instruments if earlier else ())
            with rig.running():
                assert rig.output
                rig.output.prepare()
                rig.connect_meters(optional)
                rig.approve([p for n, p in enumerate(plan.points) if n not in finished], run.yes)
                recording = record(rig)
                typed = [each.name for each in bench.meters if each.typed]
                mark = "SIMULATED " * rig.simulated
                shown = progress(operator, len(finished), len(plan.points), typed, run.trace, mark)
                recording.listener = after_standby.enter_context(shown)
                Sweep(rig, recording, plan).run(finished)
    except BenchfuseError as error:
        if not (rig and rig.recording):
            raise
        if isinstance(error, OutputMayBeLiveError):
            # No results: nothing may bury the word that the output may be live.
            tell(f"The finished points are in {rig.recording.writer.path}")
            raise
        failure = error
    assert rig.recording
    path = rig.recording.writer.path
    tell(f"Standby confirmed. The session is in {path}")
    if failure is None:
        _show(path, choices, run)
        return
    with contextlib.suppress(BenchfuseError, BrokenPipeError):
        _show(path, choices, replace(run, verify=False, showing=replace(run.showing, plot=None)))
    raise failure


def _show(path: Path, choices: Choices, run: Run) -> None:
    """From the file, so that what is shown is what a replay will show."""
    session = Session(path)
    printing.session(session, choices, run.showing)
    if run.verify and not run.showing.json:
        found = verify(session.dataset(corrected=False), faults=choices.faults)
        write("\n")
        show([*verdicts.by_meter(found), f"`benchfuse verify {path}` shows every point."])
        warn(found.warnings)


def begin(bench: Bench, plan: ev.Plan, path: Path, choices: Choices, run: Run) -> None:
    warn(overloads(bench, plan.points))
    if run.dry:
        _dry_run(bench, plan, run)
        return
    _carry_out(
        bench,
        plan,
        run,
        choices,
        choices.exclude,
        lambda rig: rig.begin(path, choices, plan, run.notes),
    )


def _within_todays_limit(bench: Bench) -> Bench:
    """A `max_volts` that has since been lowered for the same calibrator still holds."""
    with contextlib.suppress(InputError):
        today = read_bench(USUAL_FILE)
        if today.source and bench.source and today.source.place == bench.source.place:
            limit = min(today.file.max_volts, bench.file.max_volts)
            return replace(bench, file=structs.replace(bench.file, max_volts=limit))
    return bench


def resume(path: Path, running: Running, fusion: Fusion, run: Run) -> None:
    session, choices = open_session(path, fusion)
    start, plan, timeline = session.start, session.start.plan, Timeline(session.start)
    if plan is None:
        raise InputError(f"{path} is a live session, which has no plan to finish")
    if session.wide:
        raise InputError(f"{path} has been saved as UTF-16; save it as UTF-8 to go on with it")
    if running.simulated and not start.simulated:
        raise InputError(f"{path} was recorded on hardware, and cannot go on with a simulator")
    for _ in session.walk(timeline):
        pass
    if not session.unfinished:
        tell(f"Every point of {path} is finished already.")
        _show(path, choices, run)
        return
    with contextlib.ExitStack() as stack:
        file, origin = None, str(running.bench or path)
        if running.bench:
            file = parse_toml(read_text(running.bench), origin, BenchFile)
        elif start.simulation:
            file = stack.enter_context(simulate(start.simulation, origin, running.specs)).file
        bench = recorded_bench(start, origin, file)
        if not running.bench:
            bench = _within_todays_limit(bench)
        for point in session.unfinished:
            check_setting(bench, point)
        if run.dry:
            _dry_run(bench, structs.replace(plan, points=tuple(session.unfinished)), run)
            return
        optional = choices.exclude | {each.name for each in timeline.intervals if each.excluded}
        # Exclusions made now are recorded, and hold from here on only.
        shown = replace(choices, exclude=frozenset(), include=frozenset())
        _carry_out(
            bench,
            plan,
            run,
            shown,
            optional,
            lambda rig: rig.resume(session, choices, run.notes),
            session,
        )
