from dataclasses import replace
from decimal import Decimal
from unittest import mock

import pytest
from msgspec import structs

from benchfuse.bench.protocols import Multimeter
from benchfuse.spec import Catalogue
from benchfuse_drivers.fluke8508 import Fluke8508
from benchfuse_drivers.hp3458 import HP3458
from benchfuse_drivers.keithley import Keithley
from benchfuse_drivers.scpi import ScpiMeter
from tests.drivers.specs import DIAL, at
from tests.drivers.test_transcripts import METER, connected, first_reading_dropped, sent
from tests.drivers.wire import Script, setup

FINE, FRONT = ("SYST:ERR?", b'+0,"No error"\n'), ("ROUT:TERM?", b"FRON\n")
DC_VOLTS = [*sent("CONF:VOLT:DC", "VOLT:DC:NPLC 100"), FINE]
HALF = b"+5.00000000E-01\n"
KEYSIGHT = Catalogue().find("34461A")


def scpi(model, *steps, **more):
    identity = ("*IDN?", f"Keysight Technologies,{model},MY1,A.03\n".encode())
    return connected(ScpiMeter, model, identity, *sent("*RST", "*CLS"), *DC_VOLTS, *steps, **more)


@pytest.mark.parametrize(
    ("model", "function", "wires", "node", "mode"),
    [
        ("34401A", "acv", 2, "VOLT:AC", "DET:BAND 3"),
        ("34401A", "dci", 2, "CURR:DC", "CURR:DC:NPLC 10"),
        ("34401A", "aci", 2, "CURR:AC", "DET:BAND 3"),
        ("34461A", "acv", 2, "VOLT:AC", "VOLT:AC:BAND 3"),
        ("34461A", "ohms", 2, "RES", "RES:NPLC 100"),
        ("34465A", "ohms", 4, "FRES", "FRES:NPLC 100"),
    ],
)
def test_scpi_functions(model, function, wires, node, mode):
    spec = at(KEYSIGHT, function)
    name = spec.ranges[2].range
    driver, script = scpi(
        model,
        *[*sent(f"CONF:{node}", mode), FINE, (f"{node}:RANG {name.normalize():f}", b""), FINE],
        *[("INIT;:FETC?", HALF), (f"{node}:RANG?", f"{float(name):+.8E}\n".encode()), FRONT],
    )
    driver.configure(spec, wires)
    driver.select(name)
    reading = driver.read()
    assert (reading.value, reading.range, reading.detail) == (Decimal("0.5"), name, "")
    assert script.finished


@pytest.mark.parametrize(
    ("function", "node", "mode"), [("dci", "CURR:DC", "NPLC 10"), ("aci", "CURR:AC", "BAND 3")]
)
def test_the_10_a_terminal_and_back(function, node, mode):
    driver, script = scpi(
        "34461A",
        *[*sent(f"CONF:{node}", f"{node}:{mode}", f"{node}:TERM 3"), FINE],
        *[
            (f"{node}:TERM 10", b""),
            FINE,
            ("INIT;:FETC?", HALF),
            (f"{node}:TERM?", b"+10\n"),
            FRONT,
        ],
        *[*sent(f"{node}:TERM 3", f"{node}:RANG 3"), FINE, ("INIT;:FETC?", HALF)],
        *[(f"{node}:TERM?", b"+3\n"), (f"{node}:RANG?", b"+3.00000000E+00\n"), FRONT],
    )
    driver.configure(at(KEYSIGHT, function), 2)
    for name in (10, 3):
        driver.select(Decimal(name))
        assert driver.read().range == name
    assert script.finished


def test_the_range_in_the_bench_file_is_for_dc_volts():
    fixed = [("VOLT:DC:RANG 10", b""), FINE]
    alternating = [*sent("CONF:VOLT:AC", "VOLT:AC:BAND 3"), FINE]
    top = [("INIT;:FETC?", HALF), ("VOLT:AC:RANG?", b"+1.00000000E+03\n"), FRONT]
    steps = [*fixed, *alternating, *top, *DC_VOLTS, *fixed]
    driver, script = scpi("34461A", *steps, range=Decimal(10))
    driver.configure(at(KEYSIGHT, "acv"), 2)
    assert driver.read().range == 750
    driver.configure(KEYSIGHT, 2)
    assert script.finished


@pytest.mark.parametrize(
    ("kind", "model"),
    [(ScpiMeter, "34401A"), (Keithley, "DMM6500"), (HP3458, "3458A"), (Fluke8508, "8508A")],
)
def test_time_is_allowed_for_an_ac_filter(kind, model, monkeypatch):
    driver = kind(setup(model, "COM1"))
    answer = {0: "0"}
    monkeypatch.setattr(driver, "_check", lambda: None, raising=False)
    monkeypatch.setattr(driver._talk, "send", lambda _: None)
    monkeypatch.setattr(driver._talk, "ask", lambda *_: answer)
    driver.configure(at(DIAL, "dci"), 2)
    direct = driver.timeout
    driver.configure(at(DIAL, "acv"), 2)
    assert isinstance(driver, Multimeter)
    assert driver.timeout >= direct + 7


