import csv
from collections import deque
from decimal import Decimal
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchfuse import InstrumentError, Status
from benchfuse.spec import Catalogue
from benchfuse.spec.display import read_display
from benchfuse_drivers.measurement import as_expected
from benchfuse_drivers.text import TextMeter
from benchfuse_drivers.ut61e import UT61E, decode, measurement
from tests.drivers.wire import Script, setup

QUANTITIES = {
    "VOLTAGE": ("volts", "diode"),
    "CURRENT": ("amperes", "milliamperes", "microamperes"),
    "RESISTANCE": ("ohms",),
    "CONTINUITY": ("continuity",),
    "CAPACITANCE": ("farads",),
    "FREQUENCY": ("hertz",),
    "DUTY_CYCLE": ("duty cycle",),
}
FIVE_VOLTS = b"105000;000:0\r\n"


def with_parity(data):
    return bytes(byte | 0x80 * (byte.bit_count() % 2 == 0) for byte in data)


class Chunks(Script):
    def __init__(self, chunks):
        super().__init__()
        self.chunks = deque(chunks)

    def read(self):
        return self.chunks.popleft() if self.chunks else super().read()


def listening(kind, model, chunks):
    maker = "make_cable" if kind is UT61E else "make_port"
    with mock.patch(f"{kind.__module__}.{maker}", return_value=Chunks(chunks)):
        driver = kind(setup(model, "COM1", timeout=0.05, time_scale=0.001))
    driver.connect()
    return driver


def bytewise(data):
    return [data[n : n + 1] for n in range(len(data))]


@pytest.fixture
def captured(reference_data):
    with (reference_data / "ut61e" / "expected.csv").open() as file:
        return list(csv.DictReader(file))


def test_all_captured_frames_as_libsigrok_reads_them(captured):
    assert len(captured) == 155
    for row in captured:
        data = bytes.fromhex(row["frame"])
        frame = decode(data)
        assert frame == decode(with_parity(data))
        assert frame.function in QUANTITIES[row["quantity"]]
        if row["quantity"] != "CONTINUITY":
            assert frame.value == (Decimal(row["value"]) if row["value"] else None)
        direct = row["capture"] in ("voltage_dc_0v", "voltage_dc_1_8v", "voltage_dc_3_3v")
        assert (as_expected(measurement(frame), "", "dcv").status is Status.OK) == direct


@pytest.mark.parametrize("mask", [0xFF, 0x7F])
def test_captures_from_any_byte_offset(reference_data, captured, mask):
    for path in (reference_data / "ut61e").glob("*.bin"):
        frames = {row["frame"] for row in captured if row["capture"] == path.stem}
        data = bytes(byte & mask for byte in path.read_bytes() * 5)
        for offset in range(14):
            raw = listening(UT61E, "UT61E", bytewise(data[offset:])).read().raw
            assert bytes(byte & 0x7F for byte in bytes.fromhex(raw)).hex() in frames


def flipped(frame):
    number = int.from_bytes(frame)
    return [(number ^ 1 << bit).to_bytes(len(frame)) for bit in range(8 * len(frame))]


def test_no_flipped_bit_in_a_captured_frame_decodes(captured):
    frames = {with_parity(bytes.fromhex(row["frame"])) for row in captured}
    assert not [each for frame in frames for each in flipped(frame) if decode(each)]


@given(st.integers(0, 4), st.integers(0, 22000), st.sampled_from("04"), st.sampled_from("02"))
def test_no_flipped_bit_in_a_voltage_yields_a_reading(index, digits, sign, hold):
    frame = with_parity(f"{index}{digits:05};{sign}00:{hold}\r\n".encode())
    assert as_expected(measurement(decode(frame)), "", "dcv").status is Status.OK
    assert not [each for each in flipped(frame) if decode(each)]


@pytest.mark.parametrize(
    ("frame", "status", "words"),
    [
        (b"0000703000\x320\r\n", Status.WRONG_FUNCTION, "the dial is on ohms"),
        (b"105000;00060\r\n", Status.WRONG_FUNCTION, "AC"),
        (b"105000;020:0\r\n", Status.WRONG_FUNCTION, "REL"),
        (b"105000;200:0\r\n", Status.LOW_BATTERY, "battery"),
        (b"122580;100:0\r\n", Status.OVERLOAD, ""),
    ],
)
def test_what_is_no_dc_voltage(frame, status, words):
    reading = as_expected(measurement(decode(frame)), "", "dcv")
    assert (reading.value, reading.status) == (None, status)
    assert words in reading.detail


def test_the_function_of_every_captured_frame(captured):
    for row in captured:
        shown, name = measurement(decode(bytes.fromhex(row["frame"]))), row["capture"]
        if name.startswith("current"):
            assert shown.function == ("aci" if "_ac" in name else "dci")
        elif row["quantity"] == "RESISTANCE":
            assert shown.function == "ohms"
        if shown.value is not None:
            assert abs(shown.value) <= shown.range
            assert shown.value == Decimal(row["value"])


