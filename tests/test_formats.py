"""Files and names of earlier releases. These fixtures are never edited."""

import json
import tomllib
from xml.etree import ElementTree

import msgspec
import pytest

import benchfuse
from benchfuse.bench.config import read_bench
from benchfuse.session import Session, Timeline
from tests.support import FORMAT_1

RELEASE = FORMAT_1.with_name("641e3a5")
"""Written by that release, with what it printed for them. The bench file and the details were
filled in as a user would, and it accepted them."""


def holds(found, expected):
    """Whether all that a release printed is still there; keys may have been added."""
    if isinstance(expected, dict):
        return all(holds(found[key], each) for key, each in expected.items())
    if isinstance(expected, list):
        return all(holds(*pair) for pair in zip(found, expected, strict=True))
    return found == (pytest.approx(expected, rel=1e-7) if isinstance(expected, float) else expected)


@pytest.mark.parametrize("name", ["sweep", "live"])
def test_sessions_of_format_1(cli, name):
    expected = json.loads((FORMAT_1 / f"{name}.json").read_text("utf-8"))
    assert holds(cli("replay", FORMAT_1 / f"{name}.jsonl", "--json").json, expected)


def test_bench_spec_and_corrections_of_format_1():
    bench = read_bench(FORMAT_1 / "bench.toml")
    assert [each.spec.variant for each in bench.stations] == [
        "90-days",
        "standard",
        "clone",
        "1-year",
    ]
    assert bench.corrections.meter("ut61e", "UT61E").ranges[0].knots


def printed(name):
    return json.loads((RELEASE / f"{name}.json").read_text("utf-8"))


@pytest.mark.parametrize(
    ("command", "result"),
    [
        ("replay functions.jsonl", "functions"),
        ("replay corrected.jsonl", "corrected"),
        ("replay camera.jsonl", "camera"),
        ("verify functions.jsonl", "functions-verify"),
        ("verify camera.jsonl", "camera-verify"),
        ("fit functions.jsonl --drift 50", "functions-fit"),
    ],
)
def test_sweeps_of_the_release(cli, command, result):
    name, file, *options = command.split()
    assert holds(cli(name, RELEASE / file, *options, "--json").json, printed(result))


@pytest.mark.parametrize("name", ["functions", "corrected", "camera", "live"])
def test_every_record_of_the_release_is_read(name):
    session = Session(RELEASE / f"{name}.jsonl")
    events = [session.start, *(event for event, _ in session.walk(Timeline(session.start)))]
    written = map(json.loads, session.path.read_text("utf-8").splitlines())
    assert holds(json.loads(msgspec.json.encode(events)), list(written))


def test_the_pictures_of_a_camera_sweep_of_the_release(cli, tmp_path):
    assert cli("report", RELEASE / "camera.jsonl").status == 0
    assert (tmp_path / "camera.html").read_text("utf-8").count("data:image/jpeg") == 2


def test_a_drop_out_that_the_release_recorded(cli):
    """It kept 10 V as the nominal value of the last three points, and failed both meters."""
    expected, found = printed("live"), cli("replay", RELEASE / "live.jsonl", "--json").json
    assert [each["nominal"] for each in found["points"]] == [10] * 4 + [None] * 3
    for place in (4, 5, 6):
        expected["points"][place] = {
            key: expected["points"][place][key] for key in ("time", "readings", "results", "bounds")
        }
    assert holds(found, expected)
    assert not benchfuse.verify(RELEASE / "live.jsonl").failed


def test_bench_spec_and_corrections_of_the_release(cli):
    bench = read_bench(RELEASE / "bench.toml")
    plus, keysight, m838 = (each.entry for each in bench.meters)
    assert (bench.file.max_amps, bench.file.prewired) == (2, True)
    assert (plus.lead_ohms, keysight.wires, m838.options) == (0.15, 2, {"delay": 1.5})
    assert (m838.camera, m838.window) == ("0", (412, 130, 655, 128, 657, 221, 410, 224))
    assert set(bench.meters[2].spec.functions) == {"dcv", "acv", "dci", "ohms"}
    shown = cli("spec", "show", "M838", "--specs", RELEASE / "specs", "--json")
    assert holds(shown.json, printed("m838"))
    written = tomllib.loads((RELEASE / "corrections.toml").read_text("utf-8"))
    assert holds(tomllib.loads(bench.corrections.as_toml()), written)


def test_a_certificate_from_the_releases_details(cli, tmp_path):
    def texts(path):
        # The days of the calibration are those of the local time.
        changing = ("issueDate", "PerformanceDate", "release")
        found = ElementTree.parse(path).iter()
        return [(each.tag, each.text) for each in found if not each.tag.endswith(changing)]

    options = "--meter", "34461a", "--details", RELEASE / "details.toml", "--out", "new.xml"
    assert cli("certificate", RELEASE / "functions.jsonl", *options).status == 0
    assert texts(tmp_path / "new.xml") == texts(RELEASE / "functions.xml")


def test_the_library_keeps_its_names():
    names = (
        "BenchfuseError Identity InputError InstrumentError RandomFuzzy Reading Setup Status "
        "TableOptions bounds consensus fit fuse ratios read_session read_table solve study verify"
    )
    assert all(callable(getattr(benchfuse, name)) for name in names.split())
    assert set(names.split()) <= set(benchfuse.__all__)
