import hashlib
from decimal import Decimal
from html.parser import HTMLParser
from unittest import mock

import pytest
from msgspec.structs import replace

from benchfuse import read_session, read_table, study
from benchfuse.cautions import Caution
from benchfuse.fusion import METHODS
from benchfuse.results import Choices, evaluate
from benchfuse.session import events as ev
from benchfuse.views.cautions import WORDINGS
from benchfuse.views.plots import canvas
from benchfuse.views.plots.study import deviations
from benchfuse.views.plots.sweep import main_figure
from benchfuse.views.report import cautions
from tests.analysis.sessions import WHOLE, write_functions
from tests.support import EXAMPLES, FORMAT_1, NOON, read, start_record, write_session, write_sweep
from tests.views.test_camera_setup import browser  # noqa: F401

HOSTILE = "<script>$\\x^{$[b]\x1b[2J"


class Page(HTMLParser):
    """`sections` has each section's tables, as rows of cells; `prose` has its text.

    `opening` has the tables before the first section. What only a phone shows is left out.
    """

    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.anchors, self.text = set(), [], [], ""
        self.sections, self.prose, self.pictures, self.failures = {}, {"": ""}, [], []
        self._section, self._open, self._folded = "", [], False
        self.opening = []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.tags.add(tag)
        self.links += [attrs[key] for key in ("src", "href") if key in attrs]
        self.anchors += [f"#{attrs['id']}"] if "id" in attrs else []
        if tag == "tr":
            self._folded = attrs.get("class") == "folded"
        if self._folded:
            return
        tables = self.sections[self._section] if self._section else self.opening
        if tag == "img":
            self.pictures.append((self._section, attrs["alt"]))
        elif tag == "table":
            tables.append([])
        elif tag == "tr":
            tables[-1].append([])
        elif tag in ("td", "th"):
            tables[-1][-1].append("")
        if tag in ("h2", "td", "th", "span"):
            self._open.append(attrs["class"] if tag == "span" else tag)

    def handle_endtag(self, tag):
        if self._folded:
            self._folded = tag != "tr"
        elif tag in ("h2", "td", "th", "span"):
            self._open.pop()

    def handle_data(self, data):
        if self._folded:
            return
        data = data.replace("\N{NO-BREAK SPACE}", " ")
        self.text += data
        if "h2" in self._open:
            self._section, self.sections[data], self.prose[data] = data, [], ""
        self.prose[self._section] += data
        if {"td", "th"} & set(self._open):
            self.sections.get(self._section, self.opening)[-1][-1][-1] += data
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
    # Each meter is within 0.1 % + 2 counts. At 10 V, c is outvoted.
    assert page.opening == [[["5 V", "5.0000 ± 0.0070 V"], ["10 V", "10.000 ± 0.012 V"]]]
    assert "(the middle of the bounds; the ± is a limit)" in page.prose[""]
    assert "2 of 3 meters passed.\nFailed: c." in page.prose[""]
    assert "SHA-256" in page.prose["Provenance"]
    (meters,) = page.sections["Who passed"]
    assert meters[0] == ["Meter", "Model", "Verdict", "Judged", "Failed", "Most used", "Least TUR"]
    assert meters[3][:5] == ["c", "UT61E", "FAIL", "2", "1"]
    ((headings, five, ten),) = page.sections["Reference values"]
    assert headings == [
        *("Nominal", "Reference value", "± (bound)", "IF&PA", "± (resolution)"),
        *("Weighted mean", "± (k = 1.73)", "Agree", "Remarks"),
    ]
    # Their mean is within a third of the MPE times √3.
    assert five[:3] + five[5:] == ["5 V", "5.0000", "0.0070", "5.0000", "0.0040", "3 of 3", ""]
    assert ten[-2:] == ["2 of 3", "disagrees: c; bounds allow for: 1 wrong"]
    assert page.sections["Verdicts"][2][0] == [
        *("Nominal", "Range", "Reading", "Error", "U", "MPE", "Used", "TUR", "Verdict")
    ]
    assert page.failures == [
        "In disagreement: c (at 1 of 2 points).",
        "Failed: c.",
        "FAIL",
        "2 of 3",
        "FAIL",
    ]


