"""The bench in Python: `connect` and `sweep`."""

import queue
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from pathlib import Path
from typing import Any, Self, TypeVar, Unpack

from ..errors import DeclinedError, InputError, OutputMayBeLiveError, StoppedError
from ..functions import Setting
from ..results import Outcome, evaluate
from ..results.rows import Outcomes
from ..runs.planning.assignment import Assignment
from ..runs.resume import resumed
from ..runs.rig import FrontEnd
from ..runs.stepper import Stepper
from ..runs.planning.checks import check_plan
from ..runs.sweep import Sweep, SweepOptions, planned
from ..safety.keeper import Keeper
from ..safety.stop import POLL, Stop
from ..session import Session
from ..session import events as ev
from ..views.line_operator import LineOperator
from .arguments import File, PointArgument, ScriptOptions, points_of, sweep_options

T = TypeVar("T")


def _front_end(sweep: Sweep, stop: Stop, options: ScriptOptions) -> FrontEnd:
    operator = options.get("operator")
    typed = [e.name for e in sweep.bench.meters if e.typed and e.name not in sweep.optional]
    if typed and operator is None:
        raise InputError(
            f"somebody must type in {', '.join(typed)}; pass operator=benchfuse.Prompt(), "
            f"or exclude={typed}"
        )
    person = LineOperator(operator)
    for caution in sweep.cautions:
        person.warn(caution)
    return FrontEnd(stop, person, options.get("trace"), options.get("yes", False))


class _ScriptError(Exception):
    """The script's own exception, for the session's last record."""


class OpenBench:
    """An open bench, for use in a `with` block. Any thread may call its methods."""

    def __init__(self, asked: SweepOptions, options: ScriptOptions) -> None:
        self._jobs: queue.SimpleQueue[Callable[[Stepper], None] | None] = queue.SimpleQueue()
        self._entered = self._closed = self._busy = False
        self._sweep: Sweep
        self._places = 0
        self._outcomes: list[Outcome] = []
        self._keeper = Keeper(lambda stop: self._serve(asked, options, stop))
        self._do(lambda _: None)

    def _serve(self, asked: SweepOptions, options: ScriptOptions, stop: Stop) -> None:
        with planned(asked) as self._sweep:
            front_end = _front_end(self._sweep, stop, options)
            with self._sweep.connected(front_end) as stepper:
                while True:
                    stepper.watch()
                    try:
                        job = self._jobs.get(timeout=POLL)
                    except queue.Empty:
                        continue
                    if job is None:
                        return
                    job(stepper)

    def _do(self, step: Callable[[Stepper], T], *, harmless: bool = False) -> T:
        """A failure closes the bench, unless it is a `harmless` step's refusal of its input."""
        if self._closed:
            raise InputError("this bench is closed; open it again with benchfuse.connect")
        done: Future[T] = Future()

        def job(stepper: Stepper) -> None:
            self._busy = True
            try:
                value = step(stepper)
            except InputError as error:
                if not harmless:
                    raise
                self._busy = False
                done.set_exception(error)
            else:
                self._busy = False
                done.set_result(value)

        self._jobs.put(job)
        self._keeper.wait(done)
        if not done.done():
            self._closed = True
            self._keeper.join()
            raise self._keeper.work.exception() or InputError("this bench has been closed")
        return done.result()

    def set(self, point: PointArgument, *, meter: str | None = None) -> None:
        """Switch the output on at a point, and return once it has settled.

        A resistance goes to one meter at a time, which `meter` names if several could read it.
        """
        if not (self._entered or self._closed):
            raise InputError("the output goes on only inside `with benchfuse.connect(...)`")
        if len(points := points_of(point)) != 1:
            raise InputError(f"{point!r} is not one point; `benchfuse.sweep` takes several")

        def approved(stepper: Stepper) -> Setting:
            assignment = Assignment(self._sweep.bench, self._sweep.optional)
            setting = assignment.single(points[0], meter)
            check_plan(self._sweep.bench, [setting], self._sweep.plan.settle)
            try:
                stepper.rig.approve([setting], stepper.watch)
            except DeclinedError as error:
                if error.stop:
                    stepper.standby()
                raise
            for caution in assignment.cautions:
                stepper.rig.prompter.warn(caution)
            return setting

        setting = self._do(approved, harmless=True)
        self._do(lambda stepper: stepper.set(setting))

    def read(self) -> Outcome:
        """Fresh readings of every meter, fused and recorded. Of a divider, its input side."""

        def step(stepper: Stepper) -> Outcome:
            outcomes = list(evaluate(stepper.read(self._places), self._sweep.shown))
            self._places += 1
            self._outcomes += outcomes
            return outcomes[0]

        return self._do(step)

    def standby(self) -> None:
        """Switch the output off, and confirm it. The bench stays open."""
        self._do(Stepper.standby)

    def note(self, text: str) -> None:
        """Keep a remark in the session."""
        words = str(text).encode(errors="replace").decode()
        self._do(lambda stepper: stepper.recording.record(ev.Note(ev.now(), words)))

    @property
    def points(self) -> Outcomes:
        """All that has been read so far, on both sides of a divider."""
        return Outcomes(self._outcomes, self.path)

    @property
    def path(self) -> Path:
        """The session file."""
        return self._sweep.path

    def close(self) -> None:
        """Confirm standby, end the session and hand the instruments back."""
        self._leave(None)

    def _leave(self, error: BaseException | None) -> None:
        if self._closed:
            return
        self._closed = True

        def fail(_: Stepper) -> None:
            raise _ScriptError(f"the script raised {type(error).__name__}")

        if self._busy or not isinstance(error, Exception | None):
            self._keeper.stop.finish()
        self._jobs.put(fail if error else None)
        self._keeper.join()
        failure = self._keeper.work.exception()
        unseen = not isinstance(failure, StoppedError)
        if failure and (isinstance(failure, OutputMayBeLiveError) or (unseen and error is None)):
            raise failure

    def __enter__(self) -> Self:
        self._do(lambda _: None)
        self._entered = True
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: Any) -> None:
        self._leave(error)

    def __repr__(self) -> str:
        state = "closed" if self._closed or self._keeper.work.done() else "open"
        names = ", ".join(each.name for each in self._sweep.bench.stations)
        return f"<Bench, {state}: {names}; session {self.path}>"


def connect(bench: File | None = None, **options: Unpack[ScriptOptions]) -> OpenBench:
    """Open a bench, with its output in standby, and begin a session.

    Every way out of the `with` block ends in a confirmed standby.
    """
    return OpenBench(sweep_options(bench, options, None), options)


def sweep(
    points: PointArgument | Iterable[PointArgument] = (),
    bench: File | None = None,
    *,
    verify: bool = False,
    functions: str | Iterable[str] = (),
    resume: File | None = None,
    **options: Unpack[ScriptOptions],
) -> Outcomes:
    """Do what `benchfuse sweep` does, and return a list of the points with their results."""
    asked = sweep_options(bench, options, points_of(points), verify=verify, functions=functions)
    done: list[Sweep] = []

    def work(stop: Stop) -> None:
        with resumed(Path(resume), asked) if resume else planned(asked) as ready:
            done.append(ready)
            if ready.left:
                ready.run(_front_end(ready, stop, options))

    keeper = Keeper(work)
    keeper.join()
    keeper.work.result()
    path = done[0].path
    return Outcomes(evaluate(Session(path).points(), done[0].shown), path)
