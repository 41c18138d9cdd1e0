"""Learns each meter's gain and offset, range by range, from one calibrator sweep."""

import datetime as dt
import math
from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import product
from pathlib import Path
from typing import Self

from msgspec import structs

from ..cautions import Caution
from ..datasets import open_session, with_calibrator
from ..errors import InputError, unknown
from ..files.text import sha256
from ..functions import DC_VOLTS, DCV, Measurand, Setting
from ..points import Dataset, Interval, Point
from ..session import Session, Timeline, is_session
from ..session import events as ev
from ..spec import Range
from ..spec.corrections import Corrections, MeterFit, RangeFit, Wires, wires_of
from ..tables import TableOptions, read_table
from ..units import FUNCTIONS
from . import standards
from .linear import solve
from .standards import CALIBRATOR_FIRST, Standard
from .verification import verify

LEAST_POINTS = 3
"""A line goes through any two, so it takes three to show that it fits."""
USUAL_DAYS = 90
_KNOTS = 13

_Observation = tuple[Decimal, Decimal, Decimal]
"""A reading, the value applied, and how far the true value can be from that."""
_Key = tuple[str, Measurand, Wires, Decimal | None]
"""A meter, what it measured and how, and its range."""
_WIRINGS: tuple[Wires, ...] = (None, 4, 2)


def _fit_range(used: Range, rows: list[_Observation], noise_digits: Decimal) -> RangeFit:
    readings = sorted({reading for reading, _, _ in rows})
    if min(len({nominal for _, nominal, _ in rows}), len(readings)) < LEAST_POINTS:
        return RangeFit(used.range, reason=f"fewer than {LEAST_POINTS} points")
    # A model with no last digit has its noise in the part of its spec that holds at zero.
    digit = used.lsd or used.mpe(Decimal(0))
    noise = digit * noise_digits
    first, span = readings[0], readings[-1] - readings[0]
    fine = Decimal(1).scaleb((digit or used.mpe(used.range)).adjusted() - 3)
    inner = {(first + span * n / (_KNOTS - 1)).quantize(fine) for n in range(1, _KNOTS - 1)}
    # The readings at the ends may come out a digit further another time.
    knots = sorted({first - noise, readings[-1] + noise, *inner})
    solution = solve(
        [[1, float(reading)] for reading, _, _ in rows],
        [float(nominal - reading) for reading, nominal, _ in rows],
        [float(limit + noise) for _, _, limit in rows],
        names=("offset", "gain"),
        combinations={str(knot): (1, float(knot)) for knot in knots},
    )
    if not solution.consistent:
        return RangeFit(used.range, reason="a straight line does not fit")
    # The upper limit is convex in the reading and the lower one concave, so lines between knots
    # stay outside both.
    limits = []
    for knot, (least, most) in zip(knots, solution.combinations.values(), strict=True):
        low, high = Decimal(least) - noise, Decimal(most) + noise
        limits.append((knot, low.quantize(fine, ROUND_FLOOR), high.quantize(fine, ROUND_CEILING)))
    gain, offset = solution.unknowns["gain"], solution.unknowns["offset"]
    return RangeFit(used.range, gain, offset, tuple(limits))


def _out_of_spec(dataset: Dataset, reference: str) -> dict[str, dict[str, str]]:
    """The meters that `verify` fails against the calibrator, with each function's worst point."""
    readings = (each for point in dataset.points for each in point.intervals)
    if not any(each.role == "meter" and each.name != reference for each in readings):
        return {}
    checks = verify(dataset, reference="calibrator" if reference == "auto" else reference).checks
    failed = sorted((e for e in checks if e.verdict == "fail"), key=lambda e: e.share or 0)
    found: dict[str, dict[str, str]] = {}
    for each in failed:
        value = Decimal(repr(each.reading if each.nominal is None else each.nominal))
        how = f"its error at {Setting(value, *each.measurand)} is {each.share:.3g} times its MPE"
        found.setdefault(each.meter, {})[each.function] = how
    return found


