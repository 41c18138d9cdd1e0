from decimal import Decimal

import pytest

from benchfuse import InstrumentError
from benchfuse.bench.protocols import Multifunction, Terminals
from benchfuse.functions import Setting
from benchfuse_drivers.fluke55xx import Fluke55xx
from tests.drivers.test_transcripts import (
    CALIBRATOR,
    EARTH,
    ENTERING,
    NO_ERROR,
    STANDBY,
    UNDOING,
    UNLOCKED,
    connected,
    sent,
)

ON = [("OPER", b""), NO_ERROR]
SINE = ("WAVE?", b"SINE,NONE\n")
# A point, its terminals, its OUT line, what follows that once, and what is read back each time.
POINTS = {
    "dcv": ("1", Terminals(), "OUT 1 V, 0 HZ", [], [("OUT?", b"1.000000E+00,V,0E+00,0,0E+00\n")]),
    "acv": (
        "100mV@1kHz",
        Terminals(),
        "OUT 0.1 V, 1000 HZ",
        sent("WAVE SINE", "DC_OFFSET 0V"),
        [("OUT?", b"1.000000E-01,V,0E+00,0,1.000E+03\n"), SINE, ("DC_OFFSET?", b"+0.00E+00\n")],
    ),
    "dci": (
        "-100uA",
        Terminals("AUX"),
        "OUT -0.0001 A, 0 HZ;CUR_POST AUX",
        [],
        [("OUT?", b"-1.000000E-04,A,0E+00,0,0E+00\n"), ("CUR_POST?", b"AUX\n")],
    ),
    "aci": (
        "5A@50Hz",
        Terminals("A20"),
        "OUT 5 A, 50 HZ;CUR_POST A20",
        sent("WAVE SINE", "LCOMP OFF"),
        [
            ("OUT?", b"5.0E+00,A,0E+00,0,5.0E+01\n"),
            ("CUR_POST?", b"A20\n"),
            SINE,
            ("LCOMP?", b"OFF\n"),
        ],
    ),
    "four wires": (
        "1kohm",
        Terminals(wires=4),
        "OUT 1000 OHM",
        [("ZCOMP?", b"NONE\n"), ("ZCOMP WIRE4", b"")],
        [("OUT?", b"1.000000E+03,OHM,0E+00,0,0E+00\n"), ("ZCOMP?", b"WIRE4\n")],
    ),
    "two wires": (
        "1Mohm",
        Terminals(),
        "OUT 1000000 OHM",
        [("ZCOMP?", b"NONE\n")],
        [("OUT?", b"1.000000E+06,OHM,0E+00,0,0E+00\n"), ("ZCOMP?", b"NONE\n")],
    ),
}
for name, (*_, read_back) in POINTS.items():
    read_back += [EARTH, UNLOCKED] if name in ("dcv", "dci") else [EARTH]
IDENTITY = ("*IDN?", b"FLUKE,5520A,6370004,2.4+1.3+2.0+*\n")
ERRORS_DROPPED = [("*CLS", b""), IDENTITY]
PAIRS = [(a, b) for a in POINTS for b in POINTS if a != b]


def calibrator(*steps):
    return connected(Fluke55xx, "5520A", *CALIBRATOR[:-1], IDENTITY, *steps)


def stepping(name):
    _, _, line, _, read_back = POINTS[name]
    return [(line, b""), NO_ERROR, *read_back]


def entering(name):
    _, _, line, once, _ = POINTS[name]
    shaping = [(line, b""), *ERRORS_DROPPED, *once] if once else []
    return [*STANDBY, *UNDOING, ("EXTGUARD OFF", b""), *shaping, *ERRORS_DROPPED, *stepping(name)]


def program(driver, name):
    if name == "dcv":
        driver.program(Decimal(1))
    else:
        driver.program_setting(Setting.parse(POINTS[name][0]), POINTS[name][1])


@pytest.mark.parametrize("name", POINTS)
def test_a_point_is_read_back_and_the_next_needs_no_standby(name):
    text, terminals, _, _, read_back = POINTS[name]
    confirming = [NO_ERROR, ("OPER?", b"1\n"), *read_back]
    driver, script = calibrator(*entering(name), *ON, *confirming, *stepping(name))
    program(driver, name)
    driver.operate()
    driver.confirm_setting(Setting.parse(text), terminals)
    program(driver, name)
    assert script.finished


