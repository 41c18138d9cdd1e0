"""Prologix and AR488 adapters."""

import contextlib
from unittest import mock

import pytest

from benchfuse import InstrumentError
from benchfuse_drivers import Dialogue
from benchfuse_drivers.scpi import ScpiMeter
from benchfuse_sim.ports import SocketPort
from benchfuse_sim.prologix import Prologix
from tests.drivers.gpib import adapter_of, alone
from tests.drivers.wire import setup


@pytest.mark.parametrize(
    ("model", "alias"), [("prologix", ""), ("ar488", ""), ("ar488", "Prologix GPIB-USB 6.107")]
)
def test_no_adapter_has_its_eeprom_written(bench, model, alias):
    def make(*arguments):
        adapter = Prologix(*arguments)
        adapter.alias = alias
        # A killed program has left half a line behind.
        adapter.receive(b"++ad")
        return adapter

    with mock.patch("benchfuse_sim.serve.Prologix", make):
        served = bench(alone("34401A", f'[adapter]\nmodel = "{model}"'))
    meter = ScpiMeter(setup("34401A", adapter=adapter_of(served)))
    meter.connect()
    assert float(meter.read().value) == pytest.approx(5, abs=0.001)
    if model == "ar488":
        with pytest.raises(InstrumentError, match="address 0"):
            Dialogue(setup("34401A", "GPIB0::0::INSTR", adapter=adapter_of(served))).open()
    meter.close()
    assert not served.truth("non-volatile")


def test_an_ar488_with_its_prompt_on_is_named(bench):
    served = bench(alone("34401A", '[adapter]\nmodel = "ar488"\nverbose = true'))
    with pytest.raises(InstrumentError, match=r"AR488's prompt is on.*`\+\+verbose`"):
        ScpiMeter(setup("34401A", adapter=adapter_of(served))).connect()


@pytest.mark.parametrize("model", ["prologix", "ar488"])
def test_a_nul_after_each_line_from_an_adapter(bench, monkeypatch, model):
    send = SocketPort._send
    monkeypatch.setattr(
        SocketPort, "_send", lambda port, data: send(port, data.replace(b"\n", b"\n\0"))
    )
    served = bench(alone("34465A", f'[adapter]\nmodel = "{model}"'))
    with contextlib.closing(ScpiMeter(setup("34465A", adapter=adapter_of(served)))) as meter:
        meter.connect()
        assert [float(meter.read().value) for _ in range(2)] == pytest.approx([5, 5], abs=0.001)
