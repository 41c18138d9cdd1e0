"""A long log, beside what the csv module and numpy need to read it."""

import sys
import tempfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from subprocess import CalledProcessError

import numpy as np

from .timing import Figure, best, run

ROWS = 200_000
_PLAIN = """
import csv, sys, numpy
with open(sys.argv[1], newline="") as file:
    rows = list(csv.reader(file))[1:]
numpy.array([row[1:] for row in rows], float)
"""


def write_log(path: Path, rows: int) -> Path:
    """Three meters on a 10 V reference that drifts by 1 µV an hour and 2 µV a degree."""
    rng, hours = np.random.default_rng(1), np.arange(rows) / 3600
    room = 23 + np.sin(hours * 2 * np.pi / 24)
    volts = (10 + 1e-6 * hours + 2e-6 * (room - 23))[:, None] + rng.normal(0, 1e-6, (rows, 3))
    began = datetime(2025, 3, 1)
    with path.open("w") as file:
        file.write("timestamp,3458A,34465A,34401A,temp\n")
        for n, ((a, b, c), degrees) in enumerate(zip(volts.tolist(), room.tolist(), strict=True)):
            file.write(f"{began + timedelta(seconds=n)},{a:.8f},{b:.7f},{c:.6f},{degrees:.2f}\n")
    return path


def _refuse(command: list[object]) -> None:
    try:
        run(command)
    except CalledProcessError as error:
        if error.returncode == 2:
            return
    raise AssertionError("the file was not refused")


def figures() -> Iterator[Figure]:
    fuse = [sys.executable, "-m", "benchfuse", "fuse"]
    with tempfile.TemporaryDirectory() as folder:
        log = write_log(Path(folder, "log.csv"), ROWS)
        bad = Path(folder, "bad.csv")
        bad.write_text(log.read_text() + "2025-04-01 00:00:00,10,1O.0,10,23\n")
        ours, plain, refusal = best(
            lambda: run([*fuse, log]),
            lambda: run([sys.executable, "-c", _PLAIN, log]),
            lambda: _refuse([*fuse, bad]),
            rounds=3,
        )
        yield Figure(f"a log of {ROWS} rows / csv and numpy", ours / plain, 5, f"{ours:.2f} s")
        yield Figure("MB for that log", run([*fuse, log]), 300)
        yield Figure("seconds to refuse it for its last cell", refusal, 1)
        long = write_log(Path(folder, "long.csv"), 10 * ROWS)
        (longer,) = best(lambda: run([*fuse, long]), rounds=1)
        yield Figure("a log ten times as long / that log", longer / ours, 10, f"{longer:.1f} s")
