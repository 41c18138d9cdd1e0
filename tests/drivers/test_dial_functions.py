import csv
from decimal import Decimal
from unittest import mock

import pytest

from benchfuse import InputError, Status
from benchfuse.bench.channel import Channel
from benchfuse.bench.config import MeterEntry, Station
from benchfuse.camera.formats import reading_of
from benchfuse.runs.operator.entry import entering
from benchfuse.runs.requests import EnterReading
from benchfuse.spec.display import describe, read_display
from benchfuse.units import FUNCTIONS
from benchfuse_drivers.text import TextMeter
from benchfuse_drivers.ut61e import UT61E
from benchfuse_drivers.ut61eplus import UT61EPlus
from tests.drivers.specs import AUTO, DIAL, at
from tests.drivers.test_streams import Chunks, listening
from tests.drivers.test_ut61eplus import payload
from tests.drivers.wire import setup


@pytest.mark.parametrize("expected", FUNCTIONS)
@pytest.mark.parametrize(
    ("capture", "function", "used"),
    [
        ("voltage_dc_3_3v", "dcv", "22"),
        ("voltage_ac_0_02v", "acv", "2.2"),
        ("voltage_mv_ac_81mv", "acv", "0.22"),
        ("current_ua_dc_578ua", "dci", "0.0022"),
        ("current_ma_dc_1ma", "dci", "0.022"),
        ("current_a_dc_0_001a", "dci", "10"),
        ("current_ua_ac_581ua", "aci", "0.0022"),
        ("current_ma_ac_1_005ma", "aci", "0.022"),
        ("resistance_70ohm", "ohms", "220"),
    ],
)
def test_a_real_ut61e_on_every_function(reference_data, capture, function, used, expected):
    folder = reference_data / "ut61e"
    rows = csv.DictReader((folder / "expected.csv").read_text().splitlines())
    values = {Decimal(row["value"]) for row in rows if row["capture"] == capture}
    driver = listening(UT61E, "UT61E", [(folder / f"{capture}.bin").read_bytes()] * 3)
    driver.configure(at(AUTO, expected), 2)
    reading = driver.read()
    if function == expected:
        assert reading.value in values
        assert reading.range == Decimal(used)
    else:
        assert (reading.status, reading.function) == (Status.WRONG_FUNCTION, function)
        assert f"turn it to {FUNCTIONS[expected].title}" in reading.detail


class Polled(Chunks):
    def write(self, data):
        message = b"\xab\xcd\x10" + self.chunks[0]
        self.waiting = message + sum(message).to_bytes(2)

    def read(self):
        return self.pending()


@pytest.mark.parametrize(
    ("shown", "expected", "status", "used"),
    [
        (payload(15, 0, "12.345"), "aci", Status.OK, Decimal("0.022")),
        (payload(15, 0, "12.345"), "dci", Status.WRONG_FUNCTION, None),
        (payload(2, 1, "5.000"), "acv", Status.WRONG_FUNCTION, None),
        (payload(6, 6, "OL. "), "ohms", Status.OVERLOAD, 220_000_000),
        (payload(16, 1, "----"), "dci", Status.GARBLED, None),
    ],
)
def test_a_ut61e_plus(shown, expected, status, used):
    with mock.patch("benchfuse_drivers.ut61eplus.make_cable", return_value=Polled([shown])):
        driver = UT61EPlus(setup("UT61E+", "COM1", time_scale=0.001))
    driver.configure(at(AUTO, expected), 2)
    reading = driver.read()
    assert (reading.status, reading.range) == (status, used)


@pytest.mark.parametrize(
    ("line", "expected", "result"),
    [
        ("P1: 150.00 \u00b5A AC", "aci", Decimal("0.00015")),
        ("P1: 1.0020 k\u2126 AUTO", "ohms", 1002),
        ("P1: 12.30 mV AC RMS", "acv", Decimal("0.0123")),
        ("12.300 mA", "aci", Decimal("0.0123")),
        ("1.0020k", "ohms", 1002),
        ("12.300 mA DC", "aci", "dci"),
        ("P1: 1.0000 V DC", "acv", "dcv"),
        ("P1: 12.300 mA", "dci", "other"),
        ("P1: 12.300 mA AC DC", "aci", "other"),
        ("12.300 MA", "dci", "other"),
        ("12.300 MA", "dcv", "dci"),
    ],
)
def test_lines_of_text(line, expected, result):
    driver = listening(TextMeter, "UT61E", [f"{line}\n".encode()] * 4)
    driver.configure(at(AUTO, expected), 2)
    reading = driver.read()
    assert (reading.function or reading.value) == result


