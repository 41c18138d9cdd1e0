"""The second step: what each column is for. The user's word wins, then headings, then contents."""

import re
from dataclasses import dataclass, field

from ...errors import InputError, unknown
from ...points import Node
from ..options import TableOptions
from ..sheet import Sheet
from ..vocabulary import names_function, purpose
from .contents import ColumnSample
from .headings import FIELDS, STATED, Models, fields_of, find_column, key, parse_headings
from .meters import Meters
from .purposes import best_time, is_ambient, purposes

_BY_PURPOSE = ("temperature", "humidity", "nominal", "index", "unit", "fraction", "function")
_CHANNEL = re.compile(r"ch(?:an(?:nel)?)?(?:label|name)?|field|sensor|dmm|dut|kanal|канал")


@dataclass(frozen=True)
class ValueColumn:
    """A column of values."""

    column: int
    name: str = ""
    """Empty where each row names its meter."""
    node: Node | None = None
    own: dict[str, int] = field(default_factory=dict)


class Roles:
    def __init__(self, sheet: Sheet, options: TableOptions, models: Models) -> None:
        self.sheet, self._options, self._models = sheet, options, models
        self.headings = parse_headings(sheet.header.cells)
        self.contents = [ColumnSample.of(sheet.head, n) for n in range(len(self.headings))]
        self.roles: dict[int, str] = {}
        self.guessed: set[int] = set()
        """The columns that are told by their contents alone."""
        self.sources: list[ValueColumn] = []
        self.purposes: dict[int, str | None] = {}
        self._units: list[int] = []
        self._by_option()
        self._by_field()
        self._by_purpose()
        self._choose_values()

    @property
    def fields(self) -> dict[str, int]:
        return {role: place for place, role in reversed(self.roles.items()) if role in FIELDS}

    def columns(self, role: str) -> list[int]:
        return [place for place, each in self.roles.items() if each == role]

    def free(self) -> list[int]:
        return [place for place in range(len(self.headings)) if place not in self.roles]

    def _by_option(self) -> None:
        options, sheet = self._options, self.sheet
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
            if self.roles.setdefault(place, role) != role:
                message = f"{option} names it, but it is already {self.roles[place]}"
                raise sheet.error(sheet.header, place, message)
        if options.meters and {"value", "low", "input"} & options.columns.keys():
            raise InputError("--meter and --column both name the values; use one of them")

    def _is_value(self, place: int) -> bool:
        """`Reading #` counts, `Mean` may sum up the meters beside it, and `Result` may say PASS."""
        word, contents = key(self.headings[place].text), self.contents[place]
        others = [e for n, e in enumerate(self.headings) if n != place and self.contents[n].numeric]
        bare = not any(each.field in ("name", "model", *STATED) for each in self.headings)
        metered = any(self._models.named(each.text) for each in others)
        if contents.worded and not contents.numeric:
            return not (metered or any(each.field == "value" for each in others))
        if "#" in self.headings[place].text or (word == "reading" and contents.counts):
            return not (others and bare)
        return not (metered and bare and word in ("x", "mean"))

    def _is_voltage(self, place: int) -> bool:
        """`U` is a voltage where there is nothing that it could be the uncertainty of."""
        rest = (e for n, e in enumerate(self.headings) if n != place and self.contents[n].numeric)
        return not self._options.meters and all(
            each.text in ("t", "T", "I", "P", "R") or purpose(each.text) or each.field == "nominal"
            for each in rest
        )

    def _is_field(self, place: int, name: str) -> bool:
        """Whether a heading that could mean this field does so here."""
        heading, contents = self.headings[place], self.contents[place]
        headed = {each.field for each in self.headings}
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
            timed = any(each.times for each in self.contents) or "time" in self.roles.values()
            return not (self._options.models or (timed and "name" not in headed))
        if name in ("input", "output"):
            return {"input", "output"} <= headed | {*self.roles.values()}
        if name == "function":
            return any(map(names_function, set(contents.cells)))
        return name != "time"

    def _by_field(self) -> None:
        names = fields_of(self.headings)
        for name in FIELDS:
            places = [n for n in self.free() if names[n] == name and self._is_field(n, name)]
            places = [n for n in places if key(self.headings[n].text) == key(name)] or places
            if name in self.roles.values() or not places:
                continue
            if len(places) > 1:
                raise self.sheet.error(
                    self.sheet.header,
                    places[1],
                    f"column {places[0] + 1} gives the {name} too; "
                    f"choose with --column {name}=NUMBER",
                )
            self.roles[places[0]] = name

    def _by_purpose(self) -> None:
        found = self.purposes = purposes(self.headings, self.contents, self.free(), self._models)
        for place, each in found.items():
            if each is None and self.contents[place].unix and not self.headings[place].unit:
                found[place] = "time"
                self.guessed.add(place)
        if "time" not in self.roles.values():
            times = {n: self.contents[n] for n, each in found.items() if each == "time"}
            self.roles.update(dict.fromkeys(best_time(times), "time"))
        units = [n for n, each in found.items() if each == "unit"]
        self._units = units + self.columns("unit") if units else []
        # In a comparison, a column `type` or `mode` tells of each laboratory's method.
        compared = "name" in self.fields and self.fields.keys() & {"low", *STATED}
        for place in sorted(found, key=lambda n: not is_ambient(self.headings[n])):
            role = found[place]
            wanted = not compared if role == "function" else role not in self.roles.values()
            if role in _BY_PURPOSE and wanted:
                self.roles[place] = role

    def unit_beside(self, place: int) -> int | None:
        """Where several columns hold units, each holds those of the numbers on its left."""
        return place + 1 if len(self._units) > 1 and place + 1 in self._units else None

    def _choose_values(self) -> None:
        fields = self.fields
        if "value" in fields or {"low", "high"} <= fields.keys():
            self.sources = [ValueColumn(fields.get("value", fields.get("low", 0)))]
        elif {"input", "output"} <= fields.keys():
            self.sources = [
                ValueColumn(fields["input"], "", "input"),
                ValueColumn(fields["output"], "", "output"),
            ]
        else:
            meters = Meters(self, self._options, self._models)
            self.sources = [
                ValueColumn(n, e, own=meters.own[n]) for n, e in meters.choose().items()
            ]
        self._share_units()
        self._choose_channel()
        for place in self.free():
            counts = self.contents[place].counts and self.purposes.get(place) != "other"
            if counts and "index" not in self.roles.values():
                self.roles[place] = "index"

    def _share_units(self) -> None:
        owners = {n: each for each in self.sources if (n := self.unit_beside(each.column))}
        for place in self._units if owners else ():
            if self.roles.get(place) == "unit":
                del self.roles[place]
            if place not in self.roles and (owner := owners.get(place)):
                owner.own["unit"] = place
                self.roles[place] = f"unit of {owner.name}" if owner.name else "unit"

    def _choose_channel(self) -> None:
        """A scanner writes all its channels down one column. They are not one series."""
        if len(self.sources) > 1 or self.fields.keys() & {"name", "model", "low", *STATED}:
            return
        for place in self.free():
            cells = self.contents[place].cells
            recurring = 1 < len(set(cells)) < len(cells) == len(self.sheet.head)
            if recurring and _CHANNEL.fullmatch(key(self.headings[place].text)):
                (source,) = self.sources
                self.roles[place], self.roles[source.column] = "name", "value"
                self.sources = [ValueColumn(source.column, own=source.own)]
                return
