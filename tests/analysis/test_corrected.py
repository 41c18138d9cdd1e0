"""What follows from corrections: a disproved data sheet, and an error that meters share."""

import datetime as dt
import math
from decimal import Decimal

import numpy as np
import pytest
from msgspec.structs import replace

from benchfuse import Status, fit, fuse, read_session
from benchfuse.fusion import METHODS
from tests.support import CASES, NOON, write_sweep

STATISTICAL = [name for name, method in METHODS.items() if method.kind == "statistical"]
SIXTEEN = {f"m{number}": "3458A" for number in range(16)}
CALIBRATOR_AT_6 = (12e-6 * 6 + 20e-6) / 2.58
HIGH = {f"{n}": [f"{n * 1.0002:.6f}"] for n in (2, 4, 6, 8)}


def as_format_1(learnt):
    """Without the keys that the first release did not write."""
    return replace(learnt, shared=(), meters=[replace(m, out_of_spec="") for m in learnt.meters])


def sixteen(tmp_path, change=lambda learnt: learnt, reading="6.0000010"):
    rows = {f"{n}": [f"{n}.0000010"] * 16 for n in (4, 6, 8)}
    learnt = change(fit(write_sweep(tmp_path / "learn.jsonl", SIXTEEN, rows)))
    # The data sheet is narrower than the calibrator, and must not be fallen back on here.
    learnt = replace(learnt, meters=[replace(m, out_of_spec="said so") for m in learnt.meters])
    return write_sweep(tmp_path / "use.jsonl", SIXTEEN, {"6": [reading] * 16}, corrections=learnt)


@pytest.mark.parametrize(
    "change",
    [
        lambda learnt: learnt,
        as_format_1,
        lambda learnt: replace(as_format_1(learnt), calibrator="one that is not known"),
    ],
)
def test_no_method_claims_more_than_the_calibrator(cli, tmp_path, change):
    results = cli("replay", sixteen(tmp_path, change), "--method", "all", "--json").json
    results = results["points"][0]["results"]
    for method in STATISTICAL:
        assert results[method]["uncertainty"] / results[method]["k"] >= CALIBRATOR_AT_6 * 0.999999


def test_the_shared_part_is_added_once_and_cancels_in_a_difference(cli, tmp_path):
    point = cli("replay", sixteen(tmp_path), "--json").json["points"][0]
    reading, mean = point["readings"][0], point["results"]["weighted-mean"]
    own = (reading["half_width"] / math.sqrt(3)) ** 2 - CALIBRATOR_AT_6**2
    assert mean["shared"] == pytest.approx(CALIBRATOR_AT_6)
    assert mean["uncertainty"] / mean["k"] == pytest.approx(
        math.sqrt(own / 16 + mean["shared"] ** 2)
    )
    assert mean["equivalence"][0]["U"] == pytest.approx(2 * math.sqrt(own * 15 / 16))


def test_a_shared_error_is_covered_as_often_as_claimed():
    rng = np.random.default_rng(1)
    x = rng.normal(0, 1, (20_000, 1)) + rng.normal(0, 1, (20_000, 16))
    claimed = fuse(x, math.sqrt(2), "weighted-mean", k=1, shared=1)
    assert (abs(claimed.value) < 2 * claimed.uncertainty).mean() == pytest.approx(0.954, abs=0.005)


def test_an_export_keeps_the_shared_part(cli, tmp_path):
    path = sixteen(tmp_path)
    cli("export", path, "--out", "readings.csv")
    direct, read_back = (
        cli("fuse", each, "--json").json["points"][0]["results"]["weighted-mean"]["uncertainty"]
        for each in (path, "readings.csv")
    )
    assert read_back == pytest.approx(direct)


def test_every_view_says_that_corrections_are_in_use(cli, tmp_path):
    path = sixteen(tmp_path)
    assert "Corrections are in use for m0, m1" in cli("replay", path).prose
    assert "Corrections are in use" not in cli("replay", path, "--raw").prose
    assert cli("replay", path, "--json").json["points"][0]["corrected"] == list(SIXTEEN)
    assert "m0, m1" in cli("export", path, "--results").out
    cli("report", path, "--out", "page.html")
    assert "drift staying within the allowance" in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize(("reading", "warned"), [("6.0000010", False), ("6.0005000", True)])
def test_drift_shows_as_a_calibrator_outside_the_bounds(cli, tmp_path, reading, warned):
    ran = cli("replay", sixteen(tmp_path, reading=reading))
    assert (
        "outside the bounds, so one of the two is false: a meter has drifted" in ran.err
    ) == warned


@pytest.mark.parametrize("change", [lambda learnt: learnt, as_format_1])
@pytest.mark.parametrize(
    ("reading", "days", "usable"),
    [
        ("6.001200", 0, True),
        ("9.001800", 0, False),
        ("0.500100", 0, False),
        ("6.001200", -1, False),
    ],
)
def test_a_disproved_data_sheet_is_never_used(tmp_path, change, reading, days, usable):
    learnt = fit(write_sweep(tmp_path / "learn.jsonl", {"dmm": "34401A"}, HIGH), drift_ppm=50)
    learnt = replace(change(learnt), expires=NOON.date() + dt.timedelta(days))
    path = write_sweep(
        tmp_path / "r.jsonl", {"dmm": "34401A"}, {"6": [reading]}, corrections=learnt
    )
    (found,) = read_session(path).points[0].intervals
    assert found.uncorrected == Decimal(reading)
    if usable:
        assert abs(found.value - 6) < found.half_width
    else:
        assert (found.status, "out of spec" in found.detail) == (Status.NO_SPEC, True)


@pytest.mark.slow
def test_fit_says_that_a_meter_is_out_of_spec(bench, cli):
    served = bench((CASES / "three-mpes-off.toml").read_text())
    served.run("sweep", 2, 4, 6, 8, "--out", "learn.jsonl")
    assert "dmm is out of spec" in cli("fit", "learn.jsonl", "--drift", 50).prose
    served.run("sweep", 6, "--corrections", "corrections.toml", "--out", "use.jsonl")
    bounds = cli("replay", "use.jsonl", "--json").json["points"][0]["bounds"]
    assert bounds["low"] < served.truth("output")[-2]["volts"] < bounds["high"]


def test_nothing_is_learnt_from_a_calibrator_that_a_reference_contradicts(cli, tmp_path):
    rows = {nominal: [*readings, *readings] for nominal, readings in HIGH.items()}
    path = write_sweep(tmp_path / "learn.jsonl", {"dmm": "34401A", "ref": "8508A"}, rows)
    assert cli("fit", path).refused("contradict", "--reference calibrator")
    assert cli("fit", path, "--reference", "calibrator").status == 0
