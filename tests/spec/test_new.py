import io
import tomllib
from decimal import Decimal
from pathlib import Path

import pytest

from benchfuse.runs.operator.keyboard import KeyboardInput
from benchfuse.spec import Catalogue
from tests.support import EXAMPLES

HEAD = "function;range;resolution;accuracy\n"


@pytest.fixture
def typing(monkeypatch):
    def answer(*lines, terminal=False):
        left = iter(lines)
        monkeypatch.setattr(KeyboardInput, "_line", lambda _: next(left, None))
        monkeypatch.setattr("benchfuse.runs.operator.keyboard._at_terminal", lambda: terminal)

    return answer


@pytest.fixture
def new(cli):
    def run(table, *options, model="X1"):
        Path("t.csv").write_text(table, encoding="utf-8")
        return cli("spec", "new", model, "--from", "t.csv", "--specs", "own", *options)

    return run


def written(model="X1"):
    return Catalogue([Path("own")]).find(model)


def tops(model="X1"):
    return [float(each.full_scale) for each in written(model).ranges]


def test_a_leaflet_becomes_a_spec_in_a_new_folder(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("BENCHFUSE_SPECS", str(tmp_path / "a" / "b"))
    ran = cli("spec", "new", "DM 6000+", "--from", EXAMPLES / "leaflet.csv")
    assert "600 mV 599.9 mV 100 µV 0.5 % + 3 digits 3.2995 mV" in ran.prose
    assert cli("spec", "mpe", "dm6000 plus", "5V@500Hz", "--json").json["mpe"] == 0.105
    assert cli("spec", "mpe", "dm6000 plus", "1000", "--json").json["mpe"] == 13
    functions = tomllib.loads((tmp_path / "a/b/dm-6000-plus.toml").read_text("utf-8"))["functions"]
    assert list(functions) == ["dcv", "acv", "ohms", "dci"]
    bands = [(each["from_hz"], each["to_hz"]) for each in functions["acv"]["standard"]["ranges"]]
    assert bands == [(40, 400), (400, 1000)]


def test_a_bench_meter_holds_a_fifth_more_and_is_told_so(new):
    ran = new("Range;Accuracy ±(% rdg + % range)\n100 mV/1 V/1000 V;0.0035 + 0.0005\n")
    assert tops() == [0.12, 1.2, 1000]
    assert "20 %" in ran.err


def test_titles_and_cells_that_are_printed_once(new):
    ran = new(
        "Range;Resolution;Accuracy\nDC voltage\n2 V;1 mV;0,5% + 1\n20 V;10 mV;\n"
        "AC voltage\n200 V;0,1 V;1% + 3\nCapacitance;;\n2 nF;1 pF;4% + 3\n"
    )
    assert tops() == [1.999, 19.99]
    assert written().mpe(Decimal(10)) == Decimal("0.06")
    assert "line 4: the accuracy is taken from the row above" in ran.err
    assert "'Capacitance' is left out" in ran.err


def test_a_calibrator(new):
    new(HEAD + "DCV;0 to 3.299999 V;1 µV;0.005% + 5 µV\n", "--calibrator", "--k", "2.58")
    assert (written().kind, written().driver, written().k) == ("source", "fluke55xx", 2.58)
    assert tops() == [3.299999]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("DCV;6 V;1 mV;0.5 + 3", ["line 2", "'0.5 % of reading + 3 digits' or"]),
        ("DCV;6 V;;0.5% + 3", ["needs a resolution"]),
        ("DCV;6 mA;1 µA;0.5% + 3", ["not a resolution in V"]),
        ("DCV;600 mV;0.1;0.5% + 3", ["'0.1 mV' or '0.1 V'"]),
        ("DCV;6 V;1 mV;1% + 3\nDCV;6 V;1 mV;2% + 3", ["line 3", "twice"]),
        ("Voltage;6 V;1 mV;0.5% + 3", ["'6 V DC' or '6 V AC'"]),
        ("ACV;6 V;1 mV;0.5% + 3", ["needs a range of DC volts"]),
        ("DCV;6 V;1 mV;0% + 0", ["no accuracy term"]),
    ],
)
def test_a_faulty_table_writes_nothing(new, rows, words):
    assert new(HEAD + rows).refused(*words)
    assert not Path("own").exists()


def test_it_never_overwrites_under_any_name(new):
    new(HEAD + "DCV;6 V;1 mV;1% + 3")
    before = Path("own/x1.toml").rename("own/mine.toml").read_text()
    assert new(HEAD + "DCV;6 V;1 mV;2% + 3", model="x-1").refused("mine.toml", "never overwritten")
    assert [each.read_text() for each in Path("own").iterdir()] == [before]


def test_a_missing_range_is_added_to_a_known_model(cli, typing):
    typing("1000 V", "0.1 V", "0.1% + 5")
    assert cli("spec", "new", "ut61e", "--keep", "--specs", "own").status == 0
    spec = written("UNI-T UT61E")
    assert tops("UT61E") == [0.21999, 2.1999, 21.999, 219.99, 1000]
    assert (spec.driver, spec.unspecified, spec.ranges[0].basis) == ("ut61e", (), "paper")
    assert spec.mpe(Decimal(500)) == 1


def test_a_person_is_asked_once_and_may_make_a_mistake(cli, typing):
    typing("six", "6 V", "1 mV", "0.5 + 3", "a", "60 V", "10 mV", "", "", "y", terminal=True)
    ran = cli("spec", "new", "X1", "--specs", "own")
    assert ran.err.count("could mean") == 1
    assert written().mpe(Decimal(10)) == Decimal("0.08")


@pytest.mark.parametrize("lines", [(), ("6 V", "1 mV"), ("6 V", "1 mV", "0.5 + 3", "a")])
def test_a_pipe_that_ends_early_or_is_unclear_writes_nothing(cli, typing, lines):
    typing(*lines)
    assert cli("spec", "new", "X1", "--specs", "own").status == 2
    assert not Path("own").exists()


def test_a_table_from_the_standard_input(cli, monkeypatch):
    table = io.BytesIO(f"{HEAD}DCV;6 V;1 mV;1% + 3".encode())
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(table))
    assert cli("spec", "new", "X1", "--from", "-", "--specs", "own").status == 0
    assert tops() == [5.999]


def test_columns_parted_by_spaces_are_refused_with_the_cure(new):
    assert new("range  accuracy\n6 V  1% + 3 mV\n").refused("line 2", "tab or semicolon")
