"""`connect` and `sweep`, in this process."""

import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas
import pytest

import benchfuse
from benchfuse import InputError, InstrumentError
from benchmarks.served import records, wait_for
from tests.support import EXAMPLES, definition

TYPED = 'name = "grey"\nmodel = "M838"\ntyped = true'


class Person:
    def __init__(self, *answers):
        self.answers, self.asked = list(answers), []

    def ask(self, prompt):
        self.asked.append(prompt)
        return self.answers.pop(0)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_script_records_an_ordinary_session_and_prints_nothing(cli, capfd):
    before = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
    with benchfuse.connect(sim="five-meters", out="run.jsonl", methods="all", faults=1) as bench:
        bench.set(10)
        first, second = bench.read(), bench.read()
        bench.note("the lid is off")
        bench.set("100mV")
        third = bench.read()
        bench.standby()
        off = bench.read()
    assert capfd.readouterr() == ("", "")
    assert (signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)) == before
    assert first.bounds.low < 10 < first.bounds.high
    assert not any(each.repeats for each in second.readings.values())
    assert (third.nominal, off.nominal) == (0.1, None)
    assert abs(off.results["overlap"].value) < 0.001
    replayed = cli("replay", "run.jsonl", "--json").json
    assert replayed["warnings"] == []
    for point, again in zip(bench.points, replayed["points"], strict=True):
        assert point.results["lcs"].value == again["results"]["lcs"]["value"]
        assert (point.bounds.low, again["bounds"]["faults"]) == (again["bounds"]["low"], 1)
    assert cli("report", "run.jsonl").status == 0
    assert "the lid is off" in bench.path.with_suffix(".html").read_text()
    with pytest.raises(InputError, match="closed"):
        bench.read()


@pytest.mark.slow
def test_a_sweep_gives_rows_and_verdicts():
    points = benchfuse.sweep([*np.linspace(0.1, 0.4, 4), "5:10:5"], sim=True, exclude="m838")
    frame = pandas.DataFrame(points.rows())
    assert list(frame["nominal"]) == [0.1, 0.2, 0.3, 0.4, 5, 10]
    assert ((frame["low"] <= frame["nominal"]) & (frame["nominal"] <= frame["high"])).all()
    readings = pandas.DataFrame(points.readings())
    assert not readings[readings["name"] == "m838"]["fused"].any()
    assert repr(points[-1]).startswith("<Point at 10 V: ")
    assert len(repr(points).splitlines()) == 6
    found = benchfuse.verify(points.path)
    assert set(pandas.DataFrame(found.rows())["verdict"]) == {"pass"}
    assert "ut61e: pass" in repr(found)


def test_verify_and_ratios_take_a_path():
    table = EXAMPLES / "five-meters.csv"
    assert benchfuse.verify(str(table)) == benchfuse.verify(benchfuse.read_table(table))
    points = benchfuse.sweep(10, sim="divider-10k-10k")
    (ratio,), _ = benchfuse.ratios(points.path)
    assert ratio.value == pytest.approx(0.5, rel=0.02)


def test_a_refused_point_leaves_the_bench_as_it_was(bench):
    served = bench(definition(top="max_volts = 30"))
    with benchfuse.connect(served.bench) as connected:
        connected.set(5)
        for bad in (31, float("nan"), True, "1:3:1", "1,000", None):
            with pytest.raises(InputError):
                connected.set(bad)
        assert connected.read().nominal == 5
    assert not served.output_on


def test_consent_is_needed_above_33_volts_and_holds_up_to_what_was_agreed(bench):
    served = bench(definition())
    lines = served.bench.read_text().splitlines()
    served.bench.write_text("\n".join(x for x in lines if not x.startswith(("simul", "time_s"))))
    with pytest.raises(InputError, match="yes=True"):
        benchfuse.sweep([1, 50], served.bench)
    with pytest.raises(InputError, match="True or False"):
        benchfuse.sweep([50], served.bench, yes="no")
    assert not any(each["on"] for each in served.truth("output"))
    person = Person("y", "n")
    with benchfuse.connect(served.bench, operator=person, settle=0) as connected:
        connected.set(50)
        connected.set(40)
        with pytest.raises(InputError, match="not confirmed"):
            connected.set(60)
    assert len(person.asked) == 2
    assert benchfuse.sweep([50], served.bench, yes=True, settle=0)[0].nominal == 50


def test_typed_meters_go_through_the_operator(bench):
    served = bench(definition("", TYPED))
    with pytest.raises(InputError, match="operator="):
        benchfuse.connect(served.bench)
    person = Person("", "9.98")
    (point,) = benchfuse.sweep(10, served.bench, operator=person)
    assert "dial of grey to DC 20 V" in person.asked[0]
    assert point.readings["grey"].x == 9.98


def test_an_exception_in_another_thread_ends_in_standby(bench):
    served = bench(definition())

    def script():
        with benchfuse.connect(served.bench, out="run.jsonl") as connected:
            connected.set(10)
            assert served.output_on
            raise ZeroDivisionError

    with ThreadPoolExecutor() as pool, pytest.raises(ZeroDivisionError):
        pool.submit(script).result()
    assert not served.output_on
    last = records(served.folder / "run.jsonl")[-1]
    assert (last["how"], last["standby"]) == ("error", True)


def test_the_output_goes_on_only_in_a_block_and_for_one_caller(bench):
    served = bench(definition())
    connected = benchfuse.connect(served.bench)
    with pytest.raises(InputError, match="only inside"):
        connected.set(1)
    with pytest.raises(InstrumentError, match="held by"):
        benchfuse.connect(served.bench)
    connected.close()
    with pytest.raises(TypeError, match="did you mean 'methods'"):
        benchfuse.connect(served.bench, method="ifpa")


@pytest.mark.parametrize("call", ["read", "close"])
def test_a_fault_between_calls_ends_the_session_at_once_and_raises_at_the_next(bench, call):
    served = bench(definition('faults = [{ kind = "drop-out", point = 1, after = 1.5 }]'))
    with benchfuse.connect(served.bench, out="run.jsonl") as connected:
        connected.set(10)
        wait_for(lambda: records(connected.path)[-1]["type"] == "end")
        with pytest.raises(InstrumentError, match="calibrator"):
            getattr(connected, call)()
    assert records(connected.path)[-1]["how"] == "fault"
