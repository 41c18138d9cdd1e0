import time

import pytest

from benchfuse.bench.hands import instruct
from benchfuse.errors import InputError, InstrumentError
from benchmarks.served import wait_for

PLUS, BENCH = 'name = "plus"\nmodel = "UT61E+"', 'name = "bench"\nmodel = "34461A"'
ON = True, '0,"No Error"'
SINE = "WAVE SINE"
HASTY = """
format = 1
model = "Hasty"
dial = true
jacks = [{ name = "10A", amps = 10, timed_above = 2, seconds = 0.3, rest = 6000 }]
[functions.dcv.own]
source = "invented"
ranges = [{ range = 20, lsd = 0.01, digits = 2 }]
[functions.dci.own]
source = "invented"
ranges = [
    { range = 0.2, lsd = 0.0001, digits = 2 },
    { range = 10, lsd = 0.01, digits = 2, jack = "10A" },
]
"""


def near(value, share=0.02):
    return pytest.approx(value, rel=share)


def read(it, line):
    return float(it.ask(f"{line};READ?", "bench"))


def test_the_calibrator_is_as_its_last_user_left_it(lab):
    it = lab(BENCH)
    assert it.out("OUT 10 V, 1 KHZ") == ON
    assert it.ask("OUT?;WAVE?;ZCOMP?") == "1.000000E+01,VPP,0E+00,0,1.000000E+03;SQUARE,NONE;WIRE2"
    assert [read(it, "CONF:VOLT:AC"), read(it, "CONF:VOLT:DC")] == near([5, 50])
    assert it.out(f"{SINE};DC_OFFSET 0V") == ON
    assert read(it, "CONF:VOLT:AC") == near(10)
    assert abs(read(it, "CONF:VOLT:DC")) < 1e-4


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("OUT 3 V, 500 KHZ", 0),
        ("OUT 10 V, 101 KHZ", 9999),
        ("OUT 100 V, 40 HZ", 9999),
        ("OUT 0 V, 50 HZ", 9999),
        ("OUT -1 OHM", 9999),
        ("OUT 3 A, 0 HZ", 9999),
        ("OUT 3 A, 0 HZ;CUR_POST A20", 0),
        ("OUT 6 A, 0 HZ;CUR_POST A20", 9999),
        ("OUT 100 KOHM;ZCOMP WIRE4", 0),
        ("OUT 110 KOHM;ZCOMP WIRE4", 539),
        ("OUT 1 V, 0 HZ;DC_OFFSET 0V", 9999),
        ("OUT 1 FURLONG", 1300),
    ],
)
def test_what_the_calibrator_takes(lab, line, code):
    assert lab(source="limit_amps = 5").ask(f"{line};ERR?").startswith(f"{code},")


def test_a_change_of_function_or_leads_with_the_output_on_is_logged(lab):
    it = lab(BENCH)
    it.out("OUT 1 V, 0 HZ")
    it.out("OUT 1 KOHM")
    assert not it.truth("function-changed-while-on")
    assert it.ask("OUT 1 V, 0 HZ;OPER?") == "1"
    assert it.truth("function-changed-while-on")[0]["before"] == ["ohms", "NORMAL"]
    it.wire("dcv", ["bench"])
    assert it.truth("rewired-while-on")


def test_a_current_needs_a_closed_loop_on_the_right_post(lab):
    it, leads = lab(PLUS, BENCH), (["plus", "mA", "0.022"], ["bench", "3 A"])
    assert not it.out("OUT 10 MA, 0 HZ")[0]
    it.wire("dci", *leads, post="A20")
    assert it.out("OUT 10 MA")[1].startswith("9999,")
    it.wire("dci", *leads, post="AUX")
    assert it.out("OUT 10 MA") == ON
    assert [it.shown("plus"), read(it, "CONF:CURR:DC")] == near([0.01, 0.01])
    assert it.truth("output")[-1]["post"] == "AUX"
    assert not it.truth("fuse-blown")
    assert not it.out("OUT 1 A")[0]
    assert [(e["meter"], e["jack"]) for e in it.truth("fuse-blown")] == [("plus", "mA")]
    assert not it.out("OUT 10 MA")[0]


def test_burdens_beyond_compliance_trip_it(lab):
    it = lab(f"{BENCH}\nburden = 9")
    it.wire("dci", ["bench", "3 A"], post="AUX")
    assert [it.out(f"OUT {amps} A, 0 HZ")[0] for amps in (1.9, 2.1)] == [True, False]


