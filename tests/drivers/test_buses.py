"""GPIB and USB through the real pyvisa-py, adapters, and serial settings."""

import contextlib
import re
import signal
import socket
import sys
import threading
import time
import tomllib
from decimal import Decimal
from unittest import mock

import pytest
import serial

from benchfuse import InstrumentError
from benchfuse.bench.address import parse_adapter
from benchfuse_drivers import Dialogue
from benchfuse_drivers.fluke55xx import Fluke55xx
from benchfuse_drivers.links import LineSettings, make_port
from benchfuse_drivers.scpi import ScpiMeter
from benchfuse_sim.prologix import Prologix
from benchmarks.served import wait_for
from tests.drivers.card import Card
from tests.drivers.wire import Script, setup
from tests.support import ROOT, definition

STANDINS = [ROOT / "tests" / "standins", ROOT / "tests" / "standins" / "wrapper"]
SOURCE = 'link = "gpib"\nsettle = 0'
NUMBER = r"[+-]\d\.\d+E[+-]\d\d"


def on_gpib(*models):
    return [f'name = "m{n}"\nmodel = "{each}"\nlink = "gpib"' for n, each in enumerate(models)]


def alone(model, top=""):
    return f"volts = 5\n{top}\n[[meters]]\n{on_gpib(model)[0]}"


def adapter_of(served):
    return parse_adapter(tomllib.loads(served.bench.read_text())["meters"][0]["adapter"])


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
    monkeypatch.setenv("PYTHONPATH", ":".join(map(str, STANDINS)), prepend=":")
    forget()
    yield serve
    forget()


@pytest.mark.parametrize("through", ["card", "bench"])
def test_a_signal_in_mid_reading_gives_standby_at_once_and_hands_the_panels_back(request, through):
    meters = on_gpib("34401A", "3458A")
    served = request.getfixturevalue(through)(definition(SOURCE, *meters), 1)
    process = served.start("sweep", 10, "--settle", 0)
    wait_for(lambda: served.output_on or process.poll() is not None)
    assert served.output_on, process.stderr.read()
    on = served.truth("output")[-1]["time"]
    wait_for(lambda: sum(each["time"] > on for each in served.truth("reading")) == 2)
    time.sleep(0.2)
    signalled = time.time()
    process.send_signal(signal.SIGINT)
    process.communicate(timeout=60)
    off = next(each for each in served.truth("output") if each["time"] > on)
    assert (process.returncode, off["on"]) == (130, False)
    assert 0 < off["time"] - signalled < 0.5
    assert locked_panels(served) == []


@pytest.mark.parametrize("through", ["card", "bench"])
def test_standby_goes_ahead_of_many_meters_that_claim_a_reply_too_soon(request, through):
    served = request.getfixturevalue(through)(
        definition(f"{SOURCE}\nleft_on = 10", *on_gpib(*["34401A"] * 6)), 1
    )
    link = {"visa_library": "@py"} if through == "card" else {"adapter": adapter_of(served)}
    with contextlib.ExitStack() as stack:
        talks = [Dialogue(setup("34401A", f"GPIB0::{n}::INSTR", **link)) for n in range(4, 11)]
        for talk in talks:
            talk.open()
            stack.callback(talk.close)
            talk.identify()
        source, *meters = talks
        replies = []

        def read(talk):
            talk.send("CONF:VOLT:DC 10")
            talk.send("VOLT:DC:NPLC 30")
            replies.append(float(talk.ask("READ?", NUMBER, 20)[0]))

        threads = [threading.Thread(target=read, args=[each]) for each in meters]
        for thread in threads:
            thread.start()
        wait_for(lambda: len(served.truth("reading")) == 6)
        time.sleep(0.1)
        asked = time.time()
        source.send("STBY")
        for thread in threads:
            thread.join()
    assert not served.output_on
    assert served.truth("output")[-1]["time"] - asked < 0.5
    assert replies == pytest.approx([10] * 6, abs=0.01)


def test_a_meter_that_is_switched_off_does_not_hold_the_bus(card):
    faults = 'faults = [{ kind = "unplugged", point = 1 }]'
    served = card(definition(SOURCE, f"{on_gpib('34401A')[0]}\n{faults}"), 1)
    source = Fluke55xx(setup("5520A", visa_library="@py"))
    meter = Dialogue(setup("34401A", "GPIB0::5::INSTR", visa_library="@py"))
    source.connect()
    meter.open()
    meter.identify()
    meter.send("CONF:VOLT:DC 10")
    meter.send("VOLT:DC:NPLC 100")
    source.program(Decimal(1))

    def read():
        with pytest.raises(InstrumentError, match="no answer"):
            meter.ask("READ?", NUMBER, 1.2)

    reader = threading.Thread(target=read)
    reader.start()
    wait_for(lambda: served.truth("reading"))
    source.operate()
    wait_for(lambda: served.truth("fault"))
    time.sleep(0.05)
    asked = time.time()
    source.standby()
    reader.join()
    assert served.truth("output")[-1]["time"] - asked < 0.5
    with pytest.raises(InstrumentError, match="nothing listens"):
        meter.send("*CLS")
    meter.close()
    source.close()


