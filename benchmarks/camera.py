"""Simulated displays read through a camera: how many are wrong, and what the camera costs.

Usage: python -m benchmarks.camera [READINGS [FIRST_SEED]], for the readings alone.
"""

import os
import random
import signal
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path
from statistics import mean

import cv2
import numpy as np

from benchfuse.camera.watch import Watch
from benchfuse.camera.window import Window
from benchfuse.spec import Catalogue, Spec
from benchfuse.spec.formats import OVERLOAD, formats
from benchfuse_sim.camera.meter import display_text, drawn_meter
from benchfuse_sim.camera.scene import DrawnMeter, DrawnScene

from .served import records, serve, wait_for
from .timing import Figure

READINGS = 20_000
MODELS = ("M838", "DT9205A", "V7-38M", "MY-68")
FAULTS = ("finger", "lead", "glare", "dark")
_ROUNDS = 25
"""Readings of each meter after one set-up."""
_FRAMES, _APART = 10, 0.1
"""A display that is not read in so many frames, so many seconds apart, counts as refused."""
_SECONDS = 20
_POINTS = (3, 5, 7, 9, 11, 13, 15, 17)


class DisplayTrial:
    """One new value on one display. Its last digit may flicker, and something may hide it."""

    def __init__(self, rng: random.Random, spec: Spec, meter: DrawnMeter) -> None:
        used = rng.choice(spec.ranges)
        most = int(used.full_scale / used.lsd) - 2
        count = rng.choice([-1, 1]) * rng.randint(0, rng.choice([most, most, most // 10]))
        values = [count * used.lsd, (count + rng.choice([-1, 0, 1])) * used.lsd]
        overload = rng.random() < 0.03
        self._texts = [display_text(spec, None if overload else each, used) for each in values]
        self.true = {OVERLOAD} if overload else set(self._texts)
        self.fault = rng.choice(FAULTS) if rng.random() < 0.25 else "clear"
        self._changes = {0: self._texts[0], rng.randint(1, 5): self._texts[1]}
        self._onset, self._rng, self._meter = rng.choice([0, 0, 1, 2]), rng, meter
        meter.faults.clear()
        if rng.random() < 0.1:
            meter.dial = spec.ranges.index(used)
            meter.nudge(rng, rng.choice([3, 10]))

    def advance(self, frame: int, now: float) -> None:
        if frame in self._changes:
            self._meter.glass.show(self._changes[frame], now - self._rng.uniform(0, _APART))
        if frame == self._onset and self.fault != "clear":
            self._meter.faults[self.fault] = self._rng.uniform(0, 1), self._rng.uniform(0.2, 0.8)


def _film(scene: DrawnScene, now: float) -> np.ndarray:
    sent = scene.jpeg([meter.glass.levels(now) for meter in scene.meters])
    return cv2.imdecode(np.frombuffer(sent, np.uint8), cv2.IMREAD_COLOR)


def batch(seed: int, rounds: int = _ROUNDS) -> Counter[tuple[str, str]]:
    """How often each fault, or "clear", ended as "right", "refused" or "wrong"."""
    cv2.setNumThreads(1)
    rng, counts = random.Random(seed), Counter[tuple[str, str]]()
    specs = [Catalogue().find(model) for model in rng.sample(MODELS, len(MODELS))]
    scene = DrawnScene([drawn_meter(spec, 1.0) for spec in specs], seed)
    for spec, meter in zip(specs, scene.meters, strict=True):
        meter.glass.show(display_text(spec, 0 * spec.ranges[0].lsd, spec.ranges[0]), -10)
    picture = _film(scene, 0)
    watches = [Watch(Window.of(scene.window(n)), formats(s), picture) for n, s in enumerate(specs)]
    for began in range(2, 2 * rounds + 1, 2):
        waiting = {
            w: DisplayTrial(rng, s, p) for w, s, p in zip(watches, specs, scene.meters, strict=True)
        }
        scene.light = rng.uniform(0.55, 1.15) if rng.random() < 0.3 else 1.0
        for frame in range(_FRAMES):
            now = began + frame * _APART
            for trial in waiting.values():
                trial.advance(frame, now)
            image = _film(scene, now)
            for watch, trial in list(waiting.items()):
                state = watch.see(image, now)
                if state.text and state.since >= began:
                    outcome = "right" if state.text in trial.true else "wrong"
                elif frame == _FRAMES - 1:
                    outcome = "refused"
                else:
                    continue
                counts[waiting.pop(watch).fault, outcome] += 1
                if outcome == "wrong" or (trial.fault, outcome) == ("clear", "refused"):
                    said = f"{trial.fault} {sorted(trial.true)}: {state.text or state.reason}"
                    print(f"  seed {seed}, {outcome}, {said}", file=sys.stderr)
            if not waiting:
                break
    return counts


def accuracy(readings: int = READINGS, first: int = 0) -> Iterator[Figure]:
    batches = -(-readings // (_ROUNDS * len(MODELS)))
    # A fork would hang on the threads that OpenCV has started by now.
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        counts = sum(pool.map(batch, range(first, first + batches)), Counter())
    wrong = sum(counts[kind, "wrong"] for kind in ("clear", *FAULTS))
    told = ", ".join(f"{kind} {outcome} {n}" for (kind, outcome), n in sorted(counts.items()))
    yield Figure(f"wrong readings of {counts.total()}", wrong, 0, told)
    clear = sum(n for (kind, _), n in counts.items() if kind == "clear")
    yield Figure(
        f"% of {clear} clear ones not read", 100 - 100 * counts["clear", "right"] / clear, 1
    )


def _processor_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def _bench(camera: bool) -> str:
    """With no slow reference meter, behind which the camera's time could hide."""
    meters = (f'[[meters]]\nmodel = "{m}"\ncamera = {str(camera).lower()}' for m in MODELS)
    return "\n".join(['[source]\nmodel = "5520A"', *meters])


def _share() -> Figure:
    with tempfile.TemporaryDirectory() as folder, serve(_bench(True), Path(folder), 1) as bench:
        process, session = (
            bench.start("live", "--set", 5, "--out", "run.jsonl"),
            Path(folder, "run.jsonl"),
        )
        wait_for(lambda: len(records(session)) > 20)
        before, lines = _processor_seconds(process.pid), len(records(session))
        time.sleep(_SECONDS)
        share = 100 * (_processor_seconds(process.pid) - before) / _SECONDS
        read = sum(each.get("status") == "ok" for each in records(session)[lines:])
        process.send_signal(signal.SIGINT)
        process.communicate()
    assert read, "no display was read"
    return Figure("% of a core for `live` with four displays", share, 25, f"{read} readings")


def _point_seconds(camera: bool) -> float:
    """From one finished point to the next, with no dial to turn between them."""
    with tempfile.TemporaryDirectory() as folder, serve(_bench(camera), Path(folder), 1) as bench:
        ran = bench.run("sweep", *_POINTS, "--out", "run.jsonl")
        assert ran.returncode == 0, ran.stderr
        events = records(Path(folder, "run.jsonl"))
    ends = [datetime.fromisoformat(each["time"]) for each in events if each["type"] == "point"]
    return mean((later - earlier).total_seconds() for earlier, later in pairwise(ends))


def costs() -> Iterator[Figure]:
    yield _share()
    watched, wired = _point_seconds(True), _point_seconds(False)
    detail = f"{watched:.2f} s against {wired:.2f} s by wire"
    yield Figure("seconds that the camera adds to a point", watched - wired, 1.5, detail)


def figures() -> Iterator[Figure]:
    yield from costs()
    yield from accuracy()


if __name__ == "__main__":
    found = list(accuracy(*map(int, sys.argv[1:])))
    print(*found, sep="\n")
    sys.exit(not all(each.met for each in found))
