"""A sweep: its plan is checked against the bench, and then carried out."""

import contextlib
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..bench.config import Bench
from ..bench.opening import BenchLocation, open_bench
from ..bench.wiring import needs_guidance
from ..cautions import Caution, Cautioned
from ..errors import InputError
from ..functions import Setting
from ..results import Choices
from ..session import Session
from ..session.events import Plan
from ..session.writer import session_path
from ..units import FUNCTIONS
from .choosing import StatedChoices
from .planning.assignment import Assignment, ordered
from .planning.checks import check_plan
from .planning.plan import parse_points
from .planning.verification_points import verification_points
from .recording import Listener
from .rig import FrontEnd, Rig, check_run
from .stepper import SETTLE, Stepper

DEMO_POINTS = ("1", "5", "10", "25", "50")
MAX_REPEATS = 100
MAX_SETTLE = 86_400


@dataclass(frozen=True, kw_only=True)
class SweepOptions:
    """What a user has asked for."""

    location: BenchLocation
    stated: StatedChoices = field(default_factory=StatedChoices)
    points: Sequence[Setting] | None = ()
    """None for a script, which names its points one by one."""
    verify: bool = False
    functions: Sequence[str] = ()
    out: Path | None = None
    repeats: int | None = None
    settle: float | None = None
    notes: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.functions and not self.verify:
            raise InputError(
                "--function chooses what --verify plans; a point names its own, as in 1kohm"
            )
        if self.repeats is not None and self.repeats not in range(1, MAX_REPEATS + 1):
            raise InputError(f"the repeats must be a whole number from 1 to {MAX_REPEATS}")
        if self.settle is not None and not 0 <= self.settle <= MAX_SETTLE:
            raise InputError(f"the time to settle must be from 0 to {MAX_SETTLE} s")


@dataclass(kw_only=True)
class Sweep(Cautioned):
    """A checked plan on an open bench file. No instrument is touched until `connected`."""

    bench: Bench
    plan: Plan
    path: Path
    choices: Choices
    notes: Sequence[str] = ()
    earlier: Session | None = None
    """The session that it goes on with."""
    optional: Collection[str] = ()
    """The meters that may be absent."""
    rig: Rig | None = None
    cautions: Sequence[Caution] = ()

    @property
    def guided(self) -> bool:
        """Whether any of its points is of another function than DC volts."""
        return any(needs_guidance(each.function) for each in self.plan.settings)

    @property
    def left(self) -> dict[int, Setting]:
        """The points still to do, by their places in the plan."""
        done = self.earlier.finished if self.earlier else ()
        return {n: point for n, point in enumerate(self.plan.settings) if n not in done}

    @property
    def recorded(self) -> bool:
        """Whether it got as far as writing to its session."""
        return bool(self.rig and self.rig.recording)

    @property
    def shown(self) -> Choices:
        """For its results. Exclusions are recorded, and hold only from when they were made."""
        if not self.recorded:
            return self.choices
        return replace(self.choices, exclude=frozenset(), include=frozenset())

    @contextlib.contextmanager
    def connected(self, front_end: FrontEnd) -> Iterator[Stepper]:
        """The guarded scope, with consent given to the plan and the session open."""
        earlier = self.earlier
        rig = self.rig = Rig(self.bench, front_end, earlier.instruments if earlier else ())
        rig.guided = self.guided
        # Nobody knows how a sweep that was cut short has left the leads.
        rig.check_attended(self.plan.settings)
        with rig.running():
            rig.connect_meters(self.optional)
            if self.left:
                rig.approve(list(self.left.values()))
            if earlier:
                recording = rig.resume(earlier, self.choices, self.notes)
            else:
                functions = {each.function for each in self.plan.settings} or FUNCTIONS
                recording = rig.begin(
                    self.path, self.choices, self.plan, notes=self.notes, functions=functions
                )
            yield Stepper(rig, recording, self.plan)

    def run(self, front_end: FrontEnd, listen: Callable[[Rig], Listener] | None = None) -> None:
        with self.connected(front_end) as stepper:
            stepper.recording.listener = listen(stepper.rig) if listen else None
            for place, point in self.left.items():
                stepper.set(point)
                stepper.read(place)


def _points(options: SweepOptions, bench: Bench, assignment: Assignment) -> tuple[Setting, ...]:
    if options.points is None:
        return ()
    points = list(options.points)
    if options.location.sim and not (points or options.verify):
        points = [p for p in parse_points(DEMO_POINTS) if p.value <= bench.file.max_volts]
    points = [each for point in points for each in assignment.of(point)]
    if options.verify:
        points = verification_points(bench, assignment, options.functions)
    if not points:
        raise InputError("name the points, as in `benchfuse sweep 1 5 10`, or use --verify")
    check_plan(bench, points, options.settle or 0)
    return ordered(bench, points)


@contextlib.contextmanager
def planned(options: SweepOptions) -> Iterator[Sweep]:
    """A new sweep."""
    if options.points and options.verify:
        raise InputError("--verify plans its own points; give one or the other")
    choices, path = options.stated.choices(), session_path(options.out, "sweep")
    with open_bench(options.location) as bench:
        check_run(bench, choices)
        settle = SETTLE * bench.file.time_scale if options.settle is None else options.settle
        assignment = Assignment(bench, choices.exclude)
        points = tuple(each.stored for each in _points(options, bench, assignment))
        yield Sweep(
            bench=bench,
            plan=Plan(points, int(options.repeats or 1), float(settle)),
            path=path,
            choices=choices,
            notes=options.notes,
            optional=choices.exclude,
            cautions=assignment.cautions,
        )
