import hashlib
from html.parser import HTMLParser

import pytest

from benchfuse import study
from benchfuse.views.report import curves
from tests.support import EXAMPLES, FORMAT_1, write_sweep

HOSTILE = "<script>$\\x^{$[b]\x1b[2J"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for key, value in attrs if key in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (
            FORMAT_1 / "sweep.jsonl",
            ["SIMULATED", "SIMULATED1", "UNCONFIRMED", "23 °C", "Verdicts", "MPE"],
        ),
        (FORMAT_1 / "live.jsonl", ["A live session", "over time"]),
        (EXAMPLES / "planck-2006.csv", ["Degrees of equivalence", "NOT consistent"]),
        (EXAMPLES / "divider.csv", ["Possibility distributions"]),
    ],
)
def test_a_report_is_whole_and_self_contained(cli, tmp_path, source, words):
    assert cli("report", source, "--out", "r.html").status == 0
    page = Page(tmp_path / "r.html")
    assert page.links
    assert all(each.startswith("data:image/svg") for each in page.links)
    for each in (*words, hashlib.sha256(source.read_bytes()).hexdigest()):
        assert each in page.text
    assert ("SIMULATED" in page.text) == (source.suffix == ".jsonl")


def test_names_stay_text(cli, tmp_path):
    path = write_sweep(
        tmp_path / "run.jsonl", {HOSTILE: "UT61E", "ref": "8508A"}, {"5": ["5.000", "5.0"]}
    )
    assert cli("report", path).status == 0
    page = Page(tmp_path / "run.html")
    shown = HOSTILE.replace("\x1b", "\\x1b")
    assert "script" not in page.tags
    assert shown in page.text
    assert shown in cli("replay", path).out


def test_a_session_with_nothing_usable(cli, tmp_path):
    path = write_sweep(tmp_path / "run.jsonl", {"ut": "UT61E"}, {"5": [None], "6": [None]})
    assert cli("report", path).status == 0
    assert "no usable reading" in Page(tmp_path / "run.html").text


@pytest.mark.parametrize(
    ("command", "name", "magic"),
    [
        (["replay", FORMAT_1 / "sweep.jsonl"], "p.png", b"\x89PNG"),
        (["replay", FORMAT_1 / "live.jsonl", "--json"], "p.svg", b"<?xml"),
        (["fuse", EXAMPLES / "planck-2017.csv"], "p.PDF", b"%PDF"),
        (["study", "--trials", 100], "p.png", b"\x89PNG"),
        (["ratio", EXAMPLES / "divider.csv"], "p.svg", b"<?xml"),
    ],
)
def test_plots(cli, tmp_path, command, name, magic):
    assert cli(*command, "--plot", name).status == 0
    assert (tmp_path / name).read_bytes().startswith(magic)
    assert cli(*command, "--plot", "p.jpg").refused(".png")


def test_a_study_leaves_room_for_its_top_marker():
    found = study("normal", ["ifpa"], trials=200, grids=[6, 12])
    top = max(each.deviations[0.95] for each in found.grids)
    assert curves.study(found).axes[1].get_ylim()[1] > 1.05 * top
