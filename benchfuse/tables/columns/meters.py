"""In a table with no column `value`: which columns are meters, and which belong to one."""

import re

from ...errors import InputError
from ...functions import DC_VOLTS
from ...quantities import WrittenUnit, parse_unit
from ..options import TableOptions
from ..vocabulary import said
from .headings import STATED, ColumnHeading, Models, key
from .roles import Roles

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


class Meters:
    """Adds to the roles that options and headings have given."""

    def __init__(self, table: Roles, options: TableOptions, models: Models) -> None:
        self._table, self._options, self._models = table, options, models
        self._roles, self._headings, self._contents = table.roles, table.headings, table.contents
        self.own: dict[int, dict[str, int]] = {}
        """For a meter's column, its fields and their columns."""

    def _known(self, place: int) -> bool:
        return bool(self._models.named(self._headings[place].text))

    def _candidates(self) -> list[int]:
        table, contents = self._table, self._contents
        headless = not table.sheet.header.line
        found = [
            n
            for n in table.free()
            if not table.purposes[n]
            if self._known(n) or (contents[n].numeric and (self._headings[n].text or headless))
        ]
        found = [n for n in found if key(self._headings[n].text) not in _AVERAGES] or found
        if any(contents[n].size > _TELLING for n in found):
            # Loggers fill their idle channels and their flags with zeros.
            found = [n for n in found if self._known(n) or not contents[n].zeros]
        if len(found) > 1 and not self._known(found[0]) and self._leads(*found[:2]):
            del found[0]
        nominal = table.fields.get("nominal")
        if not found and nominal is not None and table.purposes.get(nominal):
            # A log of a voltage reference has only its `vref`.
            del self._roles[nominal]
            return [nominal]
        return found

    def _leads(self, place: int, beside: int) -> bool:
        """Whether its numbers give the first column a role as the set-point or the index."""
        first, second, taken = self._contents[place], self._contents[beside], self._roles.values()
        set_to = first.decimals + 3 <= second.decimals and first.follows(second, 0.01)
        if set_to and not first.steady and "nominal" not in taken:
            self._table.guessed.add(place)
            self._roles[place] = "nominal"
        elif first.counts and not first.follows(second, 0.2):
            self._roles[place] = "unused" if "index" in taken else "index"
        return place in self._roles

    def _named(self, places: list[int]) -> dict[int, str]:
        """The meters' names, once their own columns, as in `a, a_u`, are set apart."""
        names = {n: self._headings[n].text for n in places}
        parts = {
            n: part
            for n in (*places, *self._table.free())
            if (part := _part(self._headings[n].text))
        }
        owning = {owner for owner, field in parts.values() if field != "value"}
        for place, (owner, field) in parts.items():
            if field == "value" and owner in owning and place in names:
                names[place] = owner
        owners = {name: place for place, name in names.items()}
        self.own = {place: {} for place in places}
        for place, (owner, field) in parts.items():
            if field != "value" and owner in owners and place not in self._roles:
                self.own[owners[owner]][field] = place
                self._roles[place] = f"{field} of {owner}"
        return {n: name for n, name in names.items() if self._roles.get(n, "meter") == "meter"}

    def choose(self) -> dict[int, str]:
        """The columns of values with their meters' names, or one with none if rows name them."""
        table, asked = self._table, bool(self._options.meters)
        names = self._named(table.columns("meter") or self._candidates())
        fields = table.fields
        rowed = any(self._contents[fields[e]].cells for e in ("name", "model") if e in fields)
        if not names:
            listed = ", ".join(filter(None, table.sheet.header.cells))[:200]
            among = f" among {listed!r}" if listed else ""
            raise InputError(
                f"{table.sheet.name}: no column of values{among}; head one `value`, name it with "
                "--column value=HEADING, or give each meter a column"
            )
        if rowed and not asked and not any(map(self._models.named, names.values())):
            if len(names) == 1:
                self._roles.update(dict.fromkeys(names, "value"))
                return dict.fromkeys(names, "")
            if not self._options.models or fields.keys() & STATED:
                listed = ", ".join(names.values())[:200]
                raise InputError(
                    f"{table.sheet.name}: no column of values is known among {listed!r}; "
                    "name it with --column value=HEADING"
                )
        if not asked:
            self._check_alike(list(names))
        self._roles.update(dict.fromkeys(names, "meter"))
        return {n: name or f"column {n + 1}" for n, name in names.items()}

    def _quantity(self, place: int) -> object:
        """What a column is in. One that does not say is in DC volts."""
        heading, beside = self._headings[place], self._table.unit_beside(place)
        written = self._contents[place].unit or heading.unit
        if beside is not None:
            written = written or self._contents[beside].cells[0]
        unit = parse_unit(written) if written else said(heading.text) or WrittenUnit("")
        return (
            (unit.base or DC_VOLTS.unit, unit.exponent, bool(unit.alternating)) if unit else written
        )

    def _check_alike(self, places: list[int]) -> None:
        """A column that only its numbers make a meter must at least read like the others."""
        sheet, quantities = self._table.sheet, {n: self._quantity(n) for n in places}
        known = [n for n in places if self._known(n)]
        for place in (n for n in places if n not in known):
            peers = [n for n in known or places if n != place]
            peers = [n for n in peers if quantities[n] == quantities[place]][:20]
            own = self._contents[place]
            if not peers or any(own.follows(self._contents[n], 0.5) for n in peers):
                continue
            if max(own.size, self._contents[peers[0]].size) > _TELLING:
                headless = sheet.above and not sheet.header.line
                above = f"line {sheet.above[-1].line} is no header; " if headless else ""
                raise sheet.error(
                    sheet.head[0],
                    place,
                    f"{above}it reads nothing like column {peers[0] + 1}, so the two may not both "
                    "be meters; name those that are with --meter HEADING or --meter NUMBER",
                )
