"""Draws a live run, on the full screen or as lines."""

import contextlib
import io
import math
import select
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import partial

from ..cautions import Caution
from ..errors import StoppedError
from ..files.writing import create
from ..points import Point
from ..printable import printable
from ..results import Outcome, evaluate
from ..runs.live import Live
from ..runs.recording import Listener
from ..runs.watch import LiveRun
from ..safety.threads import result, spawn
from ..session import events as ev
from ..views.data.json import dumps
from ..views.text import labels, sweep
from ..views.text.glossary import definitions
from .front_end import terminal_front_end
from .printing import point_record
from .relay import Relay
from .terminal import leave_within, tell
from .terminal import write as write_now

_SCREEN_PATIENCE = 5
_MOST_WARNINGS = 200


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


def _warnings(outcome: Outcome) -> Iterator[str]:
    # The line shows the value to quote, so no other method's result can mislead.
    yield from (each.text for each in labels.worth_telling(outcome))
    yield from labels.corrections(outcome.corrected)


@dataclass(frozen=True, kw_only=True)
class LiveDisplay:
    run: LiveRun
    digits: int
    json: bool
    on_screen: bool

    def carry_out(self, trace: bool, yes: bool) -> None:
        run = self.run
        try:
            with terminal_front_end(trace, yes) as (front_end, _), contextlib.ExitStack() as files:
                if trace and self.on_screen:
                    name = run.path.with_name(f"{run.path.name}.trace")
                    file = files.enter_context(io.TextIOWrapper(create(name), "utf-8"))
                    front_end = replace(front_end, trace=files.enter_context(Relay(file)).trace)
                    front_end.person.tell(f"The trace goes to {name}")
                if self.on_screen:
                    with contextlib.ExitStack() as scope:
                        self._screen(scope.enter_context(run.connected(front_end)), scope)
                elif not run.run(front_end, self._lines, _reader_watch()):
                    front_end.person.warn(Caution("no-point"))
        except BrokenPipeError:
            pass
        finally:
            if (rig := run.rig) and rig.recording:
                safe = "Standby confirmed. " if rig.output and rig.output.safe else ""
                tell(f"{safe}The session is in {run.path}")

    def _lines(self, live: Live) -> Listener:
        rig, choices, told = live.rig, self.run.shown, set[str]()
        if typed := tuple(each.name for each in rig.bench.meters if each.typed):
            rig.prompter.warn(Caution("needs-full-screen", meters=typed))
        if not self.json:
            rig.prompter.tell(definitions(["IF&PA"]))

        def write(line: str) -> None:
            """A reader that has stalled must not keep the run from ending."""
            with contextlib.suppress(StoppedError):
                result(spawn(partial(write_now, f"{line}\n")), math.inf, rig.stop)

        def hear(_: ev.Event, points: tuple[Point, ...]) -> None:
            for outcome in evaluate(points, choices):
                if self.json:
                    write(dumps(point_record(outcome, rig.simulated)))
                    continue
                line = printable(sweep.line(outcome, self.digits))
                write(f"{line}  SIMULATED" if rig.simulated else line)
                for warning in _warnings(outcome):
                    if warning not in told and len(told) < _MOST_WARNINGS:
                        told.add(warning)
                        rig.prompter.tell(f"warning: {warning}")

        return hear

    def _screen(self, live: Live, scope: contextlib.ExitStack) -> None:
        """The run's thread takes over the guarded scope, to end well whatever the screen does."""
        from ..views.live.bench import BenchScreen
        from ..views.live.escape import certain_escape
        from ..views.live.layout import Extras
        from ..views.live.state import State

        run, rig, state = self.run, live.rig, State(live.timeline.start, self.run.shown)
        for name in run.options.choices.exclude:
            state.apply(ev.Exclude(ev.now(), name, True))
        if rig.guided:
            state.apply(rig.function)
        extras = Extras(run.path.name, digits=self.digits)
        screen = BenchScreen(live, run.orders(live), state, extras)
        live.recording.listener = screen.hear
        guarded = scope.pop_all()

        def work() -> None:
            with guarded:
                live.run(run.options.duration)

        def ended(job: Future[None]) -> None:
            if rig.stop.signal:
                leave_within(_SCREEN_PATIENCE, getattr(job.exception(), "exit_status", 1))

        job = spawn(work)
        job.add_done_callback(ended)
        try:
            with certain_escape():
                screen.run(mouse=False)
        finally:
            rig.stop.finish()
            job.result()
        if screen.return_code:
            raise SystemExit(screen.return_code)
