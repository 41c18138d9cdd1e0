"""Real processes and signals, judged by the simulator's own record of its output."""

import os
import signal
import subprocess
import sys
import time

import pytest

from benchfuse import read_session
from benchfuse.safety.stop import Stop
from benchmarks.served import records, wait_for
from benchmarks.soak import soak
from benchmarks.terminal import Terminal
from tests.support import definition

HOLD = ("sweep", 50, "--settle", 100, "--out", "run.jsonl")
TYPED = 'name = "grey"\nmodel = "MY-68"\ntyped = true'


def switched_on(served, *arguments, **options):
    process = served.start(*arguments or HOLD, **options)
    wait_for(lambda: served.output_on)
    return process


def ended(process):
    """The guardian shares stderr, so this also waits until no orphan is left."""
    said = process.communicate(timeout=60)[1]
    assert "Traceback" not in said
    return process.returncode, said


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGTSTP"])
@pytest.mark.posix
def test_a_signal_however_often_repeated_ends_in_standby(bench, name):
    served, number = bench(definition()), getattr(signal, name)
    process = switched_on(served)
    for _ in range(20):
        process.send_signal(number)
        time.sleep(0.005)
    assert ended(process)[0] == 128 + number
    assert not served.output_on
    last = records(served.folder / "run.jsonl")[-1]
    assert (last["how"], last["standby"]) == ("stopped", True)


@pytest.mark.posix
def test_ctrl_c_during_a_slow_query_on_a_shared_adapter(bench):
    meter = 'model = "8508A"\nlink = "gpib"'
    served = bench(definition('link = "gpib"\nsettle = 0', meter), 1)
    process = switched_on(served, "sweep", 10, "--settle", 0)
    wait_for(lambda: served.truth("reading"))
    process.send_signal(signal.SIGINT)
    assert ended(process)[0] == 130
    assert served.truth("output")[-1]["time"] < served.truth("reading")[0]["time"] + 25
    assert not served.output_on


@pytest.mark.parametrize("hang_up", [False, True])
def test_ctrl_c_or_a_closed_terminal_at_a_prompt(bench, hang_up):
    served = bench(definition("", TYPED))
    terminal = Terminal(served, "sweep", 10, 20)
    terminal.expect("grey (MY-68): ")
    assert served.output_on
    if hang_up:
        terminal.hang_up()
        assert terminal.process.wait(60) == 129
    else:
        terminal.send("\x03")
        assert terminal.status() == 130
    assert not served.output_on


@pytest.mark.parametrize("link", ["visa", "pty", "gpib"])
@pytest.mark.posix
def test_after_kill_9_the_guardian_switches_off_and_goes(bench, link):
    served = bench(definition(f'link = "{link}"'))
    process = switched_on(served, start_new_session=True)
    os.killpg(process.pid, signal.SIGKILL)
    assert "calibrator is in standby" in ended(process)[1]
    assert not served.output_on


@pytest.mark.posix
def test_a_full_disk(bench):
    import resource

    served = bench(definition())

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

    # Python would keep bytecode that the limit has cut short, and later runs would fail on it.
    options = {"preexec_fn": small_disk, "env": os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}}
    process = served.start("sweep", "1:30:1", "--out", "run.jsonl", **options)
    status, said = ended(process)
    assert (status, served.output_on) == (2, False)
    assert "cannot write to run.jsonl" in said
    assert len(read_session(served.folder / "run.jsonl").points) == said.count("is done") > 0


def test_closed_streams(bench):
    served = bench(definition())
    near, far = os.pipe()
    os.close(near)
    process = served.start("sweep", 1, 2, "--out", "run.jsonl", stdout=far, stderr=far)
    os.close(far)
    assert (process.wait(60), served.output_on) == (141, False)
    assert len(read_session(served.folder / "run.jsonl").points) == 2


def test_a_terminal_that_takes_nothing_does_not_hold_the_output_on(bench):
    served = bench(definition())
    process = served.start("sweep", "1:8:1", "--trace", "--out", "run.jsonl", pipesize=4096)
    wait_for(lambda: [e for e in records(served.folder / "run.jsonl") if e["type"] == "end"])
    assert (process.poll(), served.output_on) == (None, False)
    assert "calibrator > 'OUT 8 V, 0 HZ\\n'" in ended(process)[1]


