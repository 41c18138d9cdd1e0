import os
import re
import shutil
import signal
import subprocess
import sys
import time
from decimal import Decimal
from pathlib import Path
from unittest import mock

import pytest

from benchfuse import InputError, InstrumentError, Setup, Status
from benchfuse.spec import Catalogue
from benchfuse_drivers.lines import decode
from benchfuse_drivers.sigrok import Sigrok
from benchmarks.served import wait_for
from tests.drivers.specs import at, made_up
from tests.drivers.test_streams import Chunks

real = pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
posix = pytest.mark.posix("a shell script stands in for sigrok-cli")


def sigrok(model="UT61E", stated=None, timeout=None, **options):
    spec = Catalogue().find(model)
    return Sigrok(
        Setup(name="it", spec=spec, range=stated, options=options, timeout=timeout, time_scale=0.05)
    )


def read_once(driver):
    try:
        driver.connect()
        return driver.read()
    finally:
        driver.close()


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    def install(script):
        path = tmp_path / "sigrok-cli"
        path.write_text(f"#!/bin/sh\ncd '{tmp_path}'\n{script}\n")
        path.chmod(0o755)
        monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    return install


@pytest.mark.parametrize(
    ("line", "function", "value"),
    [
        ("P1: 10.000230 V DC", "dcv", "10.000230"),
        ("P1: -1.235 mV DC AUTO", "dcv", "-0.001235"),
        ("A0: -12.3 mA DC HOLD REL", "dci", "-0.0123"),
        ("A0: 12.3 mV AC RMS", "acv", "0.0123"),
        ("P1: 150.0 \u00b5A AC", "aci", "0.00015"),
        ("P1: 1.002 k\u2126 4-WIRE", "ohms", "1002"),
        ("P1: inf TA", "dci", None),
        ("P1: -inf TV DC", "dcv", None),
        ("P1: 0.6 V DC DIODE", "other", "0.6"),
        ("P1: 5.0 V AC DC", "other", "5"),
        ("P1: 5.0 V", "other", "5"),
        ("P1: 50.0 Hz", "other", None),
        ("12.3 mADC", "dci", "0.0123"),
    ],
)
def test_lines(line, function, value):
    shown = decode(line, "dcv")
    assert (shown.function, shown.value) == (function, value and Decimal(value))


@pytest.mark.parametrize("line", ["2: 1.0 V DC", "P1: 4.9#8 V DC", "P1: 4.9 V DC 5", "0.1 MV"])
def test_damaged_lines(line):
    assert decode(line, "dcv") is None


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"driver": "uni-t-ut61c"},
        {"driver": "demo", "output": "x"},
        {"driver": "demo", "channel": ".*"},
        *({"driver": each} for each in ("--scan", "demo:a=1", "demo -o x", "demo\n", "", 3)),
        *({"driver": "demo", "conn": each} for each in ("a:b=1", "-o", "a b", "a\n", "a" * 999)),
    ],
)
def test_options_can_add_nothing(options):
    with pytest.raises(InputError, match="the options of it"):
        sigrok(**options)


FLUKE = made_up(50000, False, dcv="0.5 5 50 500", dci="0.005 5", ohms="500 5000")


def printing(line, driver, function="dcv", stated=None, **options):
    """What is made of a meter like the Fluke 287, for which sigrok-cli prints this line."""
    options |= {"driver": driver, "conn": "x"}
    setup = Setup(name="it", spec=FLUKE, range=stated, options=options, timeout=0.5, time_scale=0)
    with mock.patch(
        "benchfuse_drivers.sigrok._PrintedLines", return_value=Chunks([line.encode()] * 4)
    ):
        meter = Sigrok(setup)
    meter.connect()
    meter.configure(at(FLUKE, function), 2)
    return meter.read()


@pytest.mark.parametrize("driver", ["fluke-dmm", "brymen-bm857", "norma-dmm", "siemens-b102x"])
@pytest.mark.parametrize(
    ("line", "function", "stated"),
    [
        ("P1: 4.98 V DC", "dcv", None),
        ("P1: 0.05 V DC", "dcv", None),
        ("P1: -50.00 V DC", "dcv", None),
        ("P1: 4.98 V DC", "dcv", Decimal(5)),
        ("P1: 0.00 A DC", "dci", None),
    ],
)
def test_a_reading_that_sigrok_has_rounded_is_not_used(driver, line, function, stated):
    reading = printing(f"{line}\n", driver, function, stated)
    assert (reading.value, reading.status) == (None, Status.NO_SPEC)
    assert "only to 0.01" in reading.detail


