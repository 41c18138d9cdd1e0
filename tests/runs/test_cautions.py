"""The cautions of benches and runs have codes, and keep the words that were released."""

from decimal import Decimal
from types import SimpleNamespace

from benchfuse.bench.opening import BenchLocation
from benchfuse.bench.source_alone import read_source
from benchfuse.cautions import Caution
from benchfuse.cli.live_display import _warnings
from benchfuse.functions import Setting
from benchfuse.runs.operator.dials import contradiction
from benchfuse.runs.planning.plan import overloads
from benchfuse.runs.sweep import SweepOptions, planned
from benchfuse.spec import Catalogue

BENCH = """
source = { model = "5520A", address = "socket://127.0.0.1:1" }
meters = [
    { name = "a", model = "M838", range = 20 },
    { name = "b", model = "34461A", address = "socket://127.0.0.1:2" },
]
"""


def told(cautions):
    return {each.code: each.text for each in cautions}


def test_those_of_a_plan(tmp_path):
    (file := tmp_path / "bench.toml").write_text(BENCH)
    options = SweepOptions(location=BenchLocation(file=file), verify=True, functions=["all"])
    with planned(options) as sweep:
        found = told([*sweep.cautions, *overloads(sweep.bench, [Setting.parse("-25")])])
    assert sweep.warnings == [each.text for each in sweep.cautions]
    assert found.pop("meter-left-out").startswith("a is left out of resistance: the M838 has no")
    assert found == {
        "ranges-not-reached": "the limits leave no point of AC volts for b on 750 V",
        "function-left-out": (
            "AC current is left out: AC current needs `max_amps` in the bench file, which is 0"
        ),
        "will-overload": "a is fixed on its 20 V range, and will be overloaded at -25 V",
    }


def test_those_of_standby(tmp_path):
    (file := tmp_path / "bench.toml").write_text(
        '[source]\nmodel = "X1"\naddress = "socket://127.0.0.1:1"\nbaud = "fast"'
    )
    assert told(read_source(file)[1]) == {
        "unusable-key": "`baud` of [source] cannot be used, and is passed over",
        "unknown-calibrator": "'X1' is no known calibrator; it is taken for a Fluke 55xx",
    }


def test_that_of_a_dial():
    spec = Catalogue().find("M838")
    assert contradiction("a", "4.98", Decimal(20), spec) is None
    assert told([contradiction("a", "05.0", Decimal(20), spec)]) == {
        "dial-contradicted": "a shows 05.0, which is not how its 20 V range looks."
    }


def test_a_log_warns_of_a_result_outside_the_bounds_only_if_it_shows_that_result():
    outside, lone = Caution("result-outside", method="ifpa"), Caution("one-reading")
    for chosen, expected in (None, [lone]), ("overlap", [lone]), ("ifpa", [outside, lone]):
        batch = SimpleNamespace(chosen=chosen)
        outcome = SimpleNamespace(cautions=[outside, lone], corrected=(), batch=batch)
        assert list(_warnings(outcome)) == [each.text for each in expected]
