"""Which cautions a certificate states, whatever their words."""

import re
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import pytest

import benchfuse
from benchfuse.certificates import calibration
from benchfuse.certificates.calibration import NOT_STATED, STATED
from benchfuse.readings import Reading
from benchfuse.session import events as ev
from benchfuse.views import cautions as english
from benchfuse.views.cautions.analyses import CAUSES, VERIFICATION
from benchfuse.views.certificate.cautions import WORDINGS
from tests.analysis.sessions import write_functions
from tests.support import EXAMPLES, NOON, start_record, write_session

DETAILS = "date = 2026-01-05\n" + (EXAMPLES / "details.toml").read_text("utf-8")
SOURCES = "analysis/checks.py analysis/standards.py analysis/verification.py points.py datasets.py"
TABLE = "t.csv", "--calibrator", "5520A"


@pytest.fixture
def certified(cli, tmp_path):
    def certified(*arguments, table=""):
        (tmp_path / "details.toml").write_text(DETAILS, "utf-8")
        (tmp_path / "t.csv").write_text(table, "utf-8")
        ran = cli("certificate", *arguments, "--out", "c.xml", "--overwrite")
        assert ran.status == 0, ran.err
        return " ".join(" ".join(ElementTree.parse("c.xml").getroot().itertext()).split())

    return certified


def test_every_code_is_either_stated_or_not():
    root = Path(benchfuse.__file__).parent
    files = [root / each for each in SOURCES.split()]
    files += [*root.glob("session/**/*.py"), *root.glob("tables/**/*.py")]
    source = "".join(each.read_text("utf-8") for each in files)
    given = set(re.findall(r'"([a-z-]+)"', source)) & english.WORDINGS.keys()
    assert given >= VERIFICATION.keys()
    assert sorted((*STATED, *NOT_STATED)) == sorted(given - CAUSES.keys())
    assert WORDINGS.keys() == {*STATED, *CAUSES}


def test_rewording_every_caution_changes_no_certificate(certified, tmp_path, monkeypatch):
    rows = [
        ("1kohm", {"hand": "1001.0"}, "0.2"),
        ("200uA@5kHz", {"hand": "0.00020010"}),
        ("10V@100kHz", {"hand": "10.010"}),
        ("10", {"hand": "10.002"}),
    ]
    path = write_functions(tmp_path / "run.jsonl", rows, finished=3, models={"hand": "UT61E+"})
    before = certified(path)
    for words in (
        "The test current of hand is only assumed",
        "The burden of hand is only assumed",
        "conformity: the item has no specification for this reading.",
        "conformity: the sweep did not reach this point.",
    ):
        assert words in before
    assert "test_amps" not in before
    for code in english.WORDINGS:
        monkeypatch.setitem(english.WORDINGS, code, lambda **_: "reworded; entirely")
    assert set(benchfuse.verify(path).warnings) == {"reworded; entirely"}
    assert certified(path) == before


def test_another_meters_caution_is_left_out(certified, tmp_path):
    rows = [("1kohm", {"a": "1001.0"}, "0.2"), ("1kohm", {"a b": "1001.0"}, "0.2")]
    path = write_functions(tmp_path / "run.jsonl", rows, models={"a": "UT61E+", "a b": "UT61E+"})
    assert re.findall("test current of (.*?) is", certified(path, "--meter", "a")) == ["a"]


def test_a_standard_that_another_contradicts_is_not_passed_off_as_sound(certified):
    table = "nominal,name,model,value,role\n10,a,UT61E,10.001,\n10,b,34401A,10.01000,reference\n"
    text = certified(*TABLE, "--reference", "calibrator", table=table)
    assert "The standards 5520A and b contradict each other at 10 V" in text


def test_a_guess_about_a_table_is_stated(certified):
    table = "time,nominal,UT61E (mV)\n01/02/2026 12:00,100,100.02\n01/02/2026 12:01,200,200.02\n"
    text = certified(*TABLE, table=table)
    assert "The dates of the readings are ambiguous" in text
    assert "with no unit, and are taken as mV" in text


def test_a_fault_and_an_assumed_range_are_stated(certified, tmp_path):
    reading = Reading(Decimal("10.001"), range=Decimal(22), detail="a guess", assumed=True)
    events = [
        ev.Fault(NOON, "it fell silent", NOON),
        ev.OutputChanged(NOON, "on", Decimal(10)),
        ev.Read.of("ut", reading, NOON),
        ev.Finished(NOON, 0),
    ]
    start = start_record({"ut": "UT61E"}, "sweep", plan=ev.Plan((Decimal(10),)))
    text = certified(write_session(tmp_path / "run.jsonl", start, events))
    assert "A fault interrupted the sweep" in text
    assert "The range of ut is only assumed" in text


def test_a_code_that_is_in_neither_class_is_stated(certified, monkeypatch):
    monkeypatch.setattr(calibration, "NOT_STATED", ())
    text = certified(*TABLE, table="nominal,UT61E\n1,1.0002\n10,\n")
    assert "UT61E: missing." in text