@pytest.mark.parametrize(
    ("spec", "function", "dial", "text", "value", "used"),
    [
        (DIAL, "dci", None, "19.99 mA", "0.01999", "0.02"),
        (DIAL, "dci", None, "19.99", "0.01999", "0.02"),
        (DIAL, "dci", None, "-19,99m", "-0.01999", "0.02"),
        (DIAL, "dci", "0.0002", "150.0", "0.00015", "0.0002"),
        (DIAL, "dci", "0.2", "150.0", "0.15", "0.2"),
        (DIAL, "aci", "20", "19.99", "19.99", "20"),
        (DIAL, "acv", None, "10.00 V AC", "10", "20"),
        (DIAL, "ohms", None, "1.002k", "1002", "2000"),
        (DIAL, "ohms", None, "1.002 kohm", "1002", "2000"),
        (DIAL, "ohms", "2000000", "1002", "1002000", "2000000"),
        (DIAL, "ohms", None, "1.002E+03", "1002", "2000"),
        (DIAL, "dcv", "0.2", "150.0", "150", "200"),
        (AUTO, "dci", None, "1500.0", "0.0015", "0.0022"),
    ],
)
def test_what_is_typed(spec, function, dial, text, value, used):
    reading = read_display(text, at(spec, function), None, dial and Decimal(dial))
    assert (reading.value, reading.range) == (Decimal(value), Decimal(used))


@pytest.mark.parametrize(
    ("function", "dial", "text", "words"),
    [
        ("dci", None, "150.0", "150.0 uA or 150.0 mA"),
        ("aci", None, "19.99", "19.99 mA or 19.99 A"),
        ("dci", "0.02", "10", "as in 10 mA"),
        ("dci", None, "0.01999", "does not tell its unit"),
        ("ohms", None, "1.002", "1.002 kohm or 1.002 Mohm"),
        ("ohms", None, "1.002m", "a small m is milli"),
        ("dci", None, "1.002 MA", "is not a current"),
    ],
)
def test_a_unit_is_never_guessed(function, dial, text, words):
    with pytest.raises(InputError, match=words):
        read_display(text, at(DIAL, function), None, dial and Decimal(dial))


@pytest.mark.parametrize(
    ("expected", "text", "function"),
    [
        ("dcv", "5 V AC", "acv"),
        ("dcv", "5 mA", "dci"),
        ("aci", "5 mA DC", "dci"),
        ("acv", "50Hz", "other"),
    ],
)
def test_another_function_typed(expected, text, function):
    reading = read_display(text, at(DIAL, expected))
    assert (reading.status, reading.function) == (Status.WRONG_FUNCTION, function)


def test_no_mpe_is_echoed_outside_the_band():
    spec = at(DIAL, "acv", 5000)
    said = describe(read_display("10.00", spec), spec)
    assert "no spec at 5 kHz" in said
    assert "MPE" not in said


def test_a_typed_display_is_asked_for_its_unit_and_says_which_it_took():
    station = Station.of("it", MeterEntry(DIAL.model, range=Decimal(20)), DIAL)
    channel, alone = Channel(station, 1.0), mock.Mock(intervals=[], nominal=None)
    alone.start.meters = []

    def typed(dial, *lines):
        alone.specs = {"it": channel.spec}
        steps = entering(EnterReading(station), channel, dial, alone, again=True)
        next(steps)
        for line in lines[:-1]:
            assert "does not tell its unit" in steps.send(line).problem
        with pytest.raises(StopIteration) as end:
            steps.send(lines[-1])
        return end.value.value

    assert typed(None, "1.50").range == 20
    channel.switch(at(DIAL, "dci"), 2)
    echo = describe(typed(None, "19.99"), channel.spec)
    assert "19.99 mA on the 20 mA range, MPE 199.9 µA; taken as mA" in echo
    assert typed(Decimal("0.2"), "150.0").value == Decimal("0.15")
    assert typed(None, "150.0", "150.0uA").value == Decimal("0.00015")


@pytest.mark.parametrize(
    ("spec", "function", "text", "values"),
    [
        (DIAL, "dci", "150.0", ["0.00015", "0.15"]),
        (DIAL, "dci", "1500", ["0.0015"]),
        (DIAL, "ohms", "1500", ["1500", "1500000"]),
        (AUTO, "aci", "1500.0", ["0.0015"]),
        (AUTO, "ohms", "1.5000", ["1500", "1500000"]),
    ],
)
def test_what_digits_may_mean_to_a_camera(spec, function, text, values):
    reading = reading_of(text, at(spec, function))
    assert [each.value for each in reading.candidates] == list(map(Decimal, values))
