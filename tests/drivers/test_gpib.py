"""GPIB and USB through the real pyvisa-py, and the sharing of a bus."""

import asyncio
import contextlib
import os
import re
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from unittest import mock

import pytest

from benchfuse import InstrumentError
from benchfuse.bench.protocols import CancelledError
from benchfuse_drivers import Dialogue
from benchfuse_drivers.fluke55xx import Fluke55xx
from benchfuse_drivers.links import LineSettings
from benchfuse_drivers.scpi import ScpiMeter
from benchfuse_sim.bus import Bus
from benchfuse_sim.system_meter import SystemMeter
from benchmarks.served import wait_for
from tests.drivers.card import Card
from tests.drivers.gpib import PATIENT, adapter_of, alone, on_gpib
from tests.drivers.wire import setup
from tests.support import ROOT, definition

STANDINS = [ROOT / "tests" / "standins", ROOT / "tests" / "standins" / "wrapper"]
SOURCE = 'link = "gpib"\nsettle = 0'
NUMBER = r"[+-]\d\.\d+E[+-]\d\d"


def locked_panels(served):
    last = {each["device"]: each["remote"] for each in served.truth("panel")}
    assert last
    return [name for name, remote in last.items() if remote]


@pytest.fixture
def card(bench, monkeypatch):
    """Serves a bench whose GPIB instruments are behind the stand-ins, for any process."""

    def serve(text, *pace):
        with mock.patch("benchfuse_sim.serve.Prologix", Card):
            served = bench(text, *pace)
        monkeypatch.setenv("STANDIN_BUS_PORT", adapter_of(served).port.rpartition(":")[2])
        # A bench that calls itself simulated may not name a GPIB card.
        keys = re.sub("(simulated|time_scale|hands) = .*", "", served.bench.read_text())
        served.bench.write_text(re.sub("adapter = .*", 'visa_library = "@py"', keys))
        return served

    # pyvisa-py looks for its libraries once, as it is imported.
    def forget():
        for name in [*sys.modules]:
            if name.partition(".")[0] in ("pyvisa", "pyvisa_py", "usb", "gpib", "Gpib"):
                del sys.modules[name]
        sys.modules.pop("benchfuse_drivers.links.visa", None)

    for folder in STANDINS:
        monkeypatch.syspath_prepend(folder)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(map(str, STANDINS)), prepend=os.pathsep)
    forget()
    yield serve
    forget()


@pytest.fixture
def measuring(monkeypatch):
    """While this event is clear, no simulated meter finishes the reading that it has begun."""
    may_finish, measure = threading.Event(), SystemMeter._measure

    async def held(meter, _, digits):
        shown = await measure(meter, 0, digits)
        while not may_finish.is_set():
            await asyncio.sleep(0.005)
        return shown

    monkeypatch.setattr(SystemMeter, "_measure", held)
    may_finish.set()
    yield may_finish
    may_finish.set()


@pytest.fixture
def waits(monkeypatch):
    """Each read and poll of the bus: its address, and the seconds for which it may hold the bus."""
    asked = []

    def spy(operation):
        async def noted(bus, address, seconds, **more):
            asked.append((address, seconds))
            return await operation(bus, address, seconds, **more)

        return noted

    for name in ("read", "poll"):
        monkeypatch.setattr(Bus, name, spy(getattr(Bus, name)))
    return asked


def wait_until_asked(waits, *addresses):
    before = len(waits)
    wait_for(lambda: {*addresses} <= {address for address, _ in waits[before:]})


def longest(waits):
    return max(seconds for _, seconds in waits)


@pytest.mark.slow
@pytest.mark.posix("it sends SIGINT")
@pytest.mark.parametrize("through", ["card", "bench"])
def test_a_signal_in_mid_reading_gives_standby_at_once_and_hands_the_panels_back(
    request, through, measuring, waits
):
    def begun():
        return {each["meter"] for each in served.truth("reading") if each["nominal"] == 10}

    async def held_at_10_volts(meter, seconds, digits):
        if meter.circuit.nominal == 10:
            measuring.clear()
        return await held(meter, seconds, digits)

    held = SystemMeter._measure
    served = request.getfixturevalue(through)(definition(SOURCE, *on_gpib("34401A", "3458A")), 1)
    with mock.patch.object(SystemMeter, "_measure", held_at_10_volts):
        process = served.start("sweep", 10, "--settle", 0)
        wait_for(lambda: len(begun()) == 2 or process.poll() is not None)
        assert served.output_on, process.stderr.read()
        wait_until_asked(waits, 5, 6)
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=60)
    # Neither reading has ended, so standby did not wait for one.
    assert (process.returncode, served.output_on, measuring.is_set()) == (130, False, False)
    assert longest(waits) <= 0.3
    wait_for(lambda: locked_panels(served) == [])