@dataclass(frozen=True)
class FitInput:
    """A sweep's raw readings, from a session or a table, and what is known of their origin."""

    path: Path
    dataset: Dataset
    reads: list[list[Interval]]
    """For each point, every repeat on its own: a meter may not keep to one range."""
    date: dt.date
    _: KW_ONLY
    identity: str = ""
    serials: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of_session(cls, session: Session) -> Self:
        source = session.start.source
        if source is None or session.start.mode != "sweep":
            raise InputError(
                f"{session.path} is not a sweep; `benchfuse sweep --verify` makes a suitable one"
            )
        timeline, points, reads = Timeline(session.start, corrected=False), [], []
        for event, made in session.walk(timeline):
            if isinstance(event, ev.Finished):
                points.append(made[0])
                reads.append([read for pairs in timeline.reads for _, read in pairs])
        dataset = replace(session.about(points), unfinished=())
        serials = {each.name: each.serial for each in session.instruments}
        date = session.start.time.date()
        return cls(session.path, dataset, reads, date, identity=source.identity, serials=serials)

    @classmethod
    def of_table(cls, path: Path, dataset: Dataset) -> Self:
        def apart(each: Interval) -> list[Interval]:
            if not each.repeats or each.range is None:
                return [each]
            return [structs.replace(each, value=value) for value in each.repeats]

        reads = [[r for each in p.intervals for r in apart(each)] for p in dataset.points]
        return cls(path, dataset, reads, dt.date.today())


def _standard(dataset: Dataset, point: Point, reference: str, meter: str = "") -> Standard | None:
    if reference not in CALIBRATOR_FIRST:
        named = standards.of_meters(each for each in point.intervals if each.name == reference)
        return named[0] if named else None
    calibrator = standards.of_calibrator(dataset, point, meter)
    for each in standards.of_meters(point.references):
        if calibrator and each.contradicts(calibrator) and reference == "auto":
            raise InputError(
                f"{each.name} and the calibrator contradict each other at {point.setting}, so "
                f"corrections could be false; if it is {each.name} that is wrong, add "
                "--reference calibrator"
            )
    return calibrator


class _Observations:
    """What a sweep says of each meter, kept apart by function, frequency, wiring and range."""

    def __init__(self, sweep: FitInput, reference: str) -> None:
        self._parts = sweep.dataset.parts()
        self._rows: dict[_Key, list[_Observation]] = {}
        self._shared: dict[_Key, dict[Decimal, float]] = {}
        self.shared: dict[Decimal, float] = {}
        """The standard's uncertainty on DC volts, which a file states once and not by range."""
        self.points: list[Point] = []
        """Those that have a standard."""
        self.unconfirmed = False
        for point, reads in zip(sweep.dataset.points, sweep.reads, strict=True):
            self._take(point, reads, reference)

    def _take(self, point: Point, reads: list[Interval], reference: str) -> None:
        part = self._parts[point.measurand]
        if (standard := _standard(part, point, reference)) is None:
            return
        self.points.append(point)
        self.unconfirmed |= standard.unconfirmed
        size = abs(standard.value if point.nominal is None else point.nominal)
        if point.measurand == DC_VOLTS:
            self.shared[size] = math.hypot(*standard.budget.values())
        for read in reads:
            if read.value is not None and not read.assumed:
                own = _standard(part, point, reference, read.name) or standard
                key = read.name, point.measurand, wires_of(point.leads), read.range
                self._rows.setdefault(key, []).append((read.value, own.value, own.limit))
                self._shared.setdefault(key, {})[size] = math.hypot(*own.budget.values())

    def fits(self, name: str, noise_digits: Decimal) -> Iterator[RangeFit]:
        for of, part in self._parts.items():
            ranges = part.specs[name].ranges if name in part.specs else ()
            for wires, used in product(_WIRINGS, ranges):
                if not (rows := self._rows.get(key := (name, of, wires, used.range))):
                    continue
                if FUNCTIONS[of.function].leads_add and wires is None:
                    fit = RangeFit(used.range, reason="it is not known how many wires were used")
                else:
                    fit = _fit_range(used, rows, noise_digits)
                shared = sorted(self._shared[key].items()) if fit.knots and of != DC_VOLTS else ()
                yield structs.replace(fit, **of._asdict(), wires=wires, shared=tuple(shared))


def _checked_days(drift_ppm: float | None, days: int | None, noise_digits: float) -> int:
    days = (1 if drift_ppm is None else USUAL_DAYS) if days is None else days
    for what, number, least, most in (
        ("drift", drift_ppm or 0, 0, 10**6),
        ("days", days, 0, 3660),
        ("noise", noise_digits, 0.5, 10**6),
    ):
        if not least <= number <= most:
            raise InputError(f"the {what} must be from {least} to {most}")
    return days


