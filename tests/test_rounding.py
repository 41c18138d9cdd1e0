import random
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchfuse.rounding import Precision, amount, covering, ends, percent, plus_minus
from benchfuse.views.text.axis import Axis


@pytest.mark.parametrize(
    ("value", "uncertainty", "digits", "text"),
    [
        (9.99988, 0.006, 2, "9.9999 ± 0.0060"),
        (9.99988, 0.0996, 2, "10.00 ± 0.10"),
        (1.234, 0.0149, 1, "1.23 ± 0.02"),
        (-0.00001, 0.02, 2, "0.000 ± 0.020"),
        (12345.6, 230, 2, "12350 ± 230"),
        (6.626069672e-34, 1.38e-41, 2, "(6.62606967 ± 0.00000014)e-34"),
    ],
)
def test_rounding_follows_the_uncertainty(value, uncertainty, digits, text):
    assert plus_minus(value, uncertainty, digits) == text


@given(st.decimals(-1000, 1000, places=7), st.decimals("0.0000001", 10, places=7))
def test_printed_bounds_never_shrink(low, width):
    shown = ends(float(low), float(low + width))
    assert Decimal(shown[0]) <= low < low + width <= Decimal(shown[1])


def test_a_value_and_its_limit_cover_the_interval_together():
    rng = random.Random(1)
    for _ in range(20_000):
        value = Decimal(f"{rng.uniform(-50, 50):.8f}")
        limit = Decimal(f"{10 ** rng.uniform(-6, 1):.8f}")
        centre, reach = map(Decimal, covering(float(value), float(limit)).split(" ± "))
        assert abs(centre - value) + limit <= reach < limit * Decimal("1.16")
    assert covering(10.0, 10.006 - 10.0) == "10.0000 ± 0.0060"


@pytest.mark.parametrize(
    ("number", "known", "unit", "text"),
    [
        (-2.5e-6, 1.2e-6, "V", "−2.5 µV"),
        (1.2e-4, 9e-4, "V", "+0.12 mV"),
        (1e-9, 9e-4, "V", "0.00 mV"),
        (1.5, 0.2, "V", "+1.50 V"),
        (-2.5e-6, 1.2e-6, "kg", "−0.0000025 kg"),
    ],
)
def test_small_deviations_get_a_prefix(number, known, unit, text):
    assert Precision.of(10, known).deviation(number, unit) == text


def test_a_limit_alone_is_rounded_up():
    assert [amount(0.01049, "V", limit=each) for each in (False, True)] == ["10 mV", "11 mV"]


def test_only_the_whole_reads_100_per_cent():
    assert [percent(each) for each in (0.9999, 1, 1.0001)] == ["99.9 %", "100 %", "100.1 %"]


def test_an_interval_that_runs_off_the_axis_is_marked():
    drawn = [Axis(0, 10).draw(10, *each) for each in ((2, 6, 4), (-99, 99, 4), (20, 30, 25))]
    assert drawn == ["  ├─●─┤   ", "◄───●────►", "        ►►"]
