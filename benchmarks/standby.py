"""How soon `standby --force` is done with a run that holds the calibrator at 50 V."""

import signal
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from .served import BENCHFUSE, serve, wait_for
from .timing import Figure

DEAF = """
import benchfuse.cli, benchfuse.safety.stop
benchfuse.safety.stop.Stop.request = lambda *_: None
benchfuse.cli.main()
"""
"""benchfuse, but it hears no signal."""
_BENCH = 'max_volts = 60\nsource = { model = "5520A" }\nmeters = [{ model = "UT61E" }]'
_ROUNDS = 5


def _forced(state: str) -> float:
    with tempfile.TemporaryDirectory() as folder, serve(_BENCH, Path(folder), 1.0) as served:
        program = (sys.executable, "-c", DEAF) if state == "deaf" else BENCHFUSE
        holder = served.start("sweep", 50, "--settle", 100, program=program)
        wait_for(lambda: served.output_on)
        if state == "suspended":
            holder.send_signal(signal.SIGSTOP)
        began = time.perf_counter()
        served.run("standby", "--force").check_returncode()
        assert not served.output_on
        return time.perf_counter() - began


def figures() -> Iterator[Figure]:
    for state in ("running", "suspended", "deaf"):
        worst = max(_forced(state) for _ in range(_ROUNDS))
        yield Figure(f"seconds for standby --force of a {state} run", worst, 3)
