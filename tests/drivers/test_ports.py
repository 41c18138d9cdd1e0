"""Opening serial ports and sockets."""

import socket
import sys
import tomllib
from unittest import mock

import pytest
import serial

from benchfuse import InstrumentError
from benchfuse_drivers import Dialogue
from benchfuse_drivers.links import LineSettings, make_port
from benchfuse_drivers.scpi import ScpiMeter
from tests.drivers.wire import setup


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