@pytest.mark.parametrize(("buffer", "held"), [("OFF", True), ("ON", False)])
def test_a_busy_3458a_holds_the_bus_unless_its_input_is_buffered(card, buffer, held):
    served = card(alone("3458A"), 0.1)
    talk = Dialogue(setup("3458A", visa_library="@py"), LineSettings(ready_bit=128))
    talk.open()
    for command in ("TRIG HOLD", f"INBUF {buffer}", "DCV 10", "NPLC 50", "TRIG SGL"):
        talk.send(command)
    # Its last user asked for three readings a trigger, and each is logged as it begins.
    assert (len(served.truth("reading")) == 3) == held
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


@pytest.mark.parametrize(
    ("stated", "expected"),
    [({}, (7, "E")), ({"data_bits": 8, "parity": "none"}, (8, "N")), ({"parity": "odd"}, (7, "O"))],
)
def test_the_bench_file_overrides_the_factory_framing(stated, expected):
    ports = []

    def opened(*arguments, **options):
        ports.append(serial.serial_for_url(*arguments, **options))
        return ports[0]

    link = make_port(setup("34401A", "loop://", **stated), LineSettings(data_bits=7, parity="even"))
    with mock.patch("benchfuse_drivers.links.port.serial_for_url", opened):
        link.open()
    link.close()
    assert (ports[0].bytesize, ports[0].parity) == expected


def test_a_pseudo_terminal_opens_twice_with_parity(bench):
    served = bench('[[meters]]\nmodel = "34401A"\nlink = "pty"')
    address = tomllib.loads(served.bench.read_text())["meters"][0]["address"]
    meter = ScpiMeter(setup("34401A", address, data_bits=7, parity="even"))
    for _ in range(2):
        assert meter.connect().model == "34401A"
        meter.close()


def with_parity(text, odd):
    return bytes(byte | (byte.bit_count() + odd) % 2 << 7 for byte in text)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (b"HEWLETT-PACKARD,34401A,0,11-5-2", "no line ending"),
        (with_parity(b"HEWLETT-PACKARD,34401A,0,11-5-2\r\n", 0), 'parity = "even"'),
        (with_parity(b"HEWLETT-PACKARD,34401A,0,11-5-2\r\n", 1), 'parity = "odd"'),
        (with_parity(b"HEWLETT-PACKARD,34401A,0,11-5-2\n", 1), 'parity = "odd"'),
        (b"\xf8\x80\x00\xfe\x78\x80\xe0\x9e\n", "check `baud`"),
        (b"0> ", "no answer"),
    ],
)
def test_a_reply_that_cannot_be_read_names_its_cause(reply, cause):
    with mock.patch("benchfuse_drivers.dialogue.make_link", return_value=Script(("*IDN?", reply))):
        talk = Dialogue(setup("34401A", timeout=0.05))
    with pytest.raises(InstrumentError, match=cause):
        talk.identify()


@pytest.mark.parametrize("link", ["visa", "socket"])
def test_a_reply_with_no_line_ending_on_a_socket(bench, link):
    served = bench(
        f'[[meters]]\nmodel = "34461A"\nlink = "{link}"\nfaults = [{{kind = "partial"}}]'
    )
    address = tomllib.loads(served.bench.read_text())["meters"][0]["address"]
    talk = Dialogue(setup("34461A", address, timeout=0.3))
    talk.open()
    with pytest.raises(InstrumentError, match=r"'Keysight.*no line ending"):
        talk.identify()
    talk.close()


@pytest.mark.skipif(sys.platform != "linux", reason="others refuse where Linux stays silent")
@pytest.mark.parametrize("spelling", ["TCPIP0::127.0.0.1::{}::SOCKET", "socket://127.0.0.1:{}"])
def test_a_connection_that_times_out(monkeypatch, spelling):
    monkeypatch.setattr("serial.urlhandler.protocol_socket.POLL_TIMEOUT", 0.1)
    with (
        socket.create_server(("127.0.0.1", 0), backlog=0) as full,
        socket.create_connection(full.getsockname()),
    ):
        talk = Dialogue(setup("34461A", spelling.format(full.getsockname()[1]), timeout=0.1))
        with pytest.raises(InstrumentError, match="timed out; check") as raised:
            talk.open()
    assert "1073807339" not in str(raised.value)


@pytest.mark.parametrize(
    "port", ["/dev/hidraw97", "/dev/usb/hiddev97", r"\\?\HID#VID_1A86&PID_E008"]
)
def test_a_hid_device_given_as_a_serial_port(port):
    with pytest.raises(InstrumentError, match='address = "hid:"'):
        make_port(setup("UT61E", port), LineSettings()).open()
