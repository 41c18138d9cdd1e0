"""Goes on with a sweep that was cut short."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from msgspec import structs

from ..bench.config import Bench, parse_file, read_bench, recorded_bench
from ..bench.opening import USUAL_FILE, Where, simulate
from ..camera.address import HIDDEN
from ..datasets import open_session
from ..errors import InputError
from ..files.text import read_text
from ..functions import Setting
from ..session import Session, Timeline
from .sweep import Sweep, SweepOptions, check_plan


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
def _bench(session: Session, where: Where) -> Iterator[Bench]:
    start, origin = session.start, str(where.file or session.path)
    if not session.unfinished:
        yield recorded_bench(start, origin)
    elif where.file:
        file = parse_file(read_text(where.file), origin, where.file.parent)
        yield recorded_bench(start, origin, file)
    elif start.simulation:
        with simulate(start.simulation, origin, where.specs) as served:
            yield recorded_bench(start, origin, served.file)
    else:
        bench = recorded_bench(start, origin)
        if any(HIDDEN in (each.camera or "") for each in bench.meters):
            raise InputError(
                "a session does not keep a camera's password; name the bench file with --bench"
            )
        yield _within_todays_limit(bench)


@contextlib.contextmanager
def resumed(path: Path, request: SweepOptions) -> Iterator[Sweep]:
    """The rest of a session's sweep, which may be nothing."""
    stated = (request.points, request.out, request.repeats, request.verify)
    if any(stated) or request.settle is not None or request.where.corrections:
        raise InputError("--resume goes on with the session's own plan, file and corrections")
    session = open_session(path)
    start, timeline = session.start, Timeline(session.start)
    choices = request.asked.choices(start)
    choices.check(each.name for each in start.meters)
    if start.plan is None:
        raise InputError(f"{path} is a live session, which has no plan to finish")
    if session.wide:
        raise InputError(f"{path} has been saved as UTF-16; save it as UTF-8 to go on with it")
    if request.where.sim and not start.simulated:
        raise InputError(f"{path} was recorded on hardware, and cannot go on with a simulator")
    for _ in session.walk(timeline):
        pass
    with _bench(session, request.where) as bench:
        check_plan(bench, map(Setting.of, session.unfinished), start.plan.settle)
        optional = choices.exclude | {each.name for each in timeline.intervals if each.excluded}
        yield Sweep(
            bench=bench,
            plan=start.plan,
            path=path,
            choices=choices,
            notes=request.notes,
            earlier=session,
            optional=optional,
        )
