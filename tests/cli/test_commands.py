import os
import signal
import subprocess
import sys
import tomllib

import pytest

from benchfuse.bench.config import read_bench
from benchfuse.cli.app import JOBS
from benchfuse.views.text import glossary
from benchmarks.served import BENCHFUSE, wait_for
from tests.support import EXAMPLES, FORMAT_1, definition

SWEEP = FORMAT_1 / "sweep.jsonl"


@pytest.mark.parametrize("arguments", ["--help", "spec mpe UT61E 1"])
def test_light_commands_import_nothing_heavy(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "benchfuse", *arguments.split()]
    imports = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stderr
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in imports.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "scipy", "pyvisa", "textual", "matplotlib", "cv2"}


def test_help_groups_the_commands_with_an_example_each(cli):
    top = cli("--help").out
    for job, commands in JOBS.items():
        assert job in top
        for command, example in commands.items():
            line = f"benchfuse {command.__name__} {example}"
            assert line in top
            assert line in cli(command.__name__, "--help").out


@pytest.mark.parametrize("command", ["", "fuse", "sweep", "study", "spec", "spec mpe"])
def test_help_has_no_abbreviation_that_it_does_not_explain(cli, command):
    assert not glossary.used_in(cli(*command.split(), "--help").out)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("rep", ["replay", "report"]),
        ("fuse --method pa", ["paule-mandel"]),
        ("spec show UT", ["UT61E", "UT61E+"]),
    ],
)
def test_shell_completion(typed, offered):
    words = {"COMP_WORDS": f"benchfuse {typed}", "COMP_CWORD": str(len(typed.split()))}
    environment = os.environ | words | {"_BENCHFUSE_COMPLETE": "complete_bash"}
    assert subprocess.check_output(BENCHFUSE, env=environment, text=True).split() == offered


def test_the_json_contract(cli):
    found = cli("fuse", EXAMPLES / "five-meters.csv", "--json").json
    point = found["points"][2]
    assert (point["nominal"], point["warnings"]) == (10, [])
    assert point["readings"][2].items() >= {"name": "UT61E", "value": 9.993, "status": "ok"}.items()
    assert point["results"]["ifpa"] == {
        "value": pytest.approx(9.99982, abs=5e-6),
        "uncertainty": pytest.approx(0.00118, abs=5e-6),
        "kind": "resolution",
        "excluded": [],
        "grid": 12,
    }
    assert point["results"]["weighted-mean"]["k"] == pytest.approx(1.732, abs=1e-3)
    assert point["bounds"] == pytest.approx(
        {"low": 9.995, "high": 10.005, "agree": 5, "of": 5, "faults": 0}
    )


def test_all_methods_side_by_side_even_with_too_few_inputs(cli, tmp_path):
    (tmp_path / "t.csv").write_text("name,value,u\na,1,0.1\nb,1.1,0.1\nc,OL,0.1\n")
    ran = cli("fuse", "t.csv", "--method", "all", "--explain")
    assert ran.status == 0
    for words in (
        "needs at least 4 inputs",
        "Paule-Mandel",
        "are consistent",
        "En",
        "Consensus ranking",
    ):
        assert words in ran.prose
    assert "c: overload" in ran.err


def test_a_table_on_the_standard_input():
    table = "name;value;u\nЛаб;1,25;0,5\n".encode("utf-16")
    ran = subprocess.run(
        [*BENCHFUSE, "fuse", "-", "--digits", "1"], input=table, capture_output=True
    )
    assert "Лаб    1.2 ± 0.5" in ran.stdout.decode()


