"""What keeps AC volts, current and resistance safe, judged by the simulator's own record."""

import json
import math
import subprocess
from decimal import Decimal
from unittest import mock

import pytest

import benchfuse
from benchfuse import InputError
from benchfuse.bench.config import parse_bench, read_bench
from benchfuse.bench.hands import instruct
from benchfuse.bench.wiring import Wiring
from benchfuse.functions import Setting
from benchfuse.safety.claim import file_named
from benchfuse.safety.duty import Duty
from benchfuse.safety.output import Output
from benchfuse.safety.stop import Stop
from benchmarks.served import records, wait_for
from benchmarks.terminal import Terminal
from tests.support import definition

HAND, BENCH = 'name = "hand"\nmodel = "UT61E+"', 'name = "bench"\nmodel = "34461A"'
TOP = "max_volts = 200\nmax_amps = 10"
HARM = ("fuse-blown", "function-changed-while-on", "rewired-while-on", "time-limit-passed")
ON_THE_A_JACK = {"function": "dci", "post": "A20", "meters": [{"meter": "hand", "jack": "A"}]}
BRIEF = """
model = "Brief"
dial = true
jacks = [{ name = "10 A", amps = 10, timed_above = 2, seconds = 2, rest = 100 }]
[functions.dcv.standard]
ranges = [{ range = 20, lsd = 0.01, percent = 0.5, digits = 2 }]
[functions.dci.standard]
ranges = [{ range = 10, lsd = 0.001, percent = 2, digits = 2, jack = "10 A" }]
"""


def applied(served):
    return [(e["function"], e["nominal"]) for e in served.truth("output") if e["on"]]


def unharmed(served):
    return not (served.output_on or any(map(served.truth, (*HARM, "rest-cut-short"))))


def test_each_wiring_begins_with_a_trial_and_a_forgotten_offset_is_undone(bench):
    served = bench(definition("", HAND, BENCH, top=TOP))
    ran = served.run("sweep", "100mA", "5", "1kohm", "10V@1kHz", "2mA@50Hz", "--json")
    assert (ran.returncode, unharmed(served)) == (0, True), ran.stderr
    assert applied(served) == [
        *[("dci", 1e-4), ("dci", 0.1), ("aci", 1e-4), ("aci", 0.002)],
        *[("dcv", 0.1), ("dcv", 5), ("acv", 0.1), ("acv", 10)],
        *[("ohms", 1000)] * 4,
    ]
    points = json.loads(ran.stdout)["points"]
    assert [[each["name"] for each in p["readings"]] for p in points[-2:]] == [["hand"], ["bench"]]
    for point in points:
        assert point["bounds"]["low"] < point["nominal"] * 1.001
        assert point["bounds"]["high"] > point["nominal"] * 0.999


@pytest.mark.parametrize(
    ("fault", "points", "most"),
    [
        ("left-on-current", ("10mA", "100"), 0.1),
        ("wrong-jack", ("10mA", "2A"), 0.1),
        ("open-lead", ("5", "100mA"), 1e-4),
        ("wrong-dial", ("5", "100V@50Hz"), 0.1),
    ],
)
def test_a_miswiring_gets_nothing_larger_than_the_trial(bench, fault, points, most):
    faulty = HAND + f'\nfaults = [{{ kind = "{fault}", wiring = 2 }}]'
    served = bench(definition("", faulty, top=TOP))
    ran = served.run("sweep", *points)
    assert (ran.returncode, unharmed(served)) == (3, True), ran.stderr
    assert all(size <= most for _, size in applied(served)[2:])


@pytest.mark.parametrize(
    ("top", "point", "words"),
    [
        ("max_volts = 200", "1mA", "max_amps, which is 0 A"),
        ("max_amps = 1", "2A", "max_amps, which is 1 A"),
        ("max_amps = 20", "11A", "the A jack of hand, which takes 10 A"),
        (TOP, "100V@10Hz", "no spec at 10 Hz"),
        (TOP + "\nprewired = false", "1mA", "--yes does not answer"),
    ],
)
def test_a_plan_is_refused_before_anything_is_on(bench, top, point, words):
    served = bench(definition("", HAND, top=top))
    ran = served.run("sweep", "1", point, "--yes", typed="\n" * 5)
    assert (ran.returncode, words in ran.stderr, applied(served)) == (2, True, []), ran.stderr


def test_a_missing_function_says_how_to_add_it(cli):
    assert cli("sweep", "--sim", "1kohm").refused("no spec for resistance", "spec new")


