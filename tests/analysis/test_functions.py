"""Verdicts, results and exports of sessions and tables with several functions."""

from decimal import Decimal

import pytest
from msgspec.structs import replace

import benchfuse
from benchfuse.results import Choices, evaluate
from benchfuse.session import events as ev
from tests.analysis.sessions import MODELS, WHOLE, write_functions
from tests.support import NOON, read, start_record, write_session


@pytest.fixture
def whole(tmp_path):
    return write_functions(tmp_path / "whole.jsonl")


def test_each_function_has_its_own_verdict(cli, whole):
    ran = cli("verify", whole, "--json")
    verdicts = {(e["name"], e["function"]): e["verdict"] for e in ran.json["functions"]}
    assert ran.status == 1
    assert len(verdicts) == 8
    assert [key for key, verdict in verdicts.items() if verdict != "pass"] == [("hand", "dci")]
    assert [each["verdict"] for each in ran.json["meters"]] == ["pass", "fail"]
    checks = {(e["meter"], e["function"], e.get("frequency")): e for e in ran.json["checks"]}
    # The 34461A on 10 V AC: 0.06 % of the reading and 0.03 % of the range.
    assert checks["bench", "acv", 1000]["mpe"] == pytest.approx(10.001 * 6e-4 + 3e-3)
    assert checks["hand", "dci", None]["unit"] == "A"
    assert {"leads", "test current"} <= checks["hand", "ohms", None]["budget"].keys()
    assert any("test current of hand is only assumed" in each for each in ran.json["warnings"])


def test_currents_and_resistances_have_prefixes(cli, whole):
    text = cli("verify", whole, "--details").prose
    assert "hand (UT61E+), DC current" in text
    assert "90 µA 220 µA 93.00 µA +3.000 µA" in text
    assert "1 MΩ 1 MΩ 1.000050 MΩ +50 Ω" in text
    assert "hand DC current 2 of 2 1 531 %" in text
    text = cli("replay", whole).prose
    headings = ["DC volts", "AC volts at 50 Hz", "AC volts at 1 kHz", "Resistance", "DC current"]
    assert sorted(headings, key=text.index) == headings
    assert "1.00005 ± 0.00011 MΩ" in text
    assert "10 V 10.00010 ± 0.00041 10.002" in text
    assert "Resistance: 1 kΩ on hand" in cli("replay", whole, "--details").prose


def test_points_and_rows_name_their_function(cli, whole, tmp_path):
    points = cli("replay", whole, "--json").json["points"]
    said = [(each["function"], each["unit"], each.get("frequency")) for each in points]
    assert said[1:5] == [("dcv", "V", None), ("acv", "V", 1000), ("acv", "V", 50), said[5]]
    assert said[5] == ("ohms", "Ω", None)
    outcome = list(evaluate(benchfuse.read_session(whole).points, Choices()))[2]
    assert (outcome.row()["function"], outcome.rows()[0]["frequency"]) == ("acv", 1000)
    assert repr(outcome).startswith("<Point at 10 V at 1 kHz")
    found = benchfuse.verify(whole)
    assert found.rows()[-1]["unit"] == "A"
    caveat = "on an unconfirmed spec"
    assert f"hand: fail {caveat} (dcv pass, acv pass, ohms pass {caveat}, dci fail)" in repr(found)
    (tmp_path / "t.csv").write_text("name,value,u,unit\na,1.0,0.1,kg\nb,1.1,0.1,kg\n")
    assert "function" not in cli("fuse", "t.csv", "--json").json["points"][0]


def test_an_unfinished_point_counts_only_for_its_meters(tmp_path):
    rows = [row for row in WHOLE if "ohm" in row[0]]
    found = benchfuse.verify(write_functions(tmp_path / "s.jsonl", rows, finished=2))
    verdicts = [(each.name, each.verdict, each.not_measured) for each in found.meters]
    assert verdicts == [("bench", "pass", 0), ("hand", "not-measured", 1)]


def test_no_verdict_where_the_calibrator_has_no_spec(tmp_path):
    rows = [("10V@5Hz", {"bench": "10.00100"})]
    (check,) = benchfuse.verify(
        write_functions(tmp_path / "s.jsonl", rows, models={"bench": "34461A"})
    ).checks
    assert check.verdict == "not-measured"
    assert "5520A" in check.reason
    assert "no spec at 5 Hz" in check.reason


def test_an_assumed_range_keeps_the_allowance_for_two_wires(tmp_path):
    """Without its 0.2 Ω, the 100 Ω range would fail this reading."""
    events = [
        ev.FunctionChanged(NOON, "ohms", meters=("bench",), leads=Decimal("0.01")),
        ev.OutputChanged(NOON, "on", Decimal(90)),
        replace(read("bench", "90.1000"), assumed=True),
        ev.Finished(NOON, 0),
    ]
    path = write_session(tmp_path / "s.jsonl", start_record(MODELS, "sweep"), events)
    (check,) = benchfuse.verify(path).checks
    assert (check.verdict, check.mpe) == ("pass", pytest.approx(0.21301))


def test_an_export_is_read_back_alike(cli, whole, tmp_path):
    cli("export", whole, "--out", "t.csv")
    keys = ("nominal", "function", "unit", "frequency", "bounds")
    ours, theirs = (
        [[each.get(key) for key in keys] for each in cli("fuse", path, "--json").json["points"]]
        for path in (whole, "t.csv")
    )
    assert ours == theirs
    keys = ("meter", "function", "frequency", "error", "mpe")
    ours, theirs = (
        [[each.get(key) for key in keys] for each in cli("verify", *how, "--json").json["checks"]]
        for how in ([whole], ["t.csv", "--calibrator", "5520A"])
    )
    assert ours == theirs
    assert ",Ω," in cli("export", whole, "--results").out


def test_ohmmeters_in_one_row_keep_their_own_test_currents(cli, tmp_path):
    rows = ["nominal,name,model,value,unit", "1000,hand,UT61E+,1001.0,ohm"]
    rows.append("1000,bench,34461A,1000.020,ohm")
    budgets = []
    for lines in (rows, rows[::2]):
        (tmp_path / "t.csv").write_text("\n".join(lines))
        ran = cli("verify", "t.csv", "--calibrator", "5520A", "--json")
        budgets.append(ran.json["checks"][-1]["budget"])
    assert budgets[0] == budgets[1]


def test_a_calibrator_without_the_function_is_refused(cli, tmp_path):
    (tmp_path / "t.csv").write_text("nominal,name,model,value,unit\n1000,a,34461A,1000.02,ohm\n")
    ran = cli("verify", "t.csv", "--calibrator", "5522A")
    assert ran.refused("5522A has no spec for resistance"), ran
