"""Carries out a live run, on the full screen or as lines."""

import contextlib
import io
import math
import select
import sys
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ..bench.config import Bench
from ..bench.wiring import Wiring
from ..errors import StoppedError
from ..files.writing import create
from ..functions import DCV, Setting
from ..points import Point
from ..printable import printable
from ..results import Choices, evaluate
from ..runs.live import Live
from ..runs.live_orders import Orders
from ..runs.planning.dial_settings import dial_settings
from ..runs.recording import Recording
from ..runs.rig import Rig
from ..runs.stepper import Stepper
from ..safety.threads import result, spawn
from ..session import events as ev
from ..views.data.json import dumps
from ..views.text import labels, sweep
from .attending import attending
from .printing import point_record
from .relay import Relay
from .terminal import leave_within, tell
from .terminal import write as write_now

_SCREEN_PATIENCE = 5
_MOST_WARNINGS = 200


@dataclass(frozen=True, kw_only=True)
class LiveOptions:
    path: Path
    choices: Choices
    setting: Setting | None
    idle: Setting | None
    """The function and the meters of a run that sets nothing."""
    settle: float
    duration: float | None
    interval: float | None
    notes: tuple[str, ...]
    digits: int
    on_screen: bool
    json: bool
    trace: bool
    yes: bool

    @property
    def fusing(self) -> Choices:
        """Methods and exclusions reach the results as events, and may change during the run."""
        return replace(self.choices, methods=(), exclude=frozenset(), include=frozenset())


def _reader_watch() -> Callable[[], None]:
    """Notices that stdout's reader has gone, even when the next line is an hour away."""
    if sys.platform == "win32":
        return lambda: None
    poller = select.poll()
    poller.register(sys.stdout, select.POLLERR)

    def look() -> None:
        if any(events & select.POLLERR for _, events in poller.poll(0)):
            raise BrokenPipeError

    return look


def _as_lines(live: Live, recording: Recording, wishes: LiveOptions) -> None:
    rig, told = live.rig, set[str]()
    if typed := [each.name for each in rig.bench.meters if each.typed]:
        rig.desk.tell(f"warning: without the full screen, {', '.join(typed)} cannot be typed in")

    def write(line: str) -> None:
        """A reader that has stalled must not keep the run from ending."""
        with contextlib.suppress(StoppedError):
            result(spawn(partial(write_now, f"{line}\n")), math.inf, rig.stop)

    def hear(_: ev.Event, points: tuple[Point, ...]) -> None:
        for outcome in evaluate(points, wishes.fusing):
            if wishes.json:
                write(dumps(point_record(outcome, wishes.fusing, rig.simulated, False)))
                continue
            line = printable(sweep.line(outcome, wishes.digits))
            write(f"{line}{'  SIMULATED' * rig.simulated}")
            for warning in (*outcome.warnings, *labels.corrections(outcome.corrected)):
                if warning not in told and len(told) < _MOST_WARNINGS:
                    told.add(warning)
                    rig.desk.tell(f"warning: {warning}")

    recording.listener = hear
    live.run(wishes.duration, _reader_watch())
    if not live.points:
        rig.desk.tell("warning: it ended before the first point; give it a longer --duration")


def _on_screen(
    live: Live, recording: Recording, wishes: LiveOptions, scope: contextlib.ExitStack
) -> None:
    """The run's thread takes over the guarded scope, so it ends well whatever the screen does."""
    from ..views.live.bench import BenchScreen
    from ..views.live.escape import certain_escape
    from ..views.live.layout import Extras
    from ..views.live.state import State

    rig, state = live.rig, State(recording.timeline.start, wishes.fusing)
    for name in wishes.choices.exclude:
        state.apply(ev.Exclude(ev.now(), name, True))
    if rig.function:
        state.apply(rig.function)
    extras = Extras(wishes.path.name, digits=wishes.digits)
    dials = {} if wishes.setting is None else dial_settings(rig.bench, wishes.setting)
    screen = BenchScreen(live, Orders(live, dials), state, extras)
    recording.listener = screen.hear
    guarded = scope.pop_all()

    def run() -> None:
        with guarded:
            live.run(wishes.duration)

    def ended(job: Future[None]) -> None:
        if rig.stop.signal:
            leave_within(_SCREEN_PATIENCE, getattr(job.exception(), "exit_status", 1))

    job = spawn(run)
    job.add_done_callback(ended)
    try:
        with certain_escape():
            screen.run(mouse=False)
    finally:
        rig.stop.finish()
        job.result()
    if screen.return_code:
        raise SystemExit(screen.return_code)


def _prepare(live: Live, recording: Recording, wishes: LiveOptions) -> None:
    """Leads and dials. On DC volts, simulated meters turn their own."""
    rig, setting = live.rig, wishes.setting
    if wishes.idle and wishes.idle.function != DCV:
        rig.guided = True
        rig.switch(Wiring.of(rig.bench, wishes.idle), wishes.idle)
    elif setting:
        stepper = Stepper(rig, recording, ev.Plan((), 1, wishes.settle))
        if setting.function != DCV:
            live.wiring = stepper.prepare(setting)
        else:
            wiring = Wiring.of(rig.bench, setting)
            if rig.desk.interactive and not _self_turning(rig):
                stepper.dials.prepare(wiring, setting)
            stepper.prove_volts(wiring, setting)
        live.dials = stepper.dials.confirmed


def _self_turning(rig: Rig) -> bool:
    return bool(rig.bench.file.hands) and any(each.watched for each in rig.bench.meters)


def watch(bench: Bench, wishes: LiveOptions) -> None:
    rig = None
    try:
        with (
            attending(wishes.trace, wishes.yes) as (attendance, _),
            contextlib.ExitStack() as files,
        ):
            if wishes.trace and wishes.on_screen:
                name = wishes.path.with_name(f"{wishes.path.name}.trace")
                file = files.enter_context(io.TextIOWrapper(create(name), "utf-8"))
                attendance = replace(attendance, trace=files.enter_context(Relay(file)).trace)
                attendance.person.tell(f"The trace goes to {name}")
            rig = Rig(bench, attendance)
            with contextlib.ExitStack() as scope:
                scope.enter_context(rig.running())
                rig.connect_meters([each.name for each in bench.meters])
                if wishes.setting is not None:
                    rig.approve([wishes.setting])
                functions = [each.function for each in (wishes.setting, wishes.idle) if each]
                recording = rig.begin(wishes.path, wishes.choices, None, wishes.notes, functions)
                live = Live(rig, recording, wishes.settle, wishes.interval)
                _prepare(live, recording, wishes)
                if wishes.setting is not None:
                    live.set(wishes.setting)
                if wishes.on_screen:
                    _on_screen(live, recording, wishes, scope)
                else:
                    _as_lines(live, recording, wishes)
    except BrokenPipeError:
        pass
    finally:
        if rig and rig.recording:
            safe = "Standby confirmed. " * bool(rig.output and rig.output.safe)
            tell(f"{safe}The session is in {wishes.path}")
