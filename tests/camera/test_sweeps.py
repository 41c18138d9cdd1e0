"""Whole sweeps through the simulated camera, with the real reader, against the truth log."""

import base64
import signal
from decimal import Decimal

import pytest

pytest.importorskip("cv2")

from benchfuse import read_session
from benchfuse_sim.serve import Simulator
from benchmarks.served import records, serve, wait_for
from tests.support import definition

pytestmark = pytest.mark.slow
WATCHED = ("m838", "dt9205a", "v7-38m", "my-68")
POINTS = ("0.15", "-12", "50")
PASSWORD = "hunter2"


def one_meter(faults="", camera=""):
    meter = f'name = "it"\nmodel = "M838"\ncamera = true\nfaults = [{faults}]'
    return definition("", meter, top=f"camera = {{ {camera} }}")


def readings(served, *names):
    return [e for e in records(served.folder / "run.jsonl") if e.get("meter") in names]


def true_values(served, name, nominal):
    return {
        Decimal(each["shown"])
        for each in served.truth("reading")
        if each["shown"] and (each["meter"], each["nominal"]) == (name, float(nominal))
    }


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    text = Simulator().benches()["camera"].replace("[camera]", f'[camera]\nlogin = "me:{PASSWORD}"')
    with serve(text, tmp_path_factory.mktemp("swept")) as served:
        ran = served.run("sweep", *POINTS, "--trace", "--out", "run.jsonl")
    assert (ran.returncode, served.output_on) == (0, False), ran.stderr
    report = served.run("report", "run.jsonl", "--out", "report.html")
    assert report.returncode == 0, report.stderr
    return served, ran.stdout + ran.stderr + report.stdout + report.stderr


def test_every_reading_is_what_its_display_showed_at_that_point(swept):
    served, _ = swept
    found = readings(served, *WATCHED)
    assert len(found) == len(WATCHED) * len(POINTS)
    for each in found:
        assert each["status"] == "ok", each["detail"]
        assert Decimal(each["value"]) in true_values(served, each["meter"], POINTS[each["point"]])
        shown = {e["text"] for e in served.truth("display") if e["meter"] == each["meter"]}
        assert each["raw"] in shown


def test_the_session_says_where_a_unit_came_from(swept):
    how = {(each["meter"], each["point"]): each["how"] for each in readings(swept[0], *WATCHED)}
    assert how["m838", 0] == "camera, unit from the dial"
    assert how["my-68", 0] == "camera, unit from other meters"
    assert how["m838", 1] == "camera"


def test_dials_are_turned_with_the_output_off(swept):
    on, turns = False, []
    for each in records(swept[0].folder / "truth.jsonl"):
        on = each["on"] if each["event"] == "output" else on
        if each["event"] == "dial" and each["meter"] == "m838":
            turns.append((each["range"], on))
    assert turns == [("0.2", False), ("20", False), ("200", False)]


def test_the_report_shows_each_crop(swept):
    page = (swept[0].folder / "report.html").read_text(encoding="utf-8")
    for each in readings(swept[0], *WATCHED):
        assert base64.b64decode(each["picture"]).startswith(b"\xff\xd8")
        assert f'<img src="data:image/jpeg;base64,{each["picture"]}"' in page


def test_the_password_stays_in_the_bench_file(swept):
    served, said = swept
    texts = {each.name: each.read_bytes() for each in served.folder.rglob("*") if each.is_file()}
    assert [name for name, text in texts.items() if PASSWORD.encode() in text] == ["bench.toml"]
    assert b"http://***@127.0.0.1" in texts["run.jsonl"]
    assert PASSWORD not in said


def test_a_lost_camera_is_named_without_its_password(bench):
    served = bench(
        one_meter(camera=f'login = "me:{PASSWORD}", faults = [{{ kind = "unplugged" }}]')
    )
    ran = served.run("sweep", 5, "--trace")
    assert "cannot open the camera http://***@127.0.0.1" in ran.stderr
    assert PASSWORD not in ran.stdout + ran.stderr
    assert served.truth("output") == []


@pytest.mark.posix
def test_a_hidden_display_is_typed_and_marked_so(bench):
    from benchmarks.terminal import Terminal

    served = bench(one_meter('{ kind = "finger", point = 1 }'))
    terminal = Terminal(served, "sweep", 5, 7, "--out", "run.jsonl")
    terminal.expect("The camera cannot read it")
    terminal.expect("it (M838): ")
    terminal.send("4.98\n")
    assert terminal.status() == 0
    typed, seen = readings(served, "it")
    assert (typed["value"], typed["how"], seen["how"]) == ("4.98", "typed", "camera")
    assert "finger" in typed["detail"]
    assert Decimal(seen["value"]) in true_values(served, "it", 7)


