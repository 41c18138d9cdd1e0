"""The programmable meters' drivers, against simulators that begin as their last user left them."""

import contextlib
import threading
import tomllib
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

from benchfuse import InputError, InstrumentError, Setup, Status
from benchfuse.bench.address import parse_address
from benchfuse.bench.protocols import CancelledError, Programmable
from benchfuse.errors import GarbledReplyError
from benchfuse.spec import Catalogue
from benchfuse_drivers import Dialogue
from benchfuse_drivers.fluke8508 import Fluke8508
from benchfuse_drivers.hp3458 import HP3458
from benchfuse_drivers.keithley import Keithley
from benchfuse_drivers.scpi import ScpiMeter
from benchfuse_sim.circuit import Circuit
from benchfuse_sim.faults import Faults
from benchfuse_sim.keithley import SimDMM6500
from benchfuse_sim.system_meter import SystemMeter
from benchmarks.served import wait_for

DRIVERS = {"fluke8508": Fluke8508, "hp3458": HP3458, "keithley": Keithley, "scpi": ScpiMeter}
PACE = 0.001
ASKABLE = [
    ("34401A", "gpib"),
    ("34401A", "visa"),
    ("34401A", "socket"),
    ("34461A", "visa"),
    ("34465A", "socket"),
    ("3458A", "gpib"),
    ("Keithley 2000", "gpib"),
    ("Keithley 2000", "visa"),
    ("Keithley 2000", "socket"),
    ("DMM6500", "visa"),
    ("DMM6500", "socket"),
]
ALL = [*ASKABLE, ("8508A", "gpib")]


def setups(served, **more):
    for entry in tomllib.loads(served.bench.read_text())["meters"]:
        places = {key: parse_address(entry[key]) for key in ("address", "adapter") if key in entry}
        yield Setup(name=entry["name"], spec=Catalogue().find(entry["model"]), **places, **more)


@pytest.fixture
def wired(bench, monkeypatch):
    """Gives a connected driver, a function that reads it at a voltage, and the simulated bench."""
    applied = [0.0]
    monkeypatch.setattr(Circuit, "volts", lambda *_: applied[0])

    def wire(model, link, **more):
        served = bench(f'[[meters]]\nmodel = "{model}"\nlink = "{link}"', PACE)
        (setup,) = setups(served, time_scale=PACE, **more)
        driver = DRIVERS[setup.spec.driver](setup)
        stack.callback(driver.close)
        driver.connect()

        def read(volts):
            applied[0] = volts
            return driver.read()

        return driver, read, served

    with contextlib.ExitStack() as stack:
        yield wire


@pytest.mark.parametrize(("model", "link"), ALL)
def test_nothing_that_the_last_user_left_reaches_a_reading(wired, model, link):
    driver, read, served = wired(model, link)
    readings = [read(volts) for volts in (1, 5, -10)]
    assert [float(each.value) for each in readings] == pytest.approx([1, 5, -10], rel=1e-4)
    assert [each.detail for each in readings] == ["", "", ""]
    identity = driver.connect()
    assert identity.simulated
    assert Catalogue().find(model).answers_to(identity.model)
    assert served.truth("non-volatile") == []


@pytest.mark.parametrize(("model", "link"), ASKABLE)
def test_an_autoranging_meter_is_asked_for_its_range(wired, model, link):
    _, read, _ = wired(model, link)
    # 11 V is on the 10 V range on the way up, and on the 100 V range on the way down.
    readings = [read(volts) for volts in (10, 11, 50, 11, 0.05)]
    assert [each.range for each in readings] == [10, 10, 100, 100, Decimal("0.1")]
    assert not any(each.assumed for each in readings)


def test_the_8508a_owns_up_to_assuming_its_range(wired):
    _, read, _ = wired("8508A", "visa")
    found = [(each.range, each.assumed) for each in map(read, (5, 19, 500))]
    assert found == [(20, True), (200, True), (1000, False)]


@pytest.mark.parametrize(("model", "link"), ALL)
def test_each_range_can_be_selected_until_the_next_connection(wired, model, link):
    driver, read, _ = wired(model, link)
    assert isinstance(driver, Programmable)
    names = [each.range for each in Catalogue().find(model).ranges]
    for name in reversed(names):
        driver.select(name)
        reading = read(0.05)
        assert (reading.status, reading.range, reading.assumed) == (Status.OK, name, False)
    assert read(5).status is Status.OVERLOAD
    driver.connect()
    assert read(5).range == names[2]


