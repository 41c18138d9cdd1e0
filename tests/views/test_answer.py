"""Every terminal view opens with the same answer."""

import random
import re
from datetime import timedelta

import pytest

from benchfuse import Reading, Status, read_session, verify
from benchfuse.fusion import METHODS
from benchfuse.results import Choices, evaluate
from benchfuse.session import events as ev
from benchfuse.views.text.glossary import TERMS
from tests.support import (
    CASES,
    EXAMPLES,
    NOON,
    read,
    start_record,
    write_session,
    write_sweep,
)

MODELS = {"a": "34461A", "b": "34465A", "c": "34401A", "d": "UT61E"}
READINGS = ("10.00002", "10.00005", "9.99996", "10.006")
QUOTE = "10.00003 ± 0.00033"


@pytest.fixture
def swept(tmp_path):
    rows = {"10": READINGS, "5": ("5.00001", "5.00002", "4.99999", "5.001")}
    return write_sweep(tmp_path / "sweep.jsonl", MODELS, rows)


def logged(tmp_path, readings):
    rows = (f"2026-01-05 12:00:{n:02},{','.join(readings)}\n" for n in range(30))
    (tmp_path / "log.csv").write_text(f"time,{','.join(MODELS.values())}\n{''.join(rows)}")
    return tmp_path / "log.csv"


def logged_by_name(tmp_path, readings, models):
    rows = (
        f"2026-01-05 12:00:{n:02},{name},{model},{'reference' if name == 'ref' else ''},{text}\n"
        for n in range(30)
        for (name, model), text in zip(models.items(), readings, strict=True)
    )
    (tmp_path / "log.csv").write_text(f"time,name,model,role,value\n{''.join(rows)}")
    return tmp_path / "log.csv"


def watched(tmp_path, readings, models=MODELS):
    events = [ev.OutputChanged(NOON, "on", 10)]
    for second in range(30):
        events += [read(name, text, second) for name, text in zip(models, readings, strict=True)]
        events.append(ev.Finished(events[-1].time, second))
    return write_session(tmp_path / "live.jsonl", start_record(models), events)


def first_pair(text):
    return re.search(r"[\d.]+ ± [\d.]+", text)[0]


def test_a_point_opens_with_the_quote_and_has_the_methods_beside_it(cli):
    ran = cli("fuse", CASES / "fine-and-coarse.csv")
    assert ran.prose.startswith(f"10 V The reference value is {QUOTE} V (the middle of the bounds;")
    assert "IF&PA 10.00600 ± 0.00011 resolution +6.00 mV outside the bounds" in ran.prose
    assert "Weighted mean 10.00002 ± 0.00023 k = 2" in ran.prose


@pytest.mark.parametrize("columns", [40, 60, 80, 120])
def test_a_sweep_leads_with_it_at_any_width(cli, swept, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    ran = cli("replay", swept)
    assert first_pair(ran.out) == QUOTE
    assert "10.00600 ± 0.00011 !" in ran.out
    assert "10.00002 ± 0.00023" in ran.out
    assert all(
        line.index(QUOTE) + len(QUOTE) <= 40 for line in ran.out.split("\n") if QUOTE in line
    )
    assert "Reference value: the one to quote" in ran.prose


@pytest.mark.parametrize(("command", "make"), [("fuse", logged), ("replay", watched)])
def test_a_summary_leads_with_it_and_its_ifpa_is_ifpa(cli, tmp_path, command, make):
    ran = cli(command, make(tmp_path, READINGS))
    assert first_pair(ran.out) == QUOTE
    assert "No meter disagrees." in ran.prose
    assert re.search(r"IF&PA +(30 +)?10\.0060 ± ", ran.out)
    assert re.search(r"Weighted mean +(30 +)?10\.00002 ± ", ran.out)
    assert "IF&PA lay outside the bounds at 30 points" in ran.prose


@pytest.mark.parametrize(
    ("command", "make", "name"), [("fuse", logged, "UT61E"), ("replay", watched, "d")]
)
def test_a_summary_names_a_meter_that_disagrees(cli, tmp_path, command, make, name):
    prose = cli(command, make(tmp_path, (*READINGS[:3], "10.050"))).prose
    assert prose.index(f"In disagreement: {name} (at 30 of 30 points).") < prose.index("Scatter")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("command", "make"), [("fuse", logged), ("replay", watched)])
