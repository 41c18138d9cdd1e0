"""What the pages of the analyses open with."""

import re

import pytest

from benchfuse import study, verify
from benchfuse.views.text.verdicts import Failure, answer
from tests.analysis.sessions import write_functions
from tests.support import EXAMPLES, write_sweep


def answered(tmp_path, meters, rows):
    sentences = answer(verify(write_sweep(tmp_path / "run.jsonl", meters, rows)))
    return " ".join(f"*{each}*" if isinstance(each, Failure) else each for each in sentences)


@pytest.mark.parametrize(
    ("readings", "words"),
    [
        (["10.001"], "ut passed at its one point."),
        (["10.001", "11.001"], "ut passed at both points."),
        (["10.001", "11.100"], "*ut failed at 1 of 2 points.*"),
        (["10.001", None], "ut passed at 1 of 2 points. It could not be judged at 1 of 2 points."),
        (
            [None, "11.100"],
            "*ut failed at 1 of 2 points.* It could not be judged at 1 of 2 points.",
        ),
        ([None, None], "ut could not be judged."),
    ],
)
def test_one_meter_is_named_and_not_counted(tmp_path, readings, words):
    rows = {str(volts): [each] for volts, each in enumerate(readings, 10)}
    assert answered(tmp_path, {"ut": "UT61E"}, rows) == words


def test_whoever_did_not_pass_is_named(tmp_path):
    meters = dict.fromkeys("abcd", "UT61E")
    rows = {"10": ["10.001", "10.100", None, None], "11": ["11.001", "11.001", "11.001", None]}
    assert answered(tmp_path, meters, rows) == (
        "1 of 4 meters passed. *Failed: b.* Not judged at every point: c. Not judged: d."
    )


def test_verify_opens_with_who_failed(cli, tmp_path):
    ran = cli("verify", write_functions(tmp_path / "run.jsonl"))
    assert ran.prose.startswith("1 of 2 meters passed. Failed: hand.")


@pytest.mark.parametrize("columns", [40, 50, 60])
def test_a_narrow_terminal_keeps_each_reading_and_verdict(cli, tmp_path, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    ran = cli("verify", write_functions(tmp_path / "run.jsonl", finished=8))
    lines = ran.out.splitlines()
    assert max(len(each) for each in lines) <= columns
    assert any(
        each.split()[:2] == ["90", "µA"] and "93.00 µA" in each and "FAIL" in each for each in lines
    )
    assert any(each.split()[:2] == ["9", "mA"] and each.endswith("not measured") for each in lines)
    assert "also shows: " in ran.prose


@pytest.mark.parametrize("faults", [1, 2])
def test_the_other_meters_stand_for_the_value_that_fuse_quotes(cli, faults):
    table = EXAMPLES / "five-meters.csv", "--faults", faults, "--json"
    quotes = {each["nominal"]: each["quote"] for each in cli("fuse", *table).json["points"]}
    for check in cli("verify", *table).json["checks"]:
        quote = quotes[check["nominal"]]
        assert check["reference_value"] == pytest.approx(quote["value"], abs=1e-12)
        assert check["uncertainty"] == pytest.approx(quote["uncertainty"], abs=1e-12)


def test_fit_opens_with_what_it_gained_and_who_is_out_of_spec(cli, tmp_path):
    rows = {str(volts): [f"{volts}.000", f"{volts * 1.01:.3f}"] for volts in (5, 10, 15, 20)}
    path = write_sweep(tmp_path / "run.jsonl", {"good": "UT61E", "bad": "UT61E"}, rows)
    ran = cli("fit", path)
    factors = sorted(float(each) for each in re.findall(r"([\d.]+)×\n", ran.out))
    assert ran.prose.startswith(
        f"The corrections narrow the intervals on 2 of 2 ranges, by {factors[0]} to {factors[1]} "
        "times. bad is out of spec"
    )


def test_lines_open_with_the_largest_gain(cli, tmp_path):
    (tmp_path / "t.csv").write_text("nominal,a,b\n0,0,0\n10,10.001,8\n")
    assert cli("fit", "t.csv").prose.startswith(
        "Against the nominal values, b needs a gain correction of +250000 ppm"
    )


def test_ratios_open_with_the_best_known(cli, tmp_path):
    rows = "1,UT61E,1.0000,0.1001\n10,UT61E,10.000,1.0000\n"
    (tmp_path / "t.csv").write_text("nominal,model,input,output\n" + rows)
    low, high = cli("ratio", "t.csv", "--json").json["external"]
    found = re.match(
        r"Ratio 0.10+ \((\S+) to (\S+) at 95 %\).*? That is at the highest of 2 inputs. Input 1 V",
        cli("ratio", "t.csv").prose,
    )
    assert low - 1e-5 < float(found[1]) <= low < high <= float(found[2]) < high + 1e-5


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("a,5,1,1\nb,6,1,1\n", "Within the full limits, x is 5.00 to 6.00."),
        ("a,5,1,1\nb,5,1,1\nc,9,1,1\n", "There is no solution. Most at fault: c."),
    ],
)
def test_solve_opens_with_the_unknowns_or_the_row_at_fault(cli, tmp_path, rows, words):
    (tmp_path / "t.csv").write_text("name,y,limit,x\n" + rows)
    assert cli("solve", "t.csv").prose.startswith(words)


def test_plan_opens_with_how_many_it_takes(cli):
    # 1 − 0.5⁴ is 0.9375, and 1 − 0.5⁵ is 0.96875.
    assert cli("plan").prose.startswith("It takes 5 participants to reach a probability of 0.95.")


def test_a_study_judges_the_value_that_is_quoted(cli):
    limits = study("uniform", ["overlap"], trials=500)
    assert limits.quote.method == "overlap"
    assert limits.quote.deviations == pytest.approx(limits.methods[0].deviations)
    found = study("understated", ["weighted-mean", "birge"], trials=500)
    mean, birge = found.methods
    assert found.quote.rms == pytest.approx(mean.rms)
    assert mean.coverage + 0.1 < found.quote.coverage <= birge.coverage
    words = cli("study", "--scenario", "outliers", "--method", "lcs", "--trials", 500).prose
    assert words.startswith("The reference value for such inputs (Weighted mean")
    assert "--method lcs quotes it" in words
