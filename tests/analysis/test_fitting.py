import datetime as dt
import json
import random
import tomllib
from decimal import Decimal

import msgspec
import pytest

from benchfuse import InputError, fit, read_session
from benchfuse.spec import Catalogue
from benchfuse_sim.circuit import Circuit
from benchfuse_sim.converter import Converter
from benchfuse_sim.definition import Definition
from benchfuse_sim.serve import Simulator
from tests.support import NOON, write_sweep

LINE = {"3": ["3.003"], "9": ["9.006"], "15": ["15.009"], "-9": ["-9.003"]}


@pytest.mark.slow
def test_a_fit_narrows_three_times_and_holds_at_points_it_never_saw(bench):
    text = Simulator().benches()["five-meters"].partition('[[meters]]\nname = "ref"')[0]
    served = bench(text)
    assert served.run("sweep", "--verify", "--out", "run.jsonl").returncode == 0
    assert served.run("fit", "run.jsonl").returncode == 0
    ran = served.run(
        "sweep", 10, "--corrections", "corrections.toml", "--out", "10.jsonl", "--json"
    )
    raw = read_session(served.folder / "10.jsonl", corrected=False).points[0].intervals
    corrected = json.loads(ran.stdout)["points"][0]["readings"]
    for before, after in zip(raw, corrected, strict=True):
        assert before.x == after["uncorrected"]
        assert before.w >= 3 * after["half_width"]

    learnt, rng = fit(served.folder / "run.jsonl"), random.Random(1)
    definition = msgspec.convert(tomllib.loads(text), Definition)
    circuit, used = Circuit(definition, 1, None), 0
    for meter, own in zip(definition.meters, learnt.meters, strict=True):
        converter = Converter(circuit, meter, meter.name, Catalogue().find(meter.model))
        for _ in range(10_000):
            true = rng.choice([-1, 1]) * 10 ** rng.uniform(-2, 1.75)
            circuit.volts = lambda _, true=true: true
            shown, on = converter.measure()
            found = learnt.apply(own, shown, on.range, learnt.date)
            if not isinstance(found, str):
                used += 1
                assert abs(found[0] - Decimal(true)) <= found[1]
    assert used > 45_000


@pytest.fixture
def learnt(tmp_path):
    return fit(write_sweep(tmp_path / "learn.jsonl", {"ut": "UT61E"}, LINE), drift_ppm=10, days=30)


def corrected(tmp_path, learnt, reading):
    path = write_sweep(
        tmp_path / "use.jsonl", {"ut": "UT61E"}, {"9": [reading]}, corrections=learnt
    )
    return read_session(path).points[0].intervals[0]


def test_drift_adds_to_the_interval(tmp_path, learnt):
    still = fit(tmp_path / "learn.jsonl")
    arguments = (Decimal(10), Decimal(22), NOON.date())
    widths = [each.apply(each.meters[0], *arguments)[1] for each in (learnt, still)]
    assert float(widths[0] - widths[1]) == pytest.approx(1e-4, abs=2e-7)
    assert (learnt.expires - learnt.date).days == 30


@pytest.mark.parametrize(
    ("reading", "days", "why"),
    [
        ("20.000", 0, "outside the span"),
        ("1.0000", 0, "no correction on the 2.2 V range"),
        ("9.006", -1, "expired"),
    ],
)
def test_the_data_sheet_serves_and_says_so(tmp_path, learnt, reading, days, why):
    learnt = msgspec.structs.replace(learnt, expires=NOON.date() + dt.timedelta(days))
    found = corrected(tmp_path, learnt, reading)
    assert (found.value, found.half_width) == (
        Decimal(reading),
        Catalogue().find("UT61E").mpe(Decimal(reading)),
    )
    assert why in found.detail


def test_a_bent_meter_gets_no_line(tmp_path):
    path = write_sweep(tmp_path / "run.jsonl", {"ut": "UT61E"}, LINE | {"9": ["9.016"]})
    with pytest.raises(InputError, match="straight line"):
        fit(path)


def test_simulated_corrections_are_refused_on_hardware(bench, learnt):
    served = bench(
        '[source]\nmodel = "5520A"\nidentity = "FLUKE,5520A,1,1"\n[[meters]]\nmodel = "UT61E"'
    )
    text = served.bench.read_text().partition("max_volts")[2]
    served.bench.write_text(f"corrections = 'c.toml'\nmax_volts{text}")
    (served.folder / "c.toml").write_text(msgspec.structs.replace(learnt, simulated=True).as_toml())
    ran = served.run("sweep", 1)
    assert (ran.returncode, served.truth("output")) == (2, [])
    assert "refused on hardware" in ran.stderr
