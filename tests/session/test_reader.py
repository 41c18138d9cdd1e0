import codecs
from decimal import Decimal

import pytest

from benchfuse import InputError, read_session
from benchfuse.session import Writer
from benchfuse.session import events as ev
from tests.support import NOON, read, start_record, write_session, write_sweep

METERS = {"ut": "UT61E", "жёлтый": "M838"}
ROWS = {"1": ("0.9993", "1.003"), "5": ("4.996", "5.01"), "10": ("9.993", "10.02")}


@pytest.fixture
def path(tmp_path):
    return write_sweep(tmp_path / "run.jsonl", METERS, ROWS)


@pytest.mark.slow
def test_a_cut_at_any_byte_keeps_every_finished_point(path):
    data, whole = path.read_bytes(), read_session(path).points
    for size in range(data.index(b"\n"), len(data)):
        path.write_bytes(data[:size])
        lines = data[:size].split(b"\n")
        finished = sum(b'"type":"point"' in line and line.endswith(b"}") for line in lines)
        assert read_session(path).points == whole[:finished]


def test_a_torn_line_is_warned_of(path):
    path.write_bytes(path.read_bytes()[:-9])
    assert "the last line is torn, and was dropped" in read_session(path).warnings


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'"0.9993"', b'"0.9'),
        (b'"0.9993"', b'"abc"'),
        (b'"0.9993"', b'"NaN"'),
        (b'"0.9993"', b'"1e9"'),
        (b'"meter":"ut"', b'"meter":"x"'),
    ],
)
def test_damage_elsewhere_names_its_line(path, old, new):
    path.write_bytes(path.read_bytes().replace(old, new, 1))
    with pytest.raises(InputError, match="line 3 is damaged"):
        read_session(path)


@pytest.mark.parametrize("nominal", [b"1e999999999", b"NaN"])
def test_a_set_point_that_no_source_has(path, nominal):
    path.write_bytes(path.read_bytes().replace(b'"nominal":"1"', b'"nominal":"%s"' % nominal))
    with pytest.raises(InputError, match="line 2 is damaged"):
        read_session(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_session_saved_by_notepad(path, encoding):
    expected = read_session(path)
    path.write_text(path.read_text("utf-8") + "\n", encoding, newline="\r\n")
    assert path.read_bytes().startswith((codecs.BOM_UTF8, codecs.BOM_UTF16))
    assert read_session(path) == expected


def test_a_later_format_asks_for_an_upgrade(path):
    path.write_bytes(path.read_bytes().replace(b'"format":1', b'"format":2', 1))
    with pytest.raises(InputError, match="upgrade"):
        read_session(path)


def test_a_later_spec_edit_changes_nothing(path, tmp_path, monkeypatch):
    spec = 'model = "UT61E"\n[functions.dcv.x]\nranges = [{ range = 99, percent = 9 }]'
    (tmp_path / "ut.toml").write_text(spec)
    monkeypatch.setenv("BENCHFUSE_SPECS", str(tmp_path))
    assert read_session(path).points[2].intervals[0].half_width == Decimal("0.011993")


def test_readings_of_an_unfinished_point_join_no_later_one(tmp_path):
    on = ev.OutputChanged(NOON, "on", Decimal(5))
    events = [
        on,
        read("ut", "1.0"),
        read("жёлтый", "1.0"),
        on,
        read("ut", "4.996"),
        ev.Finished(NOON, 0),
    ]
    start = start_record(METERS, "sweep", plan=ev.Plan((Decimal(5),)))
    (point,) = read_session(write_session(tmp_path / "run.jsonl", start, events)).points
    assert [each.value for each in point.intervals] == [Decimal("4.996"), None]


def test_a_session_is_never_overwritten_or_written_twice(path, tmp_path):
    before = path.read_bytes()
    with pytest.raises(InputError, match="never overwritten"):
        Writer.create(path, start_record(METERS))
    first = Writer.reopen(path, b"")
    with pytest.raises(InputError, match="another run"):
        Writer.reopen(path, b"torn")
    first.close()
    assert path.read_bytes() == before
