import hashlib
from decimal import Decimal
from html.parser import HTMLParser
from unittest import mock

import pytest

from benchfuse import study
from benchfuse.fusion import METHODS
from benchfuse.session import events as ev
from benchfuse.views.plots import canvas
from benchfuse.views.plots.study import deviations
from benchfuse.views.report import cautions
from tests.analysis.sessions import WHOLE, write_functions
from tests.support import EXAMPLES, FORMAT_1, NOON, read, start_record, write_session, write_sweep
from tests.views.test_camera_setup import browser  # noqa: F401

HOSTILE = "<script>$\\x^{$[b]\x1b[2J"


class Page(HTMLParser):
    """`sections` has each section's tables, as rows of cells; `prose` has its text."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.anchors, self.text = set(), [], [], ""
        self.sections, self.prose, self.pictures, self.failures = {}, {"": ""}, [], []
        self._section, self._open = "", []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.tags.add(tag)
        self.links += [attrs[key] for key in ("src", "href") if key in attrs]
        self.anchors += [f"#{attrs['id']}"] if "id" in attrs else []
        if tag == "img":
            self.pictures.append((self._section, attrs["alt"]))
        elif tag == "table":
            self.sections[self._section].append([])
        elif tag == "tr":
            self.sections[self._section][-1].append([])
        elif tag in ("td", "th"):
            self.sections[self._section][-1][-1].append("")
        if tag in ("h2", "td", "th", "span"):
            self._open.append(attrs["class"] if tag == "span" else tag)

    def handle_endtag(self, tag):
        if tag in ("h2", "td", "th", "span"):
            self._open.pop()

    def handle_data(self, data):
        data = data.replace("\N{NO-BREAK SPACE}", " ")
        self.text += data
        if "h2" in self._open:
            self._section, self.sections[data], self.prose[data] = data, [], ""
        self.prose[self._section] += data
        if {"td", "th"} & set(self._open):
            self.sections[self._section][-1][-1][-1] += data
        if "failure" in self._open:
            self.failures.append(data)


@pytest.fixture
def report(cli, tmp_path):
    """Figures are made but not rendered, which is most of a report's time."""

    def made(source, *options):
        with mock.patch.object(canvas, "render", return_value=b""):
            assert cli("report", source, "--out", "r.html", *options).status == 0
        return Page(tmp_path / "r.html")

    return made


def three_meters(path, points, wrong):
    """Meter c is 1 % high at the `wrong` points."""
    rows = {
        str(v): [f"{v:.3f}", f"{v:.3f}", f"{v * (1.01 if v in wrong else 1):.3f}"] for v in points
    }
    return write_sweep(path, dict.fromkeys("abc", "UT61E"), rows)


def test_a_sweep_opens_with_the_answer(report, tmp_path):
    page = report(three_meters(tmp_path / "s.jsonl", [5, 10], [10]))
    assert list(page.sections) == [
        *("Who passed", "Reference values", "What to be careful of"),
        *("Verdicts", "Plots", "Intervals", "Provenance"),
    ]
    assert "2 of 3 meters passed.\nFailed: c." in page.prose[""]
    assert "SHA-256" in page.prose["Provenance"]
    (meters,) = page.sections["Who passed"]
    assert meters[0] == ["Meter", "Model", "Verdict", "Judged", "Failed", "Most used", "Least TUR"]
    assert meters[3][:5] == ["c", "UT61E", "FAIL", "2 of 2", "1"]
    ((groups, headings, five, ten),) = page.sections["Reference values"]
    assert list(filter(None, groups)) == ["IF&PA", "Weighted mean", "Bounds"]
    assert headings == [
        *("Nominal", "Value", "± (resolution)", "Value", "± (k = 1.73)"),
        *("Low", "High", "Agree", "Remarks"),
    ]
    # Each meter is within 0.1 % + 2 counts, and their mean within a third of that times √3.
    assert five[:1] + five[3:] == ["5 V", "5.0000", "0.0040", "4.9930", "5.0070", "3 of 3", ""]
    assert ten[-2:] == ["2 of 3", "disagrees: c; bounds allow for: 1 wrong"]
    assert page.sections["Verdicts"][2][0] == [
        *("Nominal", "Range", "Reading", "Error", "U", "MPE", "Used", "TUR", "Verdict")
    ]
    assert page.failures == ["Failed: c.", "FAIL", "2 of 3", "FAIL"]


def test_many_points_keep_the_opening_short(report, tmp_path):
    points = [n / 10 for n in range(30, 200)]
    page = report(three_meters(tmp_path / "s.jsonl", points, points[-40:]))
    assert list(page.sections)[:3] == ["Who passed", "What to be careful of", "Reference values"]
    assert page.prose["What to be careful of"].count("in disagreement") == 1
    assert "at 40 of 170 points (16 V, 16.1 V, 16.2 V and 37 more): in disagreement: c" in page.text
    assert len(page.sections["Reference values"][0]) == 2 + 170
    assert [len(each) - 1 for each in page.sections["Verdicts"]] == [3, 3, 28]
    assert "There are 510 verdicts" in page.prose["Verdicts"]
    assert "40 of 170 have one, and these are the worst 8" in page.prose["Intervals"]
    drawn = [caption for section, caption in page.pictures if section == "Intervals"]
    assert (len(drawn), "19.9 V" in drawn[1]) == (2, True)


