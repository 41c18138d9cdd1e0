"""Opens the bench that the options name, real or simulated."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path

from ..bench.config import Bench, parse_bench, read_bench
from ..bench.plugins import find_simulation, simulator
from ..documents import check_new
from ..errors import BenchfuseError, InputError
from ..results import Choices
from ..safety.stop import Stop, stopping
from ..session.events import Simulation
from ..session.writer import default_path
from .operator import Keyboard, Relay
from .options import Running, Which
from .terminal import leave_within

USUAL_FILE = Path("bench.toml")
USUAL_SIMULATION = "five-meters"
QUICK = 0.02
"""Simulated instruments take this share of a real one's time."""
_LAST_WORDS = 15


@contextlib.contextmanager
def simulate(
    simulation: Simulation, origin: str, specs: Path | None, corrections: Path | None = None
) -> Iterator[Bench]:
    serve = simulator(simulation.simulator).serve
    with serve(simulation.definition, origin, simulation.time_scale, specs, None) as text:
        yield parse_bench(text, origin, Path(), specs, corrections, simulation)


def open_bench(which: Which, pace: float = QUICK) -> contextlib.AbstractContextManager[Bench]:
    """A simulated bench is served for as long as the scope lasts."""
    corrections = which.corrections if isinstance(which, Running) else None
    if not which.simulated:
        return contextlib.nullcontext(
            read_bench(which.bench or USUAL_FILE, which.specs, corrections)
        )
    name = which.sim_bench or USUAL_SIMULATION
    pace = 1.0 if isinstance(which, Running) and which.real_time else pace
    return simulate(find_simulation(name, pace), name, which.specs, corrections)


@contextlib.contextmanager
def attending() -> Iterator[tuple[Stop, Keyboard]]:
    """While instruments are open, signals only ask to stop, and stderr never blocks."""
    with Relay(sys.stderr) as relay, stopping() as stop:
        try:
            yield stop, Keyboard(relay)
        except BenchfuseError as error:
            if stop.signal:
                relay.write("\n" * relay.isatty())
                leave_within(_LAST_WORDS, error.exit_status)
            raise


def check_run(bench: Bench, choices: Choices) -> None:
    """Refuse a run that could fuse nothing."""
    if not bench.meters:
        raise InputError("the bench file has no [[meters]], so there is nothing to read")
    choices.check(each.name for each in bench.meters)


def session_path(out: Path | None, mode: str) -> Path:
    """Checked before any instrument is opened."""
    if out:
        check_new(out)
    return out or default_path(mode)
