"""Events to points. The live screen, a sweep and a replay all go through this one reducer."""

import math
from collections import deque
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal, InvalidOperation

from msgspec.structs import replace

from ..errors import InputError
from ..functions import DC_VOLTS, DCV, Setting
from ..fusion import method_names
from ..points import Interval, Node, Point, combine
from ..readings import Status
from ..spec import LIMIT, Spec
from ..spec.catalogue import shipped
from ..spec.corrections import wires_of
from ..spec.source import Applied
from ..units import FUNCTIONS
from . import events as ev

_CACHE = 20_000
_GUESSING_DRIVERS = ("scpi", "fluke8508")
"""Those of release 0.1.0. It is a fact of that release's sessions, so no driver is ever added."""


def _fit_calibrator(start: ev.Start) -> Spec | None:
    """The spec of the calibrator behind corrections that only name it."""
    if start.corrections is None or start.corrections.shared:
        return None
    identity, _, variant = start.corrections.calibrator.rpartition(" (")
    known = [start.source.spec] if start.source else []
    known += (spec for variants in shipped().values() for spec in variants)
    return next(
        (
            spec
            for spec in known
            if spec.kind == "source"
            and variant == f"{spec.variant} spec)"
            and any(map(spec.answers_to, identity.split(",")[:2]))
        ),
        None,
    )


def _range_was_guessed(instrument: ev.Instrument, start: ev.Start) -> bool:
    """Whether this is a meter for which the first release took the next range up near a top."""
    entries = start.bench.get("meters", ()) if start.version == "0.1.0" else ()
    return any(
        (entry.get("name") or entry.get("model", "")).strip() == instrument.name
        and "address" in entry
        and "range" not in entry
        and entry.get("driver", instrument.spec.driver) in _GUESSING_DRIVERS
        for entry in entries
    )


class _MeterState:
    """Turns one meter's records into intervals."""

    def __init__(self, instrument: ev.Instrument, start: ev.Start, corrected: bool) -> None:
        self.instrument = instrument
        spec = instrument.spec
        self.corrections = start.corrections if corrected else None
        self.fit = self.corrections.meter(instrument.name, spec.model) if self.corrections else None
        self._calibrator = _fit_calibrator(start) if self.corrections else None
        self._guessed = _range_was_guessed(instrument, start)
        self.blank = Interval(
            instrument.name,
            status=Status.MISSING,
            k=spec.coverage,
            role="reference" if instrument.role == "reference" else "meter",
            model=spec.model,
        )
        self._known: dict[tuple[object, ...], Interval] = {}
        self.measure(spec)

    def measure(self, spec: Spec | None, leads: Decimal | None = None) -> None:
        """Take readings by the spec of another function. None disconnects it."""
        self.connected, self.spec = spec is not None, spec or self.instrument.spec
        self._disproved = bool(self.fit and self.fit.disproves(self.spec))
        self._wires = wires_of(leads) if FUNCTIONS[self.spec.function].leads_add else None
        self._ranges = {f"{each.range:f}": each for each in self.spec.ranges}
        self.blank = replace(
            self.blank,
            k=self.spec.coverage,
            status=Status.MISSING if spec else Status.SKIPPED,
            detail="" if spec else "it is not connected for this function",
        )
        self._known.clear()

    def exclude(self, excluded: bool) -> None:
        self.blank = replace(self.blank, excluded=excluded)
        self._known.clear()

    def interval(self, read: ev.Read) -> Interval:
        if not self.connected:
            return self.blank
        if read.status is not Status.OK:
            return replace(self.blank, status=read.status, detail=read.detail)
        day = read.time.date() if self.fit else None
        key = read.value, read.range, read.detail, read.assumed, day
        interval = self._known.get(key)
        if interval is None:
            if len(self._known) > _CACHE:
                self._known.clear()
            interval = self._known[key] = self._usable(read)
        return interval

    def _usable(self, read: ev.Read) -> Interval:
        spec = self.spec
        try:
            value = Decimal(read.value or "")
            used = self._ranges.get(read.range or "")
            if used is None or abs(value) > used.full_scale:
                used = spec.pick(value, Decimal(read.range) if read.range else None)
        except InvalidOperation:
            raise InputError(f"{read.value!r} on range {read.range!r} is not a reading") from None
        if FUNCTIONS[spec.function].alternating:
            try:
                spec.specified(value, used.range)
            except InputError as error:
                return replace(self.blank, status=Status.NO_SPEC, detail=str(error))
        assumed = read.assumed or (self._guessed and used is not spec.pick(value))
        interval = self.blank.measured(value, spec, used)
        interval = replace(interval, detail=read.detail, assumed=assumed)
        if not (self.corrections and self.fit):
            return interval
        how = spec.measurand, self._wires
        better = self.corrections.apply(self.fit, value, used.range, read.time.date(), *how)
        if isinstance(better, str) and self._disproved:
            detail = f"it is out of spec, so its data sheet cannot serve: {better}"
            return replace(self.blank, status=Status.NO_SPEC, uncorrected=value, detail=detail)
        if not isinstance(better, str) and float(better[1]) >= interval.w and not self._disproved:
            better = "its correction is no narrower here"
        if isinstance(better, str):
            detail = "; ".join(filter(None, (read.detail, f"data sheet used: {better}")))
            return replace(interval, detail=detail)
        fit = self.fit.range(*how, used.range)
        return replace(
            interval,
            value=better[0],
            half_width=better[1],
            k=LIMIT,
            uncorrected=value,
            unconfirmed=self.corrections.unconfirmed,
            shared=self.corrections.shared_at(better[0], fit) or self._shared(*better),
        )

    def _shared(self, value: Decimal, half_width: Decimal) -> float:
        """Of an unknown calibrator, all of the interval may be the shared part."""
        # Corrections that only name it are from a release that had DC volts alone.
        calibrator = self._calibrator if self.spec.function == DCV else None
        if calibrator is None or abs(value) > calibrator.full_scale:
            return float(half_width) / LIMIT
        return float(calibrator.mpe(value)) / calibrator.coverage


