"""Questions at a terminal, through a pipe and to a script's operator: stops, waits and trials."""

import json
import queue
import subprocess
import time
from decimal import Decimal

import pytest

import benchfuse
from benchfuse import InputError, read_session
from benchfuse.bench.config import parse_bench
from benchfuse.bench.wiring import Wiring
from benchfuse.functions import Setting
from benchfuse.runs.operator.keyboard import KeyboardInput
from benchfuse.runs.prompter import DriversOperator, Prompter
from benchfuse.runs.requests import (
    Answer,
    AskConsent,
    EnterReading,
    MeasureAgain,
    Rewire,
    TurnDials,
)
from benchfuse.safety.stop import Stop
from benchfuse.safety.waiting import UnattendedError
from benchfuse.views.line_operator import LineOperator
from benchmarks.served import records, wait_for
from benchmarks.terminal import Terminal
from tests.support import REAL, ROOT, applied, definition, with_keys

YELLOW = 'name = "yellow"\nmodel = "M838"\ntyped = true'
GREY = 'name = "grey"\nmodel = "MY-68"\ntyped = true'
UT61E = 'model = "UT61E"'
OUT = ("--out", "run.jsonl")
END = "\x04"


class Operator:
    """As the manual describes one. An answer may be a function, which is called for it."""

    def __init__(self, *answers):
        self.answers, self.told = list(answers), []

    def ask(self, prompt):
        answer = self.answers.pop(0)
        return answer() if callable(answer) else answer

    def tell(self, message):
        self.told.append(message)


def values(served, name):
    points = read_session(served.folder / "run.jsonl").points
    return [
        str(e.value) if e.usable else None for p in points for e in p.intervals if e.name == name
    ]


def withdraw():
    raise UnattendedError


def every_request():
    bench = parse_bench('meters = [{ model = "M838" }]', "", ROOT)
    point = Setting(Decimal(150))
    return {
        "consent": AskConsent(point),
        "rewire": Rewire(point, Wiring.of(bench, point), frozenset()),
        "dials": TurnDials(point, ()),
        "doubted dials": TurnDials(point, (), ("it shows 1.000",)),
        "again": MeasureAgain(point, 60),
        "reading": EnterReading(bench.meters[0]),
    }


@pytest.mark.parametrize("line", ["q", " Q ", "quit", "stop", "abort", "n", "No", None])
@pytest.mark.parametrize("name", list(every_request()))
def test_one_rule_for_stop(name, line):
    prompter, request = Prompter(LineOperator(Operator(line)), Stop()), every_request()[name]
    if name == "again":
        with pytest.raises(UnattendedError):
            prompter.ask(every_request()["reading"], withdraw)
    if name == "reading" and line in ("n", "No", None):
        # Neither is a reading, so a script's point goes without one, and its lines stay in step.
        assert prompter.ask(request) in (line, Answer.ENDED)
    else:
        with pytest.raises(InputError, match=r"nothing (more )?was switched on"):
            prompter.ask(request)


def test_a_plug_in_drivers_question_comes_under_it():
    operator = DriversOperator(Prompter(LineOperator(Operator("4.98", None, "q")), Stop()))
    assert (operator.ask("Shows? "), operator.ask("Shows? ")) == ("4.98", None)
    with pytest.raises(InputError, match="stopped the run"):
        operator.ask("Shows? ")


@pytest.mark.parametrize("keys", ["q\n", END, "150.0\nq\n"], ids=["q", "end", "other"])
def test_no_output_follows_a_stop_at_the_dial_prompt(bench, keys):
    served = bench(definition(REAL, YELLOW))
    terminal = Terminal(served, "sweep", 150, "--yes", *OUT)
    terminal.expect("Set the dial of yellow to DC 200 V")
    terminal.send(keys)
    assert (terminal.status(), applied(served)) == (2, [])
    assert records(served.folder / "run.jsonl")[-1]["how"] == "stopped"