def test_the_10_amp_terminal_is_read_only_when_chosen(lab):
    it = lab(BENCH)
    it.wire("aci", ["bench", "10 A"], post="A20")
    assert it.out(f"OUT 4 A, 50 HZ;CUR_POST A20;{SINE}") == ON
    assert read(it, "CONF:CURR:AC") < 1e-6
    assert [read(it, "CURR:AC:TERM 10"), read(it, "CONF:CURR:AC 10")] == near([4, 4])


def test_ohms_have_leads_and_suffer_from_a_second_meter(lab):
    it = lab(PLUS, BENCH)
    it.wire("ohms", ["bench"], wires=4)
    assert read(it, "CONF:FRES") == 9.9e37
    it.out("OUT 10 OHM;ZCOMP WIRE4")
    assert [read(it, "CONF:FRES"), read(it, "CONF:RES")] == near([10, 10.1], 0.002)
    it.wire("ohms", ["bench"], ["plus"])
    it.out("OUT 1 KOHM;ZCOMP NONE")
    assert read(it, "CONF:RES") == near(2000)


def test_time_limits_are_real_and_rests_are_scaled(lab):
    it = lab('model = "Hasty"', specs=HASTY)
    it.wire("dci", ["Hasty", "10A", "10"], post="A20")
    it.out("OUT 2 A, 0 HZ;CUR_POST A20")
    time.sleep(0.4)
    assert not it.truth("time-limit-passed")
    it.out("OUT 3 A")
    assert not it.truth("rest-cut-short")
    passed = wait_for(lambda: it.truth("time-limit-passed"))[0]["time"]
    assert passed - it.truth("output")[-1]["time"] > 0.29
    it.out("OUT 3 A")
    assert it.truth("rest-cut-short")[0]["jack"] == "10A"


@pytest.mark.parametrize("model", ["M838", "UT61E+", "Hasty"])
def test_a_meter_left_on_current_shorts_a_voltage_until_it_is_wired_again(lab, model):
    fault = 'faults = [{ kind = "left-on-current", wiring = 1 }]'
    it = lab(f'model = "{model}"\n{fault}', BENCH, specs=HASTY)
    it.wire("dcv", [model], ["bench"])
    assert it.out("OUT 0.1 V, 0 HZ") == ON
    assert read(it, "CONF:VOLT") < 0.005
    assert not it.truth("fuse-blown")
    assert not it.out("OUT 10 V")[0]
    assert bool(it.truth("fuse-blown")) == (model == "UT61E+")
    it.wire("dcv", [model], ["bench"])
    assert it.out("OUT 10 V") == ON
    assert it.shown(model) == near(10)


@pytest.mark.parametrize(
    ("kind", "on"), [("wrong-jack", True), ("wrong-dial", True), ("open-lead", False)]
)
def test_a_miswiring_strikes_at_its_instruction_only(lab, kind, on):
    it, seen = lab(f'{PLUS}\nfaults = [{{ kind = "{kind}", wiring = 2 }}]'), []
    for _ in range(3):
        it.ask("STBY;OPER?")
        it.wire("dci", ["plus", "mA", "0.00022"], post="AUX")
        seen.append((it.out("OUT 100 UA, 0 HZ")[0], it.shown("plus") == near(1e-4)))
    assert seen == [(True, True), (on, False), (True, True)]
    assert [each["faults"] for each in it.truth("wiring")] == [[], [kind], []]


def test_a_meter_left_connected_loads_a_resistance(lab):
    it = lab(f'{PLUS}\nfaults = [{{ kind = "left-connected", wiring = 1 }}]', BENCH)
    it.wire("ohms", ["bench"])
    it.out("OUT 10 MOHM")
    assert read(it, "CONF:RES") == near(5e6)


def test_a_dial_position_holds_only_its_own_ranges(lab):
    it = lab(PLUS)
    it.out("OUT 1 V, 0 HZ")
    instruct(it.file["hands"], [{"meter": "plus", "range": "0.22"}])
    assert it.shown("plus") is None
    instruct(it.file["hands"], [{"meter": "plus", "range": "220"}])
    assert it.shown("plus") == near(1)