def test_a_bug_in_the_program(bench):
    served = bench(definition())
    bug = "import benchfuse.runs.stepper as s, benchfuse.cli as c; s.Stepper.read = 0; c.main()"
    process = served.start("sweep", 50, program=(sys.executable, "-c", bug))
    assert "TypeError" in process.communicate(timeout=60)[1]
    assert [each["on"] for each in served.truth("output")] == [True, False]


def test_standby_comes_first_on_connecting(bench):
    served = bench(definition('left_on = 100\nlink = "socket"\nterminal = true'))
    ran = served.run("check", "--trace")
    assert next(line for line in ran.stderr.splitlines() if " > " in line).endswith("'STBY\\n'")
    assert (ran.returncode, served.output_on) == (0, False)


def test_a_lost_link_is_reconnected_for_standby(bench):
    served = bench(definition('faults = [{ kind = "unplugged", point = 2, seconds = 1 }]'))
    ran = served.run("sweep", 1, 50, "--out", "run.jsonl")
    assert (ran.returncode, served.output_on) == (3, False)
    assert "MAY BE LIVE" not in ran.stderr


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["unplugged", "stuck-on", "silent"])
def test_standby_that_cannot_be_confirmed_is_said_last(bench, kind):
    served = bench(definition(f'timeout = 0.5\nfaults = [{{ kind = "{kind}", point = 1 }}]'))
    ran = served.run("sweep", 10, "--out", "run.jsonl")
    assert ran.returncode == 3
    assert "THE OUTPUT MAY BE LIVE" in ran.stderr.splitlines()[-1]
    assert "Go to Local, then STBY, or switch it off" in ran.stderr.splitlines()[-1]
    assert records(served.folder / "run.jsonl")[-1]["standby"] is False


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["drop-out", "error"])
def test_a_point_with_a_calibrator_fault_is_not_kept(bench, kind):
    served = bench(definition(f'faults = [{{ kind = "{kind}", point = 2, after = 0.1 }}]', TYPED))
    process = served.start("sweep", 1, 2, 3, "--out", "run.jsonl", stdin=subprocess.PIPE)
    # The second point cannot end before its reading is typed, which is after the fault.
    print("1.000", file=process.stdin, flush=True)
    wait_for(lambda: served.truth("fault"))
    process.communicate("2.000\n3.000\n", timeout=60)
    assert (process.returncode, served.output_on) == (3, False)
    assert [each.nominal for each in read_session(served.folder / "run.jsonl").points] == [1]
    assert served.run("sweep", "--resume", "run.jsonl", typed="2.000\n3.000\n").returncode == 0
    assert [each.nominal for each in read_session(served.folder / "run.jsonl").points] == [1, 2, 3]


@pytest.mark.slow
def test_one_calibrator_one_process(bench):
    served = bench(definition())
    holder = switched_on(served)
    for command in (["sweep", 1], ["standby"], ["check"]):
        ran = served.run(*command)
        assert (ran.returncode, served.output_on) == (3, True)
        assert f"held by process {holder.pid} (`benchfuse sweep 50" in ran.stderr
    assert (served.run("standby", "--force").returncode, served.output_on) == (0, False)
    assert ended(holder)[0] != 0


@pytest.mark.parametrize(
    ("answer", "options", "status"),
    [("", [], 2), ("n\n", [], 2), ("y\n", [], 0), ("", ["--yes"], 0)],
)
def test_real_hardware_needs_consent_above_33_volts(bench, answer, options, status):
    served = bench(definition('identity = "FLUKE,5520A,123,1.0"'))
    assert served.run("sweep", 1, -34, *options, typed=answer).returncode == status
    assert bool(served.truth("output")) == (status == 0)


@pytest.mark.parametrize(
    ("source", "point", "status", "words"),
    [
        ("", 201, 2, "max_volts"),
        ("limit = 20", -21, 2, "limits set in the calibrator"),
        ('identity = "FLUKE,5700A,1,1"', 2, 3, "identifies as a 5700A, not a 5520A"),
    ],
)
def test_nothing_goes_on_unless_the_whole_plan_can(bench, source, point, status, words):
    served = bench(definition(source))
    ran = served.run("sweep", 1, point)
    assert (ran.returncode, served.truth("output")) == (status, [])
    assert words in ran.stderr
    assert not list(served.folder.glob("sweep*"))


def test_the_windows_close_event_asks_to_stop():
    stop = Stop()
    stop.over.set()
    assert (stop.console_event(0), stop.signal) == (False, None)
    assert (stop.console_event(2), stop.signal) == (True, signal.SIGTERM)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.posix
def test_a_short_soak(seed):
    assert soak(seed).problems == []
