"""Corrections hold for their own function, frequency and wiring, and for no other."""

from decimal import Decimal

import pytest

import benchfuse
from benchfuse.functions import Setting
from benchfuse.spec.corrections import read_corrections
from tests.analysis.sessions import write_functions

HAND = {"hand": "UT61E+"}


def row(point, gain, digit, *leads):
    value = Setting.parse(point).value * Decimal(gain)
    return (point, {"hand": f"{value.quantize(Decimal(digit)):f}"}, *leads)


SWEEP = [
    *(row(f"{n}", "1.0003", "0.001") for n in (3, 10, 20)),
    *(row(f"{n}V@1kHz", "0.996", "0.001") for n in (3, 10, 20)),
    *(row(f"{n}Mohm", "1.004", "1e2", "0.2") for n in (0.3, 1, 2)),
    *(row(f"{n}uA", "1.02", "1e-8") for n in (30, 100, 200)),
]
"""It is out of spec on current."""


@pytest.fixture
def learnt(cli, tmp_path):
    ran = cli("fit", write_functions(tmp_path / "sweep.jsonl", SWEEP, models=HAND))
    assert ran.status == 0, ran.err
    return read_corrections(tmp_path / "corrections.toml"), ran.prose


def interval(tmp_path, corrections, *at):
    path = write_functions(tmp_path / "s.jsonl", [row(*at)], models=HAND, corrections=corrections)
    return benchfuse.read_session(path).points[0].intervals[0]


@pytest.mark.parametrize(
    "at",
    [
        ("15", "1.0003", "0.001"),
        ("15V@1kHz", "0.996", "0.001"),
        ("1.5Mohm", "1.004", "1e2", "0.2"),
        ("150uA", "1.02", "1e-8"),
    ],
)
def test_each_function_is_corrected_by_its_own_fit(tmp_path, learnt, at):
    found, true = interval(tmp_path, learnt[0], *at), Setting.parse(at[0]).value
    assert found.corrected
    assert abs(found.value - true) <= found.half_width < true / 1000
    assert true * Decimal("1e-6") < found.shared < found.w


@pytest.mark.parametrize(
    ("at", "why"),
    [
        (("15V@50Hz", "0.996", "0.001"), "22 V range of AC volts at 50 Hz"),
        (("1.5Mohm", "1.004", "1e2", "0"), "2.2 MΩ range of resistance with 4 wires"),
    ],
)
def test_another_frequency_or_wiring_keeps_the_data_sheet(tmp_path, learnt, at, why):
    found = interval(tmp_path, learnt[0], *at)
    assert found.usable
    assert not found.corrected
    assert why in found.detail


def test_a_failure_disproves_only_its_own_function(tmp_path, learnt):
    corrections, text = learnt
    assert list(corrections.meters[0].disproved) == ["dci"]
    assert interval(tmp_path, corrections, "15mA", "1", "1e-6").status == "no-spec"
    assert "its data sheet for DC current is not used" in text
    assert "2.2 MΩ, 2-wire" in text


def test_what_dc_volts_share_is_of_dc_volts_alone(cli, tmp_path, learnt):
    assert [size for size, _ in learnt[0].shared] == [3, 10, 20]
    assert learnt[0] == benchfuse.fit(tmp_path / "sweep.jsonl")
    volts, ac, *_ = cli("fit", "sweep.jsonl", "--out", "b.toml", "--json").json["meters"][0][
        "ranges"
    ]
    assert list(volts) == ["range", "gain", "offset", "knots", "reason"]
    assert (ac["function"], ac["frequency"]) == ("acv", 1000)
