import csv
import time
import tomllib
from decimal import Decimal

import pytest

from benchfuse import InstrumentError, Status
from benchfuse_drivers.measurement import as_expected
from benchfuse_drivers.ut61e import UT61E
from benchfuse_drivers.ut61eplus import UT61EPlus, decode, unframe
from tests.drivers.wire import setup


def payload(mode, index, text, flags="000"):
    return bytes([mode]) + f"{index}{text:>7}\0\0{flags}".encode()


def test_every_captured_frame_and_none_with_a_flipped_bit(reference_data):
    folder = reference_data / "ut61eplus"
    rows = list(csv.DictReader((folder / "expected.csv").read_text().splitlines()))
    assert len(rows) == 14
    for row in rows:
        frame = (folder / row["file"]).read_bytes()[int(row["offset"]) :][:19]
        shown = decode(unframe(frame)[0], "dcv")
        expected = ("dcv", 22) if "DC" in row["flags"] else ("acv", Decimal("2.2"))
        assert (shown.function, shown.range, str(shown.value)) == (*expected, row["value"])
        for bit in range(8 * 19):
            try:
                found, _ = unframe((int.from_bytes(frame) ^ 1 << bit).to_bytes(19))
            except InstrumentError:
                continue
            assert found is None


@pytest.mark.parametrize(
    ("sent", "function", "value", "used"),
    [
        (payload(1, 0, "53.54"), "acv", "0.05354", "0.22"),
        (payload(2, 1, "- 1.234"), "dcv", "-1.234", "22"),
        (payload(2, 3, "1000.0"), "dcv", "1000.0", "1000"),
        (payload(3, 0, "-199.99"), "dcv", "-0.19999", "0.22"),
        (payload(6, 2, "10.000"), "ohms", "10000", "22000"),
        (payload(6, 4, "1.0000"), "ohms", "1000000", "2200000"),
        (payload(12, 1, "1500.0"), "dci", "0.0015", "0.0022"),
        (payload(15, 0, "12.345"), "aci", "0.012345", "0.022"),
        (payload(16, 1, "2.500"), "dci", "2.5", "20"),
    ],
)
def test_si_units_on_every_function(sent, function, value, used):
    shown = decode(sent, "dcv")
    assert (shown.function, shown.value, shown.range) == (function, Decimal(value), Decimal(used))


@pytest.mark.parametrize(
    ("sent", "status", "function", "words"),
    [
        *(
            (payload(2, 1, "5.000", flags), Status.WRONG_FUNCTION, "other", words)
            for flags, words in {
                "100": "REL",
                "200": "HOLD",
                "400": "minimum",
                "800": "maximum",
                "002": "peak",
                "004": "peak",
            }.items()
        ),
        (payload(25, 1, "5.000"), Status.WRONG_FUNCTION, "other", "AC+DC"),
        (payload(2, 1, "5.000", "020"), Status.LOW_BATTERY, "", "battery"),
        (payload(2, 0, "-O.L "), Status.OVERLOAD, "", ""),
        (payload(14, 1, "OL. ", "220"), Status.WRONG_FUNCTION, "dci", "milliamperes"),
        (payload(17, 7, "----"), Status.WRONG_FUNCTION, "aci", "amperes"),
    ],
)
def test_what_is_no_dc_voltage(sent, status, function, words):
    reading = as_expected(decode(sent, "dcv"), "", "dcv")
    assert (reading.value, reading.status, reading.function) == (None, status, function)
    assert words in reading.detail


def simulated(bench, kind, model, more="", pace=0.02, timeout=None):
    served = bench(f'volts = 5\n[[meters]]\nmodel = "{model}"\n{more}', pace)
    address = tomllib.loads(served.bench.read_text())["meters"][0]["address"]
    return kind(setup(model, address, time_scale=pace, timeout=1)), served


@pytest.mark.parametrize(("kind", "model"), [(UT61E, "UT61E"), (UT61EPlus, "UT61E+")])
def test_a_simulated_meter_left_on_current(bench, kind, model):
    driver, _ = simulated(bench, kind, model, 'faults = [{ kind = "on-current" }]')
    driver.connect()
    assert driver.read().function == "dci"
    driver.close()


def test_a_reading_is_of_a_conversion_begun_after_discard(bench):
    driver, served = simulated(bench, UT61EPlus, "UT61E+", "noise_digits = 3000", 0.05)
    assert driver.connect().model == "UT61E+"
    for _ in range(8):
        since = time.time()
        driver.discard()
        value = str(driver.read().value)
        assert value in [each["shown"] for each in served.truth("reading") if each["time"] > since]
    driver.close()


@pytest.mark.parametrize(
    ("fault", "words"),
    [("silent", "USB/Hz button until an S"), ("garbled", "its bytes make no reply")],
)
def test_a_bad_link_is_named(bench, fault, words):
    driver, _ = simulated(
        bench, UT61EPlus, "UT61E+", f'faults = [{{ kind = "{fault}" }}]', timeout=0.5
    )
    with pytest.raises(InstrumentError, match=words):
        driver.connect()
    driver.close()


def test_a_sibling_with_other_ranges_is_refused(bench, cli):
    bench('[[meters]]\nmodel = "UT61E+"\nidentity = "UT61D+"')
    assert "identifies as a UT61D+" in cli("check").prose
