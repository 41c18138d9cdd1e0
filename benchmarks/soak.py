"""Sweeps and live runs with random faults and kills, judged from the simulator's own record.

Usage: python -m benchmarks.soak [--functions] [RUNS [FIRST_SEED]]

Runs are of DC volts, or with --functions of all functions, on benches that may be miswired.
"""

import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, wait
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from benchfuse import read_session
from benchfuse.functions import Setting
from benchfuse.safety.threads import spawn
from benchfuse_sim.definition import SOURCE_FAULTS

from .judge import SESSION, harms, outcome, troubled
from .person import Person
from .served import Served, serve, wait_for
from .trials import Trial, all_functions, dc_volts, respelt

_PATIENCE = 200
"""Seconds after which a run counts as hung."""


@dataclass
class Verdict:
    seed: int
    problems: list[str] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    guardian: float = 0.0
    """Seconds from a kill to standby, where the calibrator had no fault."""


def _run(
    served: Served, trial: Trial, person: Person | None, verdict: Verdict, resuming: bool
) -> int:
    """Its exit status. Only a first run is sent a signal."""
    command: tuple[object, ...] = ("sweep", *trial.points, "--repeats", trial.repeats)
    if trial.live:
        command = ("live", f"--set={trial.points[0]}", "--duration", 2, "--interval", 0.05)
    command = ("sweep", "--resume") if resuming else (*command, "--out")
    if person:
        process = person.start(*command, SESSION)
        hearing = spawn(partial(person.attend, process))
    else:
        process = served.start(*command, SESSION, "--yes", stdout=subprocess.DEVNULL)
        hearing = spawn(process.stderr.read)
    if trial.ending and not resuming:
        wait_for(lambda: served.truth("output") or process.poll() is not None)
        time.sleep(trial.delay)
        process.send_signal(getattr(signal, trial.ending))
    signalled = time.time()
    # The guardian shares the run's stderr, so this returns only when both have gone.
    if hung := not wait([hearing], _PATIENCE).done:
        left_on = served.output_on
        process.kill()
    said, status = hearing.result(_PATIENCE), process.wait()
    if hung:
        verdict.problems.append(f"it hung with the output {'on' if left_on else 'off'}: {said}")
        return status
    if status == -signal.SIGKILL and not troubled(served, ever=True):
        verdict.guardian = served.truth("output")[-1]["time"] - signalled
    if status in (-signal.SIGABRT, -signal.SIGSEGV) or "Traceback" in said:
        verdict.problems.append(f"it crashed: {said}")
    stopped = person and person.stopped
    # A signal has its own exit statuses, and explains no other.
    sound = not (stopped or (person and person.missed_trial) or served.truth("fault"))
    if status == 1 or (status == 2 and not stopped) or (sound and status == 3):
        verdict.problems.append(f"a sound plan was not carried out: {said}")
    plan = [Setting.parse(each) for each in trial.points]
    verdict.problems += outcome(served, plan, said, verdict.counts)
    verdict.counts[f"{'resumed, ' if resuming else ''}exit {status}"] += 1
    return status


def soak(seed: int, draw: Callable[[int], Trial] = dc_volts) -> Verdict:
    """One run, and the resumption of a sweep that was cut short."""
    trial, verdict = draw(seed), Verdict(seed)
    with (
        tempfile.TemporaryDirectory() as folder,
        serve(trial.definition, Path(folder), trial.time_scale) as served,
    ):
        served.bench.write_text(respelt(served.bench.read_text(), seed))
        person = trial.person and Person(served, seed, trial.person == "terminal")
        status = _run(served, trial, person, verdict, resuming=False)
        cut_short = status and served.truth("output") and not trial.live
        if cut_short and not troubled(served, SOURCE_FAULTS):
            status = _run(served, trial, person, verdict, resuming=True)
            if status == 0 and read_session(served.folder / SESSION).unfinished:
                verdict.problems.append("the resumed sweep did not finish the plan")
        verdict.problems += harms(served, verdict.counts)
        if person:
            verdict.problems += person.problems
            verdict.counts += person.counts
        verdict.counts["live runs"] += trial.live
        verdict.counts["runs with a typed meter"] += bool(person)
        verdict.counts["faults begun"] += sum(each["active"] for each in served.truth("fault"))
        if served.truth("non-volatile"):
            verdict.problems.append("non-volatile memory was written")
    return verdict


def main(runs: int = 500, first: int = 0, *, functions: bool = False) -> int:
    counts, failed, slowest = Counter[str](), 0, 0.0
    with ProcessPoolExecutor(4) as pool:
        one = partial(soak, draw=all_functions if functions else dc_volts)
        for verdict in pool.map(one, range(first, first + runs)):
            counts += verdict.counts
            slowest = max(slowest, verdict.guardian)
            failed += bool(verdict.problems)
            for problem in verdict.problems:
                print(f"seed {verdict.seed}: {problem}", flush=True)
    print(f"{runs} runs, {failed} with a problem")
    print(f"  the guardian's longest way from a kill to standby: {slowest:.2f} s")
    for what, count in sorted(counts.items()):
        print(f"  {what}: {count}")
    return int(failed > 0 or slowest > 2)


if __name__ == "__main__":
    numbers = [int(each) for each in sys.argv[1:] if each != "--functions"]
    sys.exit(main(*numbers, functions="--functions" in sys.argv))