@pytest.mark.parametrize(
    ("function", "wires", "node", "mode"),
    [
        ("acv", 2, "VOLT:AC", "DET:BAND 3"),
        ("dci", 2, "CURR:DC", "NPLC 5"),
        ("aci", 2, "CURR:AC", "DET:BAND 3"),
        ("ohms", 2, "RES", "NPLC 5"),
        ("ohms", 4, "FRES", "NPLC 5"),
    ],
)
def test_keithley_functions(function, wires, node, mode):
    def entering(node, mode):
        commands = f":SENS:FUNC '{node}'", f":SENS:{node}:RANG:AUTO ON", f":SENS:{node}:{mode}"
        return [*sent(*commands), (":SYST:ERR?", b'0,"No error"\n')]

    driver, script = connected(
        Keithley,
        "DMM6500",
        *[("*IDN?", b"KEITHLEY INSTRUMENTS,MODEL DMM6500,1,1.7\n"), ("*LANG?", b"SCPI\n")],
        *sent("*RST", "*CLS", ":SENS:COUN 1", ":FORM:ASC:PREC 10"),
        *[*entering("VOLT:DC", "NPLC 5"), *entering(node, mode)],
        *[(":READ?", HALF), (f":SENS:{node}:RANG?", b"1\n"), (":ROUT:TERM?", b"FRON\n")],
    )
    driver.configure(at(KEYSIGHT, function), wires)
    assert driver.read().range == 1
    assert script.finished


@pytest.mark.parametrize(
    ("function", "wires", "name", "modes"),
    [
        ("acv", 2, "ACV", ["SETACV SYNC", "ACBAND 25,100"]),
        ("dci", 2, "DCI", ["NPLC 100"]),
        ("aci", 2, "ACI", ["NPLC 10", "ACBAND 25,100"]),
        ("ohms", 2, "OHM", ["NPLC 100"]),
        ("ohms", 4, "OHMF", ["NPLC 100"]),
    ],
)
def test_3458a_functions(function, wires, name, modes):
    fine = ("ERRSTR?", b'0,"NO ERROR"\r\n')
    driver, script = connected(
        HP3458,
        "3458A",
        *[*sent("RESET", "END ALWAYS", "TRIG HOLD"), ("ID?", b"HP3458A\r\n"), fine],
        *[*sent("INBUF ON", "OFORMAT ASCII", "DCV AUTO", "NPLC 100"), fine],
        *[*sent(f"{name} AUTO", *modes), fine, (f"{name} 1", b""), fine],
        *[("TRIG SGL", HALF), ("RANGE?", b"1\r\n"), ("TERM?", b"1\r\n")],
    )
    driver.configure(at(KEYSIGHT, function), wires)
    driver.select(Decimal(1))
    reading = driver.read()
    assert (reading.range, reading.detail) == (1, "")
    assert script.finished


@pytest.mark.parametrize(
    ("function", "hertz", "wires", "name", "auto", "fixed"),
    [
        ("acv", 50, 2, 20, "ACV AUTO,FILT40HZ,ACCP,TFER_ON,RESL6,SPOT_OFF,TWO_WR", "ACV 10"),
        ("aci", 20, 2, 20, "ACI AUTO,FILT10HZ,ACCP,RESL6", "ACI 10"),
        ("dci", 0, 2, 20, "DCI AUTO,FILT_OFF,RESL6,FAST_OFF", "DCI 10"),
        ("dci", 0, 2, 2, "DCI AUTO,FILT_OFF,RESL6,FAST_OFF", "DCI 1,FILT_OFF,RESL7,FAST_OFF"),
        ("ohms", 0, 2, 2000, "OHMS AUTO,FILT_OFF,RESL8,FAST_OFF,TWO_WR,LOI_OFF", "OHMS 1000"),
        ("ohms", 0, 4, 2000, "OHMS AUTO,FILT_OFF,RESL8,FAST_OFF,FOUR_WR,LOI_OFF", "OHMS 1000"),
    ],
)
def test_8508a_functions(function, hertz, wires, name, auto, fixed):
    fine = ("*ESR?", b"0\n")
    fixed = fixed if "," in fixed else fixed + auto.partition("AUTO")[2]
    steps = [(auto, b""), fine, (fixed, b""), fine, *first_reading_dropped(fixed)]
    steps += [("X?", HALF), *METER[-2:]]
    driver, script = connected(Fluke8508, "8508A", *METER, *steps, range=Decimal(2))
    driver.configure(at(DIAL, function, hertz), wires)
    driver.select(Decimal(name))
    reading = driver.read()
    assert (reading.range, bool(reading.detail)) == (name, fixed.startswith("DCI 10"))
    driver.configure(Catalogue().find("8508A"), 2)
    assert script.finished


@pytest.mark.parametrize("nplc", [11, 12, 99])
def test_time_is_allowed_for_the_integration_that_a_34401a_rounds_up_to(nplc):
    asked, taken = (ScpiMeter(setup("34401A", options={"nplc": each})) for each in (nplc, 100))
    assert asked.timeout == taken.timeout > 2 * 100 / 50


@pytest.mark.parametrize(
    ("identity", "preparing", "nplc", "reply"),
    [
        ("Rigol Technologies,DM3068", ["*RST", "CMDSET AGILENT", "*CLS"], 100, b"5.000000e-01\n"),
        ("Siglent Technologies,SDM3055", ["*RST", "*CLS"], 10, HALF),
    ],
)
def test_other_makers_are_not_asked_for_what_they_may_lack(identity, preparing, nplc, reply):
    script = Script(
        ("*IDN?", f"{identity},1,1.0\n".encode()),
        *[*sent(*preparing, "CONF:VOLT:DC", f"VOLT:DC:NPLC {nplc}"), FINE],
        *[("READ?", reply), ("VOLT:DC:RANG?", b"2.000000e+00\n")],
    )
    spec = structs.replace(DIAL, model=identity.partition(",")[2])
    with mock.patch("benchfuse_drivers.dialogue.make_link", return_value=script):
        driver = ScpiMeter(replace(setup("34461A"), spec=spec))
    driver.connect()
    reading = driver.read()
    assert (reading.value, reading.range, reading.detail) == (Decimal("0.5"), 2, "")
    assert script.finished