@pytest.mark.parametrize("keys", ["q\n", END], ids=["q", "end"])
def test_a_stop_in_place_of_a_reading_keeps_the_finished_points(bench, keys):
    served = bench(definition("", GREY))
    terminal = Terminal(served, "sweep", 10, 50, 60, *OUT)
    for entry in ("10.00\n", keys):
        terminal.expect("grey (MY-68): ")
        terminal.send(entry)
    assert (terminal.status(), applied(served), served.output_on) == (2, [10, 50], False)
    assert values(served, "grey") == ["10.00"]


@pytest.mark.parametrize("typed", ["q\n", "q", ""])
def test_nor_does_a_pipe_that_says_stop_or_has_ended_get_a_hazard(bench, typed):
    served = bench(definition(REAL, YELLOW))
    ran = served.run("sweep", 150, "--yes", typed=typed)
    assert (ran.returncode, applied(served)) == (2, []), ran.stderr


def test_a_hazard_goes_off_unanswered_and_its_point_is_measured_again(bench):
    served = with_keys(bench(definition("", UT61E, GREY)), "max_wait = 2")
    terminal = Terminal(served, "sweep", 10, 150, *OUT)
    terminal.expect("grey (MY-68): ")
    time.sleep(2.5)
    assert served.output_on, "a harmless voltage may wait"
    terminal.send("10.00\n")
    terminal.expect("Press Enter to switch on and measure 150 V again")
    assert (applied(served), served.output_on) == ([10, 150], False)
    terminal.send("0.0\n")
    terminal.expect("'0.0' is not used")
    terminal.send("\n")
    terminal.expect("grey (MY-68): ")
    terminal.send("150.1\n")
    assert (terminal.status(), applied(served)) == (0, [10, 150, 150])
    assert values(served, "grey") == ["10.00", "150.1"]
    last = read_session(served.folder / "run.jsonl").points[-1]
    assert not any(each.repeats for each in last.intervals)


@pytest.mark.slow
def test_so_does_one_that_waits_for_a_display_which_the_camera_lost(bench):
    pytest.importorskip("cv2")
    meter = 'model = "MY-68"\ncamera = true\nfaults = [{ kind = "dark", point = 2 }]'
    served = with_keys(bench(definition("", UT61E, meter)), "max_wait = 1")
    terminal = Terminal(served, "sweep", 10, 150, "--yes")
    terminal.expect("The camera cannot read MY-68")
    terminal.expect("measure 150 V again")
    assert not served.output_on
    terminal.send("q\n")
    assert (terminal.status(), applied(served)) == (2, [10, 150])


@pytest.mark.slow
@pytest.mark.parametrize(("late", "kept"), [("150.1", "150.1"), ("140.0", "140.0"), ("0.0", None)])
def test_a_pipe_that_comes_late_stays_in_step_and_files_nothing_of_standby(bench, late, kept):
    served = with_keys(bench(definition("", YELLOW, GREY)), "max_wait = 1")
    process = served.start("sweep", 150, 140, *OUT, stdin=subprocess.PIPE)
    print("149.9", file=process.stdin, flush=True)
    wait_for(lambda: applied(served) and not served.output_on)
    process.communicate(f"{late}\n139.9\n140.1\n", timeout=60)
    assert (process.returncode, applied(served)) == (0, [150, 150, 140])
    assert values(served, "yellow") == ["149.9", "139.9"]
    assert values(served, "grey") == [kept, "140.1"]


def after_standby(served, answer):
    return lambda: wait_for(lambda: not served.output_on) and answer


@pytest.mark.parametrize("late", ["0.000 mA", ""])
def test_a_small_current_does_not_wait_for_a_scripts_operator(bench, monkeypatch, late):
    hand = 'name = "hand"\nmodel = "UT61E+"\ntyped = true'
    served = with_keys(bench(definition("", hand, top="max_amps = 1")), "max_wait = 1")
    operator = Operator("", "0.100 mA", after_standby(served, late), "10.001 mA")
    monkeypatch.chdir(served.folder)
    benchfuse.sweep("10mA", operator=operator, out="run.jsonl")
    assert (applied(served), values(served, "hand")) == ([1e-4, 0.01, 0.01], ["0.010001"])


