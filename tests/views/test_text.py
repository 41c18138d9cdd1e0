"""What the terminal shows of a point."""

import re

import pytest

from tests.support import CASES, EXAMPLES, write_sweep


def test_a_bound_covers_the_exact_one(cli):
    assert (
        "Overlap 1.000 ± 0.011 bound"
        in cli("fuse", CASES / "bound-rounding.csv", "--method", "overlap").prose
    )


def test_ifpa_of_one_reading_claims_no_finer_precision(cli, tmp_path):
    rows = {"10": ("10.07",), "5": ("5.03",)}
    ran = cli("replay", write_sweep(tmp_path / "r.jsonl", {"a": "M838"}, rows))
    assert "10 V 10.070 ± 0.071 10.070 10.070 ± 0.070" in ran.prose
    assert "IF&PA: ±" not in ran.out


def test_each_row_gives_its_k_where_they_differ(cli, tmp_path):
    rows = {"10": ("10.07", ""), "5": ("5.03", "5.00001")}
    ran = cli("replay", write_sweep(tmp_path / "r.jsonl", {"a": "M838", "b": "34461A"}, rows))
    assert re.findall(r"k = [\d.]+", ran.out) == ["k = 1.73", "k = 2"]
    assert "Weighted mean: ± is its uncertainty at the k that is given with it." in ran.prose


def test_those_that_agree_and_those_marked_add_up(cli, tmp_path):
    rows = [(0, 10)] * 6 + [(-5, 1)] * 3 + [(5, 1)] * 3
    lines = (f"m{n},{x},{w}\n" for n, (x, w) in enumerate(rows))
    (tmp_path / "t.csv").write_text("name,value,mpe\n" + "".join(lines))
    ran = cli("fuse", "t.csv")
    assert "6 of 12 agree. The best-supported values are in 2 pieces, each held by 9." in ran.prose
    assert len(re.findall(r"(?m)disagrees$", ran.out)) == 6
    assert cli("fuse", "t.csv", "--json").json["points"][0]["bounds"]["agree"] == 9


def test_bounds_are_labelled_and_deviations_have_a_prefix(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    ran = cli("fuse", EXAMPLES / "five-meters.csv", "--unit", "V")
    assert re.search(r"low +9\.99\d+ .*\n .*[+−][\d.]+ [mµ]V .*high 10\.00", ran.out)


def test_coverage_restates_statistical_results_only(cli):
    usual, two = (
        cli("fuse", EXAMPLES / "five-meters.csv", "--json", *more).json["points"][0]["results"]
        for more in ((), ("--coverage", 2))
    )
    before, after = usual["weighted-mean"], two["weighted-mean"]
    assert (after["k"], after["uncertainty"]) == pytest.approx(
        (2, before["uncertainty"] * 2 / 3**0.5)
    )
    assert [e["U"] for e in after["equivalence"]] == pytest.approx(
        [e["U"] for e in before["equivalence"]]
    )
    assert two["ifpa"] == usual["ifpa"]


def test_a_widened_interval_is_not_called_an_mpe(cli, tmp_path):
    rows = "1,a,1,1.0,0.01\n1,a,2,1.2,0.01\n2,a,1,2,0.01\n"
    (tmp_path / "t.csv").write_text(f"nominal,name,repeat,value,mpe\n{rows}")
    ran = cli("fuse", "t.csv")
    assert re.search(r"1\.10 ± 0\.11 .* widened", ran.out)
    assert "MPE" not in ran.out