def test_a_summary_quotes_any_method_as_a_point_does(cli, tmp_path, command, make, method):
    path = make(tmp_path, READINGS)
    first = cli(command, path, "--method", method, "--json").out
    value = float(re.search(r'"quote": ?{\s*"value": ?([\d.]+)', first)[1])
    opening = cli(command, path, "--method", method).prose
    shown = re.search(r"mean reference value is ([\d.]+) ± ", opening)[1]
    assert float(shown) == pytest.approx(value, abs=10 ** -len(shown.split(".")[1]))


def test_an_interval_method_on_a_log_of_uncertainties_has_no_k(cli, tmp_path):
    rows = (f"2026-01-01 00:{n:02}:00,10.0000,0.0001,10.0001,0.0002\n" for n in range(40))
    (tmp_path / "t.csv").write_text("timestamp,a,a_u,b,b_u\n" + "".join(rows))
    assert "(IF&PA; the ± reaches the further" in cli("fuse", "t.csv", "--method", "ifpa").prose
    (quote,) = cli("fuse", "t.csv", "--method", "ifpa", "--summary", "--json").json["quotes"]
    assert (quote["kind"], "k" in quote) == ("bound", False)


@pytest.mark.parametrize("method", ["overlap", "ifpa"])
def test_a_log_of_uncertainties_has_no_limit(cli, tmp_path, method):
    rows = (f"2026-01-01 00:{n:02}:00,10.0000,0.0001,10.0001,0.0002\n" for n in range(40))
    (tmp_path / "t.csv").write_text("timestamp,a,a_u,b,b_u\n" + "".join(rows))
    opening = cli("fuse", "t.csv", "--method", method).prose.partition("). ")[0]
    assert opening.endswith("is no limit, since the inputs are uncertainties")


def test_the_json_of_a_summary(cli, tmp_path):
    found = cli("fuse", logged(tmp_path, READINGS), "--summary", "--json").json
    (quote,) = found["quotes"]
    assert (quote["method"], quote["kind"]) == ("overlap", "bound")
    assert (quote["value"], quote["uncertainty"]) == pytest.approx((10.00003, 0.00033), abs=1e-5)
    assert [each["name"] for each in found["fused"]] == ["ifpa", "weighted-mean"]
    assert found["fused"][0]["mean"] == pytest.approx(10.006, abs=1e-5)


def test_a_sweep_names_a_meter_that_disagrees_first(cli, tmp_path):
    rows = {"10": (*READINGS[:3], "10.050"), "5": ("5.00001", "5.00002", "4.99999", "5.001")}
    out = cli("replay", write_sweep(tmp_path / "r.jsonl", MODELS, rows)).out
    assert out.splitlines()[:2] == [
        "Failed against 5520A: d. `benchfuse verify` shows where.",
        "In disagreement: d (at 1 of 2 points).",
    ]


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ("a,10.000,0.01\nb,10.0199,0.01", "the intervals barely overlap"),
        ("a,10.000,0.01\nb,10.02,0.01", "the intervals only touch"),
        ("a,10,0.01\nb,10,0.01\nc,11,0.01\nd,12,0.01\ne,13,0.01", "no majority"),
    ],
)
def test_what_puts_the_quote_in_doubt_stands_next_to_it(cli, tmp_path, rows, doubt):
    (tmp_path / "t.csv").write_text(f"name,value,mpe\n{rows}\n")
    assert f"is a limit). The reference value is in doubt: {doubt}" in cli("fuse", "t.csv").prose


@pytest.mark.parametrize(("command", "make"), [("fuse", logged), ("replay", watched)])
def test_so_it_does_in_a_summary(cli, tmp_path, command, make):
    ran = cli(command, make(tmp_path, ("10.00000", "10.00040", "10.00079", "10.000")))
    assert "in doubt at 30 of 30 points: the intervals barely overlap" in ran.prose


