import math
import random

import pytest

from benchfuse import InputError, RandomFuzzy, ratios, read_session
from tests.support import EXAMPLES


@pytest.mark.parametrize(
    ("above", "below", "rho", "internal", "external"),
    [
        ("10.000", "5.000", 0, (0.4992006, 0.5008006), (0.4990509, 0.5009503)),
        ("10.000", "5.000", 0.98, (0.4998360, 0.5001638), (0.4996863, 0.5003135)),
        ("11.000", "1.0000", 0.7, (0.0908463, 0.0909720), (0.0908296, 0.0909887)),
    ],
)
def test_known_answers(cli, above, below, rho, internal, external):
    options = ("--model", "Leader 856", "--correlation", rho, "--json")
    found = cli("ratio", "--input", above, "--output", below, *options).json
    assert found["value"] == pytest.approx(float(below) / float(above))
    assert found["internal"] + found["external"] == pytest.approx([*internal, *external], abs=2e-7)


def test_two_unit_normals_add_by_the_frank_norm():
    one = RandomFuzzy.measured(0, sigma=1)
    assert (one + one).external(0.05) == pytest.approx((-2.87, 2.87), abs=0.005)


def test_internal_parts_follow_interval_arithmetic():
    a, b = RandomFuzzy.measured(4, 1), RandomFuzzy.measured(-2, 1)
    found = [(a + b), (a - b), (a * b), (a / b), 1 - a, 2 * a, a.apply(math.log)]
    expected = [(0, 4), (4, 8), (-15, -3), (-5, -1), (-4, -2), (6, 10), (math.log(3), math.log(5))]
    assert [each.internal for each in found] == [pytest.approx(each) for each in expected]


def test_fully_correlated_errors_cancel():
    a = RandomFuzzy.measured(4, 1)
    assert a.combine(a, lambda x, y: x - y, correlation=1).internal == pytest.approx((0, 0))


def test_what_has_no_answer_is_refused(cli):
    around_zero = RandomFuzzy.measured(0.1, 1)
    with pytest.raises(InputError, match="holds zero"):
        1 / around_zero
    with pytest.raises(InputError, match="monotone"):
        around_zero.apply(abs)
    assert cli("ratio", "--input", "0.00001", "--output", "1", "--model", "856").refused(
        "holds zero"
    )
    assert cli("ratio", "--input", "1", "--output", "1").refused("--model")


def test_a_table_gives_the_correlation(cli):
    found = cli("ratio", EXAMPLES / "divider.csv", "--json").json
    assert 0.8 < found["estimated_correlation"] == found["correlation"] < 1
    assert len(found["pairings"]) == 36


@pytest.mark.slow
@pytest.mark.parametrize(("name", "true"), [("divider-10k-10k", 1 / 2), ("divider-10k-1k", 1 / 11)])
def test_the_papers_experiment(bench, name, true):
    served = bench(name)
    assert served.run("sweep", 0, 11, "--out", "run.jsonl").returncode == 0
    (found,), skipped = ratios(read_session(served.folder / "run.jsonl"))
    assert "holds zero" in skipped[0]
    assert found.external[0] < found.internal[0] < true < found.internal[1] < found.external[1]
    assert [each.inside for each in (*found.pairings, found.reference)] == [True] * 65


@pytest.mark.parametrize(
    ("model", "noise", "noisy"), [("856", 2, True), ("856", 0, False), ("34401A", 2, False)]
)
def test_noise_is_claimed_only_where_it_was_added(cli, model, noise, noisy):
    ran = cli("ratio", "--input", 10, "--output", 5, "--model", model, "--noise", noise)
    assert ("with noise" in ran.out) == noisy
    assert "10k:10k by 500 ppm" in ran.err


def test_the_internal_interval_holds_every_true_ratio():
    rng = random.Random(1)
    for _ in range(300):
        (x, wx), (y, wy) = ((rng.uniform(1, 20), rng.uniform(0.001, 0.5)) for _ in "xy")
        low, high = (
            RandomFuzzy.measured(y, wy, 0).divide(RandomFuzzy.measured(x, wx, 0), 0).internal
        )
        for _ in range(40):
            assert low <= (y + rng.uniform(-wy, wy)) / (x + rng.uniform(-wx, wx)) <= high