@pytest.mark.parametrize(
    ("frames", "function"),
    [
        ([b"122580?100:2\r\n"], "dci"),  # Overloaded, and on HOLD.
        ([b"000500000050\r\n"], "aci"),  # Amperes with Hz pressed.
        ([b"100100?000:0\r\n", b"001000?000:0\r\n"], "dci"),  # Hunting between two ranges.
        ([b"105000;00060\r\n"], "acv"),
        ([b"105000;020:0\r\n"], "other"),
    ],
)
def test_a_wrong_function_is_named(frames, function):
    reading = listening(UT61E, "UT61E", frames * 10).read()
    assert (reading.status, reading.function) == (Status.WRONG_FUNCTION, function)


@pytest.mark.parametrize(
    ("line", "status", "function"),
    [
        ("P1: 4.980 V DC AUTO", Status.OK, ""),
        ("P1: inf TV DC", Status.OVERLOAD, ""),
        ("P1: 5000.0 V DC", Status.NO_SPEC, ""),
        ("P1: inf \u00b5A DC HOLD", Status.WRONG_FUNCTION, "dci"),
        ("12.3 mA", Status.WRONG_FUNCTION, "dci"),
        *(
            (f"P1: 4.980 V DC {flag}", Status.WRONG_FUNCTION, "other")
            for flag in ("HOLD", "REL", "MAX", "MIN", "AVG", "REF", "UNSTABLE", "DIODE", "NEW")
        ),
    ],
)
def test_text_takes_sigroks_lines_of_the_main_display(line, status, function):
    reading = listening(TextMeter, "UT61E", [b"P2: 1.000 V DC\n", f"{line}\n".encode()] * 3).read()
    assert (reading.status, reading.function) == (status, function)
    assert reading.value == (Decimal("4.98") if status is Status.OK else None)


def test_lines_of_no_main_display_are_named():
    with pytest.raises(InstrumentError, match="it sends 'CH2: "):
        listening(TextMeter, "UT61E", [b"CH2: 1.000 V DC\n"] * 3).read()


@pytest.mark.parametrize(
    ("text", "stated", "assumed"),
    [("1.500", None, False), ("5", 20, False), ("5", None, True), ("150", None, False)],
)
def test_a_range_that_nothing_settles_is_assumed(text, stated, assumed):
    reading = read_display(text, Catalogue().find("M838"), stated and Decimal(stated))
    assert reading.assumed is assumed


def test_the_first_frame_on_a_new_range_is_passed_over():
    old, false = b"019999;000:0\r\n", b"119999;000:0\r\n"
    assert listening(UT61E, "UT61E", [old, old, false, FIVE_VOLTS]).read().value == 5


def test_half_a_line_is_never_a_reading():
    assert listening(
        TextMeter, "V7-38M", [b"98\r\n", b"4.98\r\n", b"4.99\r\n"]
    ).read().value == Decimal("4.99")


NOISE = st.lists(
    st.binary(max_size=40) | st.sampled_from([FIVE_VOLTS, b"\n", b"4.9", b"\x8a"]), max_size=12
)


@pytest.mark.parametrize(("kind", "model"), [(UT61E, "UT61E"), (TextMeter, "V7-38M")])
@given(chunks=NOISE)
def test_no_byte_stream_crashes_or_stalls_a_decoder(kind, model, chunks):
    try:
        reading = listening(kind, model, chunks).read()
    except InstrumentError:
        return
    assert (reading.value is not None) == (reading.status is Status.OK)


def test_text_does_not_take_the_range_from_digits_that_sigrok_may_have_rounded():
    reading = listening(TextMeter, "UT61E", [b"P1: 1.98 V DC\n"] * 3).read()
    assert (reading.range, reading.assumed) == (220, True)


@pytest.mark.parametrize(("kind", "line"), [(UT61E, FIVE_VOLTS), (TextMeter, b"5.000\r\n")])
def test_a_nul_after_each_line_is_passed_over(kind, line):
    assert listening(kind, "UT61E", [line + b"\0"] * 5).read().value == 5


@pytest.mark.parametrize(
    ("whole", "later", "status"),
    [
        ("+4.980", "4.980", Status.GARBLED),
        ("+4.980", ".980", Status.GARBLED),
        ("+4.980", "-4.980", Status.OK),
        ("+4.980", "0.000", Status.OK),
        ("-4.980", "4.980", Status.OK),
        ("P1: -4.980 V DC", "4.980 V DC", Status.GARBLED),
        ("P1: -4.980 V DC", "2: 4.980 V DC", Status.GARBLED),
    ],
)
def test_a_line_that_has_lost_its_beginning(whole, later, status):
    driver = listening(TextMeter, "UT61E", [f"{e}\n".encode() for e in (*[whole] * 3, later)])
    assert [driver.read().status, driver.read().status] == [Status.OK, status]
