"""Nothing depends on how an address is spelt. Only those of the simulator are ever opened."""

import contextlib
import re
from decimal import Decimal

import pytest

from benchfuse import InstrumentError
from benchfuse.bench.address import parse_adapter, parse_address
from benchfuse_drivers.fluke55xx import Fluke55xx
from benchfuse_drivers.keithley import Keithley
from benchfuse_drivers.scpi import ScpiMeter
from benchmarks.served import wait_for
from tests.drivers.wire import setup
from tests.support import definition

SOCKETS = [
    "socket://127.0.0.1:{}",
    "SOCKET://LocalHost:{}",
    "TCPIP0::127.0.0.1::{}::SOCKET",
    "TCPIP::localhost::{}::SOCKET",
    "tcpip3::127.0.0.1::{}::socket",
    "ASRLsocket://127.0.0.1:{}::INSTR",
]
SERVER = ["rfc2217://localhost:4001", "RFC2217://localhost.:4001?poll_modem", "socket://[::1]:4001"]
PLACES = [
    (True, [*(each.format(4001) for each in SOCKETS), *SERVER]),
    (True, ["socket://gpib-room:4001", "TCPIP::GPIB-room::4001::SOCKET"]),
    (True, ["COM3", "com3", r"\\.\COM3", "ASRL3::INSTR", "asrl3", "ASRLCOM3::INSTR"]),
    (True, ["/dev/ttyUSB97", "ASRL/dev/ttyUSB97::INSTR", "/dev/../dev/ttyUSB97"]),
    (True, ["TCPIP0::localhost::INSTR", "tcpip1::127.0.0.1::inst0::instr", "TCPIP::127.0.0.1"]),
    (True, ["TCPIP0::gpib-room::COM1,488::INSTR"]),
    (True, ["TCPIP0::gpib-room::INSTR"]),
    (False, ["GPIB0::4::INSTR", "GPIB::4", "gpib0::04::instr"]),
    (False, ["GPIB1::4::INSTR"]),
    (False, ["TCPIP0::localhost::gpib0,4::INSTR", "TCPIP::127.0.0.1::GPIB,4"]),
    (False, ["USB0::0x2A8D::0x1301::MY1::INSTR", "usb::10893::4865::MY1::0::INSTR"]),
]


@pytest.mark.parametrize(("rs232", "spellings"), PLACES)
def test_spellings_of_one_place_agree(rs232, spellings):
    found = [parse_address(each) for each in spellings]
    assert {(each.key, each.rs232) for each in found} == {(found[0].key, rs232)}


def test_other_places_differ():
    assert len({parse_address(spellings[0]).key for _, spellings in PLACES}) == len(PLACES)


@pytest.mark.parametrize(
    "spellings",
    [
        ["COM3", "PRLGX-ASRL0::COM3::INTFC", "prlgx-asrl::3::intfc"],
        [
            "socket://127.0.0.1:1234",
            "PRLGX-TCPIP0::localhost::1234::INTFC",
            "prlgx-tcpip::127.0.0.1::intfc",
            "PRLGX-ASRL::socket://localhost:1234::INTFC",
            "TCPIP::localhost::1234::SOCKET",
        ],
    ],
)
def test_spellings_of_one_adapter_agree(spellings):
    assert len({parse_adapter(each).key for each in spellings}) == 1


def port_of(served):
    return re.search(r"127\.0\.0\.1::(\d+)::SOCKET", served.bench.read_text())[1]


def blocked(bench, spelling):
    """A calibrator at 100 V whose parser is stuck in a query, and the driver that asked it."""
    served = bench(definition('settle = 0\nfaults = [{ kind = "late", point = 1, after = 0.01 }]'))
    link = setup("5520A", spelling.format(port_of(served)), timeout=60)
    driver = Fluke55xx(link)
    driver.connect()
    driver.program(Decimal(100))
    driver._talk.send("OPER")
    wait_for(lambda: served.truth("fault"))
    driver._talk.timeout = 0.05
    with pytest.raises(InstrumentError, match="no answer"):
        driver.settled()
    assert served.output_on
    return served, driver


@pytest.mark.parametrize("spelling", SOCKETS)
@pytest.mark.parametrize("step", ["standby", "connect"])
def test_standby_gets_past_a_blocked_parser(bench, spelling, step):
    served, driver = blocked(bench, spelling)
    # It never answers again, so it cannot confirm anything.
    with contextlib.closing(driver), pytest.raises(InstrumentError):
        getattr(driver, step)()
    wait_for(lambda: not served.output_on, 20)


@pytest.mark.parametrize("spelling", SOCKETS)
@pytest.mark.parametrize(("kind", "model"), [(ScpiMeter, "34401A"), (Keithley, "Keithley 2000")])
def test_a_meter_behind_a_device_server(bench, spelling, kind, model):
    served = bench(f'volts = 5\n[[meters]]\nmodel = "{model}"', 0.001)
    with contextlib.closing(kind(setup(model, spelling.format(port_of(served))))) as meter:
        meter.connect()
        assert float(meter.read().value) == pytest.approx(5, abs=0.001)
