"""Drivers and simulators, found through entry points. Built-in ones get no special treatment."""

from collections.abc import Callable, Collection
from contextlib import AbstractContextManager
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any, Protocol

from ..errors import InputError, WrongInstrumentError, unknown
from ..files.text import read_text
from ..functions import DCV
from ..session.events import Simulation
from ..spec.catalogue import without_figures
from .config import MeterEntry, Station
from .protocols import (
    Identity,
    Meter,
    Multifunction,
    Multimeter,
    Operator,
    Setup,
    Source,
    SourcePanel,
    Trace,
)

USUAL_SOURCE_DRIVER = "fluke55xx"
"""A calibrator that cannot be identified, or whose driver gives no panel, is taken for one of its.

Released plug-in drivers rely on that for the names in `Terminals`.
"""


class SimulatorPlugin(Protocol):
    """Serves simulated benches."""

    def benches(self) -> dict[str, str]:
        """The text that defines each of its benches, by name."""

    def serve(
        self, definition: str, origin: str, time_scale: float, specs: Path | None, log: Path | None
    ) -> AbstractContextManager[str]:
        """Run a bench on loopback; yield the text of the bench file that reaches it."""


@cache
def _group(name: str) -> dict[str, EntryPoint]:
    return {each.name: each for each in entry_points(group=f"benchfuse.{name}s")}


def _load(kind: str, name: str) -> Any:
    if name not in _group(kind):
        raise unknown(kind, name, _group(kind))
    try:
        return _group(kind)[name].load()
    except ImportError as error:
        raise InputError(f"the {kind} {name!r} cannot be loaded: {error}") from None


def driver_attribute(driver: str, name: str, default: Any = None) -> Any:
    """An optional member of a driver's class. One that is not installed fails in `make_driver`."""
    try:
        return getattr(_load("driver", driver), name, default)
    except InputError:
        return default


def panel_of(source: Station | None) -> SourcePanel:
    """The terminals and limits of a calibrator. Nothing is opened."""
    own = source and driver_attribute(source.driver, "source_panel")
    describe = own or driver_attribute(USUAL_SOURCE_DRIVER, "source_panel")
    panel: SourcePanel = describe(source.spec if source else without_figures("", ""))
    return panel


def make_driver(
    station: Station,
    time_scale: float = 1.0,
    trace: Trace | None = None,
    cancelled: Callable[[], bool] = bool,
    *,
    operator: Operator | None = None,
) -> Meter | Source:
    """A station's driver, not yet connected."""
    entry = station.entry
    meter = entry if isinstance(entry, MeterEntry) else MeterEntry(entry.model)
    if station.watched and meter.window is None:
        raise InputError(f"{station.name} has no `window`; mark it with `benchfuse camera setup`")
    driver: Meter | Source = _load("driver", station.driver)(
        Setup(
            name=station.name,
            spec=station.spec,
            address=station.address,
            adapter=station.adapter,
            baud=entry.baud,
            data_bits=entry.data_bits,
            parity=entry.parity,
            timeout=entry.timeout,
            visa_library=entry.visa_library,
            range=station.range,
            camera=station.camera,
            window=meter.window,
            picture=Path(meter.picture) if meter.picture else None,
            options=entry.options,
            time_scale=time_scale,
            trace=trace,
            operator=operator,
            cancelled=cancelled,
        )
    )
    if isinstance(driver, Source if station.role == "source" else Meter):
        return driver
    raise InputError(f"{station.name}: {station.driver!r} is no driver for a {station.spec.kind}")


def functions_of(station: Station) -> Collection[str]:
    """What a station's driver can measure or source. One that does not say is for DC volts."""
    driver = make_driver(station)
    return driver.functions if isinstance(driver, Multimeter | Multifunction) else (DCV,)


def check_identity(station: Station, found: Identity, before: Identity | None = None) -> None:
    """Refuse another model than the bench file names, or another unit than was there before."""
    if found.model and not station.spec.answers_to(found.model):
        raise WrongInstrumentError(
            f"it identifies as a {found.model}, not a {station.spec.model}; "
            "correct the model or the address in the bench file, or add a spec for it"
        )
    if before and before.serial and found.serial != before.serial:
        raise WrongInstrumentError(
            f"its serial number is {found.serial}, but this session began with {before.serial}"
        )


def simulator(name: str) -> SimulatorPlugin:
    found: SimulatorPlugin = _load("simulator", name)()
    return found


def simulated_benches() -> dict[str, tuple[str, str]]:
    """Every named bench, with its simulator and its definition."""
    return {
        bench: (name, text)
        for name in _group("simulator")
        for bench, text in simulator(name).benches().items()
    }


def find_simulation(name: str, time_scale: float) -> Simulation:
    """A simulated bench, by its name or its file."""
    benches = simulated_benches()
    if name in benches:
        return Simulation(*benches[name], time_scale)
    if name.lower().endswith(".toml") or Path(name).is_file():
        return Simulation("builtin", read_text(Path(name)), time_scale)
    raise unknown("simulated bench", name, benches)
