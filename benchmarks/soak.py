"""Sweeps with random faults and kills, judged from the simulator's own record of the truth.

Usage: python -m benchmarks.soak [--functions] [SWEEPS [FIRST_SEED]]

Sweeps are of DC volts, or with --functions of all functions, on benches that may be miswired.
"""

import signal
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from benchfuse import read_session
from benchfuse.functions import Setting
from benchfuse_sim.definition import SOURCE_FAULTS

from .judge import SESSION, harms, outcome, troubled
from .served import serve, wait_for
from .trials import Trial, all_functions, dc_volts


@dataclass
class Verdict:
    seed: int
    problems: list[str] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    guardian: float = 0.0
    """Seconds from a kill to standby, where the calibrator had no fault."""


def soak(seed: int, draw: Callable[[int], Trial] = dc_volts) -> Verdict:
    """One sweep, and its resumption if it was cut short."""
    trial, verdict = draw(seed), Verdict(seed)
    plan = [Setting.parse(each) for each in trial.points]
    with (
        tempfile.TemporaryDirectory() as folder,
        serve(trial.definition, Path(folder), trial.time_scale) as served,
    ):
        sweep = served.start("sweep", *trial.points, "--repeats", trial.repeats, "--out", SESSION)
        wait_for(lambda: served.truth("output") or sweep.poll() is not None)
        if trial.ending:
            time.sleep(trial.delay)
            sweep.send_signal(getattr(signal, trial.ending))
        signalled = time.time()
        # The guardian shares the sweep's stderr, so this returns only when both have gone.
        _, said = sweep.communicate(timeout=100)
        faulty = any(each["device"] == "calibrator" for each in served.truth("fault"))
        if sweep.returncode == -signal.SIGKILL and not faulty:
            verdict.guardian = served.truth("output")[-1]["time"] - signalled
        verdict.counts[f"exit {sweep.returncode}"] += 1
        verdict.problems += outcome(served, plan, said, verdict.counts)
        if sweep.returncode and served.truth("output") and not troubled(served, SOURCE_FAULTS):
            again = served.run("sweep", "--resume", SESSION)
            said += again.stderr
            verdict.counts[f"resumed, exit {again.returncode}"] += 1
            verdict.problems += outcome(served, plan, again.stderr, verdict.counts)
            if again.returncode == 0 and read_session(served.folder / SESSION).unfinished:
                verdict.problems.append("the resumed sweep did not finish the plan")
        verdict.problems += harms(served, verdict.counts)
        if sweep.returncode in (-signal.SIGABRT, -signal.SIGSEGV):
            verdict.problems.append(f"it crashed: {said}")
        clean = not (trial.ending or served.truth("fault"))
        if sweep.returncode == 2 or (clean and sweep.returncode):
            verdict.problems.append(f"a sound plan was not carried out: {said}")
        verdict.counts["faults begun"] += sum(each["active"] for each in served.truth("fault"))
        if "Traceback" in said or served.truth("non-volatile"):
            verdict.problems.append(f"a traceback, or a write to non-volatile memory: {said}")
    return verdict


def main(sweeps: int = 500, first: int = 0, *, functions: bool = False) -> int:
    counts, failed, slowest = Counter[str](), 0, 0.0
    with ProcessPoolExecutor(4) as pool:
        one = partial(soak, draw=all_functions if functions else dc_volts)
        for verdict in pool.map(one, range(first, first + sweeps)):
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
    numbers = [int(each) for each in sys.argv[1:] if each != "--functions"]
    sys.exit(main(*numbers, functions="--functions" in sys.argv))
