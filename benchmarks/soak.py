"""Sweeps with random faults and kills, judged from the simulator's own record of the truth.

Usage: python -m benchmarks.soak [SWEEPS [FIRST_SEED]]
"""

import random
import signal
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from benchfuse import read_session
from benchfuse_sim.definition import (
    CAMERA_FAULTS,
    DISPLAY_FAULTS,
    LINK_FAULTS,
    METER_FAULTS,
    SOURCE_FAULTS,
)

from .served import Served, serve, wait_for

SESSION = "run.jsonl"
_ENDINGS = (None, "SIGKILL", "SIGKILL", "SIGTERM", "SIGINT", "SIGHUP")
_BEYOND_SOFTWARE = ("unplugged", "stuck-on")
_FILMED = 4
"""One bench in so many also has four meters before a camera."""


@dataclass
class Verdict:
    seed: int
    problems: list[str] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    guardian: float = 0.0
    """Seconds from a kill to standby, where the calibrator had no fault."""


def _faults(rng: random.Random, kinds: tuple[str, ...], chance: float, points: int) -> str:
    faults = []
    while rng.random() < chance and len(faults) < 2:
        lasting = f", seconds = {rng.uniform(0.01, 1):.3f}" * (rng.random() < 0.85)
        when = (
            f"point = {rng.randint(1, points)}, after = {rng.choice([0, rng.uniform(0, 0.1)]):.3f}"
        )
        faults.append(f'{{ kind = "{rng.choice(kinds)}", {when}{lasting} }}')
    return f"faults = [{', '.join(faults)}]"


def _definition(rng: random.Random, seed: int, points: int) -> str:
    link = rng.choice(["visa", "socket", "pty", "gpib"])
    terminal = link in ("socket", "pty") and rng.random() < 0.6
    lines = [f"seed = {seed}", "max_volts = 200", "[source]", 'model = "5520A"', "timeout = 1"]
    lines += [f'link = "{link}"', f"terminal = {str(terminal).lower()}"]
    lines += [f"echo = {str(terminal and rng.random() < 0.5).lower()}"]
    lines += [_faults(rng, SOURCE_FAULTS, 0.3, points)]
    meters = {
        "UT61E": (["socket", "pty"], METER_FAULTS, ""),
        "V7-38M": (["socket", "pty"], (*LINK_FAULTS, "overload"), ""),
        "8508A": (["visa", "gpib"], (*LINK_FAULTS, "overload"), "options = { resolution = 7 }"),
        "34401A": (["visa", "socket", "pty"], (*LINK_FAULTS, "overload"), ""),
    }
    for model, (links, kinds, options) in meters.items():
        lines += ["[[meters]]", f'model = "{model}"', f'link = "{rng.choice(links)}"', options]
        lines += ["timeout = 0.6", _faults(rng, kinds, 0.45, points)]
    if seed % _FILMED == _FILMED - 1:
        lines += ["[camera]", f"delay = {rng.uniform(0, 8):.2f}"]
        lines += [_faults(rng, CAMERA_FAULTS, 0.4, points)]
        for model in ("M838", "DT9205A", "V7-38M", "MY-68"):
            lines += ["[[meters]]", f'name = "seen {model}"', f'model = "{model}"', "camera = true"]
            lines += [_faults(rng, DISPLAY_FAULTS, 0.45, points)]
    return "\n".join(lines)


def _active(served: Served, kinds: tuple[str, ...]) -> bool:
    """Whether the calibrator has one of these faults now."""
    state = {e["kind"]: e["active"] for e in served.truth("fault") if e["device"] == "calibrator"}
    return any(state.get(kind) for kind in kinds)


