"""The bench file."""

import dataclasses
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec
from msgspec.structs import force_setattr, replace

from ..camera.address import is_local, masked, parse_camera
from ..errors import InputError
from ..files.text import read_text
from ..files.toml import convert, parse_toml
from ..functions import DCV
from ..points import Node, Role
from ..session.events import Simulation, Start
from ..spec import Catalogue, Spec
from ..spec.corrections import Corrections, read_corrections
from ..units import HAZARDOUS_VOLTS
from .address import Address, parse_adapter, parse_address
from .protocols import Parity

MAX_METERS = 64
_WITHOUT_ADDRESS = ("keyboard", "sigrok", "camera")


class InstrumentEntry(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """The keys of `[source]`, which a meter has too."""

    model: str
    name: Annotated[str, msgspec.Meta(max_length=80)] = ""
    variant: str | None = None
    driver: str | None = None
    address: str | None = None
    adapter: str | None = None
    baud: Annotated[int, msgspec.Meta(ge=50, le=4_000_000)] | None = None
    data_bits: Literal[7, 8] | None = None
    parity: Parity | None = None
    timeout: Annotated[float, msgspec.Meta(gt=0, le=600)] | None = None
    visa_library: str | None = None
    options: dict[str, Any] = {}


class MeterEntry(InstrumentEntry, frozen=True):
    role: Role = "meter"
    node: Node | None = None
    range: Decimal | None = None
    camera: str | int | None = None
    window: Annotated[tuple[float, ...], msgspec.Meta(min_length=8, max_length=8)] | None = None
    picture: str | None = None
    wires: Literal[2, 4] | None = None
    """On ohms. By default four, where the meter and the calibrator can."""
    lead_ohms: Annotated[float, msgspec.Meta(gt=0, le=100)] | None = None


class BenchFile(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    meters: Annotated[tuple[MeterEntry, ...], msgspec.Meta(max_length=MAX_METERS)] = ()
    source: InstrumentEntry | None = None
    format: Literal[1] = 1
    max_volts: Decimal = HAZARDOUS_VOLTS
    max_amps: Decimal = Decimal(0)
    max_wait: Annotated[float, msgspec.Meta(gt=0, le=3600)] = 60.0
    """Seconds for which a hazardous voltage or a current stays on while a question is open."""
    prewired: bool = False
    specs: str | None = None
    corrections: str | None = None
    visa_library: str | None = None
    stale_after: Annotated[float, msgspec.Meta(gt=0)] = 120.0
    simulated: bool = False
    hands: str | None = None
    """Where a simulator takes the instructions that a person would follow.
    A real bench has none.
    """
    time_scale: Annotated[float, msgspec.Meta(ge=0.001, le=1)] = 1.0

    def __post_init__(self) -> None:
        if not (self.max_volts.is_finite() and self.max_volts > 0):
            raise ValueError("`max_volts` must be above zero")
        if not (self.max_amps.is_finite() and self.max_amps >= 0):
            raise ValueError("`max_amps` must be zero or more")
        if self.time_scale != 1 and not self.simulated:
            raise ValueError("`time_scale` is only for a simulated bench")
        if self.hands and not self.hands.startswith("socket://127.0.0.1:"):
            raise ValueError("`hands` is only for a simulated bench, on loopback")
        if not self.simulated:
            force_setattr(self, "hands", None)

    def without_passwords(self) -> "BenchFile":
        meters = tuple(
            replace(each, camera=masked(each.camera)) if isinstance(each.camera, str) else each
            for each in self.meters
        )
        return replace(self, meters=meters)


def _camera(entry: MeterEntry) -> str | None:
    if entry.camera is None:
        if entry.window or entry.picture or entry.driver == "camera":
            raise InputError("it names no `camera`; `benchfuse camera setup` writes that key")
        return None
    if entry.address or entry.driver not in (None, "camera"):
        raise InputError("it has a `camera`, so it takes no `address` and no other `driver`")
    return parse_camera(entry.camera)


@dataclass(frozen=True, kw_only=True)
class Station:
    """One instrument on the bench."""

    name: str
    entry: InstrumentEntry
    spec: Spec
    driver: str
    address: Address | None
    adapter: Address | None
    camera: str | None = None

    @classmethod
    def of(cls, name: str, entry: InstrumentEntry, spec: Spec) -> "Station":
        address = None if entry.address is None else parse_address(entry.address)
        adapter = None if entry.adapter is None else parse_adapter(entry.adapter)
        camera = _camera(entry) if isinstance(entry, MeterEntry) else None
        driver = entry.driver or (spec.driver if address else "camera" if camera else "keyboard")
        if adapter and (address is None or address.gpib is None):
            raise InputError('an `adapter` needs an address such as "GPIB0::4::INSTR"')
        if driver == "keyboard" and spec.kind == "source":
            raise InputError("a calibrator needs an `address`")
        if driver == "keyboard" and address:
            raise InputError(
                f"the {spec.model} is typed in, so it takes no `address`; "
                'add driver = "text" if its readings arrive there as lines'
            )
        if driver not in _WITHOUT_ADDRESS and address is None:
            raise InputError(f"the {driver} driver needs an `address`")
        station = cls(
            name=name,
            entry=entry,
            spec=spec,
            driver=driver,
            address=address,
            adapter=adapter,
            camera=camera,
        )
        if station.range is not None:
            spec.named(station.range)
        return station

    @property
    def typed(self) -> bool:
        return self.driver == "keyboard"

    @property
    def watched(self) -> bool:
        """Whether a camera reads its display."""
        return self.camera is not None

    @property
    def role(self) -> Literal["source"] | Role:
        return self.entry.role if isinstance(self.entry, MeterEntry) else "source"

    @property
    def node(self) -> Node | None:
        return self.entry.node if isinstance(self.entry, MeterEntry) else None

    @property
    def divided(self) -> bool:
        """Whether it is behind a divider."""
        return self.node == "output"

    @property
    def range(self) -> Decimal | None:
        return self.entry.range if isinstance(self.entry, MeterEntry) else None

    def range_on(self, function: str) -> Decimal | None:
        """The range that it is fixed on. The bench file's `range` is one of DC volts."""
        return self.range if function == DCV else None

    @property
    def place(self) -> str:
        """Equal for two entries that mean one instrument."""
        if self.address and self.adapter:
            return f"{self.adapter.key} gpib:{self.address.gpib}"
        if self.address:
            return self.address.key
        return str(self.entry.options.get("conn", "")) if self.driver == "sigrok" else ""

    def __str__(self) -> str:
        where = f" at {self.address.text}" if self.address else ""
        where += f" on camera {masked(self.camera)}" if self.camera else ""
        return f"{self.name} ({self.spec.model}{where})"


@dataclass(frozen=True, kw_only=True)
class Bench:
    """A checked bench file, with its specs and corrections."""

    file: BenchFile
    source: Station | None
    meters: tuple[Station, ...]
    corrections: Corrections | None = None
    simulation: Simulation | None = None

    @property
    def stations(self) -> tuple[Station, ...]:
        return (self.source, *self.meters) if self.source else self.meters

    @property
    def fixed(self) -> bool:
        """Whether nobody ever moves a lead, not even simulated hands."""
        return self.file.prewired and not self.file.hands

    @property
    def driven(self) -> list[Station]:
        """The meters that see the calibrator's own output. A divider's ratio is not known ahead."""
        return [each for each in self.meters if not each.divided]


def _check(stations: list[Station], file: BenchFile, origin: str) -> None:
    names: set[str] = set()
    places = {each.adapter.key: each for each in stations if each.adapter}
    for station in stations:
        if station.name.casefold() in names:
            raise InputError(f"{origin}: two instruments are named {station.name!r}")
        names.add(station.name.casefold())
        if station.place and places.setdefault(station.place, station) is not station:
            other = places[station.place].name
            where = station.address.text if station.address else station.place
            raise InputError(f"{origin}: {other} and {station.name} share the address {where}")
        link = station.adapter or station.address
        # A simulator's pseudo-terminal is a link, which dangles while it is unplugged.
        remote = link and not link.local and "benchfuse-sim-" not in link.key
        if file.simulated and (remote or (station.camera and not is_local(station.camera))):
            raise InputError(
                f"{origin}: `simulated` is set, but {station} is no simulator's address"
            )


def _assemble(file: BenchFile, origin: str, specs: Catalogue | dict[str, Spec]) -> Bench:
    stations = []
    for entry in filter(None, (file.source, *file.meters)):
        kind = "source" if entry is file.source else "meter"
        name = entry.name.strip() or ("calibrator" if kind == "source" else entry.model.strip())
        try:
            if not name.isprintable():
                raise InputError("a name cannot hold control characters")
            spec = (
                specs[name] if isinstance(specs, dict) else specs.find(entry.model, entry.variant)
            )
            if spec.kind != kind:
                raise InputError(f"the {spec.model} is not a {kind}")
            if entry.visa_library is None:
                entry = replace(entry, visa_library=file.visa_library)
            stations.append(Station.of(name, entry, spec))
        except InputError as error:
            raise InputError(f"{origin}: {name}: {error}") from None
    _check(stations, file, origin)
    source = stations.pop(0) if file.source else None
    return Bench(file=file, source=source, meters=tuple(stations))


def parse_file(text: str, origin: str, folder: Path) -> BenchFile:
    """The set-up pictures get whole paths, so that a session resumes from any folder."""
    file = parse_toml(text, origin, BenchFile)
    meters = tuple(
        replace(each, picture=str((folder / each.picture).absolute())) if each.picture else each
        for each in file.meters
    )
    return replace(file, meters=meters)


def parse_bench(
    text: str,
    origin: str,
    folder: Path,
    specs: Path | None = None,
    *,
    corrections: Path | None = None,
    simulation: Simulation | None = None,
) -> Bench:
    """A bench from its file's text. Paths in it are relative to `folder`."""
    file = parse_file(text, origin, folder)
    catalogue = Catalogue([folder / file.specs if file.specs else None, specs])
    corrections = corrections or (folder / file.corrections if file.corrections else None)
    learnt = read_corrections(corrections) if corrections else None
    bench = _assemble(file, origin, catalogue)
    return dataclasses.replace(bench, corrections=learnt, simulation=simulation)


def read_bench(path: Path, specs: Path | None = None, corrections: Path | None = None) -> Bench:
    """Load a bench file."""
    if not path.exists():
        raise InputError(
            f"there is no bench file {path}; write one with `benchfuse init`, "
            "name one with --bench, or try --sim"
        )
    return parse_bench(read_text(path), str(path), path.parent, specs, corrections=corrections)


def recorded_bench(start: Start, origin: str, file: BenchFile | None = None) -> Bench:
    """The bench of a session, with the specs it had then; `file` gives newer addresses."""
    file = file or convert(start.bench, origin, BenchFile)
    specs = {each.name: each.spec for each in start.instruments}
    try:
        bench = _assemble(file, origin, specs)
    except KeyError as error:
        raise InputError(f"{origin}: {error} is not an instrument of the session") from None
    if len(bench.stations) != len(specs):
        raise InputError(f"{origin} lacks some of the session's instruments: {', '.join(specs)}")
    return dataclasses.replace(bench, corrections=start.corrections, simulation=start.simulation)