@pytest.mark.parametrize(("first", "second"), PAIRS)
def test_standby_is_confirmed_between_any_two_functions(first, second):
    driver, script = calibrator(*entering(first), *ON, *entering(second))
    program(driver, first)
    driver.operate()
    program(driver, second)
    assert script.finished


@pytest.mark.parametrize(
    ("name", "text", "terminals"),
    [
        ("dci", "1A", Terminals("A20")),
        ("dci", "1V", Terminals()),
        ("acv", "100mV@50Hz", Terminals()),
        ("four wires", "1kohm", Terminals()),
    ],
)
def test_nothing_changes_while_the_output_stays_on(name, text, terminals):
    driver, script = calibrator(*entering(name), *ON, ("STBY", b""), ("OPER?", b"1\n"))
    program(driver, name)
    driver.operate()
    with pytest.raises(InstrumentError, match="still reports its output on"):
        driver.program_setting(Setting.parse(text), terminals)
    assert script.finished


@pytest.mark.parametrize(
    ("name", "query", "reply", "words"),
    [
        ("acv", "OUT?", b"1.000000E-01,VPP,0E+00,0,1.000E+03\n", "not to 0.1 V at 1 kHz"),
        ("acv", "OUT?", b"1.000000E-01,V,0E+00,0,6.000E+01\n", "not to 0.1 V at 1 kHz"),
        ("acv", "OUT?", b"1.000000E-01,V,1E+00,A,1.000E+03\n", "not to 0.1 V at 1 kHz"),
        ("acv", "WAVE?", b"SQUARE,NONE\n", "its WAVE is SQUARE"),
        ("acv", "DC_OFFSET?", b"+5.0E+01\n", "its DC_OFFSET is"),
        ("acv", "DC_OFFSET?", b"OFF\n", "it answered DC_OFFSET"),
        ("dci", "CUR_POST?", b"A20\n", "its CUR_POST is A20, not AUX"),
        ("dcv", "RANGELCK?", b"ON\n", "its RANGELCK is ON, not OFF"),
        ("dci", "RANGELCK?", b"1\n", "its RANGELCK is 1, not OFF"),
        ("acv", "EARTH?", b"TIED\n", "its EARTH is TIED, not OPEN"),
        ("aci", "LCOMP?", b"ON\n", "its LCOMP is ON"),
        ("aci", "ERR?", b'509,"Output exceeds user limit"\n', "error 509"),
        ("four wires", "ZCOMP?", b"WIRE2\n", "its ZCOMP is WIRE2"),
        ("four wires", "OUT?", b"1.000001E+03,OHM,0E+00,0,0E+00\n", "not to 1 k"),
    ],
)
def test_anything_else_that_is_read_back_is_a_fault(name, query, reply, words):
    steps = entering(name)
    place = max(n for n, (command, _) in enumerate(steps) if command == query)
    driver, _ = calibrator(*steps[:place], (query, reply))
    with pytest.raises(InstrumentError, match=words):
        program(driver, name)


@pytest.mark.parametrize("reply", [b"0\n", b"OFF,AUTO\n"])
def test_no_form_is_demanded_of_the_answer_about_the_range_lock(reply):
    driver, script = calibrator(*entering("dcv")[:-1], ("RANGELCK?", reply))
    program(driver, "dcv")
    assert script.finished


def test_a_5500a_has_one_post():
    steps = [("OUT 5 A, 0 HZ;CUR_POST AUX", b""), NO_ERROR, ("OUT?", b"5.0E+00,A,0E+00,0,0E+00\n")]
    steps += [("CUR_POST?", b"AUX\n"), EARTH, UNLOCKED]
    driver, script = connected(Fluke55xx, "5500A", *CALIBRATOR, *ENTERING, *steps)
    driver.program_setting(Setting.parse("5A"), Terminals("AUX"))
    assert script.finished
    with pytest.raises(InstrumentError, match="on a post called 'A20'"):
        driver.program_setting(Setting.parse("5A"), Terminals("A20"))


def test_limits_of_both_kinds():
    driver, _ = calibrator(*[("LIMIT?", b"1000.0000,-500.0000,11.0000,-2.0000\n")] * 2)
    assert isinstance(driver, Multifunction)
    assert (driver.limits(), driver.current_limits()) == ((-500, 1000), (-2, 11))
