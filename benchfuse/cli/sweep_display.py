"""What a sweep shows before, during and after its run."""

import contextlib
from dataclasses import dataclass, replace

from msgspec import structs

from ..errors import BenchfuseError, InstrumentError, OutputMayBeLiveError
from ..runs.planning.plan import overloads
from ..runs.planning.schedule import schedule
from ..runs.recording import Listener
from ..runs.rig import Rig
from ..runs.sweep import Sweep
from ..session import Session
from ..views.data.findings import dry_run_record
from ..views.text import findings
from . import printing
from .attending import attending
from .options import DisplayOptions
from .progress import progress
from .terminal import show, show_json, tell, warn


@dataclass(frozen=True)
class SweepDisplay:
    sweep: Sweep
    showing: DisplayOptions
    verdicts: bool

    def dry_run(self) -> None:
        bench, points = self.sweep.bench, tuple(self.sweep.left.values())
        warn([*self.sweep.warnings, *overloads(bench, points)])
        plan = structs.replace(self.sweep.plan, points=points)
        steps = list(schedule(bench, plan, self.sweep.guided))
        if self.showing.json:
            show_json(dry_run_record(plan, steps))
        else:
            show(findings.dry_run(bench, plan, steps))

    def finished_already(self) -> None:
        tell(f"Every point of {self.sweep.path} is finished already.")
        self._results()
        self._check_read()

    def carry_out(self, trace: bool, yes: bool) -> None:
        sweep, failure = self.sweep, None
        warn([*sweep.warnings, *overloads(sweep.bench, sweep.left.values())])
        try:
            with attending(trace, yes) as (attendance, relay), contextlib.ExitStack() as afterwards:

                def listen(rig: Rig) -> Listener:
                    return afterwards.enter_context(progress(sweep, rig, relay, trace))

                sweep.run(attendance, listen)
        except BenchfuseError as error:
            if not sweep.recorded:
                raise
            if isinstance(error, OutputMayBeLiveError):
                # No results: nothing may bury the word that the output may be live.
                tell(f"The finished points are in {sweep.path}")
                raise
            failure = error
        tell(f"Standby confirmed. The session is in {sweep.path}")
        if failure is None:
            self._results()
            self._check_read()
            return
        with contextlib.suppress(BenchfuseError, BrokenPipeError):
            SweepDisplay(sweep, replace(self.showing, plot=None), verdicts=False)._results()
        raise failure

    def _check_read(self) -> None:
        points = Session(self.sweep.path).points(corrected=False)
        if not any(each.usable for point in points for each in point.intervals):
            raise InstrumentError("no meter gave a usable reading; `benchfuse check` may say why")

    def _results(self) -> None:
        """From the file, so that what is shown is what a replay will show."""
        file = Session(self.sweep.path)
        printing.session(file, self.sweep.shown, self.showing, judged=self.verdicts)
