"""The shipped figures of AC volts, current and resistance, and the commands that show them."""

import csv
from decimal import Decimal

import pytest

from benchfuse.spec import Catalogue

catalogue = Catalogue()
TERMS = ("percent", "floor", "range_percent", "digits")
# Where a note of the table names a condition that is not kept, or a doubt.
FLOORS = {
    "floor doubles for 30 s after OPER": "0.0015",
    "doubtful: the floor may be 33 mV": "0.033",
}


def shipped():
    for variants in catalogue:
        for spec in {(e.function, e.variant): e for v in variants for e in v.others}.values():
            yield from ((spec, used) for used in spec.ranges)


def left_out(row):
    return (
        row["model"] == "5502A"
        or (row["model"], row["period"]) == ("5500A", "90 days")
        or row["note"] == "typical only"
        or (row["range"], row["to_hz"]) == ("750", "300000")
    )


def test_the_shipped_figures_are_those_of_the_reference_table(reference_data):
    with (reference_data / "accuracy.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if not left_out(row)]
    expected = {}
    for row in rows:
        row["floor"] = FLOORS.get(row["note"], row["floor"])
        variant = row["period"].replace(" ", "-") or "standard"
        place = (Decimal(row[key] or 0) for key in ("range", "from_hz", "to_hz"))
        expected[row["model"], row["function"], variant, *place] = (
            [Decimal(row[key] or 0) for key in TERMS],
            Decimal(row["lsd"] or 0),
            "unconfirmed" if "doubtful" in row["note"] else row["basis"],
        )
    handheld = catalogue.find("UT61E+")
    found = {
        (spec.model, spec.function, spec.variant, e.range, e.from_hz or 0, e.to_hz or 0): (
            [getattr(e, key) for key in TERMS],
            e.lsd if e.digits else 0,
            e.basis or spec.basis,
        )
        for spec, e in [*shipped(), *((handheld, each) for each in handheld.ranges)]
        if spec.variant != "2-years"
    }
    assert found == expected


def test_no_variant_takes_figures_for_a_shorter_interval():
    pairs = {(v.variant, e.variant) for variants in catalogue for v in variants for e in v.others}
    assert {pair for pair in pairs if pair[0] != pair[1]} == {("90-days", "1-year")}


def test_every_range_has_what_its_function_needs():
    for spec, used in shipped():
        assert spec.source
        assert (spec.jack_of(used) is not None) == (spec.unit == "A")
        assert (used.to_hz is not None) == spec.function.startswith("ac")
        if spec.kind == "source":
            assert (used.full_scale < used.range) == (used.range < spec.ranges[-1].range)


@pytest.mark.parametrize(
    ("model", "point", "used", "mpe"),
    [
        ("5520A", "10V@1kHz", 33, 0.0021),
        ("5520A", "3.3V@45Hz", 33, 0.001095),
        ("5520A", "3A", 11, 0.002),
        ("5520A", "20A", 20.5, 0.0215),
        ("5520A", "1kohm", 1100, 0.048),
        ("5500A", "100mA@50Hz", 0.33, 0.00012),
        ("34461A", "-100mA", 0.1, 0.000055),
        ("34461A", "10A", 10, 0.023),
        ("34465A", "700V@1kHz", 750, 0.9),
        ("34465A", "50uA", 0.001, 7.5e-8),
        ("UT61E+", "1,5V@1kHz", 2.2, 0.013),
    ],
)
def test_mpes_worked_by_hand(cli, model, point, used, mpe):
    found = cli("spec", "mpe", model, point, "--json").json
    assert (found["range"], found["mpe"]) == (used, mpe)


def test_the_json_and_the_text_name_the_function(cli):
    found = cli("spec", "mpe", "34461A", "100mA@50Hz", "--range", "1A", "--json").json
    assert found == {"range": 1, "mpe": 0.0005, "function": "aci", "unit": "A", "frequency": 50}
    text = cli("spec", "mpe", "34461A", "1kohm").prose
    assert "1 kΩ ± 0.11 Ω on the 34461A's 1 kΩ range" in text
    assert "With two wires, add 0.2 Ω" in text


@pytest.mark.parametrize(
    ("model", "point", "words"),
    [
        ("UT61E+", "10V@20kHz", "no spec at 20 kHz; it has figures from 40 Hz to 10 kHz"),
        ("UT61E+", "10mV@5kHz", "no spec below 0.022 V"),
        ("5520A", "100V@20Hz", "from 45 Hz to 100 kHz"),
        ("5520A", "20uA@50Hz", "no spec below 29 µA"),
        ("34461A", "700V@200kHz", "no spec at 200 kHz"),
        ("34461A", "0.5mV@1kHz", "no spec below 0.001 V"),
        ("34461A", "11A", "beyond"),
        ("34461A", "10VAC", "with its frequency"),
        ("5522A", "1kohm", "no spec for resistance"),
    ],
)
def test_where_no_figure_holds_the_reason_is_given(cli, model, point, words):
    assert cli("spec", "mpe", model, point).refused(words)


def test_show_and_list_give_functions_bands_and_jacks(cli):
    shown = cli("spec", "show", "UT61E+").prose
    assert "220 µA 40 Hz to 1 kHz 30 µA 0.8 % + 10 digits" in shown
    assert "Jack A: up to 10 A; above 5 A for 10 s, then 900 s of rest." in shown
    assert "Jack 10 A" in cli("spec", "show", "M838").out
    assert "also ohms, dci; jacks 3 A" in cli("spec", "list").out
    assert "volts" not in cli("spec", "show", "5520A", "--function", "ohms").out
    current = cli("spec", "show", "5520A", "--json").json["others"][2]
    assert (current["unit"], current["ranges"][-1]["jack"]) == ("A", "A20")
    assert current["jacks"][1]["seconds"] == (60 - 30 - 20.5) * 60