def test_a_scripts_list_stays_in_step_after_a_late_reading_or_a_skipped_one(bench, monkeypatch):
    served = with_keys(bench(definition("", YELLOW)), "max_wait = 1")
    operator = Operator(True, after_standby(served, "100.0"), None, "102.0")
    monkeypatch.chdir(served.folder)
    benchfuse.sweep([100, 101, 102], operator=operator, out="run.jsonl")
    assert applied(served) == [100, 100, 101, 102]
    assert values(served, "yellow") == ["100.0", None, "102.0"]


def test_an_operator_that_is_slow_to_be_told_costs_no_reading(bench, monkeypatch):
    served = with_keys(bench(definition("", GREY)), "max_wait = 0.5")
    operator = Operator("100.1")
    operator.tell = lambda _: wait_for(lambda: not served.output_on)
    monkeypatch.chdir(served.folder)
    (point,) = benchfuse.sweep(100, operator=operator)
    assert (point.readings["grey"].x, len(applied(served)) > 1) == (100.1, True)


@pytest.mark.slow
def test_a_late_reading_behind_a_divider_may_be_of_standby(bench):
    top = "max_volts = 200\ndivider = { top_ohms = 1e4, bottom_ohms = 1e4 }"
    served = with_keys(bench(definition("", YELLOW + '\nnode = "output"', top=top)), "max_wait = 1")
    process = served.start("sweep", 150, *OUT, stdin=subprocess.PIPE)
    wait_for(lambda: applied(served) and not served.output_on)
    process.communicate("0.0\n", timeout=60)
    assert (process.returncode, values(served, "yellow")) == (3, [None])


def test_enter_at_a_withdrawn_question_is_no_leave_to_switch_on():
    class Typist(KeyboardInput):
        def __init__(self):
            self.interactive, self.lines = True, queue.SimpleQueue()

        def ask(self, prompt):
            return self.lines.get()

        tell = discard = prompt_again = lambda *_: None

    typist, requests = Typist(), every_request()
    operator = LineOperator(typist)
    with pytest.raises(UnattendedError):
        operator.answer(requests["reading"], withdraw)
    typist.lines.put("")
    wait_for(operator._open.done)
    typist.lines.put("q")
    assert operator.answer(requests["again"], bool) is Answer.STOP


@pytest.mark.parametrize(("answer", "stays_on"), [("n", True), ("q", False)])
def test_no_refuses_a_scripts_point_and_a_stop_switches_off(bench, monkeypatch, answer, stays_on):
    served = bench(definition(REAL))
    monkeypatch.chdir(served.folder)
    with benchfuse.connect(operator=Operator("y", answer)) as opened:
        opened.set(50)
        with pytest.raises(InputError, match="not confirmed"):
            opened.set(100)
        assert (applied(served), served.output_on) == ([50], stays_on)


def test_nor_does_a_hazard_wait_for_consent_to_the_next(bench, monkeypatch):
    served = with_keys(bench(definition(REAL)), "max_wait = 1")
    monkeypatch.chdir(served.folder)
    with benchfuse.connect(operator=Operator("y", after_standby(served, "n"))) as opened:
        opened.set(50)
        with pytest.raises(InputError, match="not confirmed"):
            opened.set(100)
        assert opened.read().nominal is None
    assert applied(served) == [50]


def test_a_person_reads_a_trial_value_before_dc_volts_that_need_consent(bench):
    served = bench(definition(REAL, YELLOW))
    terminal = Terminal(served, "sweep", 150, *OUT)
    for prompt, answer in (
        ("Switch it on?", "y"),
        ("press Enter when ready", ""),
        ("OUTPUT ON at 1 V, to try the wiring", "OL"),
        ("The wiring seems wrong: at a trial of 1 V, yellow gave no reading", ""),
        ("OUTPUT ON at 1 V", "1.0"),
        ("OUTPUT ON at 150 V", "150.1"),
    ):
        terminal.expect(prompt)
        terminal.send(f"{answer}\n")
    assert (terminal.status(), applied(served)) == (0, [1, 1, 150])
    assert values(served, "yellow") == ["150.1"]


