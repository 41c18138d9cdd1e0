"""The program from end to end, with nothing that only POSIX has: so these run on Windows too."""

import json
import sys
from decimal import Decimal

import pytest
from pypdf import PdfReader

from benchmarks.served import Served, records, serve, wait_for
from tests.support import EXAMPLES, FORMAT_1, definition

pytestmark = pytest.mark.slow

# A space, and letters that are in no one Windows code page.
SESSION = "прогон µΩ.jsonl"
NOTES = ["~23 °C", "pa$$word, 5%% of %PATH%", "*", "is it warm?"]
windows_only = pytest.mark.skipif(sys.platform != "win32", reason="only Windows behaves so")


def read(served, name):
    return [each for each in records(served.folder / SESSION) if each.get("meter") == name]


def holding(served):
    """A sweep that stays at its first point, with the output on."""
    process = served.start("sweep", 50, "--settle", 100)
    wait_for(lambda: served.output_on)
    return process


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    meters = 'name = "hand"\nmodel = "UT61E"', 'name = "bus"\nmodel = "34401A"\nlink = "gpib"'
    with serve(definition("", *meters), tmp_path_factory.mktemp("swept")) as served:
        notes = [word for note in NOTES for word in ("--note", note)]
        ran = served.run("sweep", 1, -10, 50, *notes, "--out", SESSION)
        assert (ran.returncode, served.output_on) == (0, False), ran.stderr
    return served, ran.stdout


def test_a_sweep_and_its_replay(swept):
    served, printed = swept
    for name in ("hand", "bus"):
        values = [float(each["value"]) for each in read(served, name)]
        assert values == pytest.approx([1, -10, 50], rel=0.01)
    assert "±" in printed
    assert served.run("replay", SESSION).stdout == printed
    assert b"\r" not in (served.folder / SESSION).read_bytes()


def test_notes_stay_as_they_were_typed(swept):
    written = records(swept[0].folder / SESSION)
    assert [each["text"] for each in written if each["type"] == "note"] == NOTES


@windows_only
@pytest.mark.parametrize(
    "name", ["*.jsonl", "~/*.jsonl", "~\\home.jsonl", "%USERPROFILE%\\*.jsonl"]
)
def test_file_names_are_expanded_as_the_shell_does_not(name, tmp_path, monkeypatch):
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    (tmp_path / "home.jsonl").write_bytes((FORMAT_1 / "sweep.jsonl").read_bytes())
    ran = Served(tmp_path, []).run("replay", name)
    assert ran.returncode == 0, ran.stderr


@windows_only
def test_a_file_that_is_open_in_a_viewer_is_kept(cli, tmp_path):
    (tmp_path / "r.html").write_text("an older report")
    with (tmp_path / "r.html").open() as viewer:
        ran = cli("report", FORMAT_1 / "sweep.jsonl", "--out", "r.html", "--overwrite")
        assert viewer.read() == "an older report"
    assert (ran.status, [each.name for each in tmp_path.iterdir()]) == (2, ["r.html"])
    assert "If another program has it open, close it there" in ran.err


def test_a_certificate_and_a_report(swept, cli, tmp_path):
    session, details = swept[0].folder / SESSION, EXAMPLES / "details.toml"
    ran = cli("certificate", session, "--meter", "hand", "--details", details, "--out", "c.pdf")
    assert ran.status == 0, ran.err
    text = " ".join(
        word for page in PdfReader("c.pdf").pages for word in page.extract_text().split()
    )
    for words in ("UT61E", "23 ± 1 °C", "End of certificate"):
        assert words in text
    (tmp_path / "r.html").write_text("an older report")
    assert cli("report", session, "--out", "r.html", "--overwrite").status == 0
    assert SESSION in (tmp_path / "r.html").read_text("utf-8")


def test_typed_readings_through_a_pipe(bench):
    served = bench(definition("", 'name = "grey"\nmodel = "MY-68"\ntyped = true'))
    ran = served.run("sweep", 5, 0.2, "--out", SESSION, typed="\ufeff4,98\n199900 µV\n")
    assert (ran.returncode, served.output_on) == (0, False), ran.stderr
    assert [Decimal(each["value"]) for each in read(served, "grey")] == [
        Decimal("4.98"),
        Decimal("0.1999"),
    ]


def test_the_camera(bench):
    served = bench(definition("", 'name = "it"\nmodel = "M838"\ncamera = true'))
    ran = served.run("sweep", 5, -12, "--out", SESSION)
    assert (ran.returncode, served.output_on) == (0, False), ran.stderr
    shown = {(e["nominal"], Decimal(e["shown"])) for e in served.truth("reading") if e["shown"]}
    for nominal, each in zip((5, -12), read(served, "it"), strict=True):
        assert each["status"] == "ok", each["detail"]
        assert (nominal, Decimal(each["value"])) in shown


def test_the_guardian_after_a_kill(bench):
    served = bench(definition())
    process = holding(served)
    process.kill()
    # The guardian shares stderr, so this waits for it too.
    assert "calibrator is in standby" in process.communicate(timeout=60)[1]
    assert not served.output_on


def test_the_lock_holds_until_standby_is_forced(bench):
    served = bench(definition())
    holder = holding(served)
    refused = served.run("sweep", 1)
    assert (refused.returncode, served.output_on) == (3, True)
    assert "`benchfuse sweep 50 --settle 100`" in refused.stderr
    forced = served.run("standby", "--force")
    assert (forced.returncode, served.output_on) == (0, False), forced.stderr
    holder.communicate(timeout=60)
    assert holder.returncode != 0
    assert served.run("standby").returncode == 0


def test_live_as_lines_until_its_reader_goes(bench):
    served = bench(definition())
    process = served.start("live", "--set", 10, "--json", "--interval", 0.1, "--out", SESSION)
    for _ in range(3):
        point = json.loads(process.stdout.readline())
        assert point["readings"][0]["value"] == pytest.approx(10, rel=0.01)
    process.stdout.close()
    assert (process.wait(60), served.output_on) == (0, False), process.stderr.read()
    assert records(served.folder / SESSION)[-1]["standby"] is True
