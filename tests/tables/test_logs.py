"""Logs, and the lines of sweep tables."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from benchfuse import TableOptions, read_table
from benchfuse.analysis.logs import summarise
from benchfuse.results import Choices
from benchfuse.spec.corrections import read_corrections
from benchfuse.tables.log import read_log
from benchfuse.tables.table import ReadingsTable
from benchmarks.tables import write_log

BEGAN = datetime(2025, 3, 11, 22, 0)


@pytest.fixture
def summary(cli, tmp_path):
    def summary(content, *options):
        (tmp_path / "t.csv").write_text(content)
        return cli("fuse", "t.csv", "--summary", "--json", *options).json

    return summary


@pytest.mark.slow
def test_drift_and_temperature_are_fitted_together(cli, tmp_path):
    write_log(tmp_path / "t.csv", 30_000)
    found = cli("fuse", "t.csv", "--summary", "--json").json["summary"]
    assert [(each["name"], each["count"]) for each in found] == [
        (name, 30_000) for name in ("3458A", "34465A", "34401A")
    ]
    for each in found:
        assert each["drift_per_hour"] == pytest.approx(1e-6, rel=0.03)
        assert each["per_degree"] == pytest.approx(2e-6, rel=0.05)
    ran = cli("fuse", "t.csv", "--plot", "t.png")
    assert "A log of 30000 points over 8:19:59" in ran.out
    rows = [line for line in ran.out.splitlines() if " ± " in line and "  " in line]
    assert len(rows) == 6
    assert len(ran.out.splitlines()) < 20
    assert (tmp_path / "t.png").stat().st_size > 10_000
    assert cli("report", "t.csv").status == 0
    assert "Allan deviation" in (tmp_path / "t.html").read_text()


@pytest.mark.parametrize(
    ("heading", "written"),
    [
        ("timestamp", lambda t: t.isoformat()),
        ("when", lambda t: t.replace(tzinfo=UTC).isoformat()),
        ("time", lambda t: f"{t:%Y/%m/%d %H:%M:%S}.000"),
        ("time", lambda t: f"{t:%d/%m/%Y-%H:%M:%S}"),
        ("time", lambda t: f"{t:%m/%d/%Y %I:%M:%S %p}"),
        ("time", lambda t: f"{t:%a %b %d %H:%M:%S %Y}"),
        ("Date,Time", lambda t: f"{t:%d.%m.%y,%H:%M}"),
        ("time", lambda t: f"{t:%H:%M:%S}"),
        ("stamp", lambda t: t.replace(tzinfo=UTC).timestamp()),
        ("col", lambda t: int(t.replace(tzinfo=UTC).timestamp() * 1000)),
        ("elapsed (min)", lambda t: (t - BEGAN).total_seconds() / 60),
        ("t", lambda t: (t - BEGAN).total_seconds()),
    ],
)
def test_times_as_they_are_written(summary, heading, written):
    rows = "".join(f"{written(BEGAN + timedelta(hours=n))},{5 + n / 1000:.3f}\n" for n in range(40))
    found = summary(f"{heading},UT61E\n{rows}")
    assert found["summary"][0]["drift_per_hour"] == pytest.approx(0.001)
    assert (found["summary"][0]["per_degree"], found["warnings"]) == (None, [])


def test_ambiguous_dates_are_said_to_be(summary):
    content = "date,UT61E\n01/03/2025,5.000\n02/03/2025,5.024\n03/03/2025,5.048\n"
    found = summary(content)
    assert found["summary"][0]["drift_per_hour"] == pytest.approx(0.001)
    assert "ambiguous" in found["warnings"][0]
    found = summary(content, "--dates", "month-first")
    assert (found["summary"][0]["drift_per_hour"] < 4e-5, found["warnings"]) == (True, [])


def test_what_a_table_cannot_tell_is_null(summary):
    (meter,) = summary("value\n1.0\n1.2\n1.1\n")["summary"]
    assert meter["mean"] == pytest.approx(1.1)
    assert meter["scatter"] == pytest.approx(0.1)
    assert (meter["drift_per_hour"], meter["per_degree"], meter["half_width"]) == (None,) * 3
    locked = summary("t,temp,M838\n" + "".join(f"{n},{20 + n},1.{n}\n" for n in range(9)))
    assert (locked["summary"][0]["drift_per_hour"], locked["summary"][0]["per_degree"]) == (
        None,
    ) * 2


def test_a_footer_is_no_reading(summary):
    found = summary("time,UT61E\n10:00,1.0\n10:01,1.2\nMean,1.1\n")
    assert (found["summary"][0]["count"], "line 4" in found["warnings"][0]) == (2, True)


def test_allan_deviation_of_white_noise_falls_with_the_root_of_time(summary):
    noise = np.random.default_rng(1).normal(5, 0.01, 20_000)
    found = summary("t,a\n" + "".join(f"{2 * n},{x:.5f}\n" for n, x in enumerate(noise)))
    for tau, deviation in found["summary"][0]["allan"][:6]:
        assert deviation == pytest.approx(0.01 / (tau / 2) ** 0.5, rel=0.1)


@pytest.mark.parametrize("form", ["wide", "long"])
def test_the_quick_reader_agrees_with_the_careful_one(tmp_path, form):
    rng = np.random.default_rng(2)
    kinds = ["{:.4f}", "{:.1f} mV", "{:.3f} V DC", "{:.2f} V AC", "{:+.4E}", " {:.2f} ", "OL", ""]
    kinds += ["9.9E37", "−{:.3f}", "#N/A", "{:.1f} mA", "{:.0f}000", "{:.1f} Hz"]
    lines = ["t;3458A;UT61E", "0;1 V;1 V"] if form == "wide" else ["t;meter;value", "0;UT61E;1 V"]
    for n in range(1, 400):
        a, b = (rng.choice(kinds).format(rng.uniform(0, 900)) for _ in range(2))
        lines += [f"{n};{a};{b}"] if form == "wide" else [f"{n};3458A;{a}", f"{n};UT61E;{b}"]
    (tmp_path / "t.csv").write_text("\n".join(lines).replace(".", ","), "utf-8")
    points = read_table(tmp_path / "t.csv").points
    log = read_log(ReadingsTable(tmp_path / "t.csv", TableOptions()))
    assert {each.measurand.function for each in log.series} == {"dcv", "acv", "dci"}
    for each in log.series:
        own = (e for p in points if p.measurand == each.measurand for e in p.intervals)
        careful = np.array([(e.x, e.w) for e in own if e.name == each.name and e.usable])
        quick = np.column_stack([each.values, each.half_widths])
        assert quick[np.isfinite(each.half_widths)] == pytest.approx(careful.reshape(-1, 2))
    assert len(summarise(log, Choices()).quotes) == 1


def test_a_bad_cell_far_down_is_refused_with_its_line(cli, tmp_path):
    log = write_log(tmp_path / "t.csv", 20_000)
    log.write_text(log.read_text() + "2025-04-01 00:00:00,10,1O.0,10,23\n")
    assert cli("fuse", "t.csv").refused("line 20002, column 3", "not a number")


def sweep_table(tmp_path):
    applied = np.arange(2, 11)
    bow = 2e-6 * ((applied - 6) ** 2 - 60 / 9)
    rows = zip(applied, (applied - 3e-5) / (1 + 8e-6) + bow, strict=True)
    text = "".join(f"{n},{a:.7f},{n + 1e-6:.7f}\n" for n, a in rows)
    (tmp_path / "t.csv").write_text("setv,34401A,3458A\n" + text)


def test_without_a_calibrator_there_are_lines_but_no_corrections(cli, tmp_path):
    sweep_table(tmp_path)
    line = cli("fit", "t.csv", "--json", "--plot", "t.svg").json["meters"][0]
    assert (line["gain"], line["offset"]) == pytest.approx((8e-6, 3e-5), rel=0.01)
    assert line["linearity"] == pytest.approx(2e-6 * (16 - 60 / 9), rel=0.01)
    (against,) = cli("fit", "t.csv", "--json", "--reference", "3458A").json["lines"]
    assert against["offset"] == pytest.approx(3.1e-5, rel=0.01)
    assert sorted(each.name for each in tmp_path.iterdir()) == ["t.csv", "t.svg"]


def test_with_a_calibrator_a_table_is_fitted_and_judged_as_a_session_is(cli, tmp_path):
    sweep_table(tmp_path)
    assert cli("fit", "t.csv", "--calibrator", "5520A", "--noise", 3).status == 0
    (fit,) = read_corrections(tmp_path / "corrections.toml").meters[0].ranges
    assert fit.gain[0] < 8e-6 < fit.gain[1]
    assert fit.offset[0] < 3e-5 < fit.offset[1]
    assert cli("report", "t.csv", "--calibrator", "5520A").status == 0
    page = (tmp_path / "t.html").read_text()
    assert ("Judged against 5520A" in page, "Linearity" in page) == (True, True)
