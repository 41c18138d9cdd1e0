"""Why specs and corrections are not written by tomlkit. If it catches up, these fail."""

from decimal import Decimal

import pytest
import tomlkit

from benchfuse.spec.writing import all_keys, filled_keys


def test_every_digit_of_a_decimal_is_written_which_tomlkit_cannot():
    knot = Decimal("10.000000000000000012")
    assert all_keys({"knot": knot}) == ["knot = 10.000000000000000012"]
    with pytest.raises(ValueError, match="Decimal"):
        tomlkit.dumps({"knot": knot})
    assert tomlkit.dumps({"knot": float(knot)}) == "knot = 10.0\n"


def test_tomlkit_would_mix_line_endings_in_an_owners_file():
    document = tomlkit.parse("[functions.dcv.a]\r\nk = 2\r\n")
    document["functions"]["acv"] = {"a": {"k": 1}}
    text = tomlkit.dumps(document)
    assert 0 < text.count("\r\n") < text.count("\n")


def test_a_band_may_begin_at_zero():
    assert filled_keys({"from_hz": Decimal(0), "to_hz": None, "ppm": Decimal(0)}) == ["from_hz = 0"]
