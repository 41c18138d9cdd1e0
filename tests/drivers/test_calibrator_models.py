"""The calibrator's driver, against each simulated model as its last user left it."""

import contextlib
import tomllib
from dataclasses import replace
from decimal import Decimal

import pytest

from benchfuse import InputError, InstrumentError
from benchfuse.bench.address import parse_adapter
from benchfuse.bench.protocols import Terminals
from benchfuse.functions import Setting
from benchfuse_drivers.fluke55xx import Fluke55xx
from tests.drivers.wire import setup

NO_AMPLIFIER = 'identity = "FLUKE,5500A,SIMULATED,1.2+1.0+1.0+*"'
MODELS = [("5500A", ""), ("5500A", NO_AMPLIFIER), ("5520A", "")]


@pytest.fixture
def source(bench):
    """Gives a connected driver that has no spec, the simulated bench, and all that was sent."""

    def connect(model, keys="", **options):
        served, sent = bench(f'[source]\nmodel = "{model}"\nsettle = 0\n{keys}'), []
        entry = tomllib.loads(served.bench.read_text())["source"]
        link = setup(model, entry["address"], options=options, timeout=30)
        adapter = parse_adapter(entry["adapter"]) if "adapter" in entry else None
        link = replace(link, spec=None, adapter=adapter, trace=lambda *line: sent.append(line))
        driver = stack.enter_context(contextlib.closing(Fluke55xx(link)))
        driver.connect()
        return driver, served, sent

    with contextlib.ExitStack() as stack:
        yield connect


def state(driver, *queries):
    return [driver._talk.ask(each, ".+")[0] for each in queries]


@pytest.mark.parametrize(("model", "keys"), MODELS)
@pytest.mark.parametrize("link", ['link = "gpib"', "terminal = true\necho = true"])
@pytest.mark.parametrize("point", ["0.1", "100", "1V@1kHz", "1mA", "1mA@50Hz", "1kohm"])
def test_every_function_of_every_model_is_set_on_first_contact(source, model, keys, link, point):
    driver, served, _ = source(model, f"{keys}\n{link}")
    setting = Setting.parse(point)
    post = "AUX" if setting.unit == "A" else "NORMAL"
    driver.program_setting(setting, Terminals(post))
    # With no meter to close the loop, a current trips it, but only once it has been on.
    with contextlib.suppress(InstrumentError):
        driver.operate()
    on = served.truth("output")[0]
    assert (on["function"], on["nominal"]) == (setting.function, float(setting.value))
    assert (on["post"], on["offset"], served.truth("non-volatile")) == (post, 0, [])


@pytest.mark.parametrize("model", ["5500A", "5520A"])
def test_a_small_voltage_is_not_made_on_a_range_that_was_left_locked(source, model):
    driver, served, _ = source(model, "left_on = 900")
    driver.program(Decimal("0.1"))
    driver.operate()
    assert state(driver, "RANGELCK?") == ["OFF"]
    assert served.truth("output")[-1]["volts"] == pytest.approx(0.1, abs=9e-6)


@pytest.mark.parametrize(
    ("options", "expected"),
    [({}, ["OPEN", "OFF"]), ({"earth": "tied", "guard": "external"}, ["TIED", "ON"])],
)
def test_earth_and_guard_are_as_the_bench_file_says(source, options, expected):
    driver, _, _ = source("5520A", **options)
    driver._talk.send("EARTH OPEN;EXTGUARD OFF" if options else "EARTH TIED;EXTGUARD ON")
    driver.program(Decimal(1))
    assert state(driver, "EARTH?", "EXTGUARD?") == expected


def test_a_5500a_has_no_external_guard_but_still_goes_to_standby(source):
    driver, served, _ = source("5500A", "left_on = 100", guard="external")
    assert not served.output_on
    with pytest.raises(InstrumentError, match="no external guard"):
        driver.program(Decimal(1))


def test_an_option_that_it_does_not_know():
    with pytest.raises(InputError, match="earth"):
        Fluke55xx(setup("5520A", options={"earth": "floating"}))


@pytest.mark.parametrize(
    ("model", "keys"), [*MODELS, ("5522A", ""), ("5520A", 'identity = "FLUKE,5599Z,1,1"')]
)
def test_standby_needs_no_spec_and_no_command_that_a_model_may_lack(source, model, keys):
    driver, served, sent = source(model, f"{keys}\nleft_on = 100")
    driver.standby()
    assert [each["on"] for each in served.truth("output")] == [True, False]
    commands = [data.strip() for _, way, data in sent if way == ">"]
    assert b" ".join(commands) == b"STBY \x03 REMOTE STBY *CLS *IDN? STBY OPER? *CLS"
