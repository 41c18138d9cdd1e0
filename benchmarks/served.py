"""A simulated bench with its record of the truth, and real benchfuse processes to use it."""

import contextlib
import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from benchfuse_sim.serve import Simulator

T = TypeVar("T")

BENCHFUSE = (sys.executable, "-m", "benchfuse")


def records(path: Path) -> list[dict[str, Any]]:
    """The whole lines of a JSON Lines file that may still be growing."""
    data = path.read_bytes() if path.exists() else b""
    return [json.loads(line) for line in data.split(b"\n")[:-1]]


def wait_for(condition: Callable[[], T], seconds: float = 60) -> T:
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still false after {seconds} s: {condition}")
        time.sleep(0.01)
    return found


@dataclass
class Served:
    folder: Path
    started: list[subprocess.Popen[str]]

    @property
    def bench(self) -> Path:
        return self.folder / "bench.toml"

    def truth(self, event: str) -> list[dict[str, Any]]:
        lines = (self.folder / "truth.jsonl").read_bytes().split(b"\n")[:-1]
        return [json.loads(line) for line in lines if f'"event": "{event}"'.encode() in line]

    @property
    def output_on(self) -> bool:
        return any(each["on"] for each in self.truth("output")[-1:])

    def start(
        self, *arguments: object, program: tuple[str, ...] = BENCHFUSE, **options: Any
    ) -> subprocess.Popen[str]:
        """benchfuse, in the folder that has this bench as its bench.toml."""
        streams = {
            "stdin": subprocess.DEVNULL,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
        }
        command = [*program, *map(str, arguments)]
        process = subprocess.Popen(command, cwd=self.folder, encoding="utf-8", **streams | options)
        self.started.append(process)
        return process

    def run(self, *arguments: object, typed: str = "") -> subprocess.CompletedProcess[str]:
        process = self.start(*arguments, stdin=subprocess.PIPE)
        out, err = process.communicate(typed, timeout=100)
        return subprocess.CompletedProcess(arguments, process.returncode, out, err)


@contextlib.contextmanager
def serve(definition: str, folder: Path, time_scale: float = 0.02) -> Iterator[Served]:
    """`definition` is the text of a simulated bench, or the name of a built-in one."""
    simulator, served = Simulator(), Served(folder, [])
    definition = simulator.benches().get(definition, definition)
    with simulator.serve(definition, "the bench", time_scale, None, folder / "truth.jsonl") as text:
        served.bench.write_text(text, encoding="utf-8")
        try:
            yield served
        finally:
            for process in served.started:
                process.kill()
                process.wait()
