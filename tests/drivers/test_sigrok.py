import os
import re
import shutil
import signal
import subprocess
import sys
import time
from decimal import Decimal
from pathlib import Path

import pytest

from benchfuse import InputError, InstrumentError, Setup, Status
from benchfuse.spec import Catalogue
from benchfuse_drivers.lines import decode
from benchfuse_drivers.sigrok import Sigrok
from benchmarks.served import wait_for

real = pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
posix = pytest.mark.skipif(sys.platform != "linux", reason="it uses a shell script and /proc")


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
    shown = decode(line)
    assert (shown.function, shown.value) == (function, value and Decimal(value))


@pytest.mark.parametrize("line", ["P1: nan V DC", "P1: 4.9#8 V DC", "P1: 4.9 V DC 5", "0.1 MV"])
def test_damaged_lines(line):
    assert decode(line) is None


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"driver": "uni-t-ut61c"},
        {"driver": "demo", "output": "x"},
        *({"driver": each} for each in ("--scan", "demo:a=1", "demo -o x", "demo\n", "", 3)),
        *({"driver": "demo", "conn": each} for each in ("a:b=1", "-o", "a b", "a\n", "a" * 999)),
    ],
)
def test_options_can_add_nothing(options):
    with pytest.raises(InputError, match="the options of it"):
        sigrok(**options)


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
