"""The second step: what each column is for. The user's word wins, then headings, then contents."""

import re
from typing import get_args

from ...errors import InputError, unknown
from ...points import Node
from ..options import TableOptions
from ..sheet import Sheet
from ..vocabulary import names_function, purpose
from .headings import FIELDS, STATED, ColumnHeading, Models, fields_of, find_column, key
from .meters import choose_meters
from .purposes import best_time, purposes
from .roles import Roles, ValueColumn

_BY_PURPOSE = ("temperature", "humidity", "nominal", "index", "unit", "fraction", "function")
_CHANNEL = re.compile(r"ch(?:an(?:nel)?)?(?:label|name)?|field|sensor|dmm|dut|kanal|канал")
_AMBIENT = re.compile(r"(?i)amb|room|env|raum")


def _by_option(table: Roles) -> None:
    options, sheet = table.options, table.sheet
    for name in options.columns:
        if name not in FIELDS:
            raise unknown("field for --column", name, FIELDS)
    asked = [
        *((role, "--column", each) for role, each in options.columns.items()),
        *(("point", "--column", each) for each in options.keys),
        *(("ignored", "--ignore", each) for each in options.ignore),
        *(("meter", "--meter", each) for each in options.meters),
    ]
    for role, option, wanted in asked:
        place = find_column(sheet, wanted)
        if table.roles.setdefault(place, role) != role:
            message = f"{option} names it, but it is already {table.roles[place]}"
            raise sheet.error(sheet.header, place, message)
    if options.meters and {"value", "low", "input"} & options.columns.keys():
        raise InputError("--meter and --column both name the values; use one of them")


def _other_numeric(table: Roles, place: int) -> list[ColumnHeading]:
    return [e for n, e in enumerate(table.headings) if n != place and table.contents[n].numeric]


def _is_value(table: Roles, place: int) -> bool:
    """`Reading #` counts, `Mean` may sum up the meters beside it, and `Result` may say PASS."""
    text, contents = table.headings[place].text, table.contents[place]
    others = _other_numeric(table, place)
    bare = not any(each.field in ("name", "model", *STATED) for each in table.headings)
    metered = any(table.models.named(each.text) for each in others)
    if contents.worded and not contents.numeric:
        return not (metered or any(each.field == "value" for each in others))
    if "#" in text or (key(text) == "reading" and contents.counts):
        return not (others and bare)
    return not (metered and bare and key(text) in ("x", "mean"))


def _is_voltage(table: Roles, place: int) -> bool:
    """`U` is a voltage where there is nothing that it could be the uncertainty of."""
    return not table.options.meters and all(
        each.text in ("t", "T", "I", "P", "R") or purpose(each.text) or each.field == "nominal"
        for each in _other_numeric(table, place)
    )


def _is_field(table: Roles, place: int, name: str) -> bool:
    """Whether a heading that could mean this field does so here."""
    heading, contents = table.headings[place], table.contents[place]
    headed = {each.field for each in table.headings}
    valued = bool(headed & {"value", "low", "input"}) or "value" in table.options.columns
    if name in ("value", "low", "high", "input", "output") and table.options.meters:
        return False
    if name == "name":
        return valued or not contents.numeric or contents.worded or contents.counts
    if name == "value":
        return _is_value(table, place)
    if name in ("u", "expanded") and not valued:
        voltage = heading.text == "U" and _is_voltage(table, place)
        return not voltage and key(heading.text) != "ui"
    if name in ("low", "high") and key(heading.text) in ("min", "max"):
        timed = any(each.times for each in table.contents) or "time" in table.fields
        return not (table.options.models or (timed and "name" not in headed))
    if name in ("input", "output"):
        return {"input", "output"} <= headed | table.fields.keys()
    if name == "function":
        return any(map(names_function, set(contents.cells)))
    return name != "time"


def _by_field(table: Roles) -> None:
    names, sheet = fields_of(table.headings), table.sheet
    for name in FIELDS:
        places = [n for n in table.free() if names[n] == name and _is_field(table, n, name)]
        places = [n for n in places if key(table.headings[n].text) == key(name)] or places
        if name in table.fields or not places:
            continue
        if len(places) > 1:
            clash = f"column {places[0] + 1} gives the {name} too"
            message = f"{clash}; choose with --column {name}=NUMBER"
            raise sheet.error(sheet.header, places[1], message)
        table.roles[places[0]] = name


def _by_purpose(table: Roles) -> None:
    found = table.purposes = purposes(table)
    for place, each in found.items():
        if each is None and table.contents[place].unix and not table.headings[place].unit:
            found[place] = "time"
            table.guessed.add(place)
    if "time" not in table.fields:
        times = {n: table.contents[n] for n, each in found.items() if each == "time"}
        table.roles.update(dict.fromkeys(best_time(times), "time"))
    units = [n for n, each in found.items() if each == "unit"]
    table.unit_columns = units + table.columns("unit") if units else []
    # In a comparison, a column `type` or `mode` tells of each laboratory's method.
    compared = "name" in table.fields and table.fields.keys() & {"low", *STATED}
    for place in sorted(found, key=lambda n: not _AMBIENT.search(table.headings[n].text)):
        role = found[place]
        wanted = not compared if role == "function" else role not in table.roles.values()
        if role in _BY_PURPOSE and wanted:
            table.roles[place] = role


def _value_columns(table: Roles) -> list[ValueColumn]:
    fields = table.fields
    if "value" in fields or {"low", "high"} <= fields.keys():
        return [ValueColumn(fields.get("value", fields.get("low", 0)))]
    if {"input", "output"} <= fields.keys():
        return [ValueColumn(fields[node], node=node) for node in get_args(Node)]
    return choose_meters(table)


def _share_units(table: Roles) -> None:
    owners = {n: each for each in table.sources if (n := table.unit_beside(each.column))}
    for place in table.unit_columns if owners else ():
        if table.roles.get(place) == "unit":
            del table.roles[place]
        if place not in table.roles and (owner := owners.get(place)):
            owner.own["unit"] = place
            table.roles[place] = f"unit of {owner.name}" if owner.name else "unit"


def _choose_channel(table: Roles) -> None:
    """A scanner writes all its channels down one column. They are not one series."""
    if len(table.sources) > 1 or table.fields.keys() & {"name", "model", "low", *STATED}:
        return
    for place in table.free():
        cells = table.contents[place].cells
        recurring = 1 < len(set(cells)) < len(cells) == len(table.sheet.head)
        if recurring and _CHANNEL.fullmatch(key(table.headings[place].text)):
            (source,) = table.sources
            table.roles[place], table.roles[source.column] = "name", "value"
            table.sources = [ValueColumn(source.column, own=source.own)]
            return


def choose_roles(sheet: Sheet, options: TableOptions, models: Models) -> Roles:
    table = Roles(sheet, options, models)
    _by_option(table)
    _by_field(table)
    _by_purpose(table)
    table.sources = _value_columns(table)
    _share_units(table)
    _choose_channel(table)
    for place in table.free():
        counts = table.contents[place].counts and table.purposes.get(place) != "other"
        if counts and "index" not in table.fields:
            table.roles[place] = "index"
    return table