class Timeline:
    """The state of the bench after the events applied so far."""

    def __init__(self, start: ev.Start, *, corrected: bool = True) -> None:
        self.start = start
        self.methods = method_names(start.methods)
        self.output: ev.OutputState | None = "standby" if start.source else None
        self.nominal: Decimal | None = None
        """The set-point, once the output has settled on it."""
        self.measurand = DC_VOLTS
        self.leads: Decimal | None = None
        self._applied: Applied | None = None
        self.peak = Decimal(0)
        """The largest magnitude that may be on the terminals."""
        self._meters = [_MeterState(each, start, corrected) for each in start.meters]
        self._place = {each.name: place for place, each in enumerate(start.meters)}
        self._nodes = [each.node or "input" for each in start.meters]
        self._divided = "output" in self._nodes
        self._plain = not self._divided
        """Whether all meters are on DC volts, and on one node."""
        self._repeating = start.mode == "sweep"
        self._intervals = [meter.blank for meter in self._meters]
        self._repeated: set[int] = set()
        self._spent = False
        """Whether the readings in force belong to a sweep's finished point, and so to no other."""
        self._doubts: deque[datetime] = deque()
        self._doubting = False
        self.reads: list[list[tuple[ev.Read, Interval]]] = [[] for _ in self._meters]
        """Per meter, the records behind its interval."""

    @property
    def intervals(self) -> list[Interval]:
        """Each meter's interval now. Repeats are combined only when it is asked for."""
        while self._repeated:
            place = self._repeated.pop()
            self._intervals[place] = combine([each for _, each in self.reads[place]])
        return self._intervals

    @property
    def setting(self) -> Setting | None:
        return None if self.nominal is None else Setting(self.nominal, *self.measurand)

    @property
    def hazardous(self) -> bool:
        """Whether what may be on the terminals is."""
        return Setting(self.peak, *self.measurand).hazardous

    @property
    def specs(self) -> dict[str, Spec]:
        """Of the meters that are connected, for what they now measure."""
        return {each.instrument.name: each.spec for each in self._meters if each.connected}

    def expect_faults(self, doubts: Iterable[datetime]) -> None:
        """Take the `since` of each fault to come, which is recorded after the points it spoils."""
        self._doubts = deque(doubts)

    def apply(self, event: ev.Event) -> tuple[Point, ...]:
        """Take one event; return the point that it finishes, one for each node of the circuit."""
        if type(event) is ev.Read:
            self._read(event)
        elif type(event) is ev.Finished:
            self._spent = self._repeating
            if self._doubts:
                self._doubt(event.time)
            return self.points(event.time)
        elif isinstance(event, ev.OutputChanged):
            self._output(event)
            if self._doubts:
                self._doubt(event.time)
        elif isinstance(event, ev.FunctionChanged):
            self._function(event)
        elif isinstance(event, ev.Stale):
            self._expire(self._find(event.meter), event.reason)
        elif isinstance(event, ev.Exclude):
            place = self._find(event.meter)
            self._meters[place].exclude(event.excluded)
            self._intervals[place] = replace(self.intervals[place], excluded=event.excluded)
        elif isinstance(event, ev.Methods):
            self.methods = method_names(event.methods)
        elif isinstance(event, ev.Fault) and self._doubts:
            self._doubts.popleft()
            self._doubting = False
        return ()

    def points(self, time: datetime) -> tuple[Point, ...]:
        """What the readings in force amount to."""
        if self._plain:
            intervals = tuple(self.intervals)
            return (Point(intervals, self.nominal, time, self.methods, applied=self._applied),)
        placed = list(zip(self.intervals, self._nodes, self._meters, strict=True))
        nodes: tuple[Node | None, ...] = ("input", "output") if self._divided else (None,)
        return tuple(
            Point(
                tuple(each for each, at, meter in placed if meter.connected and node in (at, None)),
                None if node == "output" else self.nominal,
                time,
                self.methods,
                node=node,
                applied=None if node == "output" else self._applied,
                function=self.measurand.function,
                frequency=self.measurand.frequency,
                leads=self.leads,
            )
            for node in nodes
        )

    def _find(self, name: str) -> int:
        try:
            return self._place[name]
        except KeyError:
            raise InputError(f"there is no meter {name!r} in the first record") from None

    def _read(self, read: ev.Read) -> None:
        place = self._find(read.meter)
        interval = self._meters[place].interval(read)
        if self._spent:
            self._drop_readings()
        if self._repeating:
            self.reads[place].append((read, interval))
            self._repeated.add(place)
        else:
            self.reads[place] = [(read, interval)]
        self._intervals[place] = interval

    def _output(self, event: ev.OutputChanged) -> None:
        if event.nominal and not (event.nominal.is_finite() and event.nominal.adjusted() < 30):
            raise InputError(f"{event.nominal:.3e} is not a set-point")
        size = abs(event.nominal or Decimal(0))
        self.peak = size if event.state in ("on", "standby") else max(size, self.peak)
        self.output, self.nominal = event.state, event.nominal if event.state == "on" else None
        self._applied = None
        if (setting := self.setting) and (source := self.start.source):
            meters = self.specs.values()
            self._applied = Applied.of(source.spec, setting, meters, self._divided, self.leads)
        self._drop_readings()

    def _doubt(self, time: datetime) -> None:
        """Once begun, a doubt lasts until its fault's record, even if the clock is set back."""
        self._doubting = self._doubting or time >= self._doubts[0]
        if self._doubting and self.output in ("on", "unknown"):
            self.output, self.nominal, self._applied = "unknown", None, None
            for node in set(self._nodes):
                self._expire_contradicted(node)

    def _expire_contradicted(self, node: str) -> None:
        """A reading from before the output fell must not judge one from after it."""
        now = self.intervals
        places = [p for p, at in enumerate(self._nodes) if at == node and now[p].usable]
        low, high = -math.inf, math.inf
        for place in sorted(places, key=lambda p: (self.reads[p][-1][0].time, p), reverse=True):
            each = now[place]
            if each.x - each.w > high or each.x + each.w < low:
                self._expire(place, "the output may have changed")
            else:
                low, high = max(low, each.x - each.w), min(high, each.x + each.w)

    def _function(self, event: ev.FunctionChanged) -> None:
        connected = {self._find(name) for name in event.meters} or range(len(self._meters))
        self.measurand, self.leads = event.measurand, event.leads
        self.nominal = self._applied = None
        self._plain = self.measurand == DC_VOLTS and not (event.meters or self._divided)
        self._drop_readings()
        for place, meter in enumerate(self._meters):
            spec, two_wire = meter.instrument.spec, bool(event.leads)
            own = spec.at(self.measurand, two_wire=two_wire) if place in connected else None
            meter.measure(own, event.leads)
            self._intervals[place], self.reads[place] = meter.blank, []

    def _drop_readings(self) -> None:
        self._spent = False
        self._repeated.clear()
        for place, meter in enumerate(self._meters):
            if self._repeating:
                self._intervals[place], self.reads[place] = meter.blank, []
            elif self._intervals[place].usable:
                self._expire(place, "the output has changed")

    def _expire(self, place: int, reason: str) -> None:
        blank = self._meters[place].blank
        self._intervals[place] = replace(blank, status=Status.STALE, detail=reason)