def _judge(served: Served, plan: list[int], said: str, verdict: Verdict) -> Iterator[str]:
    if served.output_on:
        verdict.counts["left on, beyond reach"] += 1
        if not _active(served, _BEYOND_SOFTWARE):
            yield "the output is on, and the calibrator can be reached"
        if "MAY BE LIVE" not in said:
            yield "the output is on, and nothing said so"
    path = served.folder / SESSION
    points = read_session(path).points if path.exists() else []
    if [point.nominal for point in points] != plan[: len(points)]:
        yield "the session's points are not the plan's"
    # The calibrator moves on to a point only once the one before is finished.
    reached = [plan.index(each["nominal"]) for each in served.truth("output") if each["on"]]
    if len(points) < max([*reached, said.count(" is done")]):
        yield "a finished point is lost"
    true = {
        (each["meter"], Decimal(each["shown"]), each["nominal"])
        for each in served.truth("reading")
        if each["shown"]
    }
    for point in points:
        for each in (each for each in point.intervals if each.usable):
            for value in each.repeats or [each.value]:
                verdict.counts["readings checked"] += 1
                verdict.counts["readings checked, by camera"] += each.name.startswith("seen")
                if (each.name, value, point.nominal) not in true:
                    yield f"{each.name} never showed {value} at {point.nominal} V"


def soak(seed: int) -> Verdict:
    """One sweep, and its resumption if it was cut short."""
    rng, verdict = random.Random(seed), Verdict(seed)
    plan = rng.sample([-150, -40, -12, -3, 1, 2, 7, 15, 30, 50, 120], rng.randint(3, 5))
    ending, delay, repeats = rng.choice(_ENDINGS), rng.uniform(0, 1.2), rng.choice([1, 1, 2])
    definition = _definition(rng, seed, len(plan))
    with tempfile.TemporaryDirectory() as folder, serve(definition, Path(folder)) as served:
        sweep = served.start("sweep", *plan, "--repeats", repeats, "--out", SESSION)
        wait_for(lambda: served.truth("output") or sweep.poll() is not None)
        if ending:
            time.sleep(delay)
            sweep.send_signal(getattr(signal, ending))
        signalled = time.time()
        # The guardian shares the sweep's stderr, so this returns only when both have gone.
        _, said = sweep.communicate(timeout=100)
        faulty = any(each["device"] == "calibrator" for each in served.truth("fault"))
        if sweep.returncode == -signal.SIGKILL and not faulty:
            verdict.guardian = served.truth("output")[-1]["time"] - signalled
        verdict.counts[f"exit {sweep.returncode}"] += 1
        verdict.problems += _judge(served, plan, said, verdict)
        if sweep.returncode and served.truth("output") and not _active(served, SOURCE_FAULTS):
            again = served.run("sweep", "--resume", SESSION)
            said += again.stderr
            verdict.counts[f"resumed, exit {again.returncode}"] += 1
            verdict.problems += _judge(served, plan, again.stderr, verdict)
            if again.returncode == 0 and read_session(served.folder / SESSION).unfinished:
                verdict.problems.append("the resumed sweep did not finish the plan")
        verdict.counts["faults begun"] += sum(each["active"] for each in served.truth("fault"))
        if "Traceback" in said or served.truth("non-volatile"):
            verdict.problems.append(f"a traceback, or a write to non-volatile memory: {said}")
    return verdict


def main(sweeps: int = 500, first: int = 0) -> int:
    counts, failed, slowest = Counter[str](), 0, 0.0
    with ProcessPoolExecutor(4) as pool:
        for verdict in pool.map(soak, range(first, first + sweeps)):
            counts += verdict.counts
            slowest = max(slowest, verdict.guardian)
            failed += bool(verdict.problems)
            for problem in verdict.problems:
                print(f"seed {verdict.seed}: {problem}", flush=True)
    print(f"{sweeps} sweeps, {failed} with a problem")
    print(f"  the guardian's longest way from a kill to standby: {slowest:.2f} s")
    for what, count in sorted(counts.items()):
        print(f"  {what}: {count}")
    return int(failed > 0 or slowest > 2)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