@pytest.mark.parametrize(
    ("line", "function", "driver", "stated", "used", "assumed"),
    [
        ("P1: 123.45 V DC", "dcv", "fluke-dmm", None, 500, False),
        ("P1: 4.98 V DC", "dcv", "fluke-dmm", Decimal(500), 500, False),
        ("P1: 100.20 \u2126", "ohms", "fluke-dmm", None, 500, True),
        ("P1: 1.00200 k\u2126", "ohms", "fluke-dmm", None, 5000, False),
        ("P1: 4.9812 V DC", "dcv", "fluke-dmm", None, 5, False),
        ("P1: 4.98 V DC", "dcv", "uni-t-ut61c", None, 500, False),
    ],
)
def test_a_reading_that_has_all_its_digits_is_used(line, function, driver, stated, used, assumed):
    reading = printing(f"{line}\n", driver, function, stated)
    assert (reading.status, reading.range, reading.assumed) == (Status.OK, used, assumed)


@pytest.mark.parametrize(
    ("line", "function", "status", "instead"),
    [
        ("P1: nan V DC", "dcv", Status.OVERLOAD, ""),
        ("P1: nan V", "dcv", Status.OVERLOAD, ""),
        ("P1: -nan A", "dci", Status.OVERLOAD, ""),
        ("P1: nan A", "dcv", Status.WRONG_FUNCTION, "dci"),
        ("P1: nan V AC RMS", "dcv", Status.WRONG_FUNCTION, "acv"),
    ],
)
def test_nan_is_an_overload(line, function, status, instead):
    reading = printing(f"{line}\n", "fluke-dmm", function)
    assert (reading.status, reading.function) == (status, instead)


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        ("Front: 1.0000 V DC\n", {}),
        ("CH1: 1.0000 V DC\nCH2: 2.0000 V DC\n", {}),
        ("CH1: 2.0000 A DC\nCH2: 1.0000 V DC\n", {"channel": "CH2"}),
    ],
)
def test_channels_with_other_names(lines, options):
    assert printing(lines, "some-dmm", **options).value == 1


def test_a_silent_fluke_may_be_showing_zero():
    with pytest.raises(InstrumentError, match="drops a Fluke's reading of exactly zero"):
        printing("", "fluke-dmm")


def test_absent(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InstrumentError, match="sigrok-cli is not installed"):
        read_once(sigrok(driver="demo"))


@posix
def test_its_arguments_and_a_reading_printed_after_discard(stand_in, tmp_path):
    stand_in(
        'echo "$@" > arguments; n=1000\n'
        'while :; do n=$((n+1)); echo $n >> begun; sleep 0.02; echo "P1: $n.0 mV DC";'
        ' echo "P2: 1.0 V DC"; done'
    )
    driver = sigrok(driver="uni-t-ut61c", conn="1a86.e008")
    driver.connect()
    for _ in range(3):
        time.sleep(0.1)
        last = int(wait_for(lambda: list(tmp_path.glob("begun")))[0].read_text().split()[-1])
        driver.discard()
        assert driver.read().value * 1000 > last
    driver.close()
    assert (tmp_path / "arguments").read_text() == "-d uni-t-ut61c:conn=1a86.e008 --continuous\n"


def running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")")[-1].split()[0] != "Z"
    except OSError:
        return False


@posix
@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_no_orphan_after_kill_9_though_the_meter_is_silent(stand_in, tmp_path):
    stand_in("echo $$ $PPID > new; mv new pids; trap '' TERM; exec sleep 60")
    program = (
        "from benchfuse import Setup; from benchfuse_drivers.sigrok import Sigrok\n"
        "it = Sigrok(Setup(name='it', spec=None, options={'driver': 'demo'}))\n"
        "it.connect(); it.read()"
    )
    with subprocess.Popen([sys.executable, "-c", program], start_new_session=True) as parent:
        wait_for((tmp_path / "pids").exists)
        pids = (tmp_path / "pids").read_text().split()
        assert all(map(running, pids))
        os.killpg(parent.pid, signal.SIGKILL)
    assert wait_for(lambda: not any(map(running, pids)), 10)


@real
def test_the_real_one_says_why_it_fails():
    with pytest.raises(InstrumentError, match="Driver no-such-meter not found"):
        read_once(sigrok(driver="no-such-meter", conn="x"))


@real
def test_the_real_demo_device():
    reading = read_once(sigrok(driver="demo"))
    assert (abs(reading.value), reading.range, reading.assumed) == (10, 22, True)


@real
@pytest.mark.parametrize("stated", [None, Decimal(10)])
def test_the_real_one_reads_a_simulated_34465a(bench, stated):
    served = bench('volts = 5\n[[meters]]\nmodel = "34465A"\nlink = "socket"')
    port = re.search(r"127\.0\.0\.1:(\d+)", served.bench.read_text())[1]
    driver = sigrok("34465A", stated, driver="scpi-dmm", conn=f"tcp-raw/127.0.0.1/{port}")
    reading = read_once(driver)
    assert (reading.status, reading.range, reading.assumed) == (Status.OK, 10, not stated)
    assert abs(reading.value - 5) < Decimal("0.001")
