import math
from decimal import Decimal

import pytest

from benchfuse import read_session, verify
from benchfuse.analysis.rules import RULES, decide, guard_factor
from tests.support import CASES, EXAMPLES, write_sweep

METERS = {"ut": "UT61E", "v7": "V7-38M", "m": "M838"}


def test_guard_factors():
    assert [guard_factor(tur) for tur in (2, 4, 10)] == pytest.approx(
        [0.85918, 0.98672, 1], abs=1e-5
    )


@pytest.mark.parametrize(
    ("rule", "error", "verdict"),
    [
        ("simple", "10", "pass"),
        ("simple", "-10.1", "fail"),
        ("ilac-g8", "5", "pass"),
        ("ilac-g8", "-10", "conditional-pass"),
        ("ilac-g8", "15", "conditional-fail"),
        ("ilac-g8", "15.1", "fail"),
        ("z540-6", "8.59", "pass"),
        ("z540-6", "8.6", "fail"),
    ],
)
def test_rules_at_their_edges(rule, error, verdict):
    assert decide(rule, Decimal(error), Decimal(10), Decimal(5)) == verdict


def test_against_the_calibrator(tmp_path):
    path = write_sweep(tmp_path / "run.jsonl", METERS, {"10": ("9.993", "10.000", "10.02")})
    check = verify(read_session(path)).checks[0]
    expected = (
        -0.007,
        0.011993,
        0.007 / 0.011993,
        0.011993 / (2 * math.hypot(140e-6 / 2.58, 0.001 / 12**0.5)),
    )
    assert (check.error, check.mpe, check.share, check.tur) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("readings", "status", "verdict"),
    [
        (("9.993", "10.000", "10.02"), 0, "pass"),
        (("9.900", "10.000", None), 1, "fail"),
        ((None, "10.000", "10.02"), 3, "not-measured"),
    ],
)
def test_a_failed_meter_is_not_an_unmeasured_point(cli, tmp_path, readings, status, verdict):
    ran = cli("verify", write_sweep(tmp_path / "run.jsonl", METERS, {"10": readings}), "--json")
    assert (ran.status, ran.json["meters"][0]["verdict"]) == (status, verdict)


def test_a_sweep_that_was_cut_short_is_incomplete(cli, tmp_path):
    path = write_sweep(tmp_path / "run.jsonl", {"ut": "UT61E"}, {"1": ["1.0000"], "2": ["2.0000"]})
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:4]))
    ran = cli("verify", path)
    assert (ran.status, "incomplete" in ran.out) == (3, True)


def test_a_reference_meter_serves_without_a_calibrator(tmp_path):
    rows = {"10": ("9.993", "9.99990")}
    path = write_sweep(tmp_path / "run.jsonl", {"ut": "UT61E", "ref": "34401A"}, rows, source=False)
    (check,) = verify(read_session(path)).checks
    assert (check.reference, check.error) == ("ref", pytest.approx(-0.0069))


def test_loading_is_allowed_for_on_the_50_ohm_range_only(tmp_path):
    rows = {"-0.19": ("-0.19000", "-0.19000", "-0.1900"), "1": ("1.0000", "1.0000", "1.000")}
    data = read_session(write_sweep(tmp_path / "run.jsonl", METERS, rows))
    drop = 0.19 * 50 * (1 / 1e7 + 1 / 1e7 + 1 / 1e6)
    # A meter that is left out of the verdicts is still connected.
    low, _, high, _ = verify(data, exclude=["m"]).checks
    assert (low.error, low.budget["loading"]) == pytest.approx((-drop, drop / 3**0.5), rel=1e-3)
    assert (high.error, "loading" in high.budget) == (0, False)


def test_a_good_meter_on_a_loaded_calibrator_does_not_fail(bench, cli):
    bench((CASES / "loading.toml").read_text()).run("sweep", 0.3, "--out", "run.jsonl")
    ran = cli("verify", "run.jsonl")
    assert (ran.status, "load the calibrator" in ran.prose) == (3, True)