def fine_and_coarse(path, nominals=("10.00002", "5")):
    """At 10.00002 V all are in spec, but the UT61E makes IF&PA's grid too coarse."""
    models = {**dict.fromkeys("abc", "34401A"), "ut": "UT61E"}
    rows = {"10.00002": [*["10.00002"] * 3, "10.006"], "5": [*["5.00000"] * 3, "5.000"]}
    return write_sweep(path, models, {each: rows[each] for each in nominals})


def test_ifpa_keeps_its_own_value_beside_the_quote(report, tmp_path):
    path = fine_and_coarse(tmp_path / "s.jsonl")
    page = report(path)
    ((headings, row, _),) = page.sections["Reference values"]
    cells = dict(zip(headings, row, strict=True))
    assert (cells["Reference value"], cells["IF&PA"]) == ("10.00002", "10.00600")
    assert "Low bound" not in headings
    assert '"doubt">10.00600<' in (tmp_path / "r.html").read_text("utf-8")
    assert page.failures == []
    for words in ("maximum permissible error", "interval fusion with preference aggregation"):
        assert page.text.count(words) == 1


def test_a_table_is_checked_against_the_calibrator_that_is_named(report, tmp_path):
    (tmp_path / "t.csv").write_text("nominal,UT61E,V7-38M\n1,0.9993,0.9997\n5,5.101,5.102\n")
    doubt = "in doubt at 1 of 2 points: the calibrator lies outside the bounds."
    assert doubt in report(tmp_path / "t.csv", "--calibrator", "5520A").failures[0]


def test_a_chosen_method_is_quoted_with_its_caveat(report, tmp_path):
    page = report(fine_and_coarse(tmp_path / "s.jsonl"), "--method", "ifpa")
    assert "(IF&PA; the ± is its resolution, not an uncertainty)" in page.prose[""]
    assert page.opening[0][0] == ["10.00002 V", "10.00600 ± 0.00011 V"]
    assert page.failures == ["The reference value lies outside the bounds at 10.00002 V."]
    headings = page.sections["Reference values"][0][0]
    assert headings[1:5] == ["IF&PA", "± (resolution)", "Low bound", "High bound"]
    assert "The first method is quoted (IF&PA; the ± is" in page.prose["Reference values"]


def test_plots_draw_the_quote_and_each_method_at_its_own_value(tmp_path):
    outcomes = list(evaluate(read_session(fine_and_coarse(tmp_path / "s.jsonl")).points, Choices()))
    above = main_figure(outcomes).axes[0]
    assert above.get_ylabel() == "Deviation from nominal, in µV"
    at_ten = {each.get_label().split(" (")[0]: each.get_ydata()[-1] for each in above.lines}
    assert at_ten["Reference value"] == pytest.approx(0, abs=1e-3)
    assert at_ten["IF&PA"] == pytest.approx(5980, abs=5)
    assert "Weighted mean" in at_ten

    figure = main_figure(outcomes[:1])
    names = [each.get_text() for each in figure.axes[0].get_yticklabels()]
    assert names[4:] == ["Reference value", "IF&PA *", "Weighted mean"]
    drawn = [each[0].get_xdata()[0] for each in figure.axes[0].containers]
    assert drawn == pytest.approx([0, 5.98, 0], abs=0.01)
    canvas.render(figure, "svg", simulated=False)
    assert "interval fusion" in figure.legends[0].get_title().get_text()


@pytest.mark.parametrize("methods", [(), ("overlap",), ("ifpa",), tuple(METHODS)])
@pytest.mark.parametrize("count", [1, 2])
def test_a_legend_stays_inside_its_plot(tmp_path, methods, count):
    rows = (
        f"{n + 1},{name},{n + off},0.1" for n in range(count) for name, off in (("a", 1), ("b", 2))
    )
    (tmp_path / "t.csv").write_text("\n".join(["nominal,name,value,u", *rows]))
    with canvas.settings():
        figure = main_figure(
            list(evaluate(read_table(tmp_path / "t.csv").points, Choices(methods)))
        )
        canvas.render(figure, "png", simulated=False)
        box = figure.legends[0].get_window_extent().transformed(figure.transFigure.inverted())
    assert 0 <= box.x0 < box.x1 <= 1


