"""What a column is for when it is no field and no meter: a time, a temperature, a unit."""

import re

from ...units import UNITS
from ..numbers import RELATIVE, SECONDS, TEMPERATURES, is_unit, scale_of
from ..vocabulary import names_function, purpose
from .contents import ColumnSample
from .headings import ColumnHeading, Models, key
from .roles import Roles

_FUNCTIONAL = re.compile(r"(?i)mode|func|[ad]c|coupl|type|^$")
_TIME_OF_DAY = re.compile(r"(?i)[\d:.,]*:[\d:.,]* ?([AP]M)?")


def _electrical(unit: str) -> bool:
    return scale_of(unit, True)[0] in UNITS


def _of_words(heading: ColumnHeading, contents: ColumnSample) -> str | None:
    # A column of nothing but `A` may as well be of labels.
    telling = set(contents.cells) - {"A", "a"}
    if any(map(_electrical, telling)) and all(map(is_unit, telling)):
        return "unit"
    if _FUNCTIONAL.search(heading.text) and any(map(names_function, set(contents.cells))):
        return "function"
    return None


def _of_unit(unit: str, contents: ColumnSample) -> str | None:
    if unit in TEMPERATURES:
        return "temperature"
    if unit in SECONDS:
        return "time" if contents.rises else "other"
    return None


def _of_numbers(heading: ColumnHeading, contents: ColumnSample, models: Models) -> str | None:
    if by_unit := _of_unit(heading.unit, contents):
        return by_unit
    found = purpose(heading.text) or ("time" if heading.field == "time" else None)
    if _electrical(heading.unit) and found in ("temperature", "humidity", "time"):
        return None if models.named(heading.text) else "other"
    if found == "index" and (_electrical(heading.unit) or not contents.whole):
        return None
    if found == "nominal" and models.named(heading.text):
        return found if models.is_source(heading.text) else None
    if found or heading.field == "input" or models.is_source(heading.text):
        return found or "nominal"
    if heading.unit and not _electrical(heading.unit) and heading.unit != "MV":
        return "other" if heading.unit in RELATIVE or is_unit(heading.unit) else None
    if key(heading.text) == "t":
        return "time" if contents.rises and heading.text == "t" else "temperature"
    return None


def purposes(table: Roles) -> dict[int, str | None]:
    """That of each column without a role. None is for one that may be a meter's."""
    headings, columns, models = table.headings, table.contents, table.models
    units = [each.unit for each in headings] + [each.unit for each in columns]
    electrical = any(map(_electrical, units))

    def of(heading: ColumnHeading, contents: ColumnSample) -> str | None:
        if contents.times:
            return "time"
        if not contents.numeric or contents.worded:
            return _of_words(heading, contents)
        if models.stated(heading.text) and key(heading.text):
            return None
        if found := _of_numbers(heading, contents, models):
            return found
        foreign = contents.unit not in ("", "MV", "MA") and not _electrical(contents.unit)
        if electrical and foreign and not models.named(heading.text):
            return _of_unit(contents.unit, contents) or "other"
        return None

    return {place: of(headings[place], columns[place]) for place in table.free()}


def best_time(columns: dict[int, ColumnSample]) -> list[int]:
    """A date with its time of day, in one column or two, before a count of seconds."""
    written = {n: each.first for n, each in columns.items() if each.times}
    clocks = [n for n, first in written.items() if _TIME_OF_DAY.fullmatch(first)]
    dates = [n for n in written if columns[n].dates_only]
    if whole := [n for n in written if n not in clocks + dates]:
        return whole[:1]
    if clocks:
        return dates[:1] + clocks[:1]
    return [n for n in columns if n not in written][:1] or dates[:1]
