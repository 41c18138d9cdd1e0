"""What `Output` refuses by itself, whoever calls it."""

import dataclasses
from decimal import Decimal

import pytest

from benchfuse import InputError
from benchfuse.bench.config import read_bench
from benchfuse.functions import Setting
from benchfuse.safety.output import Output
from benchfuse.safety.stop import Stop
from benchfuse.safety.waiting import UnattendedError
from benchfuse.units import AMPERE, FUNCTIONS
from benchmarks.served import wait_for
from tests.support import REAL, applied, definition, with_keys


@pytest.fixture
def opened(bench):
    served = with_keys(bench(definition(REAL, 'model = "34461A"')), "max_wait = 0.1")
    found = read_bench(served.bench)
    with Output(found, found.source, Stop()) as output:
        yield served, output


def test_a_hazard_needs_consent_to_its_own_function_and_size(opened):
    served, output = opened
    output.set(Setting.parse("33"))
    with pytest.raises(InputError, match="not confirmed"):
        output.set(Setting.parse("34"))
    output.consent.give(Setting.parse("50"))
    output.set(Setting.parse("-50"))
    for point in ("-51", "31V@50Hz"):
        with pytest.raises(InputError, match="not confirmed"):
            output.set(Setting.parse(point))
    assert applied(served) == [33, -50]


def test_a_unit_with_no_known_limit_is_refused(opened, monkeypatch):
    watt = dataclasses.replace(AMPERE, symbol="W")
    watts = dataclasses.replace(FUNCTIONS["dci"], name="power", measured_in=watt, limit_key="")
    monkeypatch.setitem(FUNCTIONS, "power", watts)
    with pytest.raises(InputError, match="no limit is known for an output in W"):
        opened[1].set(Setting(Decimal(1), "power"))


def test_a_hazard_stops_waiting_though_its_run_is_stuck(opened):
    served, output = opened
    output.consent.in_advance = True
    output.set(Setting.parse("50"))
    with output.waiting.for_a_person():
        wait_for(lambda: not served.output_on)
    for step in (output.confirm, lambda: output.set(Setting.parse("50"))):
        with pytest.raises(UnattendedError):
            step()
    assert applied(served) == [50]
    output.standby()
    output.set(Setting.parse("50"))
    assert served.output_on
