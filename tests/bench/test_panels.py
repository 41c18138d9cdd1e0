"""A calibrator's terminals come from its driver, and older specs and drivers keep Fluke's."""

import re
from dataclasses import replace
from decimal import Decimal
from types import SimpleNamespace

import pytest
from msgspec import structs

from benchfuse import Identity, InstrumentError
from benchfuse.bench import plugins
from benchfuse.bench.config import parse_bench, recorded_bench
from benchfuse.bench.protocols import SourcePanel, Terminals
from benchfuse.bench.wiring import Wiring
from benchfuse.functions import Setting
from benchfuse.runs.planning.assignment import moving
from benchfuse.runs.requests import Rewire
from benchfuse.safety.output import Output
from benchfuse.safety.stop import Stop
from benchfuse.session import Session
from benchfuse.views.questions import instructions
from tests.drivers.released.released_drivers import OldSource
from tests.support import FORMAT_1, ROOT

BENCH = """
max_amps = 10
source = {{ model = "5520A", driver = "{}", address = "socket://127.0.0.1:1" }}
meters = [{{ name = "m", model = "34461A", address = "socket://127.0.0.1:2" }}]
"""
FLUKES = [
    ("10", Terminals("NORMAL", 2), "NORMAL terminals"),
    ("10V@1kHz", Terminals("NORMAL", 2), "NORMAL terminals"),
    ("1mA", Terminals("AUX", 2), "AUX terminals"),
    ("5A", Terminals("A20", 2), "20 A post and AUX LO"),
    ("109kohm", Terminals("NORMAL", 4), "NORMAL terminals"),
    ("110kohm", Terminals("NORMAL", 2), "NORMAL terminals"),
]
"""As release 0.2.0 gives them."""


class SourceMeter(OldSource):
    @staticmethod
    def source_panel(spec):
        return SourcePanel(
            post="FORCE",
            current_post="FORCE",
            sense_post="SENSE",
            four_wires_below=Decimal(2_000_000),
            settling=0.001,
            by_hand="press OUTPUT",
        )

    def settled(self):
        return False


@pytest.fixture
def with_driver(monkeypatch):
    def with_driver(driver):
        monkeypatch.setitem(plugins._group("driver"), "it", SimpleNamespace(load=lambda: driver))
        return parse_bench(BENCH.format("it"), "", ROOT)

    return with_driver


def without_jacks(bench):
    """As an owner may have written the calibrator's spec."""
    others = tuple(structs.replace(each, jacks=()) for each in bench.source.spec.others)
    spec = structs.replace(bench.source.spec, jacks=(), others=others)
    return replace(bench, source=replace(bench.source, spec=spec))


def wired(bench, point):
    setting = structs.replace(Setting.parse(point), meters=(bench.meters[-1].name,))
    wiring = Wiring.of(bench, setting)
    request = Rewire(point=setting, wiring=wiring, programmable=frozenset())
    return wiring.terminals, " ".join(instructions(request))


@pytest.mark.parametrize("origin", ["session", "plug-in", "not installed"])
@pytest.mark.parametrize(("point", "terminals", "words"), FLUKES)
def test_what_was_released_keeps_its_terminals(with_driver, origin, point, terminals, words):
    if origin == "session":
        bench = recorded_bench(Session(FORMAT_1.parent / "641e3a5" / "functions.jsonl").start, "")
    elif origin == "plug-in":
        bench = with_driver(OldSource)
    else:
        bench = parse_bench(BENCH.format("elsewhere"), "", ROOT)
    found, said = wired(bench, point)
    assert found == terminals
    assert f"to the calibrator's {words}." in said
    assert ("sense jacks to AUX" in said) == (terminals.wires == 4)


def test_a_spec_that_names_no_post_has_its_currents_on_aux():
    bench = without_jacks(parse_bench(BENCH.format("fluke55xx"), "", ROOT))
    assert wired(bench, "5A")[0] == Terminals("AUX", 2)


def test_a_driver_names_other_terminals(with_driver):
    bench = without_jacks(with_driver(SourceMeter))
    found = {point: wired(bench, point) for point in ("10", "5A", "1Mohm", "2Mohm")}
    assert [each for each, _ in found.values()] == [Terminals("FORCE", n) for n in (2, 2, 4, 2)]
    assert "sense jacks to SENSE" in found["1Mohm"][1]
    for _, said in found.values():
        assert "the calibrator's FORCE terminals" in said
        assert not re.search("NORMAL|AUX", said)


def test_a_current_from_the_terminals_for_volts_still_needs_leads_moved(with_driver):
    bench, current = without_jacks(with_driver(SourceMeter)), Setting.parse("1mA")
    assert moving(bench, [Setting.parse("10"), current]) == current


@pytest.mark.parametrize(
    ("driver", "advice"), [(SourceMeter, "press OUTPUT"), (OldSource, "Go to Local, then STBY")]
)
def test_the_way_to_switch_off_by_hand_is_the_drivers(with_driver, driver, advice):
    class Unreachable(driver):
        def connect(self) -> Identity:
            raise InstrumentError("no answer")

    bench = with_driver(Unreachable)
    with pytest.raises(InstrumentError, match=advice), Output(bench, bench.source, Stop()):
        pass


def test_the_time_to_settle_is_three_times_the_drivers(with_driver):
    assert plugins.panel_of(with_driver(OldSource).source).settling == 5
    bench = with_driver(SourceMeter)
    with Output(bench, bench.source, Stop()) as output:
        # It runs in another process, where this driver is not installed.
        output._guardian = SimpleNamespace(require=bool, dismiss=bool)
        with pytest.raises(InstrumentError, match=r"not settled after 0\.003 s"):
            output.set(Setting.parse("1"))
    assert output.safe
