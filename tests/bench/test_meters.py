"""Ranges that are told, asked for or only assumed; and a meter that would short the output."""

import json
from decimal import Decimal

import pytest

from benchfuse import Identity, Reading, Status, read_session, verify
from benchfuse.bench.channel import Channel
from benchfuse.bench.config import parse_bench
from benchfuse.bench.wiring import range_for
from benchfuse.runs.planning.verification_points import dc_volts
from benchfuse.session import events as ev
from tests.support import CASES, NOON, definition, start_record, write_session

ON_CURRENT = 'model = "UT61E"\nfaults = [{ kind = "on-current"%s }]'


def test_a_meter_at_twice_its_mpe_fails_on_the_range_it_was_told(bench, cli):
    served = bench((CASES / "twice-its-mpe.toml").read_text())
    served.run("sweep", 1, 10, -10, 0.1, "--out", "run.jsonl")
    ran = cli("verify", "run.jsonl", "--json")
    checks = ran.json["checks"]
    assert (ran.status, [each["range"] for each in checks]) == (1, [1, 10, 10, 0.1])
    assert (checks[1]["mpe"], checks[1]["verdict"]) == (pytest.approx(4e-4, rel=1e-3), "fail")


@pytest.mark.parametrize("model", ["34401A", "3458A", "8508A"])
def test_a_verification_plan_reaches_the_top_of_every_range(tmp_path, model):
    source = 'source = { model = "5520A", address = "COM1" }'
    text = f'max_volts = 1000\n{source}\nmeters = [{{ model = "{model}" }}]'
    found = parse_bench(text, "bench", tmp_path)
    spec, points = found.meters[0].spec, dc_volts(found)
    for used in spec.ranges:
        own = [each for each in points if range_for(spec, each) == used]
        assert max(own) == -min(own) >= used.range * Decimal("0.85")


class Answering:
    timeout = 1

    def __init__(self, reading):
        self.read = lambda: reading
        self.connect = self.discard = self.close = lambda: Identity()


def through_a_channel(monkeypatch, tmp_path, reading, more=""):
    text = f'[[meters]]\nmodel = "34401A"\naddress = "COM1"\n{more}'
    (station,) = parse_bench(text, "bench", tmp_path).meters
    monkeypatch.setattr("benchfuse.bench.channel.make_driver", lambda *_, **__: Answering(reading))
    channel = Channel(station, 1)
    return channel, channel.read(fresh=True)


@pytest.mark.parametrize(
    ("reading", "more", "assumed"),
    [
        (Reading(Decimal(10)), "", True),
        (Reading(Decimal(10), range=Decimal(100), assumed=True), "", True),
        (Reading(Decimal(10), range=Decimal(10)), "", False),
        (Reading(Decimal(10)), "range = 10", False),
        (Reading(Decimal(500)), "", False),
    ],
)
def test_a_reading_says_when_its_range_is_assumed(monkeypatch, tmp_path, reading, more, assumed):
    _, found = through_a_channel(monkeypatch, tmp_path, reading, more)
    assert (found.assumed, "range is assumed" in found.detail) == (assumed, assumed)


def test_a_driver_that_only_words_its_function_is_understood(monkeypatch, tmp_path):
    reading = Reading(None, Status.WRONG_FUNCTION, detail="the dial is on milliamperes")
    assert through_a_channel(monkeypatch, tmp_path, reading)[0].on_current


@pytest.mark.parametrize("version", ["0.1.0", "0.2.0"])
@pytest.mark.parametrize(
    ("value", "verdict"), [("10.0001", "pass"), ("10.0008", "not-measured"), ("10.1", "fail")]
)
def test_a_verdict_that_depends_on_an_assumed_range_is_undecided(tmp_path, version, value, verdict):
    """The first release guessed the next range up, and did not say so."""
    read = ev.Read(NOON, "dmm", Status.OK, value, "100", value, assumed=version != "0.1.0")
    meter = {"name": "dmm", "model": "34401A", "address": "COM1"}
    start = start_record({"dmm": "34401A"}, "sweep", version=version, bench={"meters": [meter]})
    events = [ev.OutputChanged(NOON, "on", Decimal(10)), read, ev.Finished(NOON, 0)]
    (check,) = verify(read_session(write_session(tmp_path / "r.jsonl", start, events))).checks
    assert (check.verdict, "assumed" in check.reason) == (verdict, verdict == "not-measured")


@pytest.mark.parametrize("command", [("sweep", 1, 50), ("live", "--set", 50, "--duration", 30)])
def test_a_meter_on_a_current_range_stops_the_run_below_33_volts(bench, command):
    served = bench(definition("", ON_CURRENT % ""))
    ran = served.run(*command)
    assert (ran.returncode, served.output_on) == (3, False)
    assert "UT61E" in ran.stderr.splitlines()[-1]
    assert "set to measure current" in ran.stderr.splitlines()[-1]
    assert all(abs(each["volts"]) < 33 for each in served.truth("output"))


def test_a_dial_that_is_turned_to_current_at_50_volts_stops_it_too(bench):
    served = bench(definition("", ON_CURRENT % ", point = 1"))
    ran = served.run("live", "--set", 50, "--duration", 30)
    assert (ran.returncode, served.output_on, "measure current" in ran.stderr) == (3, False, True)


def test_a_calibrator_whose_state_lags(bench):
    served = bench(definition("lag = 0.2\nleft_on = 5"))
    ran = served.run("sweep", 1, 50, "--json")
    assert (ran.returncode, served.output_on) == (0, False), ran.stderr
    assert [each["nominal"] for each in json.loads(ran.stdout)["points"]] == [1, 50]
