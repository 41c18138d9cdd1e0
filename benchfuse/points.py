"""Readings as intervals, grouped into points. Sessions and tables both end up in this form."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Literal

import msgspec
from msgspec.structs import force_setattr, replace

from .cautions import Caution, Cautioned
from .description import Description
from .functions import DC_VOLTS, DCV, Measurand, Setting
from .quantities import plain
from .readings import Status
from .rounding import covering
from .spec import LIMIT, Range, Spec
from .spec.source import Applied
from .units import UNITS

Node = Literal["input", "output"]
Role = Literal["meter", "reference"]

DEFAULT_METHODS = ("ifpa", "weighted-mean")


class Interval(msgspec.Struct, frozen=True, gc=False):
    """One meter's or laboratory's contribution to a point: value ± half-width."""

    name: str
    value: Decimal | None = None
    half_width: Decimal | None = None
    status: Status = Status.OK
    k: float = LIMIT
    role: Role = "meter"
    excluded: bool = False
    model: str = ""
    range: Decimal | None = None
    unconfirmed: bool = False
    detail: str = ""
    uncorrected: Decimal | None = None
    """The reading itself, where `value` has been corrected."""
    repeats: tuple[Decimal, ...] = ()
    """The readings that `value` is the mean of, where there are several."""
    mpe: Decimal | None = None
    """Where repeats contradict each other, and `half_width` has been widened beyond it."""
    shared: float = 0.0
    """The part of a corrected reading's standard uncertainty that is its calibrator's."""
    assumed: bool = False
    """Whether the meter may really have been on another range than `range`."""
    x: float = math.nan
    w: float = math.nan
    """`value` and `half_width` in binary, converted once because live points share intervals."""

    def __post_init__(self) -> None:
        if self.value is not None and self.half_width is not None:
            force_setattr(self, "x", float(self.value))
            force_setattr(self, "w", float(self.half_width))

    def measured(self, value: Decimal, spec: Spec, used: Range) -> "Interval":
        """This meter's interval for a reading, from its data sheet."""
        return replace(
            self,
            value=value,
            half_width=used.mpe(value),
            status=Status.OK,
            k=spec.coverage,
            model=spec.model,
            range=used.range,
            unconfirmed=spec.unconfirmed(used),
        )

    def row(self) -> dict[str, object]:
        """Its figures as floats, for a data frame."""
        exact = {"value": self.value, "half_width": self.half_width, "range": self.range}
        figures = {key: None if n is None else float(n) for key, n in exact.items()}
        state = {"status": str(self.status), "fused": self.fused, "detail": self.detail}
        return {"name": self.name, "model": self.model, **figures, **state}

    def __repr__(self) -> str:
        shown = covering(self.x, self.w) if self.usable else self.remark
        return f"<{self.name}: {shown}{', excluded' if self.excluded else ''}>"

    @property
    def usable(self) -> bool:
        return self.value is not None

    @property
    def corrected(self) -> bool:
        return self.value is not None and self.uncorrected is not None

    @property
    def fused(self) -> bool:
        """Whether it has a vote."""
        return self.value is not None and self.role == "meter" and not self.excluded

    @property
    def limited(self) -> bool:
        """Whether its ± is a limit or a meter's MPE, and not a statistical uncertainty."""
        return math.isclose(self.k, LIMIT, rel_tol=1e-3) or (bool(self.model) and self.k != 1)

    @property
    def cautions(self) -> list[Caution]:
        found = []
        meter, detail = self.name, self.detail
        if not self.usable:
            found.append(Caution("no-reading", meter=meter, status=self.status, detail=detail))
        elif detail and self.assumed:
            found.append(Caution("assumed-range", meter=meter, detail=detail))
        elif detail:
            found.append(Caution("reading-note", meter=meter, detail=detail))
        if self.unconfirmed:
            found.append(Caution("unconfirmed-spec", meter=self.name))
        return found

    @property
    def scatter(self) -> float | None:
        """The sample standard deviation of the repeats."""
        if self.value is None or not self.repeats:
            return None
        squares = sum((each - self.value) ** 2 for each in self.repeats)
        return math.sqrt(squares / (len(self.repeats) - 1))

    @property
    def remark(self) -> str:
        """Its status and detail, for a person."""
        if self.usable:
            return self.detail
        return f"{self.status} ({self.detail})" if self.detail else str(self.status)


def _mean(values: Sequence[Decimal]) -> Decimal:
    return sum(values, Decimal(0)) / len(values)


