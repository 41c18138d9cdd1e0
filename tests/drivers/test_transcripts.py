import re
from decimal import Decimal
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchfuse import InstrumentError, Status
from benchfuse_drivers.fluke55xx import Fluke55xx
from benchfuse_drivers.fluke8508 import Fluke8508
from benchfuse_drivers.hp3458 import HP3458
from benchfuse_drivers.keithley import Keithley
from benchfuse_drivers.scpi import ScpiMeter
from tests.drivers.wire import Script, setup


def sent(*commands):
    return [(each, b"") for each in commands]


NO_ERROR = ("ERR?", b'0,"No Error"\n')
STANDBY = [("STBY", b""), ("OPER?", b"0\n"), ("*CLS", b"")]
CALIBRATOR = [
    ("STBY", b""),
    ("STBY", b""),
    ("*CLS", b""),
    ("*IDN?", b"FLUKE,5500A,6370004,2.4+1.3+2.0+*\n"),
]
UNDOING = sent("RANGELCK OFF", "EARTH OPEN")
EARTH, UNLOCKED = ("EARTH?", b"OPEN\n"), ("RANGELCK?", b"OFF\n")
ENTERING = [*STANDBY, *UNDOING, *CALIBRATOR[-2:]]
METER = [
    ("*IDN?", b"FLUKE,8508A,123,2.04\n"),
    *sent("*RST", "*CLS", "INPUT FRONT", "AVG OFF", "DELAY DFLT", "TRG_SRCE EXT"),
    ("DCV 1,FILT_OFF,RESL8,FAST_OFF,TWO_WR", b""),
    ("*ESR?", b"0\n"),
]


def first_reading_dropped(command="DCV 1,FILT_OFF,RESL8,FAST_OFF,TWO_WR"):
    fine, quick = ("*ESR?", b"0\n"), re.sub(r"RESL\d", "RESL6", command)
    return [(quick, b""), fine, ("X?", b"+200.0000E+33\n"), (command, b""), fine]


READY = [*METER, *first_reading_dropped()]


def connected(kind, model, *steps, **more):
    script = Script(*steps)
    with mock.patch("benchfuse_drivers.dialogue.make_link", return_value=script):
        driver = kind(setup(model, timeout=0.05, **more))
    driver.connect()
    return driver, script


def test_a_point_on_the_calibrator():
    setting = [("OUT?", b"1.000000E-01,V,0E+00,0,0E+00\n"), EARTH, UNLOCKED]
    driver, script = connected(
        Fluke55xx,
        "5500A",
        *CALIBRATOR,
        *ENTERING,
        *[("OUT 0.1 V, 0 HZ", b""), NO_ERROR, *setting, ("OPER", b""), NO_ERROR],
        *[("ISR?", b"2049\n"), ("ISR?", b"6145\n"), ("*OPC?", b"1\n")],
        *[NO_ERROR, ("OPER?", b"1\n"), *setting, ("STBY", b""), ("OPER?", b"0\n"), ("*CLS", b"")],
    )
    driver.program(Decimal("1E-1"))
    driver.operate()
    assert [driver.settled(), driver.settled()] == [False, True]
    driver.confirm(Decimal("0.1"))
    driver.standby()
    assert script.finished


@pytest.mark.parametrize(
    "reply",
    [b"1.0E+01,V,0E+00,0,6.0E+01\n", b"1.0E+01,A,0E+00,0,0E+00\n", b"1.0E+02,V,0E+00,0,0E+00\n"],
)
def test_a_setting_that_reads_back_otherwise_is_a_fault(reply):
    steps = [*ENTERING, ("OUT 10 V, 0 HZ", b""), NO_ERROR, ("OUT?", reply)]
    driver, _ = connected(Fluke55xx, "5500A", *CALIBRATOR, *steps)
    with pytest.raises(InstrumentError, match="not to DC 10 V"):
        driver.program(Decimal(10))


def test_prompts_and_echo_are_passed_over():
    steps = [("STBY", b"STBY\r\n0> "), ("OPER?", b"OPER?\r\n1\r\n0> ")]
    driver, _ = connected(Fluke55xx, "5500A", *CALIBRATOR, *steps)
    with pytest.raises(InstrumentError, match="still reports its output on"):
        driver.standby()


def test_the_8508a_and_its_own_sign_of_overload():
    steps = [("X?", b"+1.00000023E+00\n"), ("X?", b"-200.0000E+33\n")]
    driver, script = connected(Fluke8508, "8508A", *READY, *steps, range=Decimal(2))
    assert driver.read().value == Decimal("1.00000023")
    assert driver.read().status is Status.OVERLOAD
    assert script.finished


