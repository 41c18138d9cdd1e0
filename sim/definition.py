"""The TOML file that defines a simulated bench. docs/simulator.md describes each key."""

from decimal import Decimal
from typing import Annotated, Any, Literal

import msgspec

Seconds = Annotated[float, msgspec.Meta(ge=0, le=1e6)]
Positive = Annotated[float, msgspec.Meta(gt=0)]
LinkKind = Literal["visa", "socket", "pty", "gpib"]
AdapterModel = Literal["prologix", "ar488"]

LINK_FAULTS = ("silent", "late", "partial", "garbled", "non-ascii", "unplugged")
METER_FAULTS = (*LINK_FAULTS, "overload", "wrong-function", "on-current", "low-battery")
SOURCE_FAULTS = (*LINK_FAULTS, "drop-out", "error", "stuck-on")
DISPLAY_FAULTS = ("finger", "lead", "glare", "dark", "nudge", "wrong-dial", "overload")
WIRING_FAULTS = ("left-on-current", "wrong-jack", "wrong-dial", "open-lead", "left-connected")
CAMERA_FAULTS = ("light", "frozen", "frozen-clock", "lagging", "stalled", "unplugged")
_IN_VIEW = 4


class _StrictTable(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    pass


class FaultDefinition(_StrictTable, frozen=True):
    """It begins `after` seconds past the settling of `point`, or else past the start.

    It lasts for `seconds`, or else until the next point, or else for good. Seconds are real ones.
    A miswiring is instead made at the instruction numbered `wiring`, and lasts until the next.
    """

    kind: str
    point: Annotated[int, msgspec.Meta(ge=1)] | None = None
    after: Seconds = 0.0
    seconds: Seconds | None = None
    wiring: Annotated[int, msgspec.Meta(ge=1)] | None = None

    def __post_init__(self) -> None:
        if self.wiring and (self.point or self.after or self.seconds is not None):
            raise ValueError("a fault with `wiring` takes no `point`, `after` or `seconds`")


def _check(
    faults: tuple[FaultDefinition, ...], kinds: tuple[str, ...], wired: bool = False
) -> None:
    for fault in faults:
        if fault.wiring:
            if not (wired and fault.kind in WIRING_FAULTS):
                raise ValueError(f"`wiring` is only for a meter's {', '.join(WIRING_FAULTS)}")
        elif fault.kind not in kinds:
            if wired and fault.kind in WIRING_FAULTS:
                raise ValueError(f"the fault {fault.kind!r} needs `wiring`, counted from 1")
            raise ValueError(f"unknown fault {fault.kind!r}; choose from {', '.join(kinds)}")


class DeviceDefinition(_StrictTable, frozen=True):
    model: str
    link: LinkKind | None = None
    identity: str | None = None
    timeout: Positive | None = None
    faults: tuple[FaultDefinition, ...] = ()


class SourceDefinition(DeviceDefinition, frozen=True):
    settle: Seconds = 2.0
    terminal: bool = False
    echo: bool = False
    limit: Positive = 1020.0
    limit_amps: Positive | None = None
    left_on: float | None = None
    lag: Seconds = 0.0

    def __post_init__(self) -> None:
        _check(self.faults, SOURCE_FAULTS)


class MeterDefinition(DeviceDefinition, frozen=True):
    name: str = ""
    role: Literal["meter", "reference"] = "meter"
    node: Literal["input", "output"] | None = None
    typed: bool = False
    camera: bool = False
    range: Decimal | None = None
    wires: Literal[2, 4] | None = None
    options: dict[str, Any] = {}
    parity: bool = True
    off_by: float = 0.0
    noise_digits: Positive | None = None
    burden: Positive = 0.5

    def __post_init__(self) -> None:
        _check(self.faults, DISPLAY_FAULTS if self.camera else METER_FAULTS, wired=True)
        if self.camera and (self.typed or self.link):
            raise ValueError("a meter with `camera` is not `typed`, and has no `link`")


class CameraDefinition(_StrictTable, frozen=True):
    delay: Annotated[float, msgspec.Meta(ge=0, le=60)] = 0.2
    login: Annotated[str, msgspec.Meta(pattern=r"^[\w.-]+:[\w.-]+\Z")] | None = None
    faults: tuple[FaultDefinition, ...] = ()

    def __post_init__(self) -> None:
        _check(self.faults, CAMERA_FAULTS)


class AdapterDefinition(_StrictTable, frozen=True):
    model: AdapterModel = "prologix"
    link: Literal["socket", "pty"] = "socket"
    verbose: bool = False
    faults: tuple[FaultDefinition, ...] = ()

    def __post_init__(self) -> None:
        _check(self.faults, ("unplugged",))
        if self.verbose and self.model != "ar488":
            raise ValueError('only model = "ar488" can be `verbose`')


class DividerDefinition(_StrictTable, frozen=True):
    top_ohms: Positive
    bottom_ohms: Positive


class Definition(_StrictTable, frozen=True):
    meters: Annotated[tuple[MeterDefinition, ...], msgspec.Meta(max_length=64)] = ()
    description: str = ""
    seed: int = 1
    max_volts: Positive = 33.0
    max_amps: Annotated[float, msgspec.Meta(ge=0, le=1e3)] = 0.0
    prewired: bool = True
    lead_ohms: Annotated[float, msgspec.Meta(gt=0, le=100)] | None = None
    stale_after: Positive | None = None
    volts: Annotated[float, msgspec.Meta(ge=-1e4, le=1e4)] = 0.0
    source: SourceDefinition | None = None
    adapter: AdapterDefinition = AdapterDefinition()
    divider: DividerDefinition | None = None
    camera: CameraDefinition | None = None

    def __post_init__(self) -> None:
        watched = sum(meter.camera for meter in self.meters)
        if watched > _IN_VIEW:
            raise ValueError(f"the camera sees at most {_IN_VIEW} meters, not {watched}")
        if self.camera and not watched:
            raise ValueError("there is a [camera], but no meter has `camera = true`")
