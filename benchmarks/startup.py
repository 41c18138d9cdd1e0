"""How soon a command answers."""

import compileall
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import benchfuse

from .served import BENCHFUSE
from .timing import Figure, best, run


def figures() -> Iterator[Figure]:
    # pip has compiled the peer, and does the same for benchfuse unless it is installed editable.
    compileall.compile_dir(benchfuse.__path__[0], quiet=1)
    ours, theirs = best(
        lambda: run([*BENCHFUSE, "spec", "mpe", "UT61E", "9.993"]),
        lambda: run([sys.executable, "-c", "import pymeasure.instruments"]),
        rounds=10,
    )
    yield Figure(
        "spec mpe / importing pymeasure", ours / theirs, 0.5, f"{ours:.3f} s, {theirs:.3f} s"
    )
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "demo.jsonl"
        (demo,) = best(lambda: run([*BENCHFUSE, "sweep", "--sim", "--out", out]), rounds=1)
    yield Figure("the demo / 10 s", demo / 10, 1, f"{demo:.1f} s")
