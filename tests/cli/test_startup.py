"""What makes a command start sooner must not change what it prints."""

import subprocess
import sys

import pytest

from benchfuse.cli import app
from benchfuse.cli.commands import spec


@pytest.mark.parametrize(
    "line",
    [
        "--help",
        "spec",
        "spec --help",
        "spec mpe --help",
        "spec mpe",
        "spec mep",
        "sepc mpe",
        "spec list --jsno",
        "camera read --help",
        "replay",
        "replay --help",
        "replay --version",
        "--version spec",
    ],
)
def test_the_commands_left_unbuilt_are_not_missed(cli, monkeypatch, line):
    narrow, whole = cli(*line.split()), app.build()
    monkeypatch.setattr(app, "build", lambda _: whole)
    assert cli(*line.split()) == narrow


@pytest.mark.parametrize("columns", ["20", "46", "47", "48", "80", "200"])
@pytest.mark.parametrize("line", ["UT61E 9.993", "34401A 1kohm", "5520A 1V@1kHz"])
def test_an_mpe_is_laid_out_as_all_else_is(cli, monkeypatch, line, columns):
    monkeypatch.setenv("COLUMNS", columns)
    brief = cli("spec", "mpe", *line.split())
    assert "±" in brief.out
    monkeypatch.setattr(spec, "_print_briefly", spec.print_blocks)
    assert cli("spec", "mpe", *line.split()) == brief


def test_a_short_mpe_needs_no_rich():
    command = [sys.executable, "-X", "importtime", "-m", "benchfuse", "spec", "mpe", "UT61E", "1"]
    ran = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=True)
    assert b"typer" in ran.stderr
    assert b"rich.console" not in ran.stderr


@pytest.mark.parametrize(("error", "shown"), [("KeyboardInterrupt", False), ("OSError", True)])
def test_ctrl_c_in_a_finaliser_prints_no_traceback(error, shown):
    program = (
        f"import benchfuse.cli\nclass Held:\n def __del__(self): raise {error}\n"
        "held = Held()\ntry: benchfuse.cli.main()\nfinally: del held"
    )
    ran = subprocess.run([sys.executable, "-c", program, "--version"], capture_output=True)
    assert (ran.returncode, b"Traceback" in ran.stderr) == (0, shown)