def test_the_budget_has_the_last_digit(cli):
    options = (CASES / "resolution.csv", "--calibrator", "5520A", "--rule", "ilac-g8")
    ran = cli("verify", *options, "--json")
    zero, _, ten = ran.json["checks"]
    assert (zero["uncertainty"], zero["tur"]) == pytest.approx((57.74e-6, 3.47), rel=1e-3)
    assert (ten["uncertainty"], ten["tur"]) == pytest.approx((5.7745e-3, 12.18), rel=1e-3)
    assert (ten["range"], ten["verdict"]) == (20, "conditional-pass")
    assert ten["budget"] == pytest.approx(
        {"reference": 140e-6 / 2.58, "resolution": 0.01 / 12**0.5}
    )
    assert "own last digit" in ran.err
    assert "reference" not in ran.err
    assert "10 V 20 V 10.07 +70.0 mV 5.8 mV" in cli("verify", *options).prose
    assert "resolution 2.89 mV" in cli("verify", *options, "--details").prose


@pytest.mark.parametrize(
    ("second", "term", "size"),
    [("10.000", "resolution", 0.001 / 12**0.5), ("10.004", "repeatability", 0.004 / 2**0.5)],
)
def test_the_larger_of_scatter_and_resolution_counts(cli, tmp_path, second, term, size):
    rows = f"10,UT61E,1,10.000\n10,UT61E,2,{second}\n"
    (tmp_path / "t.csv").write_text(f"nominal,model,repeat,value\n{rows}")
    (check,) = cli("verify", "t.csv", "--calibrator", "5520A", "--json").json["checks"]
    assert check["budget"] == pytest.approx({"reference": 140e-6 / 2.58, term: size})


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("error", "verdict"), [("0", "not-measured"), ("-21", "not-measured"), ("21.1", "fail")]
)
def test_nothing_passes_at_a_tur_under_1(rule, error, verdict):
    assert decide(rule, Decimal(error), Decimal(10), Decimal(11)) == verdict


@pytest.mark.parametrize(
    ("reference", "verdicts"),
    [("auto", ["not-measured"] * 2), ("ref", ["pass", "fail"]), ("calibrator", ["fail", "pass"])],
)
def test_standards_that_contradict_each_other(cli, reference, verdicts):
    path = CASES / "ref-contradicts.csv"
    ran = cli("verify", path, "--calibrator", "5520A", "--reference", reference, "--json")
    assert [each["verdict"] for each in ran.json["meters"]] == verdicts
    assert "5520A and ref contradict each other at 10 V" in ran.err


def test_unused_nominal_values_are_pointed_out(cli):
    ran = cli("verify", CASES / "nominal-ignored.csv")
    assert all(each in ran.err for each in ("not used", "5 % away", "--calibrator"))


def test_a_table_with_a_named_calibrator(cli):
    ran = cli("verify", EXAMPLES / "five-meters.csv", "--calibrator", "5520A")
    assert ran.status == 0
    assert "Judged against 5520A" in ran.out


@pytest.mark.parametrize(
    ("column", "cell", "words"), [("unit", "Ohm", "DC volts"), ("uncorrected", "10.1", "--raw")]
)
def test_what_cannot_be_judged_is_refused(cli, tmp_path, column, cell, words):
    (tmp_path / "t.csv").write_text(f"nominal,value,mpe,{column}\n10,10,1,{cell}\n")
    assert cli("verify", "t.csv", "--calibrator", "5520A").refused(words)


def test_a_printed_verification_keeps_its_caveats(tmp_path):
    path = write_sweep(tmp_path / "r.jsonl", {"a": "8508A"}, {"100": ("100.1",)}, simulated=True)
    said = "<SIMULATED Verification by the simple rule. a: fail on an unconfirmed spec>"
    assert repr(verify(path)) == said
    assert "<Verification against the other meters." in repr(verify(EXAMPLES / "five-meters.csv"))


def test_each_point_without_a_verdict_has_its_own_reason(cli, tmp_path):
    rows = {"1": ("",), "2": ("",), "10": ("10.000001",)}
    ran = cli("verify", write_sweep(tmp_path / "r.jsonl", {"a": "3458A"}, rows))
    table = ran.out.split("\n\n")[1].splitlines()[2:]
    assert [row.endswith("not measured") for row in table[:4]] == [True, False, True, False]
    assert table[4].endswith("undecided")
    assert "the TUR is under 1" in table[5]
