"""How soon a command answers, and how long the demo takes."""

import compileall
import contextlib
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import benchfuse

from .served import BENCHFUSE
from .timing import Figure, best, run


def _demo_arguments() -> list[str]:
    """From the Makefile, so that the figure cannot come to time another command."""
    makefile = (Path(__file__).parents[1] / "Makefile").read_text()
    return re.findall(r"(?m)^demo:.*\n\t\S*benchfuse (.+)", makefile)[0].split()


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
    # It records a session in the current folder.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        (demo,) = best(lambda: run([*BENCHFUSE, *_demo_arguments()]), rounds=1)
    yield Figure("seconds for the sweep of `make demo`", demo, 10)
