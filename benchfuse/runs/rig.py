"""A connected bench with its open session: what a sweep and a live run both stand on."""

import contextlib
import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from concurrent.futures import wait
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Literal

import msgspec

from ..bench.channel import Channel
from ..bench.config import Bench
from ..bench.hands import instruct
from ..bench.protocols import Identity, Trace
from ..bench.wiring import Wiring
from ..cautions import Caution
from ..errors import (
    BenchfuseError,
    DeclinedError,
    InputError,
    InstrumentError,
    LinkLostError,
    StoppedError,
    WrongInstrumentError,
)
from ..functions import Setting
from ..points import DEFAULT_METHODS
from ..results import Choices
from ..safety.interlock import Interlock
from ..safety.limits import check_setting
from ..safety.output import Output
from ..safety.stop import Stop
from ..safety.threads import result, spawn
from ..session import Session, Timeline, Writer
from ..session import events as ev
from ..units import FUNCTIONS
from ..version import __version__
from .planning.assignment import moving
from .planning.plan import must_show
from .prompter import DriversOperator, Prompter
from .recording import Recording
from .requests import AskConsent, Person

_SWITCHING = 120.0


@dataclass(frozen=True)
class FrontEnd:
    """Who is at the bench, and how they end a run."""

    stop: Stop
    person: Person
    trace: Trace | None = None
    yes: bool = False
    """Consent to hazardous voltages, given beforehand."""


def check_run(bench: Bench, choices: Choices) -> None:
    """Refuse a run that could fuse nothing."""
    if not bench.meters:
        raise InputError("the bench file has no [[meters]], so there is nothing to read")
    choices.check(each.name for each in bench.meters)


