"""A command's input, which may be a session or a table."""

from dataclasses import replace
from pathlib import Path
from typing import cast

from msgspec import structs

from .. import datasets
from ..errors import InputError, unknown
from ..points import Dataset, Interval, Node, Point
from ..quantities import parse_volts
from ..results import Choices
from ..session import Session
from ..spec import Catalogue
from ..tables.reader import dataset
from ..tables.table import ReadingsTable
from .options import FusionOptions, ReadingOptions


def open_session(path: Path, fusion: FusionOptions) -> tuple[Session, Choices]:
    session = datasets.open_session(path)
    choices = fusion.choices(session.start)
    choices.check(each.name for each in session.start.meters)
    return session, choices


def _names(data: Dataset) -> list[str]:
    return [each.name for point in data.points for each in point.intervals]


def whole(table: ReadingsTable, choices: Choices) -> Dataset:
    data = dataset(table)
    choices.check(_names(data))
    return data


def without(data: Dataset, left_out: list[str] | None) -> Dataset:
    """As if these meters had not been there."""
    if not left_out:
        return data
    Choices(exclude=frozenset(left_out)).check(_names(data))
    points = []
    for point in data.points:
        kept = tuple(each for each in point.intervals if each.name not in left_out)
        points.append(structs.replace(point, intervals=kept))
    return replace(data, points=points)


def two_readings(readings: ReadingOptions, **sides: tuple[str, str | None]) -> Dataset:
    """A divider's input and output, each as a reading and perhaps its range."""
    models, catalogue = readings.table_options().models, Catalogue([readings.specs])
    for name in models.keys() - {"", *sides}:
        raise unknown("side for --model", name, sides)
    points, specs = [], {}
    for side, (reading, stated) in sides.items():
        if not (model := models.get(side) or models.get("")):
            raise InputError("name the meter with --model MODEL")
        spec = specs[side] = catalogue.find(model)
        value = parse_volts(reading)
        used = spec.pick(value, parse_volts(stated) if stated else None)
        points.append(Point((Interval(side).measured(value, spec, used),), node=cast(Node, side)))
    return Dataset(points, specs=specs)
