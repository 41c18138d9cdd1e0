"""One meter's verdict at one point."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from itertools import combinations, product

from msgspec import structs

from ..cautions import Caution
from ..errors import InputError
from ..functions import Measurand
from ..points import Dataset, Interval, Point
from ..quantities import last_digit, spelt
from ..readings import Status
from ..results import Row, measurand_keys
from ..spec import Range
from ..units import FUNCTIONS
from . import peers, standards
from .rules import Verdict, decide
from .standards import CALIBRATOR_FIRST, OTHERS, Budget, Standard

Contradictions = dict[tuple[str, str], list[str]]
"""The points at which two standards cannot both be right, by the standards' names."""


@dataclass(frozen=True, kw_only=True)
class Check:
    """One meter at one point. The numbers are None where there was nothing to judge it by."""

    meter: str
    nominal: float | None
    verdict: Verdict = "not-measured"
    cause: Caution | None = field(default=None, repr=False)
    """Why it has no verdict."""
    reason: str = field(init=False, compare=False)
    """The same in English."""
    reading: float | None = None
    reference: str = ""
    reference_value: float | None = None
    reference_uncertainty: float | None = None
    """The reference's own, expanded at k = 2."""
    error: float | None = None
    mpe: float | None = None
    share: float | None = None
    """|error|/MPE."""
    tur: float | None = None
    unconfirmed: bool = False
    display: str = ""
    """The reading with the digits that it came with."""
    range: float | None = None
    uncertainty: float | None = None
    """U of the error, at k = 2. Against the other meters it is a limit."""
    budget: Budget = field(default_factory=dict)
    function: str
    frequency: float | None
    unit: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "reason", self.cause.text if self.cause else "")

    def row(self) -> Row:
        """Without its budget, which is no single figure."""
        apart = ("cause", "budget", "function", "frequency", "unit")
        flat = {e.name: getattr(self, e.name) for e in fields(self) if e.name not in apart}
        return flat | measurand_keys(self.measurand, self.unit)

    @property
    def measurand(self) -> Measurand:
        hertz = None if self.frequency is None else Decimal(repr(self.frequency))
        return Measurand(self.function, hertz)

    @property
    def undecided(self) -> bool:
        """It has an error, but no verdict."""
        return self.verdict == "not-measured" and self.error is not None

    @property
    def limited_by(self) -> str:
        """The largest term of the budget."""
        return max(self.budget, key=self.budget.__getitem__)


def unjudged(meter: str, nominal: Decimal | None, of: Measurand, unit: str) -> Check:
    """A check that has no verdict, or none yet."""
    value, hertz = (None if each is None else float(each) for each in (nominal, of.frequency))
    return Check(meter=meter, nominal=value, function=of.function, frequency=hertz, unit=unit)


def _compared(check: Check, each: Interval, standard: Standard, budget: Budget) -> Check:
    """With its numbers. Each repeat is a reading that the spec covers, so the worst is judged."""
    reading = _worst(each, standard.value)
    error, mpe, expanded = reading - standard.value, _mpe(each), standards.expanded(budget)
    return replace(
        check,
        reading=float(reading),
        reference=standard.name,
        reference_value=float(standard.value),
        reference_uncertainty=2 * budget["reference"],
        error=float(error),
        share=float(abs(error) / mpe),
        tur=float(mpe) / expanded if expanded else None,
        unconfirmed=each.unconfirmed or standard.unconfirmed,
        display=_display(reading),
        uncertainty=expanded,
        budget=budget,
    )


def _worst(each: Interval, reference: Decimal) -> Decimal:
    assert each.value is not None
    values = each.repeats or [each.value]
    ends = sorted((min(values), max(values)), key=values.index)
    return max(ends, key=lambda value: abs(value - reference))


def _mpe(each: Interval) -> Decimal:
    assert each.half_width is not None
    return each.mpe or each.half_width


def may_fail(point: Point) -> bool:
    """Whether a session's point has a reading further than its MPE from a standard's value.

    Without one nothing fails by the simple rule, and this is much quicker than a verdict.
    """
    values = [each.value for each in (point.applied, *point.references) if each]
    return any(
        abs(_worst(each, value) - value) > _mpe(each)
        for each in point.intervals
        if each.usable
        for value in values
        if value is not None
    )


def _display(reading: Decimal) -> str:
    return str(reading) if abs(reading.adjusted()) > 12 else f"{reading:f}"


