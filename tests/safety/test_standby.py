"""`benchfuse standby` on a calibrator that was left at 100 V, whatever else is wrong."""

import signal
import sys

import pytest

from benchmarks.served import records, wait_for
from benchmarks.standby import DEAF
from tests.support import ROOT, definition

MISSPELT = 'model = "Other"\n[functions.dcv.own]\nranges = [{ range = 2, percnt = 1 }]'
OWN_5520A = (ROOT / "specs" / "5520a.toml").read_text("utf-8").replace("ppm", "pmm")


@pytest.fixture
def left_on(bench):
    served = bench(definition("left_on = 100"))
    wait_for(lambda: served.output_on)
    return served


@pytest.mark.parametrize("where", ["usual", "bench", "option"])
@pytest.mark.parametrize(
    "text", [MISSPELT, OWN_5520A, "not TOML", "\0\1"], ids=["figure", "own", "text", "binary"]
)
def test_a_broken_spec_file(left_on, cli, monkeypatch, where, text):
    (folder := left_on.folder / "specs").mkdir()
    (folder / "broken.toml").write_text(text, encoding="utf-8")
    if where == "usual":
        monkeypatch.setenv("BENCHFUSE_SPECS", str(folder))
    elif where == "bench":
        left_on.bench.write_text(f'specs = "specs"\n{left_on.bench.read_text()}')
    ran = cli("standby", *(["--specs", folder] if where == "option" else []))
    assert (ran.status, ran.err, left_on.output_on) == (0, "", False)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("simulated", 'specs = "gone"\nsimulated', ""),
        ("simulated", "specs = 5\nvisa_library = 5\nsimulated", ""),
        ("simulated", 'specs = "open\ncorrections = "gone.toml"\nsimulated', ""),
        ("[[meters]]", "[[meters]]\n\0", ""),
        ("[[meters]]", "[[meters]]\n" + "# long\n" * 200_000, ""),
        ("[source]", '[source]\nvariant = "2-years"', ""),
        ("[source]", "[source]\nnot a key", ""),
        ("[source]", '[source]\ntimeout = "3 s"', "`timeout` of [source] cannot be used"),
        ("[source]", "[source]\noptions = { nplc = 1 }", "`options` of [source]"),
        ("[source]", '[source]\ndriver = "fluke55x"', "`driver` of [source]"),
        ("[source]", '[source]\nadapter = ""', "`adapter` of [source]"),
        ("[source]", "[[source]]", ""),
        ("[[meters]]", 'driver = "scpi"', "`driver` of [source]"),
        ('"5520A"', '"5730A"', "it is taken for a Fluke 55xx"),
    ],
    ids=range(14),
)
def test_a_slip_in_the_bench_file(left_on, cli, old, new, warning):
    left_on.bench.write_text(left_on.bench.read_text().replace(old, new))
    ran = cli("standby")
    assert (ran.status, left_on.output_on) == (0, False)
    assert warning in ran.err if warning else not ran.err


def test_a_lock_that_cannot_be_made(left_on, cli, monkeypatch):
    (left_on.folder / "file").touch()
    monkeypatch.setattr("benchfuse.safety.claim._folder", lambda: left_on.folder / "file")
    assert (cli("standby").status, left_on.output_on) == (0, False)


@pytest.mark.posix
def test_force_wakes_a_suspended_holder_which_then_ends_its_session(bench, cli, monkeypatch):
    monkeypatch.setattr("benchfuse.safety.standby._HOLDER_PATIENCE", 30)
    served = bench(definition())
    holder = served.start("sweep", 50, "--settle", 100, "--out", "run.jsonl")
    wait_for(lambda: served.output_on)
    holder.send_signal(signal.SIGSTOP)
    assert (cli("standby", "--force").status, served.output_on) == (0, False)
    assert holder.wait(30) == 143
    assert records(served.folder / "run.jsonl")[-1]["standby"] is True


@pytest.mark.posix
def test_force_kills_a_holder_that_does_not_stop(bench, cli):
    served = bench(definition())
    holder = served.start("sweep", 50, "--settle", 100, program=(sys.executable, "-c", DEAF))
    wait_for(lambda: served.output_on)
    assert (cli("standby", "--force").status, served.output_on) == (0, False)
    assert holder.wait(30) == -signal.SIGKILL