def test_ac_needs_consent_above_30_volts(bench):
    served = bench(definition("", BENCH))
    served.bench.write_text(
        "".join(
            line
            for line in served.bench.read_text().splitlines(keepends=True)
            if not line.startswith(("simulated", "time_scale", "hands"))
        )
    )
    ran = served.run("sweep", "31V@50Hz")
    assert (ran.returncode, "above 30 V rms" in ran.stderr, applied(served)) == (2, True, [])


@pytest.mark.slow
def test_a_person_moves_the_leads_and_is_asked_again_on_resuming(bench):
    served = bench(definition("", HAND, top=TOP + "\nprewired = false"))
    terminal = Terminal(served, "sweep", "1mA", "1", "--out", "run.jsonl")
    terminal.expect("hand: the mA jack and COM; dial on DC µA")
    terminal.expect("Press Enter")
    assert applied(served) == []
    terminal.send("\n")
    terminal.expect("Next is DC volts")
    terminal.expect("Press Enter")
    assert not served.output_on
    terminal.send("q\n")
    assert terminal.status() == 2
    assert served.run("sweep", "--resume", "run.jsonl").returncode == 2
    terminal = Terminal(served, "sweep", "--resume", "run.jsonl")
    terminal.expect("Press Enter")
    terminal.send("\n")
    assert (terminal.status(), applied(served)[-2:]) == (0, [("dcv", 0.1), ("dcv", 1)])


@pytest.fixture
def brief(bench, tmp_path, monkeypatch):
    """A typed meter whose jack takes 2 s above 2 A, and then rests for 2 s of a fast bench."""
    (tmp_path / "specs").mkdir()
    (tmp_path / "specs" / "brief.toml").write_text(BRIEF)
    monkeypatch.setenv("BENCHFUSE_SPECS", str(tmp_path / "specs"))
    return bench(definition("", 'model = "Brief"\ntyped = true', top=TOP))


@pytest.mark.slow
def test_the_time_limit_is_kept_while_a_reading_is_typed_and_so_is_the_rest(brief):
    process = brief.start("sweep", "8A", "7A", "--out", "run.jsonl", stdin=subprocess.PIPE)
    process.stdin.write("0.010 A\n")
    process.stdin.flush()
    wait_for(lambda: ("dci", 8) in applied(brief) and not brief.output_on)
    _, errors = process.communicate("8.001 A\n7.002 A\n", timeout=60)
    assert (process.returncode, unharmed(brief)) == (0, True), errors
    points = benchfuse.read_session(brief.folder / "run.jsonl").points
    assert [(float(p.nominal), p.intervals[0].x) for p in points] == [(8, 8.001), (7, 7.002)]


@pytest.mark.slow
def test_the_rest_holds_for_the_next_run_from_any_folder(brief):
    spec = brief.folder / "specs" / "brief.toml"
    spec.write_text(BRIEF.replace("rest = 100", "rest = 90000"))
    for folder in "ab":
        (brief.folder / folder).mkdir()
    first = brief.run("sweep", "8A", "--out", "a/1.jsonl", typed="0.010 A\n8.000 A\n")
    assert first.returncode == 0
    second = brief.start("sweep", "8A", "--out", "b/2.jsonl")
    assert any("while the 10 A jack of Brief rests" in line for line in second.stderr)
    assert applied(brief) == [("dci", 0.01), ("dci", 8)]
    stem = file_named(read_bench(brief.bench).source.place, "")
    for file in stem.parent.glob(f"{stem.name}-*.rest"):
        file.unlink()


def test_a_currents_timer_starts_before_it_is_programmed(bench):
    served, seen = bench(definition("", HAND, top=TOP)), {}

    def trace(_name, _direction, data):
        if data.startswith(b"OUT "):
            seen.setdefault(data.split()[1], output.duty.due < math.inf)

    found = read_bench(served.bench)
    with Output(found, found.source, Stop(), trace) as output:
        instruct(found.file.hands, [{"wire": ON_THE_A_JACK}])
        for point in ("4A", "8A"):
            output.set(Setting.parse(point))
    assert seen == {b"4": False, b"8": True}


