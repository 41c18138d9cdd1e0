"""In a table with no column `value`: which columns are meters, and which belong to one."""

import re
from dataclasses import replace

from ...errors import InputError
from ...functions import DC_VOLTS
from ...quantities import WrittenUnit, parse_unit
from ..vocabulary import parse_function
from .headings import STATED, ColumnHeading, key
from .roles import Roles, ValueColumn

_OWN = (*STATED, "k", "range", "unit", "status", "function")
"""The fields that one meter among several may have a column for."""
_AVERAGES = ("average", "avg")
_TELLING = 0.5
"""Readings below this may be a short circuit's, where no two meters need be alike."""


def _part(text: str) -> tuple[str, str] | None:
    """The owner and the field in `a_u`, `a value` or `u(a)`."""
    splits = []
    if after := re.fullmatch(r"(.+?)[ _]+([^ _]+)", text):
        splits.append((after[1], after[2]))
    if before := re.fullmatch(r"([^ _(]+)[ _(]+(.+?)\)?", text):
        splits.append((before[2], before[1]))
    for owner, word in splits:
        field = "expanded" if word == "U" else ColumnHeading(word).field
        if field and field in ("value", *_OWN):
            return owner, field
    return None


def _known(table: Roles, place: int) -> bool:
    return bool(table.models.named(table.headings[place].text))


def _candidates(table: Roles) -> list[int]:
    contents, headless = table.contents, not table.sheet.header.line
    found = [
        n
        for n in table.free()
        if not table.purposes[n]
        if _known(table, n) or (contents[n].numeric and (table.headings[n].text or headless))
    ]
    found = [n for n in found if key(table.headings[n].text) not in _AVERAGES] or found
    if any(contents[n].size > _TELLING for n in found):
        # Loggers fill their idle channels and their flags with zeros.
        found = [n for n in found if _known(table, n) or not contents[n].zeros]
    if len(found) > 1 and not _known(table, found[0]) and _takes_role(table, *found[:2]):
        del found[0]
    nominal = table.fields.get("nominal")
    if not found and nominal is not None and table.purposes.get(nominal):
        # A log of a voltage reference has only its `vref`.
        del table.roles[nominal]
        return [nominal]
    return found


def _takes_role(table: Roles, place: int, beside: int) -> bool:
    """Whether its numbers give the first column a role as the set-point or the index."""
    first, second = table.contents[place], table.contents[beside]
    set_to = first.decimals + 3 <= second.decimals and first.follows(second, 0.01)
    if set_to and not first.steady and "nominal" not in table.fields:
        table.guessed.add(place)
        table.roles[place] = "nominal"
    elif first.counts and not first.follows(second, 0.2):
        table.roles[place] = "unused" if "index" in table.fields else "index"
    return place in table.roles


def _named(table: Roles, places: list[int]) -> list[ValueColumn]:
    """The meters with their names, once their own columns, as in `a, a_u`, are set apart."""
    texts = [each.text for each in table.headings]
    names = {n: texts[n] for n in places}
    parts = {n: part for n in (*places, *table.free()) if (part := _part(texts[n]))}
    owning = {owner for owner, field in parts.values() if field != "value"}
    for place, (owner, field) in parts.items():
        if field == "value" and owner in owning and place in names:
            names[place] = owner
    meters = [ValueColumn(place, name) for place, name in names.items()]
    owners = {each.name: each for each in meters}
    for place, (owner, field) in parts.items():
        if field != "value" and owner in owners and place not in table.roles:
            owners[owner].own[field] = place
            table.roles[place] = f"{field} of {owner}"
    return [each for each in meters if table.roles.get(each.column, "meter") == "meter"]


def _quantity(table: Roles, place: int) -> object:
    """What a column is in. One that does not say is in DC volts."""
    heading, beside = table.headings[place], table.unit_beside(place)
    written = table.contents[place].unit or heading.unit
    if beside is not None:
        written = written or table.contents[beside].cells[0]
    unit = parse_unit(written) if written else parse_function(heading.text) or WrittenUnit("")
    return (unit.base or DC_VOLTS.unit, unit.exponent, bool(unit.alternating)) if unit else written


def _check_alike(table: Roles, places: list[int]) -> None:
    """A column that only its numbers make a meter must at least read like the others."""
    sheet, quantities = table.sheet, {n: _quantity(table, n) for n in places}
    known = [n for n in places if _known(table, n)]
    for place in (n for n in places if n not in known):
        peers = [n for n in known or places if n != place]
        peers = [n for n in peers if quantities[n] == quantities[place]][:20]
        own = table.contents[place]
        if not peers or any(own.follows(table.contents[n], 0.5) for n in peers):
            continue
        if max(own.size, table.contents[peers[0]].size) > _TELLING:
            headless = sheet.above and not sheet.header.line
            above = f"line {sheet.above[-1].line} is no header; " if headless else ""
            raise sheet.error(
                sheet.head[0],
                place,
                f"{above}it reads nothing like column {peers[0] + 1}, so the two may not both "
                "be meters; name those that are with --meter HEADING or --meter NUMBER",
            )


def choose_meters(table: Roles) -> list[ValueColumn]:
    """The columns of values with their meters' names, or one with none if rows name them."""
    asked = table.options.meters
    meters = _named(table, table.columns("meter") or _candidates(table))
    names, places = [each.name for each in meters], [each.column for each in meters]
    if not meters:
        listed = ", ".join(filter(None, table.sheet.header.cells))[:200]
        among = f" among {listed!r}" if listed else ""
        raise InputError(
            f"{table.sheet.name}: no column of values{among}; head one `value`, name it with "
            "--column value=HEADING, or give each meter a column"
        )
    rowed = any(table.contents[n].cells for n in table.naming)
    if rowed and not asked and not any(map(table.models.named, names)):
        if len(meters) == 1:
            table.roles[places[0]] = "value"
            return [replace(meters[0], name="")]
        if not table.options.models or table.fields.keys() & STATED:
            raise InputError(
                f"{table.sheet.name}: no column of values is known among "
                f"{', '.join(names)[:200]!r}; name it with --column value=HEADING"
            )
    if not asked:
        _check_alike(table, places)
    table.roles.update(dict.fromkeys(places, "meter"))
    return [replace(each, name=each.name or f"column {each.column + 1}") for each in meters]