def test_standards_that_contradict_the_meters_are_named_first(cli, tmp_path):
    rows = {"10": ("10.012", "10.013", "9.99995"), "5": ("5.000", "5.000", "5.00001")}
    path = write_sweep(tmp_path / "r.jsonl", {"a": "V7-38M", "b": "UT61E", "ref": "3458A"}, rows)
    doubt = "The reference value is in doubt at 1 of 2 points:"
    assert cli("replay", path).prose.startswith(
        "Failed against 5520A: a, b. `benchfuse verify` shows where. "
        f"{doubt} the calibrator lies outside the bounds. {doubt} a reference meter lies outside"
    )


@pytest.mark.parametrize(("command", "make"), [("fuse", logged_by_name), ("replay", watched)])
@pytest.mark.parametrize(("reading", "doubted"), [("9.70000", True), ("10.00000", False)])
def test_so_is_a_reference_meter_in_a_summary(cli, tmp_path, command, make, reading, doubted):
    models = {"a": "UT61E", "b": "UT61E", "ref": "3458A"}
    ran = cli(command, make(tmp_path, ("10.000", "10.004", reading), models))
    # 10.000 ± 0.012 and 10.004 ± 0.012004 share 9.991996 to 10.012: the reference has no vote.
    assert first_pair(ran.prose) == "10.002 ± 0.011"
    doubt = "in doubt at 30 of 30 points: a reference meter lies outside the bounds."
    assert (doubt in ran.prose) == doubted


@pytest.mark.parametrize(
    ("readings", "codes"),
    [
        (("10.000", "10.000", "10.000", "10.00000"), set()),
        (("10.000", "10.000", "10.000", "9.70000"), {"reference-outside"}),
        (("10.000", "10.000", "10.300", "10.00000"), {"disagreement"}),
        (("9.700", "10.000", "10.300", "10.00000"), {"disagreement", "no-majority-at-times"}),
    ],
)
def test_the_json_of_a_summary_has_each_doubt(cli, tmp_path, readings, codes):
    path = logged_by_name(tmp_path, readings, dict.fromkeys("abc", "UT61E") | {"ref": "3458A"})
    found = cli("fuse", path, "--summary", "--json").json
    assert {each["code"] for each in found["cautions"]} == codes


def with_a_gap(tmp_path, command, lone):
    """At ten of thirty points only one meter was read. The truth is 10 V, and c is out of spec."""
    readings, models = {"a": "10.001", "b": "9.999", "c": "10.070"}, dict.fromkeys("abc", "UT61E")
    rounds = [readings if n < 20 else {lone: readings[lone]} for n in range(30)]
    if command == "fuse":
        rows = (f"{n},{','.join(e.get(m, '') for m in models)}\n" for n, e in enumerate(rounds))
        (tmp_path / "gap.csv").write_text(f"time,a,b,c\n{''.join(rows)}")
        return [tmp_path / "gap.csv", "--model", "UT61E"]
    events, silent = [ev.OutputChanged(NOON, "on", 10)], Reading(None, Status.TIMEOUT)
    for n, each in enumerate(rounds):
        time = NOON + timedelta(seconds=n)
        events += [
            read(m, each[m], n) if m in each else ev.Read.of(m, silent, time) for m in models
        ]
        events.append(ev.Finished(events[-1].time, n))
    return [write_session(tmp_path / f"{lone}.jsonl", start_record(models), events)]


@pytest.mark.parametrize("command", ["fuse", "replay"])
def test_a_mean_that_rests_on_a_bad_meter_alone_is_in_doubt(cli, tmp_path, command):
    arguments = with_a_gap(tmp_path, command, "c")
    ran = cli(command, *arguments)
    assert "in doubt at 10 of 30 points: the only reading is of a meter that disagrees" in ran.prose
    assert "at 10 points only c was read" in ran.err
    mended = cli(command, *arguments, "--exclude", "c").prose
    assert (first_pair(mended), "in doubt" in mended) == ("10.000 ± 0.012", False)
    assert "in doubt" not in cli(command, *with_a_gap(tmp_path, command, "a")).prose


