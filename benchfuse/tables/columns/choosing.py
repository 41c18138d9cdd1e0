"""The second step: what each column is for. The user's word wins, then headings, then contents."""

import re

from ...errors import InputError, unknown
from ..options import TableOptions
from ..sheet import Sheet
from ..vocabulary import names_function, purpose
from .headings import FIELDS, STATED, Models, fields_of, find_column, key
from .meters import Meters
from .purposes import best_time, is_ambient, purposes
from .roles import Roles, ValueColumn

_BY_PURPOSE = ("temperature", "humidity", "nominal", "index", "unit", "fraction", "function")
_CHANNEL = re.compile(r"ch(?:an(?:nel)?)?(?:label|name)?|field|sensor|dmm|dut|kanal|канал")


class _Chooser:
    def __init__(self, table: Roles, options: TableOptions, models: Models) -> None:
        self._table, self._options, self._models = table, options, models
        self._roles, self._headings, self._contents = table.roles, table.headings, table.contents

    def choose(self) -> Roles:
        self._by_option()
        self._by_field()
        self._by_purpose()
        self._choose_values()
        return self._table

    def _by_option(self) -> None:
        options, sheet = self._options, self._table.sheet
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
            if self._roles.setdefault(place, role) != role:
                message = f"{option} names it, but it is already {self._roles[place]}"
                raise sheet.error(sheet.header, place, message)
        if options.meters and {"value", "low", "input"} & options.columns.keys():
            raise InputError("--meter and --column both name the values; use one of them")

    def _is_value(self, place: int) -> bool:
        """`Reading #` counts, `Mean` may sum up the meters beside it, and `Result` may say PASS."""
        word, contents = key(self._headings[place].text), self._contents[place]
        others = [
            e for n, e in enumerate(self._headings) if n != place and self._contents[n].numeric
        ]
        bare = not any(each.field in ("name", "model", *STATED) for each in self._headings)
        metered = any(self._models.named(each.text) for each in others)
        if contents.worded and not contents.numeric:
            return not (metered or any(each.field == "value" for each in others))
        if "#" in self._headings[place].text or (word == "reading" and contents.counts):
            return not (others and bare)
        return not (metered and bare and word in ("x", "mean"))

    def _is_voltage(self, place: int) -> bool:
        """`U` is a voltage where there is nothing that it could be the uncertainty of."""
        rest = (e for n, e in enumerate(self._headings) if n != place and self._contents[n].numeric)
        return not self._options.meters and all(
            each.text in ("t", "T", "I", "P", "R") or purpose(each.text) or each.field == "nominal"
            for each in rest
        )

    def _is_field(self, place: int, name: str) -> bool:
        """Whether a heading that could mean this field does so here."""
        heading, contents = self._headings[place], self._contents[place]
        headed = {each.field for each in self._headings}
        valued = bool(headed & {"value", "low", "input"}) or "value" in self._options.columns
        if name in ("value", "low", "high", "input", "output") and self._options.meters:
            return False
        if name == "name":
            return valued or not contents.numeric or contents.worded or contents.counts
        if name == "value":
            return self._is_value(place)
        if name in ("u", "expanded") and not valued:
            voltage = heading.text == "U" and self._is_voltage(place)
            return not voltage and key(heading.text) != "ui"
        if name in ("low", "high") and key(heading.text) in ("min", "max"):
            timed = any(each.times for each in self._contents) or "time" in self._roles.values()
            return not (self._options.models or (timed and "name" not in headed))
        if name in ("input", "output"):
            return {"input", "output"} <= headed | {*self._roles.values()}
        if name == "function":
            return any(map(names_function, set(contents.cells)))
        return name != "time"

    def _by_field(self) -> None:
        names = fields_of(self._headings)
        for name in FIELDS:
            places = [n for n in self._table.free() if names[n] == name and self._is_field(n, name)]
            places = [n for n in places if key(self._headings[n].text) == key(name)] or places
            if name in self._roles.values() or not places:
                continue
            if len(places) > 1:
                raise self._table.sheet.error(
                    self._table.sheet.header,
                    places[1],
                    f"column {places[0] + 1} gives the {name} too; "
                    f"choose with --column {name}=NUMBER",
                )
            self._roles[places[0]] = name

    def _by_purpose(self) -> None:
        found = self._table.purposes = purposes(
            self._headings, self._contents, self._table.free(), self._models
        )
        for place, each in found.items():
            if each is None and self._contents[place].unix and not self._headings[place].unit:
                found[place] = "time"
                self._table.guessed.add(place)
        if "time" not in self._roles.values():
            times = {n: self._contents[n] for n, each in found.items() if each == "time"}
            self._roles.update(dict.fromkeys(best_time(times), "time"))
        units = [n for n, each in found.items() if each == "unit"]
        self._table.unit_columns = units + self._table.columns("unit") if units else []
        # In a comparison, a column `type` or `mode` tells of each laboratory's method.
        compared = "name" in self._table.fields and self._table.fields.keys() & {"low", *STATED}
        for place in sorted(found, key=lambda n: not is_ambient(self._headings[n])):
            role = found[place]
            wanted = not compared if role == "function" else role not in self._roles.values()
            if role in _BY_PURPOSE and wanted:
                self._roles[place] = role

    def _choose_values(self) -> None:
        fields = self._table.fields
        if "value" in fields or {"low", "high"} <= fields.keys():
            self._table.sources = [ValueColumn(fields.get("value", fields.get("low", 0)))]
        elif {"input", "output"} <= fields.keys():
            self._table.sources = [
                ValueColumn(fields["input"], "", "input"),
                ValueColumn(fields["output"], "", "output"),
            ]
        else:
            meters = Meters(self._table, self._options, self._models)
            self._table.sources = [
                ValueColumn(n, e, own=meters.own[n]) for n, e in meters.choose().items()
            ]
        self._share_units()
        self._choose_channel()
        for place in self._table.free():
            counts = self._contents[place].counts and self._table.purposes.get(place) != "other"
            if counts and "index" not in self._roles.values():
                self._roles[place] = "index"

    def _share_units(self) -> None:
        owners = {
            n: each for each in self._table.sources if (n := self._table.unit_beside(each.column))
        }
        for place in self._table.unit_columns if owners else ():
            if self._roles.get(place) == "unit":
                del self._roles[place]
            if place not in self._roles and (owner := owners.get(place)):
                owner.own["unit"] = place
                self._roles[place] = f"unit of {owner.name}" if owner.name else "unit"

    def _choose_channel(self) -> None:
        """A scanner writes all its channels down one column. They are not one series."""
        if len(self._table.sources) > 1 or self._table.fields.keys() & {
            "name",
            "model",
            "low",
            *STATED,
        }:
            return
        for place in self._table.free():
            cells = self._contents[place].cells
            recurring = 1 < len(set(cells)) < len(cells) == len(self._table.sheet.head)
            if recurring and _CHANNEL.fullmatch(key(self._headings[place].text)):
                (source,) = self._table.sources
                self._roles[place], self._roles[source.column] = "name", "value"
                self._table.sources = [ValueColumn(source.column, own=source.own)]
                return


def choose_roles(sheet: Sheet, options: TableOptions, models: Models) -> Roles:
    return _Chooser(Roles(sheet), options, models).choose()
