"""Meters judged by each other."""

import random
from collections import Counter
from decimal import Decimal

import pytest

from benchfuse import verify
from benchfuse.points import Dataset, Interval, Point
from benchfuse.spec import Catalogue
from tests.support import CASES, EXAMPLES

FIVE = [Catalogue().find(each) for each in ("M838", "DT9205A", "UT61E", "V7-38M", "MY-68")]


def trial(rng, specs, bad):
    """A point, and which of its meters are really out of spec. Bad ones may err alike."""
    truth, side = Decimal(f"{rng.uniform(1, 50):.6f}"), rng.choice([-1, 1])
    faulty, intervals, out = rng.sample(range(len(specs)), bad), [], []
    for place, spec in enumerate(specs):
        share = side * 10 ** rng.uniform(0, 1) if place in faulty else rng.uniform(-0.99, 0.99)
        used = spec.pick(truth * Decimal("1.1"))
        reading = round(truth + Decimal(share) * used.mpe(truth), 6)
        intervals.append(Interval(f"m{place}").measured(reading, spec, used))
        out.append(abs(reading - truth) > used.mpe(reading))
    return Point(tuple(intervals)), out


@pytest.mark.slow
@pytest.mark.parametrize(("specs", "faults"), [(FIVE, 1), (FIVE + FIVE[2:4], 2)])
def test_no_verdict_is_wrong_in_ten_thousand_trials(specs, faults):
    rng = random.Random(faults)
    trials = [trial(rng, specs, number % (faults + 1)) for number in range(10_000)]
    found = verify(Dataset([point for point, _ in trials]), faults=faults)
    truths = (each for _, out in trials for each in out)
    seen = Counter((bad, check.verdict) for bad, check in zip(truths, found.checks, strict=True))
    assert (seen[False, "fail"], seen[True, "pass"]) == (0, 0)
    assert seen[False, "pass"] > 20_000
    assert seen[True, "fail"] > 2000
    assert all(check.tur >= 1 for check in found.checks if check.verdict == "pass")


@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        ("others-blames-good", ["pass", "pass", "not-measured", "not-measured", "pass"]),
        ("others-coarse", ["not-measured", "pass", "pass"]),
    ],
)
def test_an_undecided_meter_is_told_what_would_decide_it(cli, name, verdicts):
    ran = cli("verify", CASES / f"{name}.csv", "--json")
    assert (ran.status, [each["verdict"] for each in ran.json["meters"]]) == (3, verdicts)
    for each in ran.json["meters"]:
        assert ("a calibrator" in each["reason"]) == (each["verdict"] == "not-measured")


def test_the_published_table_fails_no_meter(cli):
    ran = cli("verify", EXAMPLES / "five-meters.csv", "--json")
    assert (ran.status, ran.json["meters"][3]["verdict"]) == (3, "not-measured")


def test_a_meter_that_holds_no_possible_value_fails(cli, tmp_path):
    (tmp_path / "t.csv").write_text(
        "name,value,mpe\na,10.5,0.001\nb,10.01,0.1\nc,9.99,0.1\nd,10,0.1\n"
    )
    ran = cli("verify", "t.csv", "--json")
    assert ran.json["checks"][0]["reference_value"] == pytest.approx(10)
    assert [each["verdict"] for each in ran.json["meters"]] == ["fail", "pass", "pass", "pass"]


def test_more_faults_than_allowed_for_decide_nothing(cli, tmp_path):
    (tmp_path / "t.csv").write_text("name,value,mpe\na,1,.1\nb,1,.1\nc,1,.1\nd,5,.1\ne,9,.1\n")
    one = cli("verify", "t.csv")
    assert (one.status, "allow for more with --faults" in one.prose) == (3, True)
    two = cli("verify", "t.csv", "--faults", 2, "--json").json
    assert [each["verdict"] for each in two["meters"]] == ["pass"] * 3 + ["fail"] * 2
    assert "too few meters" in cli("verify", "t.csv", "--faults", 5).prose


def test_every_repeat_must_hold_the_possible_values(cli, tmp_path):
    rows = "a,1,0.94,.1\na,2,1.06,.1\nb,1,1,.05\nc,1,1,.05\nd,1,0.8,.1\nd,2,1.2,.1\n"
    (tmp_path / "t.csv").write_text(f"name,repeat,value,mpe\n{rows}")
    checks = cli("verify", "t.csv", "--json").json["checks"]
    assert [each["verdict"] for each in checks] == ["not-measured", "pass", "pass", "not-measured"]
    assert "repeats contradict" in checks[3]["reason"]