def learn(
    sweep: FitInput,
    *,
    drift_ppm: float | None,
    days: int | None,
    noise_digits: float,
    reference: str,
) -> Corrections:
    """As `fit`, though perhaps with no range that has a fit."""
    days, dataset = _checked_days(drift_ppm, days, noise_digits), sweep.dataset
    names = {e.name: e for p in dataset.points if p.node != "output" for e in p.intervals}
    if reference not in (*CALIBRATOR_FIRST, *names):
        raise unknown("reference for a fit", reference, (*CALIBRATOR_FIRST, *names))
    if dataset.source is None:
        raise InputError("no calibrator is known; name its model with --calibrator")
    standards.check_source(dataset)
    observed = _Observations(sweep, reference)
    disproved = _out_of_spec(replace(dataset, points=observed.points), reference)
    meters = []
    for name, each in names.items():
        if each.role == "meter" and name != reference and (spec := dataset.specs.get(name)):
            fits = tuple(observed.fits(name, Decimal(str(noise_digits))))
            meter = MeterFit(name, spec.model, fits, sweep.serials.get(name, ""))
            # A corrections file has a key of its own for DC volts.
            failed = disproved.get(name, {})
            on_dcv = failed.pop(DCV, "")
            meters.append(structs.replace(meter, out_of_spec=on_dcv, out_of_spec_on=failed))
    against = dataset.source if reference in CALIBRATOR_FIRST else dataset.specs.get(reference)
    identity = (reference in CALIBRATOR_FIRST and sweep.identity) or (against and against.model)
    return Corrections(
        date=sweep.date,
        expires=sweep.date + dt.timedelta(days),
        simulated=dataset.simulated,
        origin=f"{sweep.path.name}, SHA-256 {sha256(sweep.path)}",
        calibrator=f"{identity} ({against.variant} spec)" if against else reference,
        unconfirmed=observed.unconfirmed,
        drift_ppm=Decimal(str(drift_ppm or 0)),
        meters=tuple(meters),
        shared=tuple(sorted(observed.shared.items())),
    )


def _failures(learnt: Corrections) -> list[Caution]:
    found = ((each.name, how) for each in learnt.meters for how in each.disproved.values())
    return [Caution("out-of-spec", meter=name, how=how) for name, how in found]


def why_none(learnt: Corrections, path: Path) -> str:
    """Why these corrections correct nothing. Empty if they do."""
    if any(each.knots for meter in learnt.meters for each in meter.ranges):
        return ""
    return (
        f"{path} has no range with {LEAST_POINTS} points on a straight line; "
        "`benchfuse sweep --verify` plans enough points, and --noise allows for a noisy meter"
        + "".join(f". {each}" for each in _failures(learnt))
    )


def cautions(
    learnt: Corrections, dataset: Dataset, drift: float | None, terse: bool
) -> list[Caution]:
    """What to know before using corrections. `terse` is for where their table is not shown."""
    found = _failures(learnt) if terse else []
    if drift is None:
        found.append(Caution("no-drift"))
    if learnt.unconfirmed:
        found.append(Caution("unconfirmed-corrections"))
    if table := dataset.description:
        found.append(Caution("undated-table"))
        if not any(each.role.startswith("range") for each in table.columns):
            found.append(Caution("no-range-column"))
    return found


def fit(
    path: str | Path,
    *,
    drift_ppm: float | None = None,
    days: int | None = None,
    noise_digits: float = 1.0,
    reference: str = "auto",
    calibrator: str | None = None,
    options: TableOptions | None = None,
) -> Corrections:
    """Corrections from the session of a sweep, or from a table and the model of its `calibrator`.

    `drift_ppm` is how far the meters may drift within `days`, in ppm of the reading. Without it
    the corrections last one day. `noise_digits` bounds quantisation and noise together. A
    reference meter that contradicts the calibrator stops it, unless `reference` is "calibrator"
    or that meter's name.
    """
    path = Path(path)
    if is_session(path) or not calibrator:
        sweep = FitInput.of_session(open_session(path))
    else:
        sweep = FitInput.of_table(path, read_table(path, options))
    dataset = with_calibrator(sweep.dataset, calibrator, None, options.specs if options else None)
    sweep = replace(sweep, dataset=dataset)
    learnt = learn(
        sweep, drift_ppm=drift_ppm, days=days, noise_digits=noise_digits, reference=reference
    )
    if why := why_none(learnt, path):
        raise InputError(why)
    return learnt
