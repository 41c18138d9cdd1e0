from decimal import Decimal

import pytest
from msgspec.structs import replace

from benchfuse import InputError, TableOptions
from benchfuse.spec import Catalogue
from benchfuse.tables.columns.headings import Models

catalogue = Catalogue()


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("UT61E+", "UT61E+"),
        ("UNI-T UT61E Plus", "UT61E+"),
        ("UT61E+ #2", "UT61E+"),
        ("UT61E+ (left)", "UT61E+"),
        ("UT61E #2 (left)", "UT61E"),
        ("UT61E (UT61E+)", None),
        ("UT61D", None),
        ("8508A/01", "8508A"),
        ("HP 3458A", "3458A"),
        ("Fluke 856", None),
        ("Mastech DT9205A", "DT9205A"),
        ("8.56", None),
        ("2000", None),
        ("run (2000)", None),
        ("Keithley 2000 #2", "Keithley 2000"),
        ("Keithley DMM6500", "DMM6500"),
    ],
)
def test_a_heading_names_its_own_model_or_none(name, model):
    found = Models(TableOptions()).named(name)
    assert (found and catalogue.find(found).model) == model


def test_a_model_stated_for_one_column_leaves_its_namesake_alone():
    assert Models(TableOptions(models={"UT61E": "M838"})).named("UT61E+") == "UT61E+"


@pytest.mark.parametrize(
    ("model", "its_own", "others"),
    [
        ("34401A", ["34401A", "HP34401A"], ["34401AX", "134401A", "34401"]),
        ("5500A", ["5500A", "FLUKE 5500A"], ["55000A", "15500A"]),
        ("856", ["856"], ["8560A", "DT856"]),
        ("8508A", ["8508", "8508A/01", "8508A-01"], ["85081A", "8508B"]),
        ("3458A", ["HP3458A", "HP 3458A"], ["13458A"]),
        ("UT61E", ["UT61E"], ["UT61E+", "UT61E Plus", "UT61E +"]),
        ("UT61E+", ["UT61E+"], ["UT61E", "UT61D+"]),
        ("Keithley 2000", ["MODEL 2000", "2000"], ["MODEL 2001", "MODEL 20000", ""]),
        ("DMM6500", ["MODEL DMM6500"], ["MODEL DAQ6510"]),
    ],
)
def test_an_identity_matches_by_whole_words(model, its_own, others):
    assert list(filter(catalogue.find(model).answers_to, its_own + others)) == its_own


def test_an_owners_spec_may_leave_out_the_last_letter():
    spec = replace(catalogue.find("34401A"), model="8846", basis="user")
    assert spec.answers_to("8846A")
    assert not spec.answers_to("88461")


def test_an_unknown_model_points_to_spec_new(cli):
    assert cli("init", "Fluke 87V").refused('`benchfuse spec new "Fluke 87V"`')
    assert cli("init", "5502A").refused("`benchfuse spec new 5502A --calibrator`")
    assert cli("spec", "show", "$(x)").refused("`benchfuse spec new MODEL`")


@pytest.mark.parametrize("stated", [None, Decimal(1000)])
def test_a_range_without_a_spec_is_said_to_exist(stated):
    with pytest.raises(InputError, match=r"1000 V range exists but has no spec.*new UT61E --keep"):
        catalogue.find("UT61E").pick(Decimal(500), stated)


@pytest.mark.parametrize("model", ["34461A", "34465A"])
def test_truevolt_figures_are_at_k_2(model):
    assert {each.coverage for each in catalogue.variants(model)} == {2}
