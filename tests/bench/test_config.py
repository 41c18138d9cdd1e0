from decimal import Decimal

import pytest

from benchfuse import InputError
from benchfuse.bench.config import read_bench
from benchfuse.bench.source_alone import read_source
from benchfuse.bench.wiring import Wiring
from benchfuse.functions import Setting
from benchfuse.runs.planning.plan import parse_points
from benchfuse.runs.planning.verification_points import dc_volts
from benchfuse.safety.limits import check_setting

BENCH = """\
max_volts = 400

[source]
model = "5520A"
address = "GPIB0::4::INSTR"

[[meters]]
name = "ut"
model = "UT61E"
address = "COM3"

[[meters]]
name = "жёлтый"
model = "M838"

[[meters]]
name = "ref"
model = "8508A"
address = "GPIB0::6::INSTR"
role = "reference"
"""


@pytest.fixture
def load(tmp_path):
    def load(text=BENCH, encoding="utf-8", reader=read_bench):
        (tmp_path / "bench.toml").write_text(text, encoding, newline="\r\n")
        return reader(tmp_path / "bench.toml")

    return load


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_file_saved_by_notepad(load, encoding):
    stations = [(each.name, each.driver) for each in load(encoding=encoding).stations]
    assert stations == [
        ("calibrator", "fluke55xx"),
        ("ut", "ut61e"),
        ("жёлтый", "keyboard"),
        ("ref", "fluke8508"),
    ]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('address = "COM3"', 'adress = "COM3"', "unknown key `adress`"),
        ("max_volts", "max_volt", "unknown key `max_volt`"),
        ('"ref"', '"UT"', "two instruments are named 'UT'"),
        ("GPIB0::6::INSTR", "gpib::4", "calibrator and ref share the address"),
        ("GPIB0::6::INSTR", "ASRL3::INSTR", "ut and ref share the address"),
        ("UT61E", "UT61", "did you mean 'UT61E'"),
        ("400", "inf", "not a usable number"),
        ("400", "4,5", "decimal point"),
        ("400", "400\nmax_volts = 5", "set twice"),
        ("400", "400\nsimulated = true", "no simulator's address"),
        ('"5520A"', '"M838"', "not a source"),
    ],
)
def test_a_slip_is_refused_by_name(load, old, new, words):
    with pytest.raises(InputError, match=f"bench.toml.*{words}"):
        load(BENCH.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new"),
    [("role", "roll"), ('"M838"', "M838"), ("400", "4,5"), ("[source]", "[source]\nmax_volts = 9")],
)
def test_a_slip_elsewhere_does_not_prevent_standby(load, old, new):
    assert load(BENCH.replace(old, new), reader=read_source)[0].address.gpib == 4


def test_points_as_they_are_spelt():
    expected = [1, Decimal("0.1"), -5, -10, Decimal("-2.5"), 5, 3, 2, 1]
    points = parse_points(["1", "100mV", "-5", "-10:10:7.5", "3:1:1"])
    assert [each.stored for each in points] == expected


@pytest.mark.parametrize("word", ["1:2", "1:2:0", "1:5:-1", "0:1:1e-9", "--ye", "1,5", "nan"])
def test_bad_points(word):
    with pytest.raises(InputError):
        parse_points([word])


@pytest.mark.parametrize(
    ("point", "words"),
    [("-401", "max_volts"), ("200", "M838's top range"), ("10.000001", "its step")],
)
def test_the_plan_is_checked_against_everything(load, point, words):
    with pytest.raises(InputError, match=words):
        check_setting(load(), Setting(Decimal(point)))


def test_a_dial_leaves_room_for_the_meters_own_error(load):
    assert [Wiring.of(load(), Setting.parse(v)).dials() for v in ("1.9", "1.995")] == [
        {"жёлтый": 2},
        {"жёлтый": 20},
    ]


def test_verification_covers_every_range_in_both_signs(load):
    bench = load(BENCH.replace("400", "60"))
    points = dc_volts(bench)
    assert 0 in points
    for point in points:
        check_setting(bench, Setting(point))
    for meter in bench.meters[:2]:
        for used in meter.spec.ranges:
            on_it = [p for p in points if meter.spec.pick(p) is used]
            assert min(sum(p > 0 for p in on_it), sum(p < 0 for p in on_it)) >= 3
