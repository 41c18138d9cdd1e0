"""A function that benchfuse does not have needs only an entry in the table, and a spec."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from benchfuse import units

ENTRY = """
    Function(
        name="capacitance",
        title="capacitance",
        label="CAP",
        measured_in=Unit(
            symbol="F",
            plural="farads",
            quantity="a capacitance",
            example="100nF",
            dsi=r"\\farad",
            spellings="farads?|f",
            least_power=-12,
            least_on_display=-9,
            heading_words="cap(?:acitance)?",
            leaflet_words="cap",
        ),
        points=("100nF",),
        wiring="alone",
        passive=True,
        trial=Decimal("1e-7"),
    ),
"""
SPEC = """
model = "{model}"
[functions.dcv.standard]
ranges = [{{ range = 6, lsd = 0.001, percent = 0.5 }}]
[functions.capacitance.standard]
ranges = [
    {{ range = 600e-9, lsd = 0.1e-9, percent = {percent}, digits = 2 }},
    {{ range = 6e-6, lsd = 1e-9, percent = {percent}, digits = 2 }},
]
"""
# Patterns are compiled from the table on import, so the entry must be there from the start.
LOAD = """
import runpy, sys, types
module = sys.modules["benchfuse.units"] = types.ModuleType("benchfuse.units")
exec(open("table.txt", encoding="utf-8").read(), vars(module))
"""


@pytest.fixture
def python(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BENCHFUSE_SPECS", str(tmp_path))
    monkeypatch.setenv("PYTHONUTF8", "1")
    table = Path(units.__file__).read_text("utf-8")
    Path("table.txt").write_text(table.replace(")\nFUNCTIONS =", ENTRY + ")\nFUNCTIONS ="), "utf-8")
    for model, percent in (("C1", 1), ("C2", 0.1)):
        Path(f"{model}.toml").write_text(SPEC.format(model=model, percent=percent))

    def run(code, *arguments, status=0):
        command = [sys.executable, "-c", LOAD + code, *arguments]
        ran = subprocess.run(command, capture_output=True, encoding="utf-8", input="", check=False)
        assert ran.returncode == status, ran.stderr
        return ran.stdout or ran.stderr

    return run


@pytest.fixture
def command(python):
    main = "runpy.run_module('benchfuse', run_name='__main__')"
    return lambda *arguments, status=0: python(main, *arguments, status=status)


def test_its_points_are_parsed_and_spelt(python):
    code = (
        "from benchfuse.functions import Setting as S; p = S.parse('0.1uF'); print(p.function, p)"
    )
    assert python(code).split() == ["capacitance", "100", "nF"]


def test_a_message_offers_it(command):
    said = command("spec", "mpe", "C1", "3 parsecs", status=2)
    assert "a resistance or a capacitance" in said
    assert "1kohm or 100nF" in said


def test_its_spec_gives_an_mpe(command):
    # 1 % of 100 nF, and two digits of 0.1 nF.
    assert "100 nF ± 1.2 nF on the C1's 600 nF range" in command("spec", "mpe", "C1", "100nF")


def test_its_bare_digits_tell_their_unit(python):
    code = """
from benchfuse.spec import Catalogue, display
spec = Catalogue().find("C1").functions["capacitance"]
print(display.describe(display.read_display("470.0", spec), spec))
"""
    assert python(code).startswith("470.0 nF on the 600 nF range, MPE 4.9 nF")


def test_its_leaflet_is_read(command):
    rows = "DCV;6 V;1 mV;1% + 1\nCapacitance;60 nF;10 pF;2% + 5\n"
    Path("leaflet.csv").write_text("function;range;resolution;accuracy\n" + rows)
    command("spec", "new", "C3", "--from", "leaflet.csv")
    found = json.loads(command("spec", "mpe", "C3", "50nF", "--json"))
    assert found["mpe"] == pytest.approx(1.05e-9, abs=0)


@pytest.mark.parametrize(
    "table",
    [
        "nominal,C1,C2\n100 nF,101.1 nF,0.1000 uF\n",
        "nominal (nF),C1 (nF),C2 (nF)\n100,101.1,100.0\n200,200.1,200.0\n",
        "nominal,function,C1,C2\n1e-7,Capacitance,1.011e-7,1.000e-7\n",
    ],
)
def test_its_readings_are_fused(command, table):
    Path("t.csv").write_text(table)
    point = json.loads(command("fuse", "t.csv", "--json"))["points"][0]
    assert (point["function"], point["unit"]) == ("capacitance", "F")
    # 101.1 ± 1.211 and 100.0 ± 0.3 share 99.889 to 100.3.
    assert point["quote"]["value"] == pytest.approx(100.0945e-9, abs=0)


def test_its_meters_are_verified(command):
    Path("t.csv").write_text("nominal,C1,C2\n100 nF,100.1 nF,100.0 nF\n2 uF,2.100 uF,2.000 uF\n")
    found = json.loads(command("verify", "t.csv", "--reference", "C2", "--json", status=1))
    checks = [each for each in found["checks"] if each["meter"] == "C1"]
    assert [(each["function"], each["verdict"]) for each in checks] == [
        ("capacitance", "pass"),
        ("capacitance", "fail"),
    ]
    assert "2.100 µF" in command("verify", "t.csv", "--reference", "C2", status=1)
