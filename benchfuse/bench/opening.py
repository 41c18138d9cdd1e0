"""Opens a bench, real or simulated."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..session.events import Simulation
from .config import Bench, parse_bench, read_bench
from .plugins import find_simulation, simulator

USUAL_FILE = Path("bench.toml")
USUAL_SIMULATION = "five-meters"
QUICK = 0.02
"""Simulated instruments take this share of a real one's time."""


@dataclass(frozen=True)
class BenchLocation:
    """A bench file, or else the name or the file of a simulated bench."""

    file: Path | None = None
    sim: str | None = None
    specs: Path | None = None
    corrections: Path | None = None
    pace: float = QUICK

    def __post_init__(self) -> None:
        if self.file and self.sim:
            raise InputError("--bench names real instruments and --sim simulated ones; choose one")


@contextlib.contextmanager
def simulate(
    simulation: Simulation, origin: str, specs: Path | None, corrections: Path | None = None
) -> Iterator[Bench]:
    serve = simulator(simulation.simulator).serve
    with serve(simulation.definition, origin, simulation.time_scale, specs, None) as text:
        yield parse_bench(
            text, origin, Path(), specs, corrections=corrections, simulation=simulation
        )


def open_bench(location: BenchLocation) -> contextlib.AbstractContextManager[Bench]:
    """A simulated bench is served for as long as the scope lasts."""
    if location.sim is None:
        bench = read_bench(location.file or USUAL_FILE, location.specs, location.corrections)
        return contextlib.nullcontext(bench)
    found = find_simulation(location.sim, location.pace)
    return simulate(found, location.sim, location.specs, location.corrections)
