"""The records of a session file, one a line. docs/sessions.md describes each."""

from datetime import UTC, datetime
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

import msgspec

from ..functions import DCV, Measurand, Setting, check_function
from ..points import DEFAULT_METHODS, Node
from ..readings import Reading, Status
from ..spec import Spec
from ..spec.corrections import Corrections

FORMAT = 1

Time = Annotated[datetime, msgspec.Meta(tz=True)]
OutputState = Literal["changing", "on", "standby", "unknown"]


def now() -> datetime:
    return datetime.now(UTC)


class Instrument(msgspec.Struct, frozen=True, kw_only=True):
    """An instrument as it was at the start, with a copy of its spec."""

    name: str
    role: Literal["source", "meter", "reference"]
    node: Node | None = None
    identity: str = ""
    serial: str = ""
    spec: Spec


class Plan(msgspec.Struct, frozen=True):
    """What a sweep sets out to do."""

    points: tuple[Decimal | Setting, ...]
    """A bare number is DC volts, for all meters."""
    repeats: int = 1
    settle: float = 0.0

    @property
    def settings(self) -> tuple[Setting, ...]:
        return tuple(map(Setting.of, self.points))


class Simulation(msgspec.Struct, frozen=True):
    """A simulated bench that ran inside the program, and must be started again to resume."""

    simulator: str
    definition: str
    time_scale: float


class _TimedRecord(msgspec.Struct, frozen=True, tag_field="type", omit_defaults=True, gc=False):
    time: Time


class Start(_TimedRecord, tag="start", frozen=True, kw_only=True, omit_defaults=False):
    format: int = FORMAT
    version: str
    mode: Literal["sweep", "live"]
    simulated: bool
    bench: dict[str, Any]
    instruments: tuple[Instrument, ...]
    plan: Plan | None = None
    methods: tuple[str, ...] = DEFAULT_METHODS
    grid: int | Literal["sigma"] | None = None
    faults: int = 0
    corrections: Corrections | None = None
    simulation: Simulation | None = None

    @property
    def source(self) -> Instrument | None:
        return next((each for each in self.instruments if each.role == "source"), None)

    @property
    def meters(self) -> list[Instrument]:
        return [each for each in self.instruments if each.role != "source"]


class OutputChanged(_TimedRecord, tag="output", frozen=True):
    """The calibrator's output changed. Every earlier reading is stale from here on."""

    state: OutputState
    nominal: Decimal | None = None


class FunctionChanged(_TimedRecord, tag="function", frozen=True):
    """What is measured from here on, and by whom. Until the first, it is DC volts by all."""

    function: str = DCV
    frequency: Decimal | None = None
    meters: tuple[str, ...] = ()
    """The only meters that are connected, where that is not all of them."""
    leads: Decimal | None = None
    """On ohms: the most that two leads add, or 0 with four wires."""

    def __post_init__(self) -> None:
        check_function(self.function)

    @property
    def measurand(self) -> Measurand:
        return Measurand(self.function, self.frequency)


class Read(_TimedRecord, tag="reading", frozen=True):
    meter: str
    status: Status
    value: str | None
    range: str | None
    raw: str
    detail: str = ""
    point: int | None = None
    assumed: bool = False
    how: str = ""
    picture: bytes = b""

    @classmethod
    def of(cls, meter: str, reading: Reading, time: datetime, point: int | None = None) -> Self:
        value, used = (None if n is None else f"{n:f}" for n in (reading.value, reading.range))
        return cls(
            time,
            meter,
            reading.status,
            value,
            range=used,
            raw=reading.raw,
            detail=reading.detail,
            point=point,
            assumed=reading.assumed,
            how=reading.how,
            # Only a sweep keeps pictures: a live run would write megabytes of them a minute.
            picture=b"" if point is None else reading.picture,
        )


class Finished(_TimedRecord, tag="point", frozen=True):
    """The readings in force make a point. Without this record they are part of none."""

    point: int


class Stale(_TimedRecord, tag="stale", frozen=True):
    meter: str
    reason: str


class Exclude(_TimedRecord, tag="exclude", frozen=True):
    meter: str
    excluded: bool


class Methods(_TimedRecord, tag="methods", frozen=True):
    methods: tuple[str, ...]


class Note(_TimedRecord, tag="note", frozen=True):
    text: str


class Identified(_TimedRecord, tag="identity", frozen=True):
    """A meter that was away at the start has said who it is."""

    meter: str
    identity: str
    serial: str


class Fault(_TimedRecord, tag="fault", frozen=True):
    """The calibrator dropped out or reported an error, at some moment after `since`."""

    message: str
    since: Time


class Resume(_TimedRecord, tag="resume", frozen=True):
    version: str
    torn: str = ""
    """The unfinished last line that this record took the place of."""


class End(_TimedRecord, tag="end", frozen=True):
    how: Literal["done", "stopped", "fault", "error"]
    standby: bool | None
    """Whether standby was confirmed; None with no calibrator."""
    message: str = ""


Event = (
    OutputChanged
    | FunctionChanged
    | Read
    | Finished
    | Stale
    | Exclude
    | Methods
    | Note
    | Identified
    | Fault
    | Resume
    | End
)