def test_a_replay_fused_in_a_new_way(cli):
    plain, allowing = (
        cli("replay", SWEEP, "--json", *o).json["points"][0] for o in ([], ["--faults", 1])
    )
    assert (
        allowing["bounds"]["low"]
        <= plain["bounds"]["low"]
        < plain["bounds"]["high"]
        < allowing["bounds"]["high"]
    )
    point = cli("replay", SWEEP, "--json", "--method", "lcs", "--exclude", "ut61e").json["points"][
        0
    ]
    assert list(point["results"]) == ["lcs"]
    assert "ut61e" in point["results"]["lcs"]["excluded"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["replay", "none.jsonl"], "cannot read none.jsonl"),
        (["replay", EXAMPLES / "five-meters.csv"], "`benchfuse fuse` reads a table"),
        (["replay", SWEEP, "--exclude", "ut61"], "did you mean 'ut61e'"),
        (["replay", SWEEP, "--method", "birg"], "did you mean 'birge'"),
        (["replay", SWEEP, "--grid", "1"], "from 2 to"),
        (["replay", SWEEP, "--live"], "needs a terminal"),
        (["fuse", "."], "cannot read"),
        (["sweep", 1], "benchfuse init"),
        (["sweep", "--sim", "--out", SWEEP], "never overwritten"),
        (["sweep", "--sim", "--bench", "b.toml"], "choose one"),
        (["sweep", "--sim", "--repeat", 3], "--repeat"),
        (["sweep", "--sim-bench", "no-calibrator", 1], "no calibrator"),
        (["sweep", "--resume", SWEEP, 5], "own plan"),
        (["live", "--sim", "--set", 61], "max_volts"),
        (["init", "5520A", "5500A"], "one calibrator"),
    ],
)
def test_bad_usage_is_one_message(cli, arguments, words):
    assert cli(*arguments).refused(words)


def test_init_from_arguments_and_from_a_prompt(cli, tmp_path):
    assert cli("init", "5520A=COM1", "ut61e", "M838", "m838", "8508A").status == 0
    bench = read_bench(tmp_path / "bench.toml")
    assert [each.name for each in bench.stations] == [
        "calibrator",
        "ut61e",
        "m838",
        "m838-2",
        "8508a",
    ]
    assert (bench.source.address.text, bench.file.max_volts) == ("COM1", 33)
    assert cli("init", "M838").refused("never overwritten")
    subprocess.run(
        [*BENCHFUSE, "init", "--out", "asked.toml"], input=b"UT61E\nCOM7\nM838\n\n", check=True
    )
    assert [e.address and e.address.text for e in read_bench(tmp_path / "asked.toml").meters] == [
        "COM7",
        None,
    ]


def test_init_offers_a_camera_for_meters_with_no_port(cli, tmp_path):
    def cameras(name):
        return [each.camera for each in read_bench(tmp_path / name).meters]

    assert "`benchfuse camera setup`" in cli("init", "UT61E", "M838").err
    assert cameras("bench.toml") == [None, None]
    told = cli("init", "UT61E", "M838", "MY-68=COM4", "--camera", "1", "--out", "one.toml").err
    assert "`benchfuse camera setup --bench one.toml` to mark the displays" in told
    assert cameras("one.toml") == [None, "1", None]
    assert cli("check", "--bench", "one.toml").refused("m838", "`benchfuse camera setup`")
    assert cli("init", "UT61E", "--camera", "0", "--out", "x").refused("no port")
    assert cli("init", "M838", "--camera", "front", "--out", "x").refused("device number")
    url = "http://me:hunter2@127.0.0.1:9/video"
    command = [*BENCHFUSE, "init", "--out", "asked.toml"]
    asked = subprocess.run(command, input=f"M838\n\n{url}\n", capture_output=True, encoding="utf-8")
    assert cameras("asked.toml") == [url]
    assert "***@127.0.0.1" in asked.stderr
    assert "hunter2" not in asked.stderr


def test_check_gives_cause_and_cure(bench):
    meters = [
        'name = "dial"\nmodel = "UT61E"\nfaults = [{ kind = "wrong-function" }]',
        'name = "cable"\nmodel = "UT61E"\ntimeout = 0.3\nfaults = [{ kind = "silent" }]',
        'name = "port"\nmodel = "UT61E"\nlink = "pty"\nfaults = [{ kind = "unplugged" }]',
        'name = "other"\nmodel = "34461A"\nidentity = "HP,34401A,0,1"',
    ]
    served = bench(definition("", *meters))
    ran = served.run("check")
    assert (ran.returncode, ran.stdout.count("FAILED"), served.truth("output")) == (1, 4, [])
    for words in (
        "standby confirmed",
        "dial is on ohms",
        "DTR and RTS",
        "plug it in",
        "identifies as a 34401A",
    ):
        assert words in " ".join(ran.stdout.split())


@pytest.mark.posix(reason="sends SIGINT")
def test_sim_serves_a_second_terminal(bench):
    here = bench("no-calibrator")
    server, path = here.start("sim", "typed"), here.folder / "sim-bench.toml"
    wait_for(path.exists)
    assert tomllib.loads(path.read_text())["simulated"]
    assert "is in standby" in here.run("standby", "--bench", path).stdout
    assert "another simulator" in here.run("sim").stderr
    server.send_signal(signal.SIGINT)
    assert (server.wait(30), path.exists()) == (130, False)