@pytest.mark.parametrize("points", [["5"], ["5", "10"]])
def test_a_bench_of_one_meter_opens_with_its_verdict(report, tmp_path, points):
    rows = {each: ["5.100" if each == "5" else "10.000"] for each in points}
    page = report(write_sweep(tmp_path / "s.jsonl", {"ut": "UT61E"}, rows))
    assert page.prose[""].index("ut failed") < page.prose[""].index("reference value")
    assert "1 of 1" not in page.text


def test_each_reference_meter_has_a_column_of_its_name(report, tmp_path):
    start = start_record(
        {"ut": "UT61E", "left": "3458A", "right": "3458A"}, "sweep", plan=ev.Plan((Decimal(5),) * 2)
    )
    instruments = [
        replace(each, role="reference") if each.spec.model == "3458A" else each
        for each in start.instruments
    ]
    readings = read("ut", "5.000"), read("left", "5.000010"), read("right", "5.000020")
    events = [
        event
        for place in range(2)
        for event in (ev.OutputChanged(NOON, "on", Decimal(5)), *readings, ev.Finished(NOON, place))
    ]
    start = replace(start, instruments=tuple(instruments))
    page = report(write_session(tmp_path / "s.jsonl", start, events))
    ((headings, row, _),) = page.sections["Reference values"]
    assert (headings[-2:], row[-2:]) == (["left", "right"], ["5.000010", "5.000020"])


def test_warnings_are_grouped_and_ranked_whatever_their_words(report, tmp_path):
    models = dict.fromkeys("ab", "UT61E")
    rows = {"5": ["5.000", "5.100"], "6": ["6.000", "6.000"], "7": ["7.000", "7.100"]}
    words = {"two-readings": "a pair", "disagreement": "{meters} stray"}
    with mock.patch.dict(WORDINGS, words):
        page = report(write_sweep(tmp_path / "s.jsonl", models, rows))
    found = page.prose["What to be careful of"].strip().splitlines()
    assert "at 5 V, 7 V: a, b stray" in found
    assert found[-1] == "at every point: a pair"


def test_a_meters_many_notes_make_one_warning_and_its_few_stay_apart():
    notes = [[Caution("reading-note", meter="a", detail=f"note {n}")] for n in range(5)]
    notes += [[Caution("reading-note", meter="b", detail=each)] for each in ("hot", "cold")]
    assert [each.sentence("1234567") for _, each in cautions._of_points(notes)] == [
        "at 5 of 7 points (1, 2, 3 and 2 more): a: note 0 (the details vary)",
        *("at 6: b: hot", "at 7: b: cold"),
    ]


def test_a_logs_report_has_the_warnings_of_its_summary(report, tmp_path):
    rows = [f"2026-01-05 12:0{n}:00,5.00{n}" for n in range(5)]
    (tmp_path / "t.csv").write_text("\n".join(["time,mystery", *rows]))
    assert "no model is known for mystery" in report("t.csv").prose["What to be careful of"]


@pytest.mark.parametrize(
    ("source", "seen"),
    [
        (None, ["5.0000", "0.0070", "FAIL", "10.100", "Weighted mean 5.0000 ± 0.0040"]),
        (EXAMPLES / "planck-2017.csv", ["6.626070152e-34", "0.000000070e-34", "+1.88"]),
        (EXAMPLES / "log.csv", ["10.00000", "0.00011"]),
        (EXAMPLES / "divider.csv", ["10.0000", "0.0031", "incomplete"]),
        (FORMAT_1 / "live.jsonl", ["Reference value", "IF&PA"]),
    ],
)
def test_a_phone_shows_value_and_verdict(report, tmp_path, browser, source, seen):  # noqa: F811
    report(source or three_meters(tmp_path / "s.jsonl", [5, 10], [10]))
    with browser.new_context(viewport={"width": 360, "height": 740}) as context:
        page = context.new_page()
        page.set_content((tmp_path / "r.html").read_text("utf-8"))
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        tables = page.locator(".table")
        assert tables.evaluate_all("all => all.filter(e => e.scrollWidth > e.clientWidth)") == []
        shown = "\n".join(tables.all_inner_texts())
        assert [each for each in seen if each not in shown] == []
        page.emulate_media(media="print")
        assert page.locator(".folded:visible, .lesser:not(:visible)").count() == 0