def combine(repeats: Sequence[Interval]) -> Interval:
    """One interval for one meter's repeated readings: their mean, with the widest half-width.

    Repeats share their systematic error, so they never narrow the interval. Where they cannot all
    be right, it is widened to cover every one of their own.
    """
    good = [each for each in repeats if each.usable]
    if len(repeats) == 1 or not good:
        return repeats[-1]
    values = tuple(each.value for each in good if each.value is not None)
    widest = max(good, key=lambda each: each.w)
    details = [each.detail for each in good]
    if len(good) < len(repeats):
        why = ", ".join(sorted({each.status for each in repeats if not each.usable}))
        details.append(f"only {len(good)} of {len(repeats)} repeats are usable ({why})")
    mean, half_width, mpe = _mean(values), widest.half_width or Decimal(0), None
    if max(values) - min(values) > 2 * half_width:
        details.append(f"its repeats span {plain(max(values) - min(values))}, over twice its MPE")
        half_width, mpe = half_width + max(abs(each - mean) for each in values), half_width
    raw = [each.value if each.uncorrected is None else each.uncorrected for each in good]
    corrected = any(each.uncorrected is not None for each in good)
    return replace(
        widest,
        value=mean,
        half_width=half_width,
        mpe=mpe,
        repeats=values if len(values) > 1 else (),
        uncorrected=_mean([v for v in raw if v is not None]) if corrected else None,
        unconfirmed=any(each.unconfirmed for each in good),
        assumed=any(each.assumed for each in good),
        shared=max(each.shared for each in good),
        detail="; ".join(dict.fromkeys(filter(None, details))),
    )


class Point(msgspec.Struct, frozen=True, gc=False):
    """Everything that was read of one quantity at one moment."""

    intervals: tuple[Interval, ...]
    nominal: Decimal | None = None
    time: datetime | None = None
    methods: tuple[str, ...] = DEFAULT_METHODS
    """The methods that were in use when it was recorded."""
    node: Node | None = None
    label: str = ""
    applied: Applied | None = None
    """The calibrator's own interval, where a session knows it."""
    function: str = DCV
    frequency: Decimal | None = None
    leads: Decimal | None = None
    """On ohms: the most that the leads add, 0 with four wires, or None if that is not known."""

    @property
    def measurand(self) -> Measurand:
        return Measurand(self.function, self.frequency)

    @property
    def names_function(self) -> bool:
        """One that names none is of DC volts; or, in a table, of whatever that table's unit is."""
        return self.measurand != DC_VOLTS

    @property
    def setting(self) -> Setting | None:
        if self.nominal is None:
            return None
        return Setting(self.nominal, self.function, self.frequency)

    @property
    def references(self) -> list[Interval]:
        """The usable readings of reference meters."""
        return [each for each in self.intervals if each.role == "reference" and each.usable]


@dataclass(frozen=True)
class Dataset(Cautioned):
    """Points, and what is known about where they came from."""

    points: Sequence[Point]
    unit: str = "V"
    simulated: bool = False
    source: Spec | None = None
    specs: Mapping[str, Spec] = field(default_factory=dict)
    """By the meter's name, for the meters whose model is known."""
    cautions: Sequence[Caution] = ()
    unfinished: Sequence[Decimal | Setting] = ()
    """Points that a sweep planned but did not finish."""
    description: Description | None = None
    """How a table was understood."""

    @property
    def plain_unit(self) -> str:
        """Of the points that name no function. Where others do, as in any log, it is volts."""
        log = self.description and self.description.form == "log" and self.unit in UNITS
        return DC_VOLTS.unit if log or self.parts().keys() != {DC_VOLTS} else self.unit

    def parts(self) -> dict[Measurand, "Dataset"]:
        """One dataset for each function and frequency, with its unit and its own specs."""
        unfinished = [Setting.of(each) for each in self.unfinished]
        found = {each.measurand for each in self.points} | {each.measurand for each in unfinished}
        if found <= {DC_VOLTS}:
            return {DC_VOLTS: self}

        def narrowed(spec: Spec | None, to: Measurand) -> Spec | None:
            return spec.at(to) if spec and to.function in spec.functions else None

        return {
            each: dataclasses.replace(
                self,
                points=[point for point in self.points if point.measurand == each],
                unit=each.unit,
                source=narrowed(self.source, each),
                specs={n: own for n, spec in self.specs.items() if (own := narrowed(spec, each))},
                unfinished=[point for point in unfinished if point.measurand == each],
            )
            for each in sorted(found, key=lambda each: each.order)
        }

    @property
    def bare(self) -> bool:
        """Whether some values have no interval, as a table may that is read only for its lines."""
        return any(e.usable and e.half_width is None for p in self.points for e in p.intervals)
