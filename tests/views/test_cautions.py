"""Every caution has its English, and JSON has its code."""

import ast
import inspect
from string import Formatter

import pytest

from benchfuse.cautions import Caution
from benchfuse.views.cautions import WORDINGS, analyses, inputs, points, runs
from tests.support import CASES, EXAMPLES, FORMAT_1, ROOT


def made():
    """Each place in the source that makes a caution of a fixed code: that code, and its facts."""
    for path in (ROOT / "benchfuse").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func) in ("Caution", "_shared"):
                codes = (e.value for e in ast.walk(node.args[0]) if isinstance(e, ast.Constant))
                yield from ((code, {each.arg for each in node.keywords}) for code in codes)


def needed(words):
    if isinstance(words, str):
        return {field.split(".")[0] for _, field, *_ in Formatter().parse(words) if field}
    return set(inspect.signature(words).parameters)


def test_each_code_is_worded_once_from_the_facts_that_it_is_given():
    assert len(WORDINGS) == sum(len(each.WORDINGS) for each in (analyses, inputs, points, runs))
    found = list(made())
    assert {code for code, _ in found} == WORDINGS.keys()
    assert [code for code, facts in found if not needed(WORDINGS[code]) <= facts] == []


def test_a_name_stays_text():
    assert Caution("disagreement", meters=("{0}", "{x.y}")).text == "in disagreement: {0}, {x.y}"


def with_warnings(record):
    if isinstance(record, dict):
        yield from [record] if "warnings" in record else []
        record = list(record.values())
    for each in record if isinstance(record, list) else ():
        yield from with_warnings(each)


@pytest.mark.parametrize(
    "arguments",
    [
        ("replay", FORMAT_1 / "sweep.jsonl"),
        ("replay", FORMAT_1 / "live.jsonl"),
        ("verify", FORMAT_1 / "sweep.jsonl"),
        ("fuse", EXAMPLES / "planck-2006.csv"),
        ("fuse", CASES / "one-meter-log.csv", "--summary"),
        ("fit", EXAMPLES / "sweep.csv"),
        ("ratio", EXAMPLES / "divider.csv"),
        ("solve", EXAMPLES / "line.csv"),
    ],
)
def test_wherever_json_has_warnings_it_has_cautions(cli, arguments):
    records = list(with_warnings(cli(*arguments, "--json").json))
    assert records
    for each in records:
        assert [caution["text"] for caution in each["cautions"]] == each["warnings"]
        assert {caution["code"] for caution in each["cautions"]} <= WORDINGS.keys()


def test_an_unconfirmed_spec_has_its_code(cli, tmp_path):
    (tmp_path / "t.csv").write_text("name,model,value\nfine,8508A,10.00001\n")
    first = cli("fuse", "t.csv", "--json").json["points"][0]["cautions"][0]
    text = "fine: its interval rests on an unconfirmed spec"
    assert first == {"code": "unconfirmed-spec", "text": text}