@pytest.mark.parametrize(("command", "make"), [("fuse", logged), ("replay", watched)])
@pytest.mark.parametrize(
    ("options", "condition"),
    [((), "no meter is"), (("--faults", "1"), "at most 1 of the meters is")],
)
def test_a_summary_says_what_its_limit_rests_on(cli, tmp_path, command, make, options, condition):
    prose = cli(command, make(tmp_path, READINGS), *options).prose
    assert f"The bounds hold the true value if {condition} out of spec." in prose


@pytest.mark.parametrize(("command", "make"), [("fuse", logged), ("replay", watched)])
def test_a_summary_says_that_a_chosen_method_left_the_bounds(cli, tmp_path, command, make):
    ran = cli(command, make(tmp_path, READINGS), "--method", "ifpa")
    assert "in doubt at 30 of 30 points: it lies outside the bounds." in ran.prose
    assert "at 30 points IF&PA lies outside the bounds" in ran.err


@pytest.mark.parametrize(("reading", "failed"), [("10.015", True), ("10.009", False)])
def test_a_sweep_names_a_meter_that_fails_though_it_agrees(cli, tmp_path, reading, failed):
    rows = {"10": ("10.000", "10.005", reading), "5": ("5.000", "5.001", "5.001")}
    path = write_sweep(tmp_path / "r.jsonl", dict.fromkeys("abc", "UT61E"), rows)
    ran = cli("replay", path)
    assert (ran.status, "No meter disagrees." in ran.prose) == (0, True)
    assert ran.prose.startswith("Failed against 5520A: c.") == failed
    assert cli("verify", path).status == failed


def test_it_names_the_same_meters_as_verify(cli, tmp_path):
    rng, counts = random.Random(1), set()
    for number in range(20):
        readings = [f"{10 + rng.uniform(-0.014, 0.014):.3f}" for _ in "abc"]
        path = write_sweep(
            tmp_path / f"{number}.jsonl", dict.fromkeys("abc", "UT61E"), {"10": readings}
        )
        failed = [each.name for each in verify(path).meters if each.failed]
        named = re.search(r"Failed against 5520A: (.*?)\.", cli("replay", path).prose)
        assert (named[1].split(", ") if named else []) == failed
        counts.add(len(failed))
    assert counts >= {0, 1}


def test_a_log_of_inconsistent_uncertainties_says_so(cli, tmp_path):
    rows = (f"2026-01-01 00:{n:02}:00,10.0000,0.0001,10.0010,0.0002\n" for n in range(40))
    (tmp_path / "t.csv").write_text("timestamp,a,a_u,b,b_u\n" + "".join(rows))
    ran = cli("fuse", "t.csv")
    assert "Birge ratio, at k = 1). The inputs are NOT consistent at 40 of 40 points." in ran.prose
    assert "Agreed" in ran.out
    assert "MPE" not in ran.out
    found = cli("fuse", "t.csv", "--summary", "--json").json
    assert (found["quotes"][0]["method"], found["cautions"][0]["code"]) == ("birge", "inconsistent")
    assert found["quotes"][0]["uncertainty"] == pytest.approx(0.0004)


def test_laboratories_are_named_by_one_test(cli):
    ran = cli("fuse", EXAMPLES / "planck-2006.csv")
    named = re.search(r"Out of line with the rest: (.*?)\. ", ran.prose)[1].split(", ")
    assert sorted(re.findall(r"(?m)^(\S+) .* disagrees$", ran.out)) == sorted(named)
    assert "in disagreement" not in ran.err


@pytest.mark.parametrize(
    ("values", "method", "named"),
    [
        ((10, 10.05, 9.97, 11), "all", "D"),
        ((10, 10.05, 9.97, 11), "lcs", "D"),
        ((10, 10.05, 9.97, 10.01, 11, 9), "lcs", "E, F"),
        ((10, 11), "all", "A, B"),
    ],
)
def test_a_stray_input_does_not_put_the_others_out_of_line(cli, tmp_path, values, method, named):
    rows = "".join(f"{name},{value},0.1\n" for name, value in zip("ABCDEF", values, strict=False))
    (tmp_path / "t.csv").write_text(f"name,value,u\n{rows}")
    assert f"Out of line with the rest: {named}." in cli("fuse", "t.csv", "--method", method).prose


