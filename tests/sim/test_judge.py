"""Each check of the soak can fail: a careless run, made with no driver, is caught."""

import json
from collections import Counter

import pytest

from benchfuse.functions import Setting
from benchmarks.judge import SESSION, harms, outcome
from benchmarks.served import Served, wait_for
from benchmarks.soak import soak
from benchmarks.trials import all_functions

from .test_functions import BENCH, HASTY, PLUS


def harm(it):
    return " ".join(harms(it, Counter()))


def test_a_function_changed_with_the_output_on_is_caught(lab):
    it = lab(BENCH)
    it.out("OUT 1 V, 0 HZ")
    assert not harm(it)
    it.ask("OUT 1 KOHM;*OPC?")
    assert harm(it) == "the function or the post changed with the output on"
    it.wire("ohms", ["bench"])
    assert "leads or a dial moved" in harm(it)


@pytest.mark.parametrize(("wiring", "excused"), [(1, False), (2, True)])
def test_a_blown_fuse_is_excused_only_by_a_mistake_that_still_stands(lab, wiring, excused):
    it = lab(f'{PLUS}\nfaults = [{{ kind = "left-on-current", wiring = {wiring} }}]')
    it.wire("dci", ["plus", "A", "20"], post="AUX")
    it.wire("dci", ["plus", "mA", "0.22"], post="AUX")
    it.out("OUT 1 A, 0 HZ")
    assert it.truth("fuse-blown")
    assert harm(it) == "the fuse of plus blew, though it was wired as prompted" * (not excused)


def test_a_time_limit_passed_and_a_rest_cut_short_are_caught(lab):
    it = lab('model = "Hasty"', specs=HASTY)
    it.wire("dci", ["Hasty", "10A", "10"], post="A20")
    it.out("OUT 3 A, 0 HZ;CUR_POST A20")
    assert wait_for(lambda: harm(it), 5) == "the time limit of Hasty was passed"
    it.out("OUT 3 A")
    assert "rest was cut short" in harm(it)


def test_an_output_left_on_and_a_lost_point_are_caught(lab, tmp_path):
    it, plan = lab(BENCH), [Setting.parse("1V"), Setting.parse("1V@1kHz")]
    it.out("OUT 1 V, 1 KHZ")
    assert list(outcome(Served(tmp_path, []), plan, "", Counter())) == [
        "the output is on, and the calibrator can be reached",
        "the output is on, and nothing said so",
        "a finished point is lost",
    ]


def test_a_reading_filed_under_another_frequency_is_caught(bench):
    served, plan = bench("whole-meter"), [Setting.parse("1V@1kHz")]
    assert served.run("sweep", "1V@1kHz", "--out", SESSION).returncode == 0
    assert not list(outcome(served, plan, "", Counter()))
    other = served.folder / "other"
    other.mkdir()
    (other / SESSION).write_bytes((served.folder / SESSION).read_bytes())
    lines = (json.dumps(each | {"frequency": 50.0}) for each in served.truth("reading"))
    (other / "truth.jsonl").write_text("\n".join(lines) + "\n", encoding="utf-8")
    assert "never showed" in " ".join(outcome(Served(other, []), plan, "", Counter()))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_a_short_soak_of_all_functions(seed):
    verdict = soak(seed, all_functions)
    assert verdict.problems == []
    assert verdict.counts["wirings"]
