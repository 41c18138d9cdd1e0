"""The second step: what each column is for. The user's word wins, then headings, then contents."""

import re
from dataclasses import dataclass, field

from ..errors import InputError, unknown
from ..points import Node
from .contents import Contents
from .headings import FIELDS, Heading, Models, fields_of, find_column, key, parse_headings
from .numbers import RELATIVE, SECONDS, TEMPERATURES, is_unit, scale_of
from .options import TableOptions
from .sheet import Sheet
from .vocabulary import purpose, said

STATED = ("u", "expanded", "u_rel", "mpe")
_OWN = (*STATED, "k", "range", "unit", "status", "function")
"""The fields that one meter among several may have a column for."""
_AVERAGES = ("average", "avg")


@dataclass(frozen=True)
class Source:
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
        self.contents = [Contents.of(sheet.head, n) for n in range(len(self.headings))]
        self.roles: dict[int, str] = {}
        self.guessed: set[int] = set()
        """The columns that are told by their contents alone."""
        self.sources: list[Source] = []
        self._by_option()
        self._by_field()
        self._by_purpose()
        self._choose_values()

    @property
    def fields(self) -> dict[str, int]:
        return {role: place for place, role in reversed(self.roles.items()) if role in FIELDS}

    def columns(self, role: str) -> list[int]:
        return [place for place, each in self.roles.items() if each == role]

    def _free(self) -> list[int]:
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

    def _is_field(self, place: int, name: str) -> bool:
        """Whether a heading that could mean this field does so here."""
        heading, contents = self.headings[place], self.contents[place]
        others = [n for n, each in enumerate(self.contents) if n != place and each.numeric]
        valued = any(each.field in ("value", "low", "input") for each in self.headings)
        valued |= "value" in self._options.columns
        if name in ("value", "low", "high", "input", "output") and self._options.meters:
            return False
        if name == "name":
            return valued or not contents.numeric or contents.worded or contents.counts
        if name == "value":
            numbered = "#" in heading.text or (key(heading.text) == "reading" and contents.counts)
            bare = not any(e.field in ("name", "model", *STATED) for e in self.headings)
            beside = any(self._models.named(self.headings[n].text) for n in others)
            return not (
                (numbered and others and bare)
                or (beside and bare and key(heading.text) in ("x", "mean"))
            )
        if name in ("low", "high") and key(heading.text) in ("min", "max"):
            timed = any(each.times for each in self.contents) or "time" in self.roles.values()
            named = any(each.field == "name" for each in self.headings)
            return not (self._options.models or (timed and not named))
        if name in ("input", "output"):
            return {"input", "output"} <= {e.field for e in self.headings} | {*self.roles.values()}
        if name == "function":
            return any(map(said, contents.cells))
        return name != "time"

    def _by_field(self) -> None:
        names = fields_of(self.headings)
        for name in FIELDS:
            places = [n for n in self._free() if names[n] == name and self._is_field(n, name)]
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

    def _purpose(self, place: int) -> str | None:
        heading, contents = self.headings[place], self.contents[place]
        if contents.times:
            return "time"
        if not contents.numeric or contents.worded:
            cells = set(contents.cells)
            if (
                cells
                and all(
                    is_unit(cell) and scale_of(cell, True)[0] in "VAΩ"
                    for cell in cells
                    if cell not in ("A", "a")
                )
                and cells - {"A", "a"}
            ):
                return "unit"
            functional = re.search(r"(?i)mode|func|[ad]c|coupl|type|^$", heading.text)
            return "function" if cells and functional and any(map(said, cells)) else None
        if self._models.stated(heading.text) and key(heading.text):
            return None
        if heading.unit in TEMPERATURES or heading.unit in SECONDS:
            return (
                "time"
                if heading.unit in SECONDS and contents.rises
                else ("temperature" if heading.unit in TEMPERATURES else "other")
            )
        found = purpose(heading.text) or ("time" if heading.field == "time" else None)
        electrical = scale_of(heading.unit, True)[0] in ("V", "A", "Ω")
        if electrical and found in ("temperature", "humidity", "time", "index"):
            return None if self._models.named(heading.text) else "other"
        if found == "index" and not all(map(str.isdecimal, contents.cells)):
            return None
        if found == "nominal" and self._models.named(heading.text):
            return found if self._models.is_source(heading.text) else None
        if found or heading.field == "input" or self._models.is_source(heading.text):
            return found or "nominal"
        if heading.unit and not electrical and heading.unit != "MV":
            return "other" if heading.unit in RELATIVE or is_unit(heading.unit) else None
        if key(heading.text) == "t":
            return "time" if contents.rises and heading.text == "t" else "temperature"
        return None

    def _by_purpose(self) -> None:
        self._purposes = {place: self._purpose(place) for place in self._free()}
        for place, found in self._purposes.items():
            if found is None and self.contents[place].unix and not self.headings[place].unit:
                self._purposes[place] = "time"
                self.guessed.add(place)
        self._choose_time([n for n, each in self._purposes.items() if each == "time"])
        for place, found in self._purposes.items():
            once = found in ("temperature", "humidity", "nominal", "index", "unit")
            if found and (found == "function" or (once and found not in self.roles.values())):
                self.roles[place] = found

    def _choose_time(self, places: list[int]) -> None:
        """A date with its time of day, in one column or two, before a count of seconds."""
        if "time" in self.roles.values() or not places:
            return
        first = {
            n: next(filter(lambda c: re.search(r"\d", c), self.contents[n].cells)) for n in places
        }
        written = [n for n in places if self.contents[n].times]
        clocks = [n for n in written if re.fullmatch(r"(?i)[\d:.,]*:[\d:.,]* ?([AP]M)?", first[n])]
        dates = [n for n in written if ":" not in first[n]]
        whole = [n for n in written if n not in clocks + dates]
        counted = [n for n in places if n not in written]
        chosen = whole[:1] or (dates[:1] + clocks[:1] if clocks else counted[:1] or dates[:1])
        self.roles.update(dict.fromkeys(chosen, "time"))

    def _choose_values(self) -> None:
        fields = self.fields
        if "value" in fields or {"low", "high"} <= fields.keys():
            self.sources = [Source(fields.get("value", fields.get("low", 0)))]
        elif {"input", "output"} <= fields.keys():
            self.sources = [
                Source(fields["input"], "", "input"),
                Source(fields["output"], "", "output"),
            ]
        else:
            self._choose_meters()
        for place in self._free():
            if self.contents[place].counts and "index" not in self.roles.values():
                self.roles[place] = "index"

    def _companions(self, places: list[int]) -> tuple[dict[int, str], dict[int, dict[str, int]]]:
        """Meters' names, and their own columns, as in `a, a_u` or `a value, a range`."""
        names, parts = {n: self.headings[n].text for n in places}, {}
        for place in (*places, *self._free()):
            text = self.headings[place].text
            after, before = (
                re.fullmatch(r"(.+?)[ _]+([^ _]+)", text),
                re.fullmatch(r"([^ _(]+)[ _(]+(.+?)\)?", text),
            )
            splits = [m.groups()[::step] for m, step in ((after, 1), (before, -1)) if m]
            for owner, word in splits:
                if (name := "expanded" if word == "U" else Heading(word).field) in ("value", *_OWN):
                    parts[place] = owner, name
                    break
        owned = {owner for owner, name in parts.values() if name != "value"}
        names |= {
            n: o for n, (o, name) in parts.items() if name == "value" and o in owned and n in names
        }
        owners = {name: place for place, name in names.items()}
        own: dict[int, dict[str, int]] = {place: {} for place in places}
        for place, (owner, name) in parts.items():
            if name != "value" and owner in owners and self.roles.get(place) is None:
                own[owners[owner]][name] = place
                self.roles[place] = f"{name} of {owner}"
        return {n: name for n, name in names.items() if self.roles.get(n, "meter") == "meter"}, own

    def _candidates(self) -> list[int]:
        free = [n for n in self._free() if not self._purposes[n]]
        found = [
            n
            for n in free
            if self._models.named(self.headings[n].text)
            or (self.contents[n].numeric and (self.headings[n].text or not self.sheet.header.line))
        ]
        found = [n for n in found if key(self.headings[n].text) not in _AVERAGES] or found
        if len(found) > 1 and not self._models.named(self.headings[found[0]].text):
            first, second = (self.contents[n] for n in found[:2])
            set_to = first.decimals + 3 <= second.decimals and first.follows(second, 0.01)
            if set_to and not first.steady and "nominal" not in self.roles.values():
                self.guessed.add(found[0])
                self.roles[found.pop(0)] = "nominal"
            elif first.counts and not first.follows(second, 0.2):
                self.roles[found.pop(0)] = (
                    "index" if "index" not in self.roles.values() else "unused"
                )
        if not found and self._purposes.get(self.fields.get("nominal", -1)):
            # A log of a voltage reference has only its `vref`.
            found = [self.fields["nominal"]]
            del self.roles[found[0]]
        return found

    def _choose_meters(self) -> None:
        places = self.columns("meter") or self._candidates()
        names, own = self._companions(places)
        fields, asked = self.fields, bool(self._options.meters)
        rowed = any(self.contents[fields[e]].cells for e in ("name", "model") if e in fields)
        if not names:
            raise InputError(
                f"{self.sheet.name}: no column of values among "
                f"{', '.join(self.sheet.header.cells)[:200]!r}; head one `value`, name it with "
                "--column value=HEADING, or give each meter a column"
            )
        if rowed and not asked and not any(map(self._models.named, names.values())):
            if len(names) > 1 and (not self._options.models or fields.keys() & STATED):
                listed = ", ".join(names.values())[:200]
                raise InputError(
                    f"{self.sheet.name}: no column of values is known among {listed!r}; "
                    "name it with --column value=HEADING"
                )
            if len(names) == 1:
                (place,) = names
                self.roles[place], self.sources = "value", [Source(place, own=own[place])]
                return
        if not asked:
            self._check_alike(list(names))
        self.roles.update(dict.fromkeys(names, "meter"))
        self.sources = [
            Source(n, name or f"column {n + 1}", own=own[n]) for n, name in names.items()
        ]

    def _check_alike(self, places: list[int]) -> None:
        """A column that only its numbers make a meter must at least read like the others."""

        def quantity(place: int) -> object:
            heading, cells = self.headings[place], self.contents[place].cells
            return heading.unit, said(heading.text), re.sub(r"^.*\d", "", cells[0] if cells else "")

        known = [n for n in places if self._models.named(self.headings[n].text)]
        for place in (n for n in places if n not in known):
            peers = [n for n in known or places if n != place and quantity(n) == quantity(place)]
            own = self.contents[place]
            apart = (not own.follows(self.contents[n], 0.5) for n in peers[:20])
            if peers and all(apart) and max(own.size, self.contents[peers[0]].size) > 0.5:
                comment = "".join(
                    f"line {row.line} is no header; " for row in self.sheet.above[-1:]
                )
                raise self.sheet.error(
                    self.sheet.head[0],
                    place,
                    f"{comment * (not self.sheet.header.line)}it reads nothing like column "
                    f"{peers[0] + 1}, so the two may not both be meters; name those that are "
                    "with --meter HEADING or --meter NUMBER",
                )