def test_piped_answers_and_a_scripts_list_have_no_line_for_that_trial(bench, monkeypatch):
    served = bench(definition(REAL, YELLOW, UT61E))
    ran = served.run("sweep", 10, 150, *OUT, typed="y\n10.01\n150.1\n")
    assert (ran.returncode, applied(served)) == (0, [0.1, 10, 150])
    assert values(served, "yellow") == ["10.01", "150.1"]
    assert "nobody was asked to read the trial value on yellow" in ran.stderr
    monkeypatch.chdir(served.folder)
    (point,) = benchfuse.sweep(150, operator=Operator("y", "ready", "149.9"))
    assert (point.readings["yellow"].x, applied(served)[3:]) == (149.9, [1, 150])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("meter", "command", "outputs", "status"),
    [
        (UT61E, ("sweep", 150), [150], 0),
        ('model = "V7-38M"', ("sweep", 33), [33], 0),
        ('model = "V7-38M"', ("sweep", 150), [0.1, 150], 0),
        ('model = "V7-38M"', ("live", "--duration", 2, "--set", 150), [0.1, 150], 0),
        ('model = "V7-38M"\nfaults = [{ kind = "overload" }]', ("sweep", 150), [0.1], 3),
    ],
)
def test_the_trial_is_for_a_meter_that_cannot_tell_its_function(
    bench, meter, command, outputs, status
):
    served = bench(definition(REAL, meter))
    ran = served.run(*command, "--yes")
    assert (ran.returncode, applied(served), served.output_on) == (status, outputs, False)


def test_that_trial_leaves_a_live_runs_meters_to_range_by_themselves(bench):
    served = bench(definition(REAL, 'model = "34461A"', 'model = "V7-38M"'))
    process = served.start("live", "--set", 150, "--yes", "--json", "--interval", 0.2)
    point = next(p for p in map(json.loads, process.stdout) if p["nominal"] and p["bounds"])
    assert point["readings"][0]["value"] == pytest.approx(150, rel=1e-3)
    assert applied(served) == [0.1, 150]


@pytest.mark.slow
def test_an_excluded_meter_has_no_say_in_it(bench):
    served = bench(definition(REAL, UT61E, 'name = "off"\nmodel = "V7-38M"\noff_by = 1000'))
    assert served.run("sweep", 150, "--yes").returncode == 3
    assert served.run("sweep", 150, "--yes", "--exclude", "off").returncode == 0


@pytest.mark.slow
def test_a_stop_at_a_question_of_the_live_screen_is_standby(bench):
    served = with_keys(bench(definition("", GREY), 0.1), "max_wait = 30")
    terminal = Terminal(served, "live", "--set", 50)
    terminal.expect("OUTPUT ON 50 V")
    terminal.send("t")
    terminal.expect("shows")
    terminal.send("q\r")
    wait_for(lambda: terminal.listen() or not served.output_on, 20)
    assert applied(served) == [50]


@pytest.mark.slow
@pytest.mark.parametrize(("meters", "key"), [((UT61E, GREY), "t"), ((GREY,), "")])
def test_the_live_screen_does_not_wait_at_a_hazard_either(bench, meters, key):
    served = with_keys(bench(definition("", *meters), 0.1), "max_wait = 3")
    terminal = Terminal(served, "live", "--set", 50, "--settle", 0 if key else 4)
    wait_for(lambda: terminal.listen() or served.output_on)
    if key:
        terminal.expect("not cross-checked")
        time.sleep(3.5)
        assert served.output_on, "a log waits for nobody"
        terminal.send(key)
    terminal.expect("Switch on 50 V again?")
    assert not served.output_on
    assert b"OUTPUT ON" in terminal.heard
    terminal.send("y\r")
    wait_for(lambda: terminal.listen() or applied(served) == [50, 50])
    terminal.send("\x03")
    assert (terminal.status(), served.output_on) == (130, False)
