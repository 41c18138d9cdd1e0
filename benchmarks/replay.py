"""`benchfuse replay` of very long sessions, beside only parsing their lines."""

import random
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import msgspec

from benchfuse import Status
from benchfuse.session import events as ev
from benchfuse.spec import Catalogue

from .served import BENCHFUSE
from .timing import Figure, best, run

_METERS = {
    "M838": ("20", 2),
    "DT9205A": ("20", 2),
    "UT61E": ("22", 3),
    "V7-38M": ("30", 3),
    "MY-68": ("40", 2),
}
_BARE = "import json, sys\nfor line in open(sys.argv[1]): json.loads(line)"


def _events(readings: int, every: int, sweep: bool) -> Iterator[ev.Start | ev.Event]:
    """`every` so many readings make a point."""
    rng, time, find = random.Random(1), ev.now(), Catalogue().find
    meters = [ev.Instrument(name=name, role="meter", spec=find(name)) for name in _METERS]
    yield ev.Start(
        time,
        version="0",
        mode="sweep" if sweep else "live",
        simulated=True,
        bench={},
        instruments=(ev.Instrument(name="calibrator", role="source", spec=find("5520A")), *meters),
        plan=ev.Plan((Decimal(10),) * (readings // every), every // 5) if sweep else None,
    )
    for number in range(readings):
        time += timedelta(seconds=0.1)
        if number == 0 or (sweep and number % every == 0):
            yield ev.OutputChanged(time, "on", Decimal(10))
        name = meters[number % 5].name
        used, places = _METERS[name]
        text = f"{10 + rng.gauss(0, 10**-places):.{places}f}"
        yield ev.Read(
            time, name, Status.OK, text, used, text, point=number // every if sweep else None
        )
        if number % every == every - 1:
            yield ev.Finished(time, number // every)
    yield ev.End(time, "done", True)


@contextmanager
def _session(readings: int, every: int, sweep: bool = False) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        path, encode = Path(folder) / "long.jsonl", msgspec.json.Encoder().encode
        with path.open("wb") as file:
            file.writelines(encode(each) + b"\n" for each in _events(readings, every, sweep))
        yield path


def _measure(
    readings: int, every: int, sweep: bool = False, rounds: int = 3
) -> tuple[float, float, float]:
    """Seconds for a replay and for the bare loop, and the replay's memory."""
    peaks = []
    with _session(readings, every, sweep) as path:
        ours, bare = best(
            lambda: peaks.append(run([*BENCHFUSE, "replay", path])),
            lambda: run([sys.executable, "-c", _BARE, path]),
            rounds=rounds,
        )
    return ours, bare, max(peaks)


def _as_json(readings: int) -> Iterator[Figure]:
    peaks = []
    with _session(readings, 5) as path:
        full, plain = best(
            lambda: peaks.append(run([*BENCHFUSE, "replay", path, "--json"])),
            lambda: run([*BENCHFUSE, "replay", path]),
            rounds=3,
        )
    yield Figure("replay --json / a plain replay", full / plain, 3, f"{full:.1f} s, {plain:.1f} s")
    yield Figure("MB for replay --json", max(peaks), 300)


def figures() -> Iterator[Figure]:
    shapes = {
        "a sweep of 2,000 points": (500, True),
        "live, a point a reading": (1, False),
        "live, a point a round": (5, False),
    }
    for shape, arguments in shapes.items():
        ours, bare, peak = _measure(1_000_000, *arguments)
        yield Figure(f"replay / json.loads; {shape}", ours / bare, 2, f"{ours:.1f} s, {bare:.1f} s")
        yield Figure(f"MB for replay; {shape}", peak, 300)
    yield from _as_json(1_000_000)
    longer, _, peak = _measure(10_000_000, 5, rounds=1)
    yield Figure(
        "ten times the readings / ten times the time", longer / ours / 10, 1.2, f"{peak:.0f} MB"
    )