def test_the_8508a_waits_as_long_as_its_mode_takes():
    slow, fast = (Fluke8508(setup("8508A", "COM1", options=o)) for o in ({}, {"resolution": 6}))
    assert slow.timeout > 25 + 10 > fast.timeout > 0.5 + 10


def test_the_rest_of_a_cut_reply_is_never_a_reading():
    driver, script = connected(Fluke8508, "8508A", *READY, ("X?", b"+1.00"), range=Decimal(2))
    with pytest.raises(InstrumentError, match="has no line ending"):
        driver.read()
    script.waiting = b"0023E+01\n"
    with pytest.raises(InstrumentError, match="out of step"):
        driver.read()
    script.steps += [*READY, ("X?", b"+1.5E+00\n")]
    driver.connect()
    assert driver.read().value == Decimal("1.5")


@given(st.binary(max_size=60) | st.text("+-.E01\n\r>", max_size=14).map(str.encode))
def test_no_reply_crashes_a_polled_driver(reply):
    driver, _ = connected(Fluke8508, "8508A", *READY, ("X?", reply), range=Decimal(2))
    try:
        reading = driver.read()
    except InstrumentError:
        return
    assert reading.raw.encode() in reply


def test_a_scpi_meter():
    fine, front = ("SYST:ERR?", b'+0,"No error"\n'), ("ROUT:TERM?", b"FRON\n")
    driver, script = connected(
        ScpiMeter,
        "34461A",
        ("*IDN?", b"Keysight Technologies,34461A,MY1,A.03\n"),
        *[*sent("*RST", "*CLS", "CONF:VOLT:DC", "VOLT:DC:NPLC 100"), fine],
        *[("INIT;:FETC?", b"-9.99998700E+00\n"), ("VOLT:DC:RANG?", b"+1.00000000E+01\n"), front],
        *[("VOLT:DC:RANG 1", b""), fine],
        *[("INIT;:FETC?", b"+9.90000000E+37\n"), ("VOLT:DC:RANG?", b"+1.00000000E+00\n"), front],
    )
    reading = driver.read()
    assert (reading.value, reading.range) == (Decimal("-9.999987"), 10)
    driver.select(Decimal(1))
    assert driver.read().status is Status.OVERLOAD
    assert script.finished


@pytest.mark.parametrize("identity", [b"HP3458A", b"Keysight 3458A"])
def test_a_3458a(identity):
    fine, front = ("ERRSTR?", b'0,"NO ERROR"\r\n'), ("TERM?", b"1\r\n")
    driver, script = connected(
        HP3458,
        "3458A",
        *sent("RESET", "END ALWAYS", "TRIG HOLD"),
        ("ID?", b" 1.000000000E-03\r\n" + identity + b"\r\n"),
        *[("ERRSTR?", b'102,"TRIGGER TOO FAST"\r\n'), fine],
        *[*sent("INBUF ON", "OFORMAT ASCII", "DCV AUTO", "NPLC 100"), fine],
        *[("TRIG SGL", b" 1.000001230E+01\r\n"), ("RANGE?", b"10\r\n"), front],
        *[("TRIG SGL", b"-1E+38\r\n"), ("RANGE?", b".1\r\n"), front, ("TRIG AUTO", b"")],
    )
    reading = driver.read()
    assert (reading.value, reading.range) == (Decimal("10.0000123"), 10)
    assert driver.read().status is Status.OVERLOAD
    driver.close()
    assert script.finished


def test_a_keithley_2000_that_calls_a_range_by_its_full_scale():
    driver, script = connected(
        Keithley,
        "Keithley 2000",
        ("*IDN?", b"KEITHLEY INSTRUMENTS INC.,MODEL 2000,1234567,A20  /A02  \n"),
        *sent("*RST", "*CLS", ":INIT:CONT OFF", ":FORM:ELEM READ", ":SENS:FUNC 'VOLT:DC'"),
        *sent(":SENS:VOLT:DC:RANG:AUTO ON", ":SENS:VOLT:DC:NPLC 10"),
        (":SYST:ERR?", b'0,"No error"\n'),
        *[(":READ?", b"+5.00001000E+02\n"), (":SENS:VOLT:DC:RANG?", b"1010.000\n")],
        *[(":SYST:FRSW?", b"1\n"), (":INIT:CONT ON", b"")],
    )
    assert driver.read().range == 1000
    driver.close()
    assert script.finished