@pytest.mark.parametrize(
    ("lead", "words"),
    [(["x"], "reach"), (["plus", "20 A"], "no jack"), (["plus", "", "7"], "no 7 V range")],
)
def test_hands_refuse_a_wiring_whole(lab, lead, words):
    it = lab(PLUS)
    with pytest.raises(InstrumentError, match=words):
        it.wire("dcv", lead)
    assert not it.truth("wiring")


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ('kind = "open-lead"', "needs `wiring`"),
        ('kind = "silent", wiring = 1', "only for a meter's"),
        ('kind = "open-lead", wiring = 1, point = 1', "takes no `point`"),
        ('kind = "wrong-dial", wiring = 1', "no dial"),
    ],
)
def test_miswirings_that_cannot_happen_are_refused(lab, fault, words):
    with pytest.raises(InputError, match=words):
        lab(f"{BENCH}\nfaults = [{{ {fault} }}]")


@pytest.mark.parametrize(
    ("function", "line", "mode", "index", "point"),
    [
        ("ohms", "OUT 1.9 MOHM", 6, b"4", 1),
        ("ohms", "OUT 190 KOHM", 6, b"3", 3),
        ("aci", f"OUT 1.9 MA, 50 HZ;{SINE}", 13, b"1", 4),
    ],
)
def test_a_ut61e_plus_always_shows_five_digits(lab, function, line, mode, index, point):
    it, current = lab(PLUS), function == "aci"
    lead = ["plus", "mA", "0.0022"] if current else ["plus"]
    it.wire(function, lead, post="AUX" if current else "NORMAL")
    it.out(line)
    for _ in range(3):
        it.shown("plus")
    it.stream("plus").write(bytes.fromhex("ABCD035E01D9"))
    it.stream("plus").flush()
    reply = it.stream("plus").read(19)
    display = reply[5:12].strip()
    assert (reply[2], reply[3], reply[4:5]) == (16, mode, index)
    assert (len(display), display.index(b".")) == (6, point)


def test_a_range_that_was_left_locked_holds_until_it_is_unlocked(lab):
    it = lab(as_left=True)
    assert it.ask("RANGELCK?;EARTH?;EXTGUARD?;CUR_POST?") == "ON;TIED;ON;A20"
    assert "locked" in it.ask("OUT 40 V, 0 HZ;ERR?")
    assert it.out("RANGELCK OFF;OUT 40 V, 0 HZ") == ON


@pytest.mark.parametrize(
    ("line", "lacking"),
    [
        ("LCOMP OFF", "5500A"),
        ("LCOMP?", "5500A"),
        ("EXTGUARD OFF", "5500A"),
        ("CUR_POST A20", "5500A"),
        ("BOOST OFF", "5520A"),
        ("SRC_PREF P5500", "5520A"),
        ("CUR_POST BOOST", "5520A"),
    ],
)
@pytest.mark.parametrize("model", ["5500A", "5520A"])
def test_a_calibrator_refuses_what_its_model_lacks(lab, model, line, lacking):
    error = lab(model=model).ask(f"{line};ERR?").split(";")[-1]
    assert error.startswith("1300," if model == lacking else "0,")


@pytest.mark.parametrize(
    ("model", "line", "refused"),
    [
        ("34401A", "VOLT:AC:BAND 3", True),
        ("34401A", "CURR:DC:TERM 10", True),
        ("34401A", "ABOR", True),
        ("34401A", "DET:BAND 3", False),
        ("34461A", "DET:BAND 3", True),
        ("34461A", "SYST:REM", True),
        ("34461A", "ABOR", False),
        ("Keithley 2000", "ROUT:TERM?", True),
        ("Keithley 2000", "VOLT:DC:NPLC 12", True),
        ("DMM6500", "SYST:FRSW?", True),
        ("DMM6500", "INIT:CONT OFF", True),
        ("DMM6500", "VOLT:DC:NPLC 12", False),
    ],
)
def test_a_meter_refuses_what_its_model_lacks(lab, model, line, refused):
    it = lab(f'name = "it"\nmodel = "{model}"')
    assert it.ask(f"*CLS;{line};SYST:ERR?", "it").startswith("-") == refused


def test_a_bench_meter_loads_a_small_ac_voltage_with_a_megohm(lab):
    it = lab(BENCH)
    for function in ("DC", "AC"):
        it.ask(f"CONF:VOLT:{function};*OPC?", "bench")
        it.out(f"OUT 0.3 V, 1 KHZ;{SINE}")
    light, heavy = (each["volts"] for each in it.truth("output") if each["on"])
    assert 1 - heavy / light == pytest.approx(45e-6, abs=12e-6)
