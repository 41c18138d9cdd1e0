"""Goes on with a sweep that was cut short."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from msgspec import structs

from ..bench.config import Bench, parse_file, read_bench, recorded_bench
from ..bench.opening import USUAL_FILE, BenchLocation, simulate
from ..camera.address import HIDDEN
from ..datasets import open_session
from ..errors import InputError
from ..files.text import read_text
from ..functions import Setting
from ..session import Session, Timeline
from .planning.checks import check_plan
from .sweep import Sweep, SweepOptions


def _within_todays_limit(bench: Bench) -> Bench:
    """A limit that has since been lowered for the same calibrator still holds."""
    with contextlib.suppress(InputError):
        today = read_bench(USUAL_FILE)
        if today.source and bench.source and today.source.place == bench.source.place:
            limits = {
                key: min(getattr(today.file, key), getattr(bench.file, key))
                for key in ("max_volts", "max_amps", "max_wait", "prewired")
            }
            return replace(bench, file=structs.replace(bench.file, **limits))
    return bench


@contextlib.contextmanager
def _bench(session: Session, location: BenchLocation) -> Iterator[Bench]:
    start, origin = session.start, str(location.file or session.path)
    if not session.unfinished:
        yield recorded_bench(start, origin)
    elif location.file:
        file = parse_file(read_text(location.file), origin, location.file.parent)
        yield recorded_bench(start, origin, file)
    elif start.simulation:
        with simulate(start.simulation, origin, location.specs) as served:
            yield recorded_bench(start, origin, served.file)
    else:
        bench = recorded_bench(start, origin)
        if any(HIDDEN in (each.camera or "") for each in bench.meters):
            raise InputError(
                "a session does not keep a camera's password; name the bench file with --bench"
            )
        yield _within_todays_limit(bench)


@contextlib.contextmanager
def resumed(path: Path, options: SweepOptions) -> Iterator[Sweep]:
    """The rest of a session's sweep, which may be nothing."""
    changes = (options.points, options.out, options.repeats, options.verify)
    if any(changes) or options.settle is not None or options.location.corrections:
        raise InputError("--resume goes on with the session's own plan, file and corrections")
    session = open_session(path)
    start, timeline = session.start, Timeline(session.start)
    choices = options.stated.choices(start)
    choices.check(each.name for each in start.meters)
    if start.plan is None:
        raise InputError(f"{path} is a live session, which has no plan to finish")
    if session.wide:
        raise InputError(f"{path} has been saved as UTF-16; save it as UTF-8 to go on with it")
    if options.location.sim and not start.simulated:
        raise InputError(f"{path} was recorded on hardware, and cannot go on with a simulator")
    for _ in session.walk(timeline):
        pass
    with _bench(session, options.location) as bench:
        check_plan(bench, map(Setting.of, session.unfinished), start.plan.settle)
        optional = choices.exclude | {each.name for each in timeline.intervals if each.excluded}
        yield Sweep(
            bench=bench,
            plan=start.plan,
            path=path,
            choices=choices,
            notes=options.notes,
            earlier=session,
            optional=optional,
        )
