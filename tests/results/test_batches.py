"""Points worked out together, on arrays, give exactly what each gives alone and step by step."""

import json
import random
from datetime import UTC, datetime
from decimal import Decimal

import pytest
from msgspec.structs import replace

from benchfuse import read_session
from benchfuse.fusion import METHODS
from benchfuse.points import Interval, Point, combine
from benchfuse.readings import Status
from benchfuse.results import Choices, batches, evaluate
from benchfuse.spec import LIMIT
from benchfuse.spec.source import Applied
from benchfuse.views.data import records
from benchfuse.views.data.json import dumps
from tests import careful
from tests.support import FORMAT_1

FUNCTIONS = [("dcv", None)] * 4 + [("acv", Decimal(50)), ("ohms", None), ("dci", None)]


def _interval(rng, name, scatter, k, corrected):
    if rng.random() < 0.1:
        return Interval(name, status=Status.MISSING, detail=rng.choice(["", "no reply"]))
    width = Decimal(rng.choice(["0.01", "0.02", "0.0005", f"{rng.uniform(0.001, 0.1):.6f}"]))
    value = Decimal(f"{10 + rng.gauss(0, scatter):.{rng.choice([2, 5])}f}")
    found = Interval(
        name,
        value,
        width,
        k=k or rng.choice([1, 2, LIMIT]),
        role="reference" if rng.random() < 0.1 else "meter",
        excluded=rng.random() < 0.1,
        unconfirmed=rng.random() < 0.05,
    )
    if rng.random() < corrected:
        found = replace(found, uncorrected=value + width, shared=found.w * rng.uniform(0, 0.7))
    if rng.random() < 0.1:
        found = combine([found, replace(found, value=value + Decimal("0.003"))])
    return found


def varied(count, seed):
    """Points of every kind. Like those of a live run, some share their intervals."""
    rng, intervals = random.Random(seed), ()
    for _ in range(count):
        how = (
            rng.choice([0, 0.001, 0.001, 0.03, 1]),
            rng.choice([LIMIT, LIMIT, 1, 2, None]),
            rng.choice([0, 0, 0.5, 1]),
        )
        if rng.random() < 0.8:
            names = rng.sample("abcdefghiΩ", rng.choice([0, 1, 2, 3, 4, 5, 5, 6, 10]))
            intervals = tuple(_interval(rng, name, *how) for name in names)
        nominal = rng.choice([None, Decimal(0), Decimal(10), Decimal(10), Decimal(100)])
        applied = nominal and Applied(nominal, Decimal("0.001"), 2.58, Decimal(0), False)
        function, frequency = rng.choice(FUNCTIONS)
        yield Point(
            intervals,
            nominal,
            rng.choice([None, datetime(2026, 1, 1, tzinfo=UTC)]),
            node=rng.choice([None, "input", "output"]),
            label=rng.choice(["", 'a "label"']),
            applied=applied or None,
            function=function,
            frequency=frequency,
        )


def quick(points, choices):
    found = [each for batch in batches(points, choices) for each in records.points(batch, True)]
    return json.loads(dumps(found))


def slow(points, choices):
    alone = (next(evaluate([point], choices)) for point in points)
    return json.loads(dumps([careful.record(outcome, True) for outcome in alone]))


@pytest.mark.parametrize(
    ("count", "choices"),
    [
        (400, Choices()),
        (60, Choices(tuple(METHODS))),
        (150, Choices(("birge", "dersimonian-laird", "overlap"), faults=2, coverage=3)),
        (100, Choices(("ifpa-single",), 2, exclude=frozenset("a"), include=frozenset("b"))),
    ],
)
def test_points_of_every_kind(count, choices):
    points = list(varied(count, count))
    assert quick(points, choices) == slow(points, choices)


@pytest.mark.parametrize("name", ["live", "sweep"])
def test_sessions(cli, name):
    path = FORMAT_1 / f"{name}.jsonl"
    printed = json.loads(cli("replay", path, "--json", "--method", "all").out)["points"]
    points = read_session(path).points
    assert printed == slow(points, Choices(tuple(METHODS)))


def test_a_point_has_the_figures_of_its_record():
    points, choices = list(varied(100, 1)), Choices(("ifpa", "birge"))
    for outcome, record in zip(evaluate(points, choices), quick(points, choices), strict=True):
        found = outcome.equivalences_to(outcome.results["birge"])
        stated = record["results"]["birge"]["equivalence"]
        assert [(e.name, e.d, e.expanded, e.en, e.member) for e in found] == [
            tuple(each.values()) for each in stated
        ]
        assert outcome.warnings == record["warnings"]


def test_many_inputs_and_methods_make_short_batches():
    point = Point(tuple(Interval(str(n), Decimal(1), Decimal(1)) for n in range(100)))
    sizes = [len(each.points) for each in batches([point] * 250, Choices())]
    assert sizes == [100, 100, 50]