@pytest.mark.parametrize("model", ["34401A", "3458A", "Keithley 2000", "DMM6500", "8508A"])
def test_a_range_from_the_bench_file_holds_and_one_that_is_refused_is_an_error(wired, model):
    name = Catalogue().find(model).ranges[3].range
    driver, read, _ = wired(model, "gpib", range=name)
    assert read(1).range == name
    with pytest.raises(InstrumentError, match="refused its settings"):
        driver.select(Decimal(5000))


@pytest.mark.parametrize("model", ["34461A", "3458A", "Keithley 2000", "DMM6500"])
def test_rear_terminals_are_pointed_out_for_as_long_as_they_are_in_use(wired, monkeypatch, model):
    _, read, _ = wired(model, "gpib")
    monkeypatch.setattr(SystemMeter, "rear", True)
    assert "rear terminals" in read(5).detail
    monkeypatch.setattr(SystemMeter, "rear", False)
    assert read(5).detail == ""


def test_the_8508a_can_be_told_to_read_its_rear_input(wired):
    _, read, _ = wired("8508A", "visa", options={"input": "rear"})
    assert read(5).value == 0


def test_a_dmm6500_that_speaks_tsp_is_refused_and_left_so(wired, monkeypatch, tmp_path):
    monkeypatch.setattr(SimDMM6500, "language", "TSP")
    with pytest.raises(InstrumentError, match=r"command set is TSP.*SCPI"):
        wired("DMM6500", "visa")
    assert "non-volatile" not in (tmp_path / "truth.jsonl").read_text()


def test_a_setting_that_the_meter_refuses_is_named(wired):
    with pytest.raises(InstrumentError, match="-222, Data out of range"):
        wired("Keithley 2000", "gpib", options={"nplc": 12})


def test_a_short_integration_is_noted(wired):
    _, read, _ = wired("3458A", "gpib", options={"nplc": 10})
    assert "10 NPLC" in read(5).detail


def test_the_bus_is_free_while_a_3458a_measures(bench):
    models = ("3458A", "34461A")
    served = bench("".join(f'[[meters]]\nmodel = "{m}"\nlink = "gpib"\n' for m in models), 1)
    over = threading.Event()
    slow, other = setups(served, options={"nplc": 1000}, cancelled=over.is_set)
    with (
        contextlib.closing(HP3458(slow)) as meter,
        contextlib.closing(Dialogue(other)) as talk,
        ThreadPoolExecutor() as pool,
    ):
        meter.connect()
        reading = pool.submit(meter.read)
        try:
            wait_for(lambda: served.truth("reading"))
            talk.open()
            assert talk.identify().model == "34461A"
            assert not reading.done()
        finally:
            over.set()
        assert isinstance(reading.exception(), CancelledError)


@pytest.mark.parametrize("model", ["34401A", "Keithley 2000"])
def test_the_panel_is_handed_back_behind_a_device_server(wired, model):
    driver, _, served = wired(model, "visa")
    driver.close()
    wait_for(lambda: len(served.truth("panel")) == 2, 5)
    assert [each["remote"] for each in served.truth("panel")] == [True, False]


def test_the_simulated_3458a_is_on_gpib_alone(bench):
    with pytest.raises(InputError, match='takes link = "gpib", not "pty"'):
        bench('[[meters]]\nmodel = "3458A"\nlink = "pty"')


def test_a_34401a_is_never_sent_more_than_it_can_buffer_without_flow_control(wired):
    bursts = [0]

    def count(_, direction, data):
        bursts.append(bursts[-1] + len(data) if direction == ">" else 0)

    driver, read, _ = wired("34401A", "socket", trace=count, range=Decimal(10))
    read(5)
    driver.configure(Catalogue().find("34401A").functions["ohms"], 4)
    assert 0 < max(bursts) < 100


@pytest.mark.parametrize("model", ["34401A", "34461A", "3458A", "Keithley 2000", "8508A"])
@pytest.mark.parametrize(("lost", "spoilt"), [(1, b""), (1, b"\0"), (2, b"")])
def test_a_reading_that_has_lost_its_beginning_is_garbled(wired, monkeypatch, model, spoilt, lost):
    _, read, _ = wired(model, "gpib")
    assert read(-5).value < 0
    monkeypatch.setattr(
        Faults, "spoil", lambda _, reply: spoilt + reply[lost:] if reply[:1] == b"-" else reply
    )
    with pytest.raises(GarbledReplyError):
        read(-5)