@pytest.mark.parametrize("through", ["card", "bench"])
def test_standby_goes_ahead_of_many_meters_that_claim_a_reply_too_soon(
    request, through, measuring, waits
):
    served = request.getfixturevalue(through)(
        definition(f"{SOURCE}\nleft_on = 10", *on_gpib(*["34401A"] * 6)), 1
    )
    link = {"visa_library": "@py"} if through == "card" else {"adapter": adapter_of(served)}
    sent = []
    link |= {"timeout": PATIENT, "trace": lambda _, way, data: way == ">" and sent.append(data)}
    with contextlib.ExitStack() as stack:
        talks = [Dialogue(setup("34401A", f"GPIB0::{n}::INSTR", **link)) for n in range(4, 11)]
        for talk in talks:
            talk.open()
            stack.callback(talk.close)
            talk.identify()
        source, *meters = talks
        pool = stack.enter_context(ThreadPoolExecutor(7))
        stack.callback(measuring.set)
        measuring.clear()
        for talk in meters:
            talk.send("CONF:VOLT:DC 10")
        replies = [pool.submit(talk.ask, "READ?", NUMBER) for talk in meters]
        wait_for(lambda: len(served.truth("reading")) == 6)
        wait_until_asked(waits, *range(5, 11))
        # In the place of a read that is under way, with all six meters waiting behind it.
        turns = source._link._bus if through == "card" else source._link._adapter.turns
        with turns.take():
            wait_for(lambda: len(turns._others) == 6)
            sent.clear()
            pool.submit(source.send, "STBY")
            wait_for(lambda: sent or turns._urgent or len(turns._others) > 6)
        wait_for(lambda: not served.output_on)
        assert next(each for each in sent if not each.startswith(b"++addr")) == b"STBY\n"
        measuring.set()
        assert [float(each.result()[0]) for each in replies] == pytest.approx([10] * 6, abs=0.01)
    assert longest(waits) <= 0.3


def test_a_meter_that_is_switched_off_does_not_hold_the_bus(card, measuring, waits):
    faults = 'faults = [{ kind = "unplugged", point = 1 }]'
    served, over = (
        card(definition(SOURCE, f"{on_gpib('34401A')[0]}\n{faults}"), 1),
        threading.Event(),
    )
    link = {"visa_library": "@py", "timeout": PATIENT}
    source = Fluke55xx(setup("5520A", **link))
    meter = Dialogue(setup("34401A", "GPIB0::5::INSTR", cancelled=over.is_set, **link))
    source.connect()
    meter.open()
    meter.identify()
    meter.send("CONF:VOLT:DC 10")
    source.program(Decimal(1))
    measuring.clear()
    with ThreadPoolExecutor() as pool:
        reply = pool.submit(meter.ask, "READ?", NUMBER)
        try:
            wait_for(lambda: served.truth("reading"))
            source.operate()
            wait_for(lambda: served.truth("fault"))
            wait_until_asked(waits, 5)
            source.standby()
            assert not served.output_on
            assert not reply.done()
        finally:
            over.set()
        assert isinstance(reply.exception(), CancelledError)
    assert longest(waits) <= 0.3
    with pytest.raises(InstrumentError, match="nothing listens"):
        meter.send("*CLS")
    meter.close()
    source.close()


@pytest.mark.parametrize(("buffer", "held"), [("OFF", True), ("ON", False)])
def test_a_busy_3458a_holds_the_bus_unless_its_input_is_buffered(card, measuring, buffer, held):
    card(alone("3458A"), 0.1)
    talk = Dialogue(setup("3458A", visa_library="@py"), LineSettings(ready_bit=128))
    talk.open()
    for command in ("TRIG HOLD", f"INBUF {buffer}", "DCV 10"):
        talk.send(command)
    measuring.clear()
    # The reading never ends, so a write that waits for it can only be given up.
    talk._link._timeout = 0.1 if held else PATIENT
    with pytest.raises(InstrumentError) if held else contextlib.nullcontext():
        talk.send("TRIG SGL")
    talk.close()


@pytest.mark.parametrize(
    ("model", "address", "interrupts"),
    [
        ("34401A", "GPIB0::4::INSTR", None),
        ("34461A", "USB0::0x2A8D::0x1301::MY1::INSTR", True),
        ("34461A", "USB0::0x2A8D::0x1301::MY1::INSTR", False),
    ],
)
def test_a_meter_at_its_defaults_through_pyvisa_py(card, monkeypatch, model, address, interrupts):
    served = card(alone(model), 0.1)
    monkeypatch.setattr("usb.core.Device.interrupts", interrupts)
    link = setup(model, address, visa_library="@py")
    # The last user left a reading under way, which only a device clear gets rid of.
    before = Dialogue(link)
    before.open()
    for command in ("CONF:VOLT:DC 10", "VOLT:DC:NPLC 100", *["READ?"] * 20):
        before.send(command)
    meter = ScpiMeter(link)
    assert meter.connect().model == model
    assert float(meter.read().value) == pytest.approx(5, abs=0.001)
    assert locked_panels(served) == ["m0"]
    meter.close()
    assert locked_panels(served) == []
    before.close()
