"""What the meters' load does to a calibrator's small AC voltages and its AC currents."""

from decimal import Decimal

import pytest
from msgspec import structs

from benchfuse.functions import Setting
from benchfuse.spec import Catalogue
from benchfuse.spec.source import Applied

find = Catalogue().find


def applied(point, *meters, source="5520A"):
    return Applied.of(find(source), Setting.parse(point), meters)


def with_ranges(spec, **keys):
    """The same model, with these keys on each range of its other functions."""
    others = tuple(
        structs.replace(own, ranges=tuple(structs.replace(e, **keys) for e in own.ranges))
        for own in spec.others
    )
    return structs.replace(spec, others=others)


@pytest.mark.parametrize("source", ["5500A", "5520A"])
@pytest.mark.parametrize("source_ohms", [0, 50, 65])
@pytest.mark.parametrize("input_ohms", [1e6, 1e7])
def test_a_small_ac_voltage_holds_whatever_its_loading_is(source, source_ohms, input_ohms):
    found = applied("300mV@1kHz", find("34461A"), find("34465A"), source=source)
    true = 0.3 / (1 + source_ohms * 2 / input_ohms)
    assert abs(true - float(found.value)) <= float(found.limit - found.mpe) + 1e-15
    assert float(found.drop) == pytest.approx(0.3 * 100e-6, rel=1e-3)


def test_a_larger_ac_voltage_is_not_loaded():
    assert applied("330mV@1kHz", find("34461A")).drop == 0


@pytest.mark.parametrize(
    ("point", "adder"),
    [("100uA@1kHz", "5e-9"), ("100uA@5kHz", "150e-9"), ("100mA@20kHz", "1e-6"), ("1A@5kHz", "0")],
)
def test_the_compliance_adder_for_a_burden_of_a_tenth_of_a_volt(point, adder):
    meter = with_ranges(find("34461A"), burden_volts=Decimal("0.1"))
    found = applied(point, meter)
    assert (found.limit - found.mpe, found.assumed_burden) == (Decimal(adder), False)
    assert applied(point, meter, meter).compliance == 2 * Decimal(adder)


def test_verify_says_where_a_burden_is_only_assumed(cli, tmp_path):
    (tmp_path / "t.csv").write_text("nominal,34461A\n90 uA @ 5 kHz,90.01 uA\n")
    ran = cli("verify", "t.csv", "--calibrator", "5520A", "--json")
    assert ran.json["checks"][0]["budget"]["compliance"] == pytest.approx(1.35e-6 / 3**0.5)
    assert any("the burden of 34461A is only assumed" in each for each in ran.json["warnings"])


@pytest.mark.parametrize(("point", "drop"), [("100mV@1kHz", 5e-7), ("100uA@5kHz", 0)])
def test_a_spec_that_an_earlier_session_kept_gives_what_it_gave(point, drop):
    setting = Setting.parse(point)
    kept = with_ranges(find("5520A"), load_ohms=None, amps_per_volt=Decimal(0))
    found = Applied.of(kept, setting, [find("34461A")])
    assert float(found.limit - found.mpe) == pytest.approx(drop, rel=1e-4)
