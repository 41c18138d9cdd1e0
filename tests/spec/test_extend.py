"""`spec new` adds functions to a model that is known."""

import re
from decimal import Decimal
from pathlib import Path

import pytest
from msgspec.structs import replace

from benchfuse.runs.operator.keyboard import KeyboardInput
from benchfuse.spec import Catalogue

HEAD = "function;range;resolution;accuracy;frequency\n"
CURRENT = HEAD + "DCA;200 mA;0.1 mA;1.2% + 2;\nDCA;10 A;10 mA;2% + 2;\n"
OHMS = HEAD + "OHM;2 kohm;1 ohm;0.8% + 2;\n"
BUILT_IN = Catalogue()


@pytest.fixture
def new(cli, monkeypatch, tmp_path):
    (tmp_path / "own").mkdir()
    monkeypatch.setenv("BENCHFUSE_SPECS", str(tmp_path / "own"))

    def run(model, table, *options):
        Path("t.csv").write_text(table, encoding="utf-8")
        return cli("spec", "new", model, "--from", "t.csv", *options)

    return run


def jacks(model):
    return [each.jack for each in Catalogue().find(model).functions["dci"].ranges]


@pytest.mark.parametrize("model", ["M838", "8508A", "34401A", "V7-38M", "5522A"])
def test_a_model_keeps_all_that_it_has(new, model):
    assert new(model, HEAD + "ACV;200 V;0.1 V;1.2% + 10;45-450 Hz", "--k", "2").status == 0
    variants = Catalogue().variants(model)
    assert {(each.others[0].basis, each.others[0].k) for each in variants} == {("user", 2)}
    assert tuple(replace(e, others=e.others[1:]) for e in variants) == BUILT_IN.variants(model)


def test_the_command_in_the_message_adds_one_function_after_another(cli, new, monkeypatch):
    for point, answers, mpe in [
        ("100mA", ["200 mA DC", "0.1 mA", "1.2% + 2"], 0.0014),
        ("1kohm", ["2 kohm", "1 ohm", "0.8% + 2"], 10),
        ("100V@50Hz", ["200 V AC", "0.1 V", "1.2% + 10", "45-450 Hz"], 2.2),
    ]:
        command = re.search("`benchfuse (.*?)`", cli("spec", "mpe", "M838", point).err)[1]
        left = iter(answers)
        monkeypatch.setattr(KeyboardInput, "_line", lambda _, left=left: next(left, None))
        assert cli(*command.split()).status == 0
        assert cli("spec", "mpe", "M838", point, "--json").json["mpe"] == mpe
    assert list(Catalogue().find("M838").functions) == ["dcv", "acv", "ohms", "dci"]


def test_current_ranges_take_the_smallest_jack_that_carries_them(new):
    assert "2.5988 mA jack mA" in new("M838", CURRENT).prose
    assert jacks("M838") == ["mA", "10 A"]
    assert "only up to the 10 A" in new("UT61E", CURRENT.replace("10 A", "20 A")).err
    assert jacks("UT61E") == ["mA", "A"]


def test_where_no_jack_is_known_the_choice_is_told(new):
    table = "range;accuracy;jack\n200 mA DC;1% + 1 mA;mA\n20 A DC;1% + 1 mA;20 A\n"
    assert "strict time limit" in new("DT9205A", table).err
    assert jacks("DT9205A") == ["mA", "20 A"]
    made = [(each.amps, each.seconds) for each in Catalogue().find("DT9205A").jacks]
    assert made == [(Decimal("0.2"), 0), (20, 10)]
    assert "no jack is known" in new("8508A", CURRENT).err
    assert jacks("8508A") == ["", ""]


def test_a_table_may_name_jacks_and_dial_positions(new):
    table = "range;accuracy;jack;dial\n2 A DC;1% + 1 mA;10a;A\n"
    assert new("UT61E", table).refused("unknown jack '10a'")
    new("M838", table)
    assert jacks("M838") == ["10 A"]
    assert Catalogue().find("M838").functions["dci"].ranges[0].dial == "A"
    assert new("3458A", table + "1 A DC;1% + 1 mA;;\n").refused("1 A range has no jack")


def test_four_wires(new):
    assert new("8508A", CURRENT, "--four-wire").refused("resistance")
    assert "give --k 2.58" in new("8508A", OHMS, "--four-wire").err
    assert Catalogue().find("8508A").functions["ohms"].four_wire


def test_new_figures_keep_what_a_leaflet_does_not_say(new):
    new("UT61E+", HEAD + "ACA;22 mA;1 µA;2% + 5;1 kHz-10 kHz", "--keep")
    before, after = (each.find("UT61E+").functions for each in (BUILT_IN, Catalogue()))
    (given,) = (each for each in after["aci"].ranges if each.basis is None)
    assert (given.percent, given.jack, given.dial) == (2, "mA", "mA")
    assert (given.least, after["aci"].least_share) == (Decimal("0.0022"), Decimal("0.01"))
    assert (len(after["aci"].ranges), after["ohms"]) == (10, before["ohms"])


def test_an_ac_range_without_a_band_is_said_to_be_of_no_use(cli, new):
    table = HEAD + "ACV;220 V;10 mV;1% + 10;"
    assert "can never be used" in new("UT61E", table).err
    assert cli("spec", "mpe", "UT61E", "100V@50Hz").refused("it has no band")
    assert new("UT61E+", table, "--keep").refused("give its band")


EARLIER = """format = 1
model = "X1"  # mine

[functions.dcv.standard]
ranges = [{ range = 6, lsd = 0.001, percent = 1 }]

[functions.aci.standard]
ranges = [{ range = 0.06, lsd = 0.00001, percent = 1 }]"""


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_an_earlier_file_opens_and_is_only_added_to(cli, new, newline):
    path = Path("own/mine.toml")
    path.write_text(EARLIER, "utf-8-sig", newline=newline)
    before = path.read_bytes()
    assert "no band" in cli("spec", "show", "X1").out
    assert new("X1", CURRENT).refused("never overwritten", "--keep")
    assert new("X1", CURRENT, "--keep", "--dial").refused("never overwritten")
    assert new("X1", HEAD + "DCV;60 V;10 mV;1% + 2;", "--keep").refused("DC volts already")
    assert path.read_bytes() == before
    assert new("X1", "range;accuracy;jack\n2 A DC;1% + 1 mA;A\n", "--keep").status == 0
    assert path.read_bytes().startswith(before)
    assert path.read_bytes().count(b"\n") == path.read_bytes().count(newline.encode())
    assert jacks("X1") == ["A"]
