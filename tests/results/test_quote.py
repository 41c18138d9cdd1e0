"""The one value to quote."""

import json

import numpy as np
import pytest

import benchfuse
from benchfuse.fusion import METHODS
from benchfuse.points import DEFAULT_METHODS
from benchfuse.results import Choices, Fusing
from benchfuse.spec import LIMIT
from tests.support import CASES, EXAMPLES, write_sweep

UNEQUAL = CASES / "fine-and-coarse.csv"
"""Three 6½-digit meters and a UT61E on 10.00002 V, all within spec."""


def point(cli, *arguments):
    return cli(*arguments, "--json").json["points"][0]


def table(tmp_path, text):
    (tmp_path / "t.csv").write_text(text)
    return tmp_path / "t.csv"


def test_for_meters_it_is_the_middle_of_the_bounds(cli):
    found = point(cli, "fuse", UNEQUAL)
    low = max(each["value"] - each["half_width"] for each in found["readings"])
    high = min(each["value"] + each["half_width"] for each in found["readings"])
    assert found["quote"] == {
        "value": pytest.approx((low + high) / 2, abs=1e-12),
        "uncertainty": pytest.approx((high - low) / 2),
        "kind": "bound",
        "method": "overlap",
    }
    assert low < 10.00002 < high
    assert list(found["results"]) == ["ifpa", "weighted-mean"]
    assert found["results"]["ifpa"]["value"] == pytest.approx(10.00600, abs=5e-6)


def test_ifpa_on_a_fine_grid_comes_to_it(cli):
    found = point(cli, "fuse", UNEQUAL, "--grid", 1000)
    assert found["results"]["ifpa"]["value"] == pytest.approx(found["quote"]["value"], abs=3e-5)


@pytest.mark.parametrize(("heading", "k"), [("u", 1), ("U (k=2)", 2)])
def test_for_consistent_uncertainties_it_is_the_weighted_mean(cli, tmp_path, heading, k):
    path = table(tmp_path, f"name,value,{heading}\na,10,3\nb,12,4\n")
    assert point(cli, "fuse", path)["quote"] == {
        "value": pytest.approx(10.72),
        "uncertainty": pytest.approx(2.4),
        "kind": "statistical",
        "method": "weighted-mean",
        "k": k,
    }


def test_for_inconsistent_ones_it_is_widened_as_codata_did(cli):
    quote = point(cli, "fuse", EXAMPLES / "planck-2006.csv")["quote"]
    assert quote["method"] == "birge"
    assert quote["value"] == pytest.approx(6.62606967e-34, abs=0.5e-42)
    assert quote["uncertainty"] == pytest.approx(2.1e-41, abs=0.5e-42)


def test_coverage_restates_it(cli):
    one, two = (
        point(cli, "fuse", EXAMPLES / "planck-2006.csv", *more)["quote"]
        for more in ((), ("--coverage", 2))
    )
    assert (two["k"], two["uncertainty"] / one["uncertainty"]) == pytest.approx((2, 2))


@pytest.mark.parametrize("method", METHODS)
def test_the_first_method_that_is_asked_for_gives_it(cli, method):
    found = point(cli, "fuse", UNEQUAL, "--method", f"{method},overlap")
    own = found["results"][method]
    assert found["quote"] == {"method": method} | {
        key: own[key] for key in ("value", "uncertainty", "kind", "k") if key in own
    }
    warned = "not-an-uncertainty" in [each["code"] for each in found["cautions"]]
    assert warned == method.startswith("ifpa")


@pytest.mark.parametrize("methods", ["all", "ifpa,weighted-mean"])
def test_a_comparison_of_methods_chooses_none(cli, methods):
    asked, usual = (point(cli, "fuse", UNEQUAL, *more) for more in (("--method", methods), ()))
    assert asked["quote"] == usual["quote"]


def test_it_is_null_where_there_is_none(cli, tmp_path):
    path = write_sweep(tmp_path / "r.jsonl", {"a": "M838"}, {"1": ("",), "2": ("2.00",)})
    assert [bool(e["quote"]) for e in cli("replay", path, "--json").json["points"]] == [False, True]
    assert cli("replay", path, "--json", "--method", "birge").json["points"][1]["quote"] is None


def test_a_session_keeps_the_choice(cli, tmp_path):
    models, rows = {"a": "M838", "b": "UT61E"}, {"10": ("10.02", "9.993")}
    path = write_sweep(tmp_path / "r.jsonl", models, rows, methods=("lcs",))
    assert point(cli, "replay", path)["quote"]["method"] == "lcs"


def test_an_export_has_it(cli, tmp_path):
    path = write_sweep(
        tmp_path / "r.jsonl", {"a": "M838", "b": "UT61E"}, {"10": ("10.02", "9.993")}
    )
    quote = point(cli, "replay", path)["quote"]
    headings, first, *_ = cli("export", path, "--results", "--out", "-").out.splitlines()
    row = dict(zip(headings.split(",")[::-1], first.split(",")[::-1], strict=False))
    assert (json.loads(row["quote"]), row["quote_method"]) == (quote["value"], "overlap")
    assert "two-readings" in row["cautions"].split()


def quotes(x, w, k):
    fusing = Fusing(x, w, k=np.array(k), limited=np.array(k == LIMIT), choices=Choices())
    return fusing.quotes(DEFAULT_METHODS)


def test_it_holds_the_truth_while_meters_of_any_class_are_within_spec():
    rng = np.random.default_rng(1)
    w = 10 ** rng.uniform(-5, -1, (20_000, 4))
    x = w * rng.uniform(-1, 1, w.shape)
    found = quotes(x, w, LIMIT)
    assert (abs(found.value) <= found.uncertainty).all()
    paper = benchfuse.fuse(x, w)
    assert np.mean(abs(paper.value) <= paper.uncertainty) < 0.5


@pytest.mark.parametrize(
    ("scenario", "least"), [("normal", 0.95), ("outliers", 0.91), ("understated", 0.92)]
)
def test_twice_a_statistical_quotes_uncertainty_mostly_holds_the_truth(scenario, least):
    rng = np.random.default_rng(1)
    u = rng.uniform(0.1, 1, (20_000, 15))
    x = u * rng.normal(size=u.shape)
    if scenario == "understated":
        x *= rng.uniform(1, 3, u.shape)
    if scenario == "outliers":
        x[:, 0] += u[:, 0] * rng.uniform(3, 10, len(u)) * rng.choice([-1, 1], len(u))
    found = quotes(x, u, 1.0)
    assert np.mean(abs(found.value) <= 2 * found.uncertainty) >= least
