"""What the pages of the analyses open with."""

import pytest

from benchfuse import verify
from benchfuse.views.text.verdicts import Failure, answer
from tests.support import write_sweep


def answered(tmp_path, meters, rows):
    sentences = answer(verify(write_sweep(tmp_path / "run.jsonl", meters, rows)))
    return " ".join(f"*{each}*" if isinstance(each, Failure) else each for each in sentences)


@pytest.mark.parametrize(
    ("readings", "words"),
    [
        (["10.001"], "ut passed at its one point."),
        (["10.001", "11.001"], "ut passed at all 2 points."),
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