@pytest.mark.posix(reason="needs symbolic links")
def test_a_rest_holds_when_a_replug_gives_the_calibrator_another_port(tmp_path, monkeypatch):
    monkeypatch.setattr("benchfuse.safety.claim._folder", lambda: tmp_path)
    link = tmp_path / "by-id"

    def duty_on(port):
        link.unlink(missing_ok=True)
        link.symlink_to(tmp_path / port)
        bench = parse_bench(f"source = {{ model = '5520A', address = '{link}' }}", "", tmp_path)
        return Output(bench, bench.source, Stop()).duty, Wiring.of(bench, Setting.parse("20A"))

    duty, wiring = duty_on("ttyUSB0")
    duty.begin(wiring, Decimal(20))
    duty.end()
    later, wiring = duty_on("ttyUSB1")
    later.recall()
    assert later.resting(wiring, Decimal(20))[0] > 3000


def test_long_use_above_5_amperes_delays_a_timed_current_on_the_5520a(tmp_path, monkeypatch):
    bench = parse_bench('source = { model = "5520A", address = "COM1" }', "", tmp_path)
    wiring, clock = Wiring.of(bench, Setting.parse("20A")), [1e9]
    monkeypatch.setattr("benchfuse.safety.claim._folder", lambda: tmp_path)
    monkeypatch.setattr("benchfuse.safety.duty.time", mock.Mock(time=lambda: clock[0]))

    def rest_after(amps, seconds, then):
        duty = Duty([f"{amps} {seconds} {then}"], 1.0)
        duty.begin(wiring, Decimal(amps))
        clock[0] += seconds
        duty.end()
        later = Duty([f"{amps} {seconds} {then}"], 1.0)
        later.recall()
        return later.resting(wiring, Decimal(then))[0]

    assert rest_after(10, 3600, then=20) == 3030
    assert rest_after(10, 57, then=20) == pytest.approx(303)
    assert rest_after(10, 3600, then=11) == rest_after(5, 3600, then=20) == 0


class Typist:
    def ask(self, prompt):
        return "0.010 A" if "Brief" in prompt and "Enter" not in prompt else ""


def test_a_script_that_dawdles_is_switched_off(brief, monkeypatch):
    monkeypatch.chdir(brief.folder)
    with benchfuse.connect(operator=Typist(), out="run.jsonl") as bench:
        bench.set("8A")
        wait_for(lambda: not brief.output_on)
        assert unharmed(brief)
    states = [e["state"] for e in records(brief.folder / "run.jsonl") if e["type"] == "output"]
    assert states[-3:] == ["on", "standby", "standby"]


def test_a_run_that_is_stuck_is_switched_off_for_it(brief, monkeypatch):
    monkeypatch.chdir(brief.folder)
    monkeypatch.setattr("benchfuse.runs.stepper.Stepper.watch", lambda self: self.rig.stop.check())
    with pytest.raises(benchfuse.InstrumentError, match="time limit"):
        stuck_at_eight_amperes(brief)
    assert unharmed(brief)


def stuck_at_eight_amperes(served):
    with benchfuse.connect(operator=Typist()) as bench:
        bench.set("8A")
        wait_for(lambda: not served.output_on)
        bench.read()


def test_python_names_the_meter_of_a_resistance(bench, monkeypatch):
    served = bench(definition("", HAND, BENCH, top=TOP))
    monkeypatch.chdir(served.folder)
    with benchfuse.connect() as opened:
        with pytest.raises(InputError, match="one meter at a time"):
            opened.set("1kohm")
        with pytest.raises(InputError, match="did you mean 'bench'"):
            opened.set("1kohm", meter="Bench")
        with pytest.raises(InputError, match="only for a resistance"):
            opened.set(5, meter="bench")
        opened.set("1kohm", meter="bench")
        assert list(opened.read().readings) == ["bench"]
        opened.set(2)
        assert list(opened.read().readings) == ["hand", "bench"]
    assert unharmed(served)


def test_live_keeps_to_one_function(bench):
    served = bench(definition("", HAND, BENCH, top=TOP))
    ran = served.run("live", "--set", "10mA", "--duration", 1.5, "--interval", 0.5, "--json")
    last = json.loads(ran.stdout.splitlines()[-1])
    assert (last["function"], last["unit"], last["bounds"]["agree"]) == ("dci", "A", 2)
    assert unharmed(served)


def test_on_a_prewired_bench_a_meter_that_is_left_out_can_still_short_the_output(bench):
    other = 'model = "UT61E"\nfaults = [{ kind = "on-current" }]'
    served = bench(definition("", BENCH, other))
    lines = served.bench.read_text().splitlines(keepends=True)
    served.bench.write_text("".join(each for each in lines if not each.startswith("hands")))
    ran = served.run("sweep", "100V@50Hz")
    assert (ran.returncode, "would short the output" in ran.stderr) == (3, True), ran.stderr
    assert all(size <= 10 for _, size in applied(served))
