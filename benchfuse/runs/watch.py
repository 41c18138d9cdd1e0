"""A live run from start to end: it is checked against the bench, prepared, and carried out."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

from msgspec import structs

from ..bench.config import Bench
from ..bench.opening import BenchLocation, open_bench
from ..bench.wiring import Wiring, needs_guidance
from ..cautions import Caution
from ..functions import Measurand, Setting
from ..results import Choices
from ..session.events import Plan
from ..session.writer import session_path
from .live import Live
from .live_orders import Orders
from .planning.assignment import Assignment
from .planning.checks import check_plan
from .recording import Listener
from .rig import FrontEnd, Rig, check_run
from .stepper import SETTLE, Stepper


@dataclass(frozen=True, kw_only=True)
class LiveOptions:
    """What a user has asked for."""

    location: BenchLocation
    choices: Choices
    point: Setting | None = None
    """To switch on at."""
    measurand: Measurand | None = None
    """What to measure, where no point is set."""
    out: Path | None = None
    settle: float | None = None
    duration: float | None = None
    interval: float | None = None
    """Seconds between points. Without it, each reading makes one."""
    stale_after: float | None = None
    notes: Sequence[str] = ()


@dataclass(kw_only=True)
class LiveRun:
    """Checked against an open bench file. No instrument is touched until `connected`."""

    bench: Bench
    options: LiveOptions
    path: Path
    point: Setting | None
    idle: Setting | None
    """The function and the meters of a run that sets nothing."""
    cautions: Sequence[Caution]
    rig: Rig | None = None

    @property
    def shown(self) -> Choices:
        """For its results. Methods and exclusions reach them as events, and may change."""
        return replace(self.options.choices, methods=(), exclude=frozenset(), include=frozenset())

    @contextlib.contextmanager
    def connected(self, front_end: FrontEnd) -> Iterator[Live]:
        """The guarded scope, with the session open. `Live.run` then switches its point on."""
        options, rig = self.options, Rig(self.bench, front_end)
        settle = SETTLE * self.bench.file.time_scale if options.settle is None else options.settle
        self.rig = rig
        with rig.running():
            rig.connect_meters([each.name for each in self.bench.meters])
            if self.point:
                rig.approve([self.point])
            functions = [each.function for each in (self.point, self.idle) if each]
            recording = rig.begin(
                self.path, options.choices, None, notes=options.notes, functions=functions
            )
            live = Live(rig, recording, settle, options.interval)
            if self.idle and needs_guidance(self.idle.function):
                rig.guided = True
                rig.switch(Wiring.of(self.bench, self.idle), self.idle)
            elif self.point:
                _prepare(live, Stepper(rig, recording, Plan((), 1, settle)), self.point)
                live.set(self.point)
            yield live

    def orders(self, live: Live) -> Orders:
        """For a front end that lets a person change the output, or type a display."""
        return Orders(live, Wiring.of(self.bench, self.point).dials() if self.point else {})

    def run(
        self,
        front_end: FrontEnd,
        listen: Callable[[Live], Listener] | None = None,
        each_tick: Callable[[], object] = bool,
    ) -> int:
        """Until its duration is up or the front end stops it. Returns the number of points."""
        with self.connected(front_end) as live:
            live.recording.listener = listen(live) if listen else None
            live.run(self.options.duration, each_tick)
        return live.points


def _prepare(live: Live, stepper: Stepper, point: Setting) -> None:
    """Leads and dials. On DC volts, simulated meters before a camera turn their own."""
    rig, bench = live.rig, live.rig.bench
    if needs_guidance(point.function):
        live.wiring = stepper.prepare(point)
    else:
        wiring = Wiring.of(bench, point)
        self_turning = bench.file.hands and any(each.watched for each in bench.meters)
        if rig.prompter.interactive and not self_turning:
            stepper.dials.prepare(wiring, point)
        stepper.rewiring.prove_volts(wiring, point)
    live.dials = stepper.dials.confirmed


@contextlib.contextmanager
def planned_live(options: LiveOptions) -> Iterator[LiveRun]:
    path, point, idle = session_path(options.out, "live"), None, None
    with open_bench(options.location) as bench:
        check_run(bench, options.choices)
        if options.stale_after:
            file = structs.replace(bench.file, stale_after=options.stale_after)
            bench = replace(bench, file=file)
        assignment = Assignment(bench, options.choices.exclude)
        if options.point:
            point = assignment.single(options.point)
            check_plan(bench, [point])
        elif options.measurand:
            idle = assignment.single(Setting(Decimal(0), *options.measurand))
        cautions = assignment.cautions
        yield LiveRun(
            bench=bench, options=options, path=path, point=point, idle=idle, cautions=cautions
        )
