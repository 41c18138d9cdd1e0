"""The analyses' cautions, and the released `warnings` beside them."""

from dataclasses import asdict, replace

import pytest

from benchfuse import ratios, read_table, solve, study, verify
from benchfuse.analysis.divider import find_ratios
from tests.analysis.sessions import write_functions
from tests.support import EXAMPLES, write_sweep

CONTRADICTED = "nominal,name,model,value,role\n10,a,UT61E,10.001,\n10,b,34401A,10.01000,reference\n"


def codes(cautions):
    return [each.code for each in cautions]


@pytest.fixture(params=["verification", "ratio", "study"])
def analyse(request, tmp_path):
    path = write_sweep(tmp_path / "run.jsonl", {"fine": "8508A"}, {"100": ["100.00001"]})
    return {
        "verification": lambda: verify(path),
        "ratio": lambda: ratios(EXAMPLES / "divider.csv")[0][0],
        "study": lambda: study("normal", ["ifpa", "birge"], trials=100, inputs=1),
    }[request.param]


def test_a_result_is_still_a_plain_dataclass_with_warnings(analyse):
    found = analyse()
    assert found.cautions
    assert asdict(found)["warnings"] == found.warnings == [each.text for each in found.cautions]
    assert found == replace(found, cautions=analyse().cautions) != replace(found, cautions=[])
    assert "cautions" not in repr(found)


def test_json_gives_each_warning_its_code(cli, tmp_path):
    (tmp_path / "t.csv").write_text(CONTRADICTED)
    found = cli("verify", "t.csv", "--calibrator", "5520A", "--json").json
    assert found["cautions"][0] == {"code": "contradiction", "text": found["warnings"][0]}
    found = cli("ratio", EXAMPLES / "divider.csv", "--json").json
    for record in (found, *found["points"]):
        assert [each["text"] for each in record["cautions"]] == record["warnings"]
        assert "loaded-divider" in [each["code"] for each in record["cautions"]]


def test_a_skipped_ratio_is_a_string_to_programs_and_a_caution_to_views(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("nominal,model,input,output\n0,UT61E,0.0000,0.0000\n10,UT61E,10.000,1.0000\n")
    (skipped,) = find_ratios(read_table(path))[1]
    assert (skipped.code, skipped.facts["place"]) == ("no-ratio", "0 V")
    assert ratios(path)[1] == [skipped.text]


def test_a_prior_is_suspected_only_when_nothing_fits():
    assert codes(solve([[1]], [5], 1, priors={"x1": (0, 1)}).cautions) == ["held-to-prior"]
    assert solve([[1]], [5], 1, priors={"x1": (0, 9)}).warnings == []
    assert solve([[1], [1]], [5, 9], 1).warnings == []


def test_a_test_current_matters_only_where_a_resistance_was_judged(tmp_path):
    rows = [("10", {"hand": "10.002"}), ("1kohm", {"hand": "1001.0"}, "0.2")]
    path = write_functions(tmp_path / "read.jsonl", rows, models={"hand": "UT61E+"})
    assert "assumed-test-current" in codes(verify(path).cautions)
    rows[1] = "1kohm", {"hand": "9e9"}, "0.2"
    path = write_functions(tmp_path / "beyond.jsonl", rows, models={"hand": "UT61E+"})
    assert "assumed-test-current" not in codes(verify(path).cautions)