@pytest.mark.posix
def test_a_wrong_dial_is_pointed_out_before_the_output_goes_on(bench):
    from benchmarks.terminal import Terminal

    # With a typed meter on the bench, a person is at the dials too.
    text = one_meter('{ kind = "wrong-dial" }') + '\n[[meters]]\nmodel = "DT9205A"\ntyped = true'
    served = bench(text)
    terminal = Terminal(served, "sweep", 5)
    terminal.expect("press Enter when ready")
    terminal.send("\n")
    terminal.expect("which is not how its 20 V range looks")
    terminal.expect("type go to go on")
    terminal.send("\x03")
    assert terminal.status() != 0
    assert served.truth("output") == []


@pytest.mark.posix
def test_a_stalled_camera_does_not_delay_standby(bench):
    """The driver would wait for ten minutes, which is longer than this test does."""
    text = one_meter(camera='faults = [{ kind = "stalled", point = 1 }]') + "\ntimeout = 600"
    served = bench(text)
    sweep = served.start("sweep", 5, "--out", "run.jsonl")
    wait_for(lambda: any(e.get("state") == "on" for e in records(served.folder / "run.jsonl")))
    assert served.output_on
    sweep.send_signal(signal.SIGINT)
    wait_for(lambda: not served.output_on, 5)
    assert "Traceback" not in sweep.communicate(timeout=20)[1]
    assert not read_session(served.folder / "run.jsonl").points


def test_a_frozen_stream_gives_no_reading_and_is_rejoined(bench):
    served = bench(one_meter(camera='faults = [{ kind = "frozen", point = 2 }]'))
    assert served.run("sweep", 5, 7, 9, "--out", "run.jsonl").returncode == 0
    first, frozen, last = readings(served, "it")
    assert (frozen["status"], "frozen" in frozen["detail"]) == ("unreadable", True)
    for each, nominal in ((first, 5), (last, 9)):
        assert Decimal(each["value"]) in true_values(served, "it", nominal)


@pytest.mark.parametrize(
    ("fault", "points", "time_scale"),
    [
        ('kind = "lagging", point = 1, after = 4', (1, 5, 10, 15), 1),
        ('kind = "frozen-clock", point = 3, seconds = 1000', (1, 10, 10.01, 10.02), 0.02),
    ],
    ids=["lagging", "frozen-clock"],
)
def test_no_stale_picture_is_filed(tmp_path, fault, points, time_scale):
    text = one_meter(camera=f"faults = [{{ {fault} }}]").replace("M838", "V7-38M")
    with serve(text, tmp_path, time_scale) as served:
        ran = served.run("sweep", *points, "--out", "run.jsonl")
    assert ran.returncode == 0, ran.stderr
    found = readings(served, "it")
    assert [each["status"] for each in found[:2]] == ["ok", "ok"]
    for each, nominal in zip(found, points, strict=True):
        if each["status"] == "ok":
            assert Decimal(each["value"]) in true_values(served, "it", nominal)
    assert ("frozen" in found[-1].get("detail", "")) == ("frozen" in fault)


def test_a_step_to_the_same_digits_in_another_unit_is_read(bench):
    meters = 'name = "it"\nmodel = "MY-68"\ncamera = true', 'model = "UT61E"'
    served = bench(definition("", *meters))
    assert served.run("sweep", "50mV", 50, "--out", "run.jsonl").returncode == 0
    assert [each["status"] for each in readings(served, "it")] == ["ok", "ok"]


@pytest.mark.parametrize(
    ("points", "values"),
    [
        (["1kohm"], [1000]),  # It equals its trial value.
        (["10", "100mA"], [0.1, 10]),  # The trial's 0.10 V is one count of the earlier 0.0 mA.
        (["1.8kohm", "20mA"], [0.02, 1800]),
    ],
)
def test_a_display_is_read_after_its_dial_changes_function(
    cli, tmp_path, monkeypatch, points, values
):
    (tmp_path / "specs").mkdir()
    ranges = "ranges = [{{ range = {}, lsd = {}, percent = 1, digits = 2 }}]"
    (tmp_path / "specs" / "own.toml").write_text(
        f'model = "M838"\ndial = true\n[functions.dcv.own]\n{ranges.format(20, 0.01)}\n'
        f"[functions.ohms.own]\n{ranges.format(2000, 1)}\n"
        f"[functions.dci.own]\n{ranges.format(0.2, 0.0001)}\n"
    )
    monkeypatch.setenv("BENCHFUSE_SPECS", str(tmp_path / "specs"))
    (tmp_path / "sim.toml").write_text("max_amps = 0.2\n" + one_meter())
    ran = cli("sweep", *points, "--sim-bench", "sim.toml", "--out", "run.jsonl", "--trace")
    assert ran.status == 0, ran.err
    for wiring in ran.err.split("Next is ")[1:]:
        assert wiring.index(" it < ") < wiring.index(r"> 'OPER\n'"), "it was not looked at first"
    read = [each.intervals[0].x for each in read_session(tmp_path / "run.jsonl").points]
    assert sorted(read) == pytest.approx(values, rel=0.02)
