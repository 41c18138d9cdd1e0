import csv
from decimal import ROUND_CEILING, Decimal

import pytest

from benchfuse import InputError, Status
from benchfuse.spec import Catalogue
from benchfuse.spec.display import read_display
from tests.support import EXAMPLES

find = Catalogue().find


def test_the_published_mpes_are_the_formula_rounded_up():
    differing = []
    with (EXAMPLES / "five-meters.csv").open() as file:
        for row in csv.DictReader(file):
            value = Decimal(row["value"])
            mpe = find(row["model"]).mpe(value)
            if mpe.quantize(value, ROUND_CEILING) != Decimal(row["mpe"]):
                differing.append((row["model"], mpe))
    assert differing == [("UT61E", Decimal("0.0014993"))]


@pytest.mark.parametrize(
    ("model", "variant", "reading", "mpe"),
    [
        ("M838", None, "0.1", "0.00045"),
        ("M838", None, "1.999", "0.011995"),
        ("M838", None, "2", "0.03"),
        ("Leader 856", None, "-10", "0.007"),
        ("5520A", None, "50", "0.00105"),
        ("5520A", "90-days", "10", "0.00012"),
        ("5500A", None, "1", "0.000055"),
        ("8508A", None, "10", "0.00005"),
        ("34401A", None, "11.5", "0.0004525"),
        ("34461A", None, "1", "0.000047"),
        ("34465A", None, "600", "0.032"),
        ("3458A", None, "10", "0.000103"),
        ("3458A", None, "0.1", "0.0000031"),
        ("3458A", "1-year-relative", "10", "0.0000805"),
        ("UT61E+", None, "10", "0.01"),
        ("UT61E+", None, "1000", "1.5"),
        # The rest are limits that the makers' verification tables print.
        ("Keithley 2000", None, "1", "0.000037"),
        ("Keithley 2000", None, "1000", "0.061"),
        ("DMM6500", None, "0.05", "0.000005"),
        ("DMM6500", None, "500", "0.026"),
        ("5522A", "90-days", "900", "0.015"),
    ],
)
def test_mpes_worked_by_hand(model, variant, reading, mpe):
    assert find(model, variant).mpe(Decimal(reading)) == Decimal(mpe)


def test_a_real_5500a_is_within_its_spec(reference_data):
    with (reference_data / "fluke" / "5500a-read-by-8558a.csv").open() as file:
        rows = [(Decimal(row["nominal_V"]), Decimal(row["mean_V"])) for row in csv.DictReader(file)]
    assert rows
    assert all(abs(mean - nominal) <= find("5500A").mpe(nominal) for nominal, mean in rows)


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("fluke 8508a", "8508A"),
        ("MY68", "MY-68"),
        ("B7-38M", "V7-38M"),
        ("В7-38М", "V7-38M"),
        ("uni-t ut61e", "UT61E"),
    ],
)
def test_names_match_however_they_are_spelt(name, model):
    assert find(name).model == model


def test_mpe_command(cli):
    assert cli("spec", "mpe", "UT61E", "-9.993", "--json").json == {"range": 22.0, "mpe": 0.011993}
    assert cli("spec", "mpe", "UT16E", "1").refused("did you mean 'UT61E'")
    assert cli("spec", "mpe", "M838", "200").refused("beyond", "199.9 V")
    assert "unconfirmed" in cli("spec", "mpe", "8508A", "10").err


def test_list_and_show_mark_what_is_unconfirmed(cli):
    listed = cli("spec", "list").out
    assert [line.split()[0] for line in listed.splitlines() if "UNCONFIRMED" in line] == ["8508A"]
    assert "UNCONFIRMED" in cli("spec", "show", "8508A").out
    assert cli("spec", "show", "5520A", "--json").json["variants"][1]["variant"] == "90-days"


OWN = (
    'model = "my68"\n[functions.dcv.clone]\nranges = [{ range = 3.26, lsd = 0.001, percent = 1 }]\n'
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_users_file_replaces_a_model(tmp_path, encoding):
    (tmp_path / "clone.toml").write_text(OWN, encoding, newline="\r\n")
    assert Catalogue([tmp_path]).find("MY-68").mpe(Decimal(3)) == Decimal("0.03")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("percent", "precent", "precent"),
        ("= 1 }", "= -1 }", "percent"),
        (", percent = 1", "", "no accuracy term"),
        ("3.26", "nan", "nan"),
    ],
)
def test_a_faulty_spec_is_refused_with_its_key(tmp_path, old, new, words):
    (tmp_path / "clone.toml").write_text(OWN.replace(old, new))
    with pytest.raises(InputError, match=f"clone.toml.*{words}"):
        Catalogue([tmp_path])


@pytest.mark.parametrize(
    ("text", "value", "used"),
    [("1,50", "1.50", 20), ("1.500", "1.5", 2), ("199.9 mV", "0.1999", "0.2")],
)
def test_typed_digits_tell_the_range(text, value, used):
    reading = read_display(text, find("M838"))
    assert (reading.value, reading.range) == (Decimal(value), Decimal(used))


@pytest.mark.parametrize(
    ("model", "text"), [("M838", "1"), ("M838", "-1 ."), ("MY-68", "OL"), ("856", "OF")]
)
def test_signs_of_overload(model, text):
    assert read_display(text, find(model)).status is Status.OVERLOAD
