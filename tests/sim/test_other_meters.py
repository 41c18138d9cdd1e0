"""Meters that ship with DC volts alone measure whatever a user's spec adds."""

import json
import subprocess
from importlib.resources import files

import pytest

from benchmarks.served import BENCHFUSE
from tests.support import definition

ADDED = """
[functions.acv.own]
source = "invented"
ranges = [
    { range = 2.2, max = 2.2, lsd = 0.0001, percent = 1, from_hz = 40, to_hz = 1000 },
    { range = 22, max = 22, lsd = 0.001, percent = 1, from_hz = 40, to_hz = 1000 },
]
[functions.ohms.own]
source = "invented"
ranges = [
    { range = 2200, max = 2200, lsd = 0.1, percent = 1 },
    { range = 2.2e6, max = 2.2e6, lsd = 100, percent = 1 },
]
[functions.dci.own]
source = "invented"
ranges = [{ range = 0.022, max = 0.022, lsd = 1e-6, percent = 1 }]
[functions.aci.own]
source = "invented"
ranges = [{ range = 0.022, max = 0.022, lsd = 1e-6, percent = 1, from_hz = 40, to_hz = 1000 }]
"""
POINTS = {"7V@1kHz": 7, "1.5Mohm": 1.5e6, "-15mA": -0.015, "15mA@50Hz": 0.015}


@pytest.mark.parametrize("model", ["ut61e", "8508a", "3458a", "keithley-2000", "dmm6500", "my-68"])
@pytest.mark.slow
def test_a_function_from_a_users_spec_is_measured(model, tmp_path):
    shipped = files("benchfuse_specs").joinpath(f"{model}.toml").read_text(encoding="utf-8")
    (tmp_path / "specs").mkdir()
    (tmp_path / "specs" / "own.toml").write_text(shipped + ADDED, encoding="utf-8")
    (tmp_path / "sim.toml").write_text(definition("", f'model = "{model}"', top="max_amps = 1"))
    command = [*BENCHFUSE, "sweep", "--sim-bench", "sim.toml", "--specs", "specs", "--json"]
    ran = subprocess.run(
        [*command, *POINTS], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert ran.returncode == 0, ran.stderr
    assert "refused" not in ran.stderr
    read = [each["readings"][0]["value"] for each in json.loads(ran.stdout)["points"]]
    assert read == pytest.approx(list(POINTS.values()), rel=0.011)