def test_verdicts_and_units_go_by_function(report, tmp_path):
    page = report(write_functions(tmp_path / "s.jsonl", [WHOLE[0], *WHOLE[-2:]]))
    ((_, headings, _, hand),) = page.sections["Who passed"]
    assert headings[2:5] == ["Verdict", "DC volts", "DC current"]
    assert [each.removesuffix(" ?") for each in hand[2:5]] == ["FAIL", "pass", "FAIL"]
    last = page.sections["Reference values"][-1][-1]
    assert (last[0], "9.0005" in last, "0.0065" in last) == ("9 mA", True, True)


def test_methods_that_do_not_fit_get_further_tables(report, tmp_path):
    page = report(three_meters(tmp_path / "s.jsonl", [5, 10], []), "--method", "all")
    tables = page.sections["Reference values"]
    titles = [each for table in tables for each in table[0] if each not in ("", "Bounds")]
    assert titles == [each.title for each in METHODS.values()]
    assert len(tables) > 1


def test_nothing_runs_off_a_printed_page(report, tmp_path, browser):  # noqa: F811
    models = {"m" * 90: "3458A", "b": "3458A", "c": "UT61E", "ref": "8508A"}
    rows = {
        "0.1": ["0.10000012", "0.10000034", "0.10090", "0.10000001"],
        "-100": ["-100.000012", "-100.000034", None, "-100.00001"],
    }
    report(write_sweep(tmp_path / "s.jsonl", models, rows), "--method", "all")
    text_width = round(182 / 25.4 * 96)
    with browser.new_context(viewport={"width": text_width, "height": 900}) as context:
        page = context.new_page()
        page.emulate_media(media="print")
        page.set_content((tmp_path / "r.html").read_text("utf-8"))
        assert page.evaluate("document.documentElement.scrollWidth") == text_width


def test_a_comparison_opens_with_its_value_and_who_is_inconsistent(report):
    page = report(EXAMPLES / "planck-2017.csv")
    assert "(6.626070152 ± 0.000000037)e-34 (Weighted mean; k = 1)" in page.prose[""]
    assert "|En| > 1: IAC-17, NIST-17, NIST-15, NIST-98." in page.prose[""]
    (degrees,) = page.sections["Degrees of equivalence"]
    assert degrees[0] == ["Input", "Value", "±", "d", "U", "En", "Remarks"]
    assert degrees[1][:3] == ["NRC-17", "6.626070133e-34", "0.000000060e-34"]


def test_a_comparison_of_several_points_names_the_inconsistent(report, tmp_path):
    rows = [f"{at},{lab},1.0{int((at, lab) == ('y', 'D'))},0.002" for at in "xy" for lab in "ABCD"]
    (tmp_path / "t.csv").write_text("\n".join(["point,name,value,u", *rows]))
    page = report("t.csv")
    assert page.failures[:2] == [
        "The inputs are NOT consistent at the 5 % level at y.",
        "Inconsistent, by |En| > 1: D (1 point).",
    ]
    assert len(page.sections["Degrees of equivalence"]) == 2


def test_repeats_have_their_own_table(report, tmp_path):
    events = [ev.OutputChanged(NOON, "on", Decimal(5)), read("a", "5.000"), read("a", "5.002")]
    start = start_record({"a": "UT61E"}, "sweep", plan=ev.Plan((Decimal(5),), repeats=2))
    page = report(write_session(tmp_path / "s.jsonl", start, [*events, ev.Finished(NOON, 0)]))
    ((headings, row),) = page.sections["Repeats"]
    assert headings == ["Point", "Meter", "Repeats", "Interval", "±", "Scatter"]
    assert row[:4] + row[5:] == ["5 V", "a", "2", "5.0010", "1.4 mV"]


def test_a_table_without_models_still_has_its_lines(report, tmp_path):
    (tmp_path / "t.csv").write_text("setv,a,b\n1,1.001,1\n2,2.002,2\n3,3.004,3\n4,4.004,4\n")
    page = report("t.csv")
    assert "Nothing is fused" in page.prose[""]
    assert "Gain, offset and linearity" in page.sections


def test_a_log_opens_with_its_summary(report):
    page = report(EXAMPLES / "log.csv")
    assert "A log of 144 points" in page.prose[""]
    assert list(page.sections) == ["Summary", "Plots", "Provenance"]
    assert page.sections["Summary"][0][0][:5] == ["Meter", "Readings", "Mean, V", "±", "Scatter"]


def test_no_warning_is_lost_from_a_full_opening():
    found = [f"warning {n}" for n in range(20)]
    assert cautions.divided(found) == (found[:8], found[8:])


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
    assert page.pictures
    assert [each for each in page.links if not each.startswith("data:image/svg")] == page.anchors
    assert list(page.sections)[-1] == "Provenance"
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
    assert deviations(found).axes[1].get_ylim()[1] > 1.05 * top
