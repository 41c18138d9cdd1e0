"""A calibrator's fault is recorded after the points that it spoils."""

import csv
import io
import json
from datetime import timedelta
from decimal import Decimal

import pytest
from msgspec.structs import replace

import benchfuse
from benchfuse.datasets import divider_points
from benchfuse.results import Choices
from benchfuse.session import Session
from benchfuse.session import events as ev
from benchfuse.views.live.player import Player
from tests.support import NOON, read, start_record, write_session

METERS = {"a": "UT61E", "b": "UT61E", "c": "UT61E"}
GOOD = dict.fromkeys(METERS, "10.000")


def at(second):
    return NOON + timedelta(seconds=second)


def run(rounds, since):
    """At 10 V, a round of readings and a point each second from the first; then the fault."""
    events = [ev.OutputChanged(NOON, "on", Decimal(10))]
    for second, readings in enumerate(rounds, 1):
        events += [read(name, text, second) for name, text in readings.items()]
        events.append(ev.Finished(at(second), second - 1))
    end = at(len(rounds) + 0.5)
    return [
        *events,
        ev.Fault(end, "it dropped to standby", at(since)),
        ev.OutputChanged(end, "standby"),
    ]


@pytest.fixture
def dropped(tmp_path):
    """The output falls after the third point, and the meters follow one by one."""
    rounds = [GOOD, GOOD, GOOD, {"a": "0.000"}, {"b": "0.000"}, {"c": "0.000"}]
    return write_session(tmp_path / "run.jsonl", start_record(METERS), run(rounds, 2.5))


def nominals(path):
    return [each.nominal for each in benchfuse.read_session(path).points]


def test_no_nominal_value_from_the_faults_since(dropped):
    points = benchfuse.read_session(dropped).points
    assert [each.nominal for each in points] == [10, 10, None, None, None, None]
    assert [each.applied is not None for each in points] == [True] * 2 + [False] * 4
    assert [[each.value for each in point.intervals] for point in points[2:]] == [
        [10, 10, 10],
        [0, None, None],
        [0, 0, None],
        [0, 0, 0],
    ]


@pytest.mark.parametrize("reference", ["auto", "calibrator", "others", "c"])
def test_a_good_meter_does_not_fail(cli, dropped, reference):
    assert cli("verify", dropped, "--reference", reference).status == 3
    assert not benchfuse.verify(benchfuse.read_session(dropped), reference=reference).failed


def test_a_bad_meter_still_fails_before_the_doubt(cli, tmp_path):
    events = run([GOOD | {"a": "10.100"}, {"a": "0.000"}], 1.5)
    path = write_session(tmp_path / "run.jsonl", start_record(METERS), events)
    assert [each.failed for each in benchfuse.verify(path).meters] == [1, 0, 0]


def test_replay_and_export(cli, dropped):
    points = cli("replay", dropped, "--json").json["points"]
    assert [each["nominal"] for each in points] == [10, 10, None, None, None, None]
    for kind in ("--readings", "--results"):
        rows = csv.DictReader(io.StringIO(cli("export", dropped, kind).out))
        assert {row["point"] for row in rows if row["nominal"]} == {"1", "2"}
    rows = csv.DictReader(io.StringIO(cli("export", dropped).out))
    assert len({(row["name"], row["time"]) for row in rows if row["value"]}) == 12


def test_a_summary_gives_them_no_mean_and_does_not_call_them_standby(cli, dropped, tmp_path):
    prose = cli("replay", dropped).prose
    assert "10 V Reference value 2 10.00" in prose
    assert "unknown Reference value 4 - - - IF&PA 4 - - - Weighted mean 4 - - -" in prose
    assert cli("report", dropped).status == 0
    page = (tmp_path / "run.html").read_text("utf-8")
    assert ">unknown<" in page
    assert ">standby<" not in page


def test_the_screen_in_either_direction(dropped):
    player = Player(Session(dropped), Choices())
    for step, nominal in ((2, 10), (2, None), (-3, 10), (2, None)):
        player.step(step)
        assert player.state.outcomes[0].point.nominal == player.state.timeline.nominal == nominal


def test_a_set_point_that_was_never_confirmed(tmp_path):
    events = run([GOOD, GOOD], 1.5)
    events.insert(5, ev.OutputChanged(at(1.7), "on", Decimal(5)))
    assert nominals(write_session(tmp_path / "r.jsonl", start_record(METERS), events)) == [10, None]


def test_the_doubt_outlasts_a_clock_that_is_set_back_and_ends_with_its_fault(tmp_path):
    events = run([GOOD, GOOD], 1.5)
    events.insert(-2, ev.Finished(at(-60), 2))
    events += [
        ev.Note(at(3), "fault"),
        ev.OutputChanged(at(4), "on", Decimal(5)),
        ev.Finished(at(5), 3),
    ]
    path = write_session(tmp_path / "run.jsonl", start_record(METERS), events)
    assert nominals(path) == [10, None, None, 5]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_fault_far_into_a_file_that_another_program_has_saved(tmp_path, encoding):
    path = write_session(tmp_path / "run.jsonl", start_record(METERS), run([GOOD] * 400, 100.5))
    records = map(json.loads, path.read_text("utf-8").splitlines())
    path.write_text("".join(f"{json.dumps(e, sort_keys=True)}\n" for e in records), encoding)
    assert nominals(path) == [10] * 100 + [None] * 300


def test_a_script_keeps_the_points_that_it_confirmed(tmp_path):
    """It confirms the output just before it finishes a point, so `since` precedes a good one."""
    events = run([GOOD, GOOD], 1.999)
    events.insert(-2, read("a", "0.000", 2.2))
    start = start_record(METERS, "sweep", plan=ev.Plan(()))
    assert nominals(write_session(tmp_path / "run.jsonl", start, events)) == [10, 10]


def test_no_ratio_of_an_input_before_the_fall_to_an_output_after_it(tmp_path):
    start = start_record({"a": "UT61E", "b": "UT61E"})
    source, a, b = start.instruments
    start = replace(start, instruments=(source, a, replace(b, node="output")))
    events = run([{"a": "10.000", "b": "5.000"}, {"b": "0.000"}], 1.5)
    data = divider_points(write_session(tmp_path / "run.jsonl", start, events), None, True)
    assert [each.intervals[0].value for each in data.points] == [10, 5]


def test_times_in_another_zone_are_told_in_utc(cli, dropped):
    text = dropped.read_text("utf-8").replace("T12:00:", "T17:30:").replace('Z"', '+05:30"')
    dropped.write_text(text, "utf-8")
    ran = cli("replay", dropped)
    assert "from 2026-01-05 12:00:01 UTC" in ran.prose
    assert "from 12:00:02 to 12:00:06 UTC" in ran.err