def test_methods_tried_on_the_screen_do_not_split_a_summary(cli, tmp_path):
    events = [ev.OutputChanged(NOON, "on", 10)]
    for second, methods in enumerate([("ifpa", "weighted-mean"), ("overlap",), ("nielsen",)]):
        events.append(ev.Methods(NOON, methods))
        events += [read(name, text, second) for name, text in zip(MODELS, READINGS, strict=True)]
        events.append(ev.Finished(events[-1].time, second))
    path = write_session(tmp_path / "l.jsonl", start_record(MODELS), events)
    ran = cli("replay", path)
    assert ran.prose.count("mean reference value") == 1
    assert f"10 V Reference value 3 {QUOTE}" in ran.prose
    assert "for a time the screen quoted nielsen;" in ran.err
    assert "for a time" not in cli("replay", path, "--method", "nielsen").err


def test_a_chosen_method_leads_under_its_own_name_with_its_caveat(cli, swept):
    ran = cli("replay", swept, "--method", "ifpa")
    assert ran.prose.startswith("The reference value lies outside the bounds at 10 V, 5 V.")
    assert first_pair(ran.out) == "10.00600 ± 0.00011"
    assert "Reference value" not in ran.out
    assert "its resolution, not an uncertainty" in ran.prose
    assert "OUTSIDE THE BOUNDS: IF&PA" in ran.out
    assert "IF&PA lies outside the bounds" in ran.err


def test_a_script_sees_the_same(swept):
    first = next(evaluate(read_session(swept).points, Choices()))
    assert repr(first).startswith(f"<Point at 10 V: {QUOTE} (bound); ifpa 10.00600 ± 0.00011")
    assert first.row()["quote"] == first.quote.value == pytest.approx(10.00003, abs=1e-5)


def test_each_reference_meter_has_a_column_of_its_name(cli, tmp_path, monkeypatch):
    rows = [
        f"{at},{name},{role},{at + off},0.01"
        for at in (1, 2)
        for name, role, off in (
            ("a", "meter", 0),
            ("Old", "reference", 0.002),
            ("New", "reference", 0.001),
        )
    ]
    (tmp_path / "t.csv").write_text("\n".join(["nominal,name,role,value,mpe", *rows]))
    monkeypatch.setenv("COLUMNS", "100")
    headings, first, *_ = cli("fuse", "t.csv").out.splitlines()
    assert (headings.split()[-2:], first.split()[-2:]) == (["Old", "New"], ["1.002", "1.001"])


@pytest.mark.parametrize(
    ("reading", "verdict"),
    [("10.001", "a passed at both points."), ("10.050", "a failed at 1 of 2 points.")],
)
def test_a_bench_of_one_meter_ends_with_its_verdicts(cli, tmp_path, reading, verdict):
    lone = write_sweep(tmp_path / "1.jsonl", {"a": "UT61E"}, {"10": (reading,)})
    assert "1 of 1" not in cli("replay", lone).out
    path = write_sweep(tmp_path / "r.jsonl", {"a": "UT61E"}, {"10": (reading,), "5": ("5.001",)})
    ran = cli("replay", path)
    lines = ran.out.splitlines()
    assert (ran.status, lines[0], lines[-1]) == (0, verdict, verdict)
    assert "Verdict" in ran.out
    assert not re.search(r"\b1 of 1\b", ran.out)


@pytest.mark.parametrize(
    "arguments",
    [
        ("fuse", EXAMPLES / "five-meters.csv"),
        ("fuse", EXAMPLES / "five-meters.csv", "--explain"),
        ("fuse", EXAMPLES / "log.csv"),
        ("verify", EXAMPLES / "five-meters.csv"),
        ("spec", "mpe", "UT61E", "1"),
    ],
)
def test_a_page_spells_out_each_abbreviation_once(cli, arguments):
    prose = cli(*arguments).prose
    assert any(term in prose for term in TERMS)
    assert all(prose.count(words) == (term in prose) for term, words in TERMS.items())
