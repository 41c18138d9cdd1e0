import socket
import statistics
import tomllib
from decimal import Decimal

import pytest

from benchfuse.spec import Catalogue
from benchfuse_sim.circuit import Circuit
from benchfuse_sim.converter import Converter
from benchfuse_sim.definition import Definition, MeterDefinition
from tests.support import definition


def converter(model, volts, seed):
    circuit = Circuit(Definition(seed=seed, volts=volts), 1, None)
    return Converter(circuit, MeterDefinition(model), "it", Catalogue().find(model))


@pytest.mark.parametrize(
    "model", ["M838", "DT9205A", "UT61E", "V7-38M", "MY-68", "8508A", "34465A"]
)
def test_every_unit_is_within_its_spec(model):
    for seed in range(40):
        for volts in (0, 0.0123, -0.19, 1.7, -12.3, 150):
            shown, used = converter(model, volts, seed).measure(8)
            assert abs(shown - Decimal(str(volts))) <= used.mpe(shown)


def test_a_units_error_is_fixed_by_its_seed_and_far_above_its_noise():
    def readings(seed):
        unit = converter("UT61E", 20, seed)
        return [float(unit.measure()[0]) for _ in range(20)]

    assert readings(1) == readings(1)
    between = statistics.stdev(statistics.mean(readings(seed)) for seed in range(20))
    assert between > 5 * statistics.stdev(readings(1))


def test_beyond_the_top_range_is_overload():
    assert converter("M838", 250, 1).measure()[0] is None


def test_the_33_volt_rules_and_the_error_queue(bench):
    served = bench(definition())
    port = tomllib.loads(served.bench.read_text())["source"]["address"].split("::")[2]
    with socket.create_connection(("127.0.0.1", int(port))) as link, link.makefile("rw") as talk:

        def ask(line):
            print(line, file=talk, flush=True)
            return talk.readline().strip()

        assert ask("REMOTE;RANGELCK OFF;OUT 10 V;OUT?").endswith("6.000000E+01")
        assert ask("OUT 10 V, 0 HZ;OPER;OPER?") == "1"
        assert ask("OUT 50 V;OPER?") == "0"
        assert ask("NONSENSE;OPER;OPER?") == "0"
        assert ask("ERR?").startswith("1300,")
        assert ask("*CLS;OPER;OUT 100 V;*OPC?;OPER?") == "1;1"
        assert ask("*RST;OPER?") == "0"