class Judge:
    """Judges the points of one of a dataset's `parts`. `reference` is as `verify` takes it."""

    def __init__(
        self, dataset: Dataset, *, rule: str, reference: str, faults: int, exclude: Collection[str]
    ) -> None:
        self._dataset, self._rule, self._reference = dataset, rule, reference
        self._faults, self._exclude = faults, exclude
        self._digits: dict[tuple[str, Decimal | None], Decimal] = {}
        for each in (e for point in dataset.points for e in point.intervals if e.usable):
            digit, key = standards.written_digit(each), (each.name, each.range)
            self._digits[key] = min(self._digits.get(key, digit), digit)

    def checks(self, point: Point, contradictions: Contradictions) -> Iterator[Check]:
        """A verdict stands only if it is the same on any range that a meter may have been on."""
        present = [each for each in point.intervals if each.name not in self._exclude]
        found = list(self._checks(point, present, contradictions))
        extremes = {each.name: self._extremes(point, each) for each in present if each.assumed}
        for place, check in enumerate(found):
            for own, others in product((0, 1), repeat=2) if extremes else ():
                supposed = [
                    extremes[e.name][own if e.name == check.meter else others] if e.assumed else e
                    for e in present
                ]
                if list(self._checks(point, supposed, {}))[place].verdict != check.verdict:
                    cause = Caution("depends-on-range", meters=tuple(extremes))
                    check = replace(check, verdict="not-measured", cause=cause)
                    break
            yield check

    def _extremes(self, point: Point, each: Interval) -> tuple[Interval, Interval]:
        """A reading on the lowest and on the highest range that could have shown it."""
        spec = self._dataset.specs[each.name].at(point.measurand, two_wire=bool(point.leads))
        value = each.value
        assert value is not None

        def on(used: Range) -> Interval:
            try:
                spec.specified(value, used.range)
            except InputError:
                return structs.replace(each, value=None, half_width=None, status=Status.NO_SPEC)
            return each.measured(value, spec, used)

        digit = last_digit((each.repeats or [value])[0])
        holding = [used for used in spec.ranges if abs(value) <= used.full_scale]
        showing = [used for used in holding if (used.lsd or 0) <= digit] or holding
        return (each, each) if each.mpe else (on(holding[0]), on(showing[-1]))

    def _checks(
        self, point: Point, present: list[Interval], contradictions: Contradictions
    ) -> Iterator[Check]:
        standard = self._standard(point, present, contradictions)
        voters = [each for each in present if each.fused]
        pieces = peers.possible(voters, self._faults) if standard is None else []
        for each in present:
            if each.role != "meter" or each.name == self._reference:
                continue
            check = unjudged(each.name, point.nominal, point.measurand, self._dataset.unit)
            if each.value is None:
                cause = Caution("unusable-reading", status=each.status, detail=each.detail)
                yield replace(check, cause=cause)
                continue
            if each.k == 1:
                raise InputError(
                    f"{each.name} has a standard uncertainty, which is no tolerance; "
                    "give `mpe` or `model`"
                )
            used, lsd = standards.range_used(each, self._dataset.specs.get(each.name))
            check = replace(
                check,
                reading=each.x,
                mpe=float(_mpe(each)),
                display=_display(_worst(each, each.value)),
                range=None if used is None else float(used),
            )
            if standard is None:
                yield self._by_peers(check, each, voters, pieces)
            elif isinstance(standard, Caution):
                yield replace(check, cause=standard)
            else:
                own = standard
                if standard.calibrator and FUNCTIONS[point.function].wiring == "alone":
                    own = standards.of_calibrator(self._dataset, point, each.name) or own
                yield self._by_standard(check, each, own, lsd)

    def _standard(
        self, point: Point, present: list[Interval], contradictions: Contradictions
    ) -> Standard | Caution | None:
        """What to judge a point by, or why nothing serves; None for the meters themselves."""
        kind = self._reference
        if kind == OTHERS:
            return None
        calibrator = standards.of_calibrator(self._dataset, point)
        references = [each for each in present if each.role == "reference"]
        meters = sorted(standards.of_meters(references), key=lambda each: each.limit)
        known = [calibrator, *meters] if calibrator else meters
        for one, other in combinations(known, 2):
            if one.contradicts(other):
                names = one.name, other.name
                contradictions.setdefault(names, []).append(self._place(point))
                if kind == "auto":
                    return Caution("no-trusted-standard", standards=names)
        if kind == "calibrator":
            known = [calibrator] if calibrator else []
        elif kind != "auto":
            known = standards.of_meters(each for each in present if each.name == kind)
        if known:
            return known[0]
        source = self._dataset.source
        if source and point.nominal is not None and kind in CALIBRATOR_FIRST:
            return standards.why_not_applied(source, point.nominal)
        if kind == "calibrator":
            return Caution("unknown-setting")
        return Caution("no-reference-reading") if references or kind != "auto" else None

    def _place(self, point: Point) -> str:
        if point.nominal is None:
            return point.label
        unit = self._dataset.unit
        return str(point.setting) if unit == point.measurand.unit else spelt(point.nominal, unit)

    def _by_standard(
        self, check: Check, each: Interval, standard: Standard, lsd: Decimal | None
    ) -> Check:
        digit = lsd or self._digits.get((each.name, each.range)) or standards.written_digit(each)
        check = _compared(check, each, standard, standards.budget(standard, each, digit))
        error = _worst(each, standard.value) - standard.value
        verdict = decide(self._rule, error, _mpe(each), Decimal(standards.expanded(check.budget)))
        if verdict == "not-measured":
            return replace(check, cause=Caution("tur-under-one", limited_by=check.limited_by))
        return replace(check, verdict=verdict)

    def _by_peers(
        self, check: Check, each: Interval, voters: list[Interval], pieces: list[peers.Piece]
    ) -> Check:
        if len(voters) <= self._faults:
            return replace(check, cause=Caution("too-few-peers"))
        if not pieces:
            return replace(check, cause=Caution("too-many-faults", faults=self._faults))
        low, high = pieces[0][0], pieces[-1][1]
        limit, doubted = (high - low) / 2, any(e.unconfirmed for e in voters)
        standard = Standard(OTHERS, low + limit, limit, {}, unconfirmed=doubted)
        check = _compared(check, each, standard, {"reference": float(limit) / 2})
        if each.mpe:
            return replace(check, cause=Caution("unsteady-repeats"))
        if verdict := peers.judge(each, pieces):
            return replace(check, verdict=verdict)
        return replace(check, cause=Caution("peers-too-coarse"))
