from decimal import Decimal

import pytest

from benchfuse.camera.address import masked, parse_camera
from benchfuse.camera.formats import reading_of
from benchfuse.errors import InputError
from benchfuse.points import Interval
from benchfuse.runs.display_units import with_unit
from benchfuse.spec import Catalogue

find = Catalogue().find


def other(value):
    return Interval("other", Decimal(value), Decimal("0.00005"))


@pytest.mark.parametrize(
    ("model", "text", "value", "used"),
    [
        ("M838", "-05.01", "-5.01", 20),
        ("M838", ".500", "0.500", 2),
        ("V7-38M", "2.9999", "2.9999", 3),
    ],
)
def test_digits_that_only_one_range_can_show(model, text, value, used):
    reading = reading_of(text, find(model))
    assert (str(reading.value), reading.range) == (value, used)


@pytest.mark.parametrize("text", ["2.000", "85.11", "1.2345", "5000"])
def test_digits_that_no_range_can_show(text):
    reading = reading_of(text, find("M838"))
    assert (reading.status, reading.candidates) == ("unreadable", ())


@pytest.mark.parametrize(
    ("model", "text", "dial", "others", "value", "source"),
    [
        ("M838", "150.0", "0.2", [], "0.1500", "dial"),
        ("M838", "150.0", "200", [], "150.0", "dial"),
        ("M838", "1500", "2", [], "1.500", "dial"),
        ("M838", "150.0", None, ["0.15"], "0.1500", "other meters"),
        ("MY-68", "150.0", None, ["149"], "150.0", "other meters"),
        ("MY-68", "000.1", None, ["0"], "0.0001", "other meters"),
        # A meter that is far out of spec is still recorded as what it showed.
        ("M838", "030.0", "200", ["150"], "30.0", "dial"),
        ("M838", "150.0", None, [], None, ""),
        ("M838", "1500", None, [], None, ""),
        ("M838", "00.1", None, ["0"], None, ""),
        ("MY-68", "150.0", None, ["5"], None, ""),
        ("MY-68", "150.0", None, ["0.15", "150"], None, ""),
        # Left on 200 V when 200 mV was asked for: 100 mV must not be filed as 0.1 mV.
        ("M838", "00.1", "0.2", ["0.1"], None, ""),
    ],
)
def test_millivolts_or_volts(model, text, dial, others, value, source):
    spec = find(model)
    got = with_unit(reading_of(text, spec), spec, dial and Decimal(dial), list(map(other, others)))
    assert (got.value and str(got.value), got.status) == (value, "ok" if value else "unreadable")
    assert got.how.endswith(source)


def test_a_range_in_the_bench_file_tells_the_unit():
    assert reading_of("150.0", find("M838"), Decimal("0.2")).value == Decimal("0.15")


@pytest.mark.parametrize(
    "url",
    [
        "http://me:hunter2@phone:8080/video",
        "rtsp://me:hunter2@#/@phone/1",
        "http://phone/video.cgi?user=me&pwd=hunter2&size=2",
        "rtsp://phone/user=me&password=hunter2&channel=1",
        "htp:/me:hunter2@phone",
        "me:hunter2@phone",
    ],
)
def test_a_password_is_hidden_even_in_a_mistyped_url(url):
    assert "hunter2" not in masked(url)
    assert "phone" in masked(url)
    with pytest.raises(InputError) as refused:
        parse_camera(f"x {url}")
    assert "hunter2" not in str(refused.value)