class Rig:
    """Making one checks every driver and its options, but opens nothing."""

    def __init__(
        self, bench: Bench, front_end: FrontEnd, earlier: Sequence[ev.Instrument] = ()
    ) -> None:
        stop, trace = front_end.stop, front_end.trace
        self.bench, self.stop, self.prompter = bench, stop, Prompter(front_end.person, stop)
        self.guided = False
        """Whether the run goes beyond DC volts, so that no wiring can be taken for granted."""
        self.tried = self._hazard_ahead = False
        """Whether a trial value has been read, and whether a point to come needs consent."""
        self.function = ev.FunctionChanged(ev.now())
        """What is measured, and by whom."""
        known = {e.name: Identity(e.identity, serial=e.serial) for e in earlier if e.identity}
        scale, operator = bench.file.time_scale, DriversOperator(self.prompter)
        self.channels = [Channel(each, scale, trace, operator) for each in bench.meters]
        for channel in self.channels:
            channel.identity = known.get(channel.name)
        self._announced = set(known)
        self.output: Output | None = None
        if bench.source:
            before, interlock = known.get(bench.source.name), Interlock(self.channels, bench.fixed)
            self.output = Output(
                bench, bench.source, stop, trace, before=before, interlock=interlock
            )
            self.output.consent.in_advance, self.prompter.output = front_end.yes, self.output
        self._applied = Decimal(0)
        self.recording: Recording | None = None
        self.fault: ev.Fault | None = None
        """What the calibrator did wrong. It is recorded once the output is off."""

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        """The guarded scope. Standby comes first on the way out, then the session's last record."""
        failure: BaseException | None = None
        try:
            with self.output or contextlib.nullcontext():
                yield
        except BaseException as error:
            failure = error
            raise
        finally:
            if self.recording:
                self._end(self.recording, failure)
            self.close_meters()

    def close_meters(self) -> None:
        """Hand the front panels back."""
        for channel in self.channels:
            channel.cancel()
        wait([spawn(each.close) for each in self.channels], 2)

    def _end(self, recording: Recording, failure: BaseException | None) -> None:
        how: Literal["done", "stopped", "fault", "error"] = "error" if failure else "done"
        if isinstance(failure, StoppedError | DeclinedError | BrokenPipeError):
            how = "stopped"
        elif isinstance(failure, InstrumentError):
            how = "fault"
        safe = self.output.safe if self.output else None
        events: list[ev.Event] = [self.fault] if self.fault else []
        if self.output:
            events.append(ev.OutputChanged(ev.now(), "standby" if safe else "unknown"))
        # A disk that fails now must not hide the failure that is already on its way out.
        hidden = (BenchfuseError,) if failure else ()
        with contextlib.closing(recording.writer), contextlib.suppress(*hidden):
            for event in (*events, ev.End(ev.now(), how, safe, str(failure or ""))):
                recording.writer.write(event)

    def connect_meters(self, optional: Collection[str] = ()) -> None:
        """Reach all meters at once. A silent one may join later, as may an absent optional one."""
        if self.output:
            self.output.prepare()
        attempts = [(each, spawn(each.connect)) for each in self.channels]
        for channel, attempt in attempts:
            station = channel.station
            try:
                result(attempt, channel.patience, self.stop)
            except WrongInstrumentError as error:
                raise WrongInstrumentError(f"{station}: {error}") from None
            except InstrumentError as error:
                if isinstance(error, LinkLostError) and station.name not in optional:
                    raise LinkLostError(
                        f"{station}: {error}. To go on without it, add --exclude {station.name}"
                    ) from None
                self.prompter.warn(
                    Caution("meter-not-reached", meter=str(station), fault=str(error))
                )
        self._check_corrections()

    def _check_corrections(self) -> None:
        corrections = self.bench.corrections
        if corrections is None:
            return
        if corrections.simulated and not self.simulated:
            raise InputError(
                "the corrections were learnt on a simulator, and are refused on hardware; "
                "remove `corrections` from the bench file"
            )
        for channel in self.channels:
            station, found = channel.station, channel.identity
            fit = corrections.meter(station.name, station.spec.model)
            if fit is None and station.role == "meter":
                self.prompter.warn(Caution("no-corrections", meter=station.name))
            elif fit and fit.serial:
                if found and found.serial != fit.serial:
                    raise InputError(
                        f"{station.name} has the serial number {found.serial}, "
                        f"but its corrections were learnt on {fit.serial}"
                    )
                channel.identity = found or Identity(serial=fit.serial)

    @property
    def simulated(self) -> bool:
        identities = [each.identity for each in (self.output, *self.channels) if each]
        return self.bench.file.simulated or any(each and each.simulated for each in identities)

    @property
    def wired(self) -> list[Channel]:
        """The meters that are connected now."""
        return [each for each in self.channels if each.wired]

    @property
    def trial_due(self) -> bool:
        """Whether a run of DC volts alone must try a small value before its next point."""
        blind = not all(each.tells_function for each in self.wired)
        return self._hazard_ahead and blind and not (self.guided or self.tried)

    def expect(self, points: Sequence[Setting]) -> None:
        """Take note of the points that are to come."""
        self._hazard_ahead = bool(self.output and any(map(self.output.consent.needed, points)))

    def excused(self, asking: bool) -> set[str]:
        """The meters that may give no reading of a trial value. In a guided run, none may."""
        if self.guided or self.recording is None:
            return set()
        excluded = {each.name for each in self.recording.timeline.intervals if each.excluded}
        spared = (e for e in self.channels if e.tells_function or (e.station.typed and not asking))
        return excluded | {each.name for each in spared}

    def check_attended(self, points: Sequence[Setting]) -> None:
        """Refuse to have leads moved by nobody."""
        if not self.prompter.interactive and (point := moving(self.bench, points)):
            cure = "if no lead needs moving, put `prewired = true` in the bench file"
            if self.bench.file.prewired:
                quantity = FUNCTIONS[point.function].measured_in.quantity
                cure = f"{quantity} goes to one meter at a time, even on a prewired bench"
            raise InputError(
                f"{point} needs somebody to move leads, and nobody is at a terminal; --yes does "
                f"not answer for them. Note that {cure}"
            )

    def approve(self, points: Sequence[Setting], meanwhile: Callable[[], object] = bool) -> None:
        """Check every point against the calibrator's own limits, and get consent to a hazard."""
        for point in points:
            if self.output:
                self.output.check(point)
            else:
                check_setting(self.bench, point)
        self.check_attended(points)
        for function in dict.fromkeys(each.function for each in points):
            own = (each for each in points if each.function == function)
            peak = max(own, key=lambda each: abs(each.value))
            if self.output and self.output.consent.missing(peak):
                self.prompter.ask(AskConsent(peak), meanwhile)
                self.output.consent.give(peak)
        self.expect(points)

    def switch(self, wiring: Wiring, point: Setting) -> None:
        """With the output off, set the connected meters to a function, and record that."""
        hookups, leads = {each.meter.name: each for each in wiring.hookups}, wiring.lead_ohms
        jobs = []
        for channel in self.channels:
            channel.wired = channel.name in hookups
            if each := hookups.get(channel.name):
                # The range can choose the jack, so it is selected before any current flows.
                wanted = each.lowest.range if each.jack else None
                step = partial(channel.switch, each.spec, wiring.terminals.wires, wanted)
                jobs.append((channel, spawn(step)))
        for channel, job in jobs:
            result(job, min(channel.patience, _SWITCHING), self.stop)
        self.function = ev.FunctionChanged(ev.now(), *wiring.measurand, point.meters, leads)
        if self.recording:
            self.recording.record(self.function)

    def instruct_hands(self, orders: Sequence[Mapping[str, object]]) -> None:
        """Have a simulator do what a person would be asked to."""
        if hands := self.bench.file.hands:
            result(spawn(partial(instruct, hands, orders)), math.inf, self.stop)

    def changing(self, point: Decimal | None) -> None:
        """Tell the meters that the output is about to go to a point, or to standby."""
        before, self._applied = self._applied, point or Decimal(0)
        if before == self._applied == 0:
            return  # A camera whose delay is not yet known would wait out the longest for this.
        for channel in self.channels:
            channel.changing(must_show(channel, before, self._applied))

    def begin(
        self,
        path: Path,
        choices: Choices,
        plan: ev.Plan | None,
        *,
        notes: Sequence[str] = (),
        functions: Collection[str] = FUNCTIONS,
    ) -> Recording:
        """Create the session file. A run with no plan is a live one.

        Of each spec it keeps the figures of the `functions` that the run may come to.
        """
        links = [each for each in (self.output, *self.channels) if each]
        instruments = []
        for station, link in zip(self.bench.stations, links, strict=True):
            found = link.identity or Identity()
            if found.text:
                self._announced.add(station.name)
            others = tuple(each for each in station.spec.others if each.function in functions)
            instruments.append(
                ev.Instrument(
                    name=station.name,
                    role=station.role,
                    node=station.node,
                    identity=found.text,
                    serial=found.serial,
                    spec=msgspec.structs.replace(station.spec, others=others),
                )
            )
        start = ev.Start(
            ev.now(),
            version=__version__,
            mode="sweep" if plan else "live",
            simulated=self.simulated,
            bench=msgspec.to_builtins(self.bench.file.without_passwords()),
            instruments=tuple(instruments),
            plan=plan,
            methods=choices.methods or DEFAULT_METHODS,
            grid=choices.grid,
            faults=choices.faults,
            corrections=self.bench.corrections,
            simulation=self.bench.simulation,
        )
        self.recording = Recording(Writer.create(path, start), Timeline(start))
        self.recording.preface(choices, notes)
        return self.recording

    def resume(self, session: Session, choices: Choices, notes: Sequence[str]) -> Recording:
        """Go on writing a session that was cut short."""
        if self.simulated != session.start.simulated:
            raise WrongInstrumentError("simulated and real readings cannot share a session")
        timeline = Timeline(session.start)
        for _ in session.walk(timeline):
            pass
        self.recording = Recording(Writer.reopen(session.path, session.torn), timeline)
        torn = session.torn.decode(errors="backslashreplace")
        self.recording.record(ev.Resume(ev.now(), __version__, torn))
        self.recording.preface(choices, notes)
        return self.recording

    def announce(self, channel: Channel) -> None:
        """Record the identity of a meter that has only now been reached."""
        name, found = channel.name, channel.identity
        if self.recording and found and found.text and name not in self._announced:
            self._announced.add(name)
            self.recording.record(ev.Identified(ev.now(), name, found.text, found.serial))
