"""Scripts in processes of their own, judged by the simulator's record of its output."""

import os
import signal
import subprocess
import sys

import pytest

from benchmarks.served import records, wait_for
from tests.support import definition

pytestmark = pytest.mark.posix

SCRIPT = """
import benchfuse, os, signal, sys, threading, time
# A job that a shell put in the background inherits these signals as ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
def work():
    with benchfuse.connect(out="run.jsonl") as bench:
        bench.set(50)
        print(flush=True)
        {inside}
{start}
"""
THREAD = "t = threading.Thread(target=work, daemon=True); t.start(); t.join()"


def started(bench, inside="time.sleep(100)", start="work()", **options):
    served = bench(definition())
    script = SCRIPT.format(inside=inside, start=start)
    process = served.start("-c", script, program=(sys.executable,), **options)
    process.stdout.readline()
    assert served.output_on
    return served, process


@pytest.mark.parametrize(
    ("name", "inside", "start"),
    [
        ("SIGTERM", "time.sleep(100)", "work()"),
        ("SIGTERM", "threading.Event().wait()", "work()"),
        ("SIGINT", "while True: pass", "work()"),
        ("SIGHUP", "while True: bench.read()", "work()"),
        ("SIGTERM", "time.sleep(100)", THREAD),
        ("SIGINT", "time.sleep(100)", THREAD),
    ],
)
def test_a_signal_gives_standby_and_then_ends_the_program(bench, name, inside, start):
    served, process = started(bench, inside, start)
    process.send_signal(getattr(signal, name))
    assert process.wait(30) == -getattr(signal, name)
    assert not served.output_on
    last = records(served.folder / "run.jsonl")[-1]
    assert (last["how"], last["standby"]) == ("stopped", True)


def test_the_programs_own_handler_runs_after_standby(bench):
    last = "open('run.jsonl').readlines()[-1]"
    own = f"signal.signal(15, lambda *_: sys.exit(7 if 'standby' in {last} else 8)); work()"
    _, process = started(bench, start=own)
    process.terminate()
    assert process.wait(30) == 7


def test_ctrl_z_suspends_a_thread_only_in_standby(bench):
    # In a process group of its own, as a shell starts a job. An orphaned one is never suspended.
    served, process = started(bench, start=THREAD, process_group=0)
    process.send_signal(signal.SIGTSTP)
    _, status = os.waitpid(process.pid, os.WUNTRACED)
    assert (os.WIFSTOPPED(status), os.WSTOPSIG(status)) == (True, signal.SIGTSTP)
    assert not served.output_on
    assert records(served.folder / "run.jsonl")[-1]["standby"] is True


CARRIES_ON = "t = threading.Thread(target=work); t.start(); t.join(); os._exit(0)"
LATE = (
    "from benchfuse.safety.signals import signals; wind_up = signals._wind_up; "
    "signals._wind_up = lambda stops: (wind_up(stops), time.sleep(0.5)); "
)


@pytest.mark.parametrize("late", ["", LATE], ids=["prompt", "late"])
def test_a_program_cannot_outrun_the_signal_that_closed_its_bench(bench, late):
    served, process = started(bench, "while True: bench.read()", late + CARRIES_ON)
    process.terminate()
    assert (process.wait(30), served.output_on) == (-signal.SIGTERM, False)


@pytest.mark.parametrize("inside", ["time.sleep(100)", "os.fork() or time.sleep(8) or os._exit(0)"])
def test_kill_9_even_with_a_forked_child(bench, inside):
    served, process = started(bench, f"{inside}; time.sleep(100)")
    process.kill()
    assert wait_for(lambda: not served.output_on, 6)


def test_a_forked_childs_signals_are_its_own(bench):
    child = "pid = os.fork() or time.sleep(100); time.sleep(0.2); os.kill(pid, 15)"
    _, process = started(bench, f"{child}; os.waitpid(pid, 0); assert bench.read().nominal == 50")
    assert process.wait(30) == 0


@pytest.mark.slow
def test_a_script_too_busy_to_hear_a_signal_is_killed_by_its_guardian(bench):
    served, process = started(bench, "os.write(1, b'\\n'); sum(range(10**14))")
    process.stdout.readline()
    # By now it is inside the sum, which neither lets other threads run nor looks for signals.
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(0.5)
    process.terminate()
    assert "too busy" in process.communicate(timeout=30)[1]
    assert not served.output_on
