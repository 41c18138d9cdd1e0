"""A table whose columns have their roles, ready to have its rows read."""

import re
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from ..cautions import Caution
from ..description import Description
from ..errors import InputError
from ..points import Interval
from ..spec import Spec
from . import describe, preamble
from .cells import Cells
from .columns.choosing import choose_roles
from .columns.headings import STATED, Models, score
from .formats.loading import load
from .intervals import CellReading, Intervals
from .numbers import SECONDS, absence, looks_numeric, scale_of
from .options import TableOptions
from .sheet import SheetRow
from .times import Clock
from .transpose import transposed
from .vocabulary import NO, YES

_NUMERIC = ("uncorrected", "shared", "high", "k", "range", "nominal", *STATED)
_ROLES = ("", "meter", "reference", "excluded", "unused")
_PROSE = ("detail", "date", "note", "notes", "comment", "comments", "remark", "remarks")
_SUMMARY = re.compile(
    r"(?i)(total|sum|average|(weighted )?mean|median|kcrv|consensus( value)?|reference value"
    r"|итого|сумма|среднее( взвешенное)?):?"
)
_MOST_COMMENTS = 5


class ReadingsTable:
    def __init__(self, path: str | Path, options: TableOptions | None = None) -> None:
        self.options = options = options or TableOptions()
        models = Models(options)
        sheet = load(Path(path), options, partial(score, options=options, models=models))
        self.sheet = sheet = transposed(sheet, models, bool(options.meters))
        if not sheet.head:
            if sheet.found:
                raise InputError(f"{sheet.name} has a header but no rows")
            raise InputError(f"{sheet.name} has no column of values, and no rows of numbers")
        self.roles = roles = choose_roles(sheet, options, models)
        self.fields, self.form = roles.fields, describe.form_of(roles)
        self.wide = bool(roles.sources[0].name)
        self.lone = not (self.wide or roles.naming)
        """Whether no row names its meter."""
        if self.form != "inputs" and roles.roles.get(0) in ("time", "index"):
            sheet.counted = True
            del sheet.head
        self._inherited = self._inherit_units()
        numeric = {n for each in roles.sources for n in (each.column, *each.own.values())}
        numeric |= {self.fields[each] for each in _NUMERIC if each in self.fields}
        any_function = describe.any_function(roles, self.form)
        self.cells = Cells(sheet, roles.headings, numeric, options, any_function=any_function)
        log = self.form == "log"
        self.readers = [Intervals(self.cells, roles, each, log=log) for each in roles.sources]
        self.text = self.readers[0].text
        if options.dates and "time" not in self.fields:
            raise InputError(f"{sheet.name} has no column of dates, so --dates does not apply")
        self._warn_of_headings()

    def _inherit_units(self) -> dict[int, str]:
        """Readings take the unit and the function in their preamble, unless anything else says."""
        roles, found = self.roles, dict[int, str]()
        if self.options.unit or self.fields.keys() & {"unit", "function"} or describe.stated(roles):
            return found
        for place in (each.column for each in roles.sources if "unit" not in each.own):
            heading = roles.headings[place]
            unit = preamble.unit_under(self.sheet.above, heading)
            if unit != heading.unit and not roles.contents[place].unit:
                roles.headings[place], found[place] = replace(heading, unit=unit), unit
        return found

    def _warn_of_headings(self) -> None:
        headings, fields = self.roles.headings, self.fields
        spare = [e.text for n, e in enumerate(headings) if e.text and n not in self.roles.roles]
        if spare := [each for each in spare if each.lower() not in _PROSE]:
            self.sheet.warn(Caution("unused-columns", headings=tuple(spare)))
        u = headings[fields["u"]] if "u" in fields and "k" not in fields else None
        capital = u and u.text == "U" and not "".join(self.sheet.header.cells).isupper()
        if u and capital and not (self.options.k or u.k):
            self.sheet.warn(Caution("capital-u"))

    def allow_bare_values(self, allowed: bool = True) -> None:
        """For what needs no uncertainty, such as a mean or a line."""
        for each in self.readers:
            each.lenient = allowed

    def choice(self, row: SheetRow, field: str, allowed: tuple[str, ...]) -> str:
        text = self.text(row, field).lower()
        if text not in allowed:
            words = ", ".join(filter(None, allowed))
            raise self.sheet.error(row, self.fields[field], f"{text!r} is none of {words}")
        return text

    def flag(self, row: SheetRow, field: str) -> bool:
        return field in self.fields and self.choice(row, field, YES + NO) in YES

    def unused(self, row: SheetRow) -> bool:
        return self.choice(row, "role", _ROLES) == "unused"

    def name(self, row: SheetRow, reader: Intervals) -> str:
        """Empty where only its place in the table tells an input from the others."""
        if self.lone and self.form == "log":
            heading = self.roles.headings[reader.source.column]
            spec = reader.spec(row, heading.text) if heading.field or not heading.text else None
            return spec.model if spec else heading.text or "meter"
        return reader.source.name or self.text(row, "name") or self.text(row, "model")

    def read(self, row: SheetRow, reader: Intervals, name: str) -> CellReading:
        role = self.text(row, "role").lower()
        left_out = "include" in self.fields and not self.flag(row, "include")
        left_out |= self.flag(row, "exclude")
        if not role and _SUMMARY.fullmatch(title := self.text(row, "name")):
            left_out = True
            self.sheet.warn(Caution("summary-row", line=row.line, name=title))
        blank = Interval(
            name,
            role="reference" if role == "reference" else "meter",
            excluded=role == "excluded" or left_out,
            unconfirmed=self.flag(row, "unconfirmed"),
        )
        return reader.read(row, blank)

    @property
    def interval(self) -> float | None:
        """The seconds between readings, where only a preamble tells them."""
        counted = "index" in self.fields and "time" not in self.fields
        return preamble.interval(self.sheet.above) if counted else None

    def clock(self) -> tuple[Clock, list[int]] | None:
        """What reads the times, and the columns whose cells together make one."""
        columns = [self.fields["index"]] if self.interval else self.roles.columns("time")
        if not columns:
            return None
        cells = (" ".join(row.cells[n] for n in columns) for row in self.sheet.head)
        first, second = [*islice((e for e in cells if not absence(e.strip())), 2), "", ""][:2]
        # A spreadsheet's count of days is whole at midnight, and then looks like any other count.
        sample = second if first.isdecimal() and looks_numeric(second) else first
        heading = self.roles.headings[columns[0]]
        words = re.findall(r"[^\W_]+", heading.text.lower())
        units = (heading.unit, self.roles.contents[columns[0]].unit, *words)
        unit = self.interval or next((SECONDS[each] for each in units if each in SECONDS), None)
        return Clock(sample, unit, self.options.dates), columns

    @property
    def specs(self) -> dict[str, Spec]:
        return {name: spec for each in self.readers for name, spec in each.specs.items()}

    @property
    def description(self) -> Description:
        notes, clock = {}, self.clock()
        if clock:
            notes[clock[1][0]] = f"{self.interval:g} s apart" if self.interval else clock[0].written
        for reader in self.readers:
            if self.wide or self.lone:
                spec = reader.spec(self.sheet.head[0], self.name(self.sheet.head[0], reader))
                heading = self.sheet.header.cells[reader.source.column]
                notes[reader.source.column] = spec.model if spec and spec.model != heading else ""
        for place, unit in self._inherited.items():
            notes[place] = ", ".join(filter(None, (notes.get(place), f"in {unit} by the preamble")))
        return describe.description(self.roles, self.form, notes)

    def finish(self) -> list[Caution]:
        """Once all rows are read: refuse an option that did nothing, and give the cautions."""
        options, name = self.options, self.sheet.name
        for meter in self.roles.models.unused.values():
            if meter:
                raise InputError(f"{name} has no meter called {meter!r}, which --model names")
            raise InputError(
                f"every meter of {name} has a model of its own, so --model does not apply; "
                "to change one, use --model NAME=MODEL"
            )
        if options.k and not any(each.took_k for each in self.readers):
            raise InputError(f"{name} has no uncertainty without a k, so --k does not apply")
        differs = options.unit and scale_of(options.unit) != (self.cells.unit, 0)
        headed = options.unit in [each.unit for each in self.cells.headings]
        if differs and not (self.cells.took_unit or headed):
            raise InputError(f"every number of {name} has its unit, so --unit does not apply")
        comments = [each for each in self.sheet.cautions if each.code == "comment-line"]
        surplus = comments[_MOST_COMMENTS:]
        kept = [each for each in self.sheet.cautions if each not in surplus]
        return [*kept, Caution("more-comments")] if surplus else kept
