import numpy as np
import pytest

from benchfuse import InputError, solve
from tests.support import EXAMPLES

LINE = EXAMPLES / "line.csv"
A = [[1, t] for t in range(1, 6)]
Y = [1.02, 2.01, 3.05, 4.04, 5.08]


def flat(solution):
    return [end for span in solution.unknowns.values() for end in span]


def test_known_answers():
    plain, noisy = (
        [-0.036667, 0.033333, 1.003333, 1.026667],
        [-0.081865, 0.079348, 0.989786, 1.040214],
    )
    assert flat(solve(A, Y, 0.03)) == pytest.approx(plain, abs=1e-6)
    assert flat(solve(A, Y, 0.03, 0.01)) == pytest.approx(noisy, abs=1e-6)


@pytest.mark.parametrize("sigma", [None, 0.01])
def test_eight_and_a_half_digits_lose_nothing(sigma):
    small = 1e-6
    y = [7 + 2 * t + small * each for t, each in enumerate(Y, 1)]
    found = np.array(flat(solve(A, y, 0.03 * small, sigma and sigma * small)))
    assert (found - [7, 7, 2, 2]) / small == pytest.approx(flat(solve(A, Y, 0.03, sigma)), abs=1e-6)


def test_with_no_limit_it_is_the_chi_squared_interval():
    found = solve([[1]] * 4, [1, -1, 1, -1], 0, 1.0)
    reach = ((9.487729 - 4) / 4) ** 0.5
    assert flat(found) == pytest.approx([-reach, reach], abs=1e-6)


@pytest.mark.parametrize("sigma", [None, 1e-4])
def test_ten_thousand_rows_hold_the_truth(sigma):
    rng = np.random.default_rng(1)
    a = np.vander(rng.uniform(0, 10, 10_000), 3)
    y = a @ [0.01, 2, 3] + rng.uniform(-1e-3, 1e-3, len(a)) + (sigma or 0) * rng.normal(size=len(a))
    spans = solve(a, y, 1e-3, sigma).unknowns.values()
    assert all(
        low < true < high < low + 0.02
        for true, (low, high) in zip((0.01, 2, 3), spans, strict=True)
    )


def test_an_undetermined_unknown_is_named_and_a_prior_settles_it():
    a, names = [[1, 1, 0], [0, 0, 1]], ("p", "q", "r")
    with pytest.raises(InputError, match="do not determine p, q;"):
        solve(a, [3, 1], 0.1, names=names)
    assert solve(a, [3, 1], 0.1, names=names, priors={"q": (0, 1)}).unknowns["p"] == pytest.approx(
        (1.9, 3.1)
    )


def test_the_command_with_a_combination_and_a_prior(cli):
    found = cli(
        "solve", LINE, "--json", "--combination", "offset + 5*gain", "--prior", "offset=0:0"
    ).json
    assert found["consistent"]
    assert found["unknowns"]["gain"] == pytest.approx({"low": 1.01, "high": 1.0175})
    assert found["combinations"]["offset + 5*gain"] == pytest.approx({"low": 5.05, "high": 5.0875})


def test_the_row_at_fault_is_named(cli, tmp_path):
    (tmp_path / "t.csv").write_text(LINE.read_text().replace("3.05", "3.5"))
    ran = cli("solve", "t.csv", "--json")
    assert (ran.status, ran.json["consistent"]) == (1, False)
    assert ran.json["at_fault"][0]["name"] == "line 5"
    assert "NOT consistent" in cli("solve", "t.csv").out


def test_nested_bounds(cli, tmp_path):
    (tmp_path / "t.csv").write_text("y,limit@0.9,limit@0.99,x\n1,0.1,0.2,1\n")
    levels = cli("solve", "t.csv", "--json").json["levels"]
    assert [(e["confidence"], e["unknowns"]["x"]["high"]) for e in levels] == [
        (0.9, pytest.approx(1.1)),
        (0.99, pytest.approx(1.2)),
    ]
    (tmp_path / "t.csv").write_text("y,limit,sigma,x\n0,1,1,1\n")
    levels = cli("solve", "t.csv", "--json", "--confidence", 99, "--confidence", 0.9).json["levels"]
    assert [e["unknowns"]["x"]["high"] for e in levels] == pytest.approx([2.644854, 3.575829])
    assert cli("solve", LINE, "--confidence", 0.9).refused("sigma")


def test_a_column_of_remarks_is_no_unknown(cli, tmp_path):
    (tmp_path / "t.csv").write_text("y,limit,x,Remarks\n1,0.1,1,checked\n1,0.1,1,\n")
    assert list(cli("solve", "t.csv", "--json").json["unknowns"]) == ["x"]


def test_the_confidence_set_holds_the_truth_as_often_as_it_claims():
    rng = np.random.default_rng(1)
    found = [solve([[1]] * 5, rng.normal(0, 1, 5), 0, 1, names=["x"]) for _ in range(400)]
    held = [e.unknowns["x"][0] <= 0 <= e.unknowns["x"][1] for e in found if e.consistent]
    assert np.mean(held) >= 0.95