def test_many_points_keep_the_opening_short(report, tmp_path):
    points = [n / 10 for n in range(30, 200)]
    page = report(three_meters(tmp_path / "s.jsonl", points, points[-40:]))
    assert list(page.sections)[:3] == ["Who passed", "What to be careful of", "Reference values"]
    assert page.prose["What to be careful of"].count("in disagreement") == 1
    assert "at 40 of 170 points (16 V, 16.1 V, 16.2 V and 37 more): in disagreement: c" in page.text
    assert len(page.sections["Reference values"][0]) == 1 + 170
    assert [len(each) - 1 for each in page.sections["Verdicts"]] == [3, 3, 28]
    assert (
        "19.900 ± 0.022 V (the middle of the bounds; the ± is a limit).\nThat is at 19.9 V"
        in page.prose[""]
    )
    assert "There are 510 verdicts" in page.prose["Verdicts"]
    assert "40 of 170 have one, and these are the worst 8" in page.prose["Intervals"]
    drawn = [caption for section, caption in page.pictures if section == "Intervals"]
    assert (len(drawn), "19.9 V" in drawn[1]) == (2, True)


def test_verdicts_and_units_go_by_function(report, tmp_path):
    page = report(write_functions(tmp_path / "s.jsonl", [WHOLE[0], *WHOLE[-2:]]))
    ((headings, _, hand),) = page.sections["Who passed"]
    assert headings[2:5] == ["Verdict", "DC volts", "DC current"]
    assert [each.removesuffix(" ?") for each in hand[2:5]] == ["FAIL", "pass", "FAIL"]
    last = page.sections["Reference values"][-1][-1]
    assert (last[0], "9.0005" in last, "0.0065" in last) == ("9 mA", True, True)


def test_methods_that_do_not_fit_get_further_tables(report, tmp_path):
    page = report(three_meters(tmp_path / "s.jsonl", [5, 10], []), "--method", "all")
    tables = page.sections["Reference values"]
    titles = [each for table in tables for each in table[0] if each[0] != "±"]
    assert [each for each in titles if each not in ("Nominal", "Agree")] == [
        "Reference value",
        *(each.title for each in METHODS.values()),
    ]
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
    # The weighted mean's 37, times the Birge ratio of 1.86.
    basis = "the weighted mean; the ± is scaled by the Birge ratio, at k = 1"
    assert f"(6.626070152 ± 0.000000070)e-34 ({basis})" in page.prose[""]
    assert "Out of line with the rest: IAC-17, NIST-17, NIST-15, NIST-98." in page.prose[""]
    (degrees,) = page.sections["Degrees of equivalence"]
    assert degrees[0] == ["Input", "Value", "±", "d", "U", "En", ""]
    assert degrees[1][:3] == ["NRC-17", "6.626070133e-34", "0.000000060e-34"]


def test_a_comparison_of_several_points_names_the_inconsistent(report, tmp_path):
    rows = [f"{at},{lab},1.0{int((at, lab) == ('y', 'D'))},0.002" for at in "xy" for lab in "ABCD"]
    (tmp_path / "t.csv").write_text("\n".join(["point,name,value,u", *rows]))
    page = report("t.csv")
    assert page.failures[:2] == [
        "The inputs are NOT consistent at 1 of 2 points.",
        "Out of line with the rest: D (at 1 of 2 points).",
    ]
    assert "The χ² test fails at y." in page.prose[""]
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
    assert "needs a gain correction" in page.prose[""]
    assert "Gain, offset and linearity" in page.sections


def test_a_log_opens_with_its_summary(report):
    page = report(EXAMPLES / "log.csv")
    assert "The mean reference value is 10.00000 ± 0.00011 V" in page.prose[""]
    assert "A log of 144 points" in page.prose["Summary"]
    assert list(page.sections) == ["Summary", "What to be careful of", "Plots", "Provenance"]
    assert "hold only with a stated probability" in page.prose["What to be careful of"]
    assert page.sections["Summary"][0][0][1:5] == ["Readings", "Mean, V", "±", "Scatter"]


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
    assert deviations(found).axes[0].lines[0].get_label() == "Reference value"
