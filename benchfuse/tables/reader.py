"""A table in long or wide form, grouped into points."""

import re
import statistics
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from itertools import compress
from pathlib import Path
from typing import NamedTuple, cast, get_args

from msgspec.structs import replace

from ..errors import InputError
from ..fusion.inputs import MAX_INPUTS
from ..points import Dataset, Interval, Node, Point, combine
from ..quantities import plain
from .cells import Cells, absence
from .files import load
from .headings import Models, assign, find_column, parse_heading, score
from .intervals import STATED, Intervals
from .numbers import scale_of
from .options import TableOptions
from .sheet import Row, Sheet

_NUMERIC = (
    "value",
    "uncorrected",
    "shared",
    "low",
    "high",
    "k",
    "range",
    "nominal",
    "input",
    "output",
    *STATED,
)
_ROLES = ("", "meter", "reference", "excluded", "unused")
_PROSE = ("detail", "date", "note", "notes", "comment", "comments", "remark", "remarks")
_SUMMARY = re.compile(
    r"(?i)(total|sum|average|(weighted )?mean|median|kcrv|consensus( value)?|reference value"
    r"|итого|сумма|среднее( взвешенное)?):?"
)
_YES, _NO = ("true", "yes", "y", "1", "x"), ("false", "no", "n", "0", "")


class _Entry(NamedTuple):
    row: Row
    column: int
    interval: Interval
    exponent: int | None


@dataclass
class _Group:
    nominal: Decimal | None
    label: str
    node: Node | None
    nominal_unit: str
    entries: dict[str, dict[str, _Entry]] = field(default_factory=dict)
    """By name, and then by repeat."""


class _Table:
    def __init__(self, sheet: Sheet, options: TableOptions, models: Models) -> None:
        self._sheet = sheet
        headings = [parse_heading(cell) for cell in sheet.header.cells]
        self._columns = columns = assign(sheet, headings, options)
        self._values: dict[int, Node | None] = {}
        if "value" in columns or {"low", "high"} <= columns.keys():
            self._values = {columns.get("value", columns.get("low", 0)): None}
        elif {"input", "output"} <= columns.keys():
            self._values = {columns["input"]: "input", columns["output"]: "output"}
        self._wide = not self._values
        taken = {*columns.values(), *(find_column(sheet, each) for each in options.ignore)}
        if self._wide:
            self._values = {
                place: None
                for place, heading in enumerate(headings)
                if heading.text
                and place not in taken
                and (models.named(heading.text) or self._holds_numbers(place))
            }
        if not self._values or not (sheet.found or options.models or options.columns):
            raise InputError(
                f"{sheet.name}: no column of values among {', '.join(sheet.header.cells)[:200]!r}; "
                "head one `value`, name it with --column value=HEADING, or give each meter a column"
            )
        numeric = {*self._values, *(columns[f] for f in _NUMERIC if f in columns)}
        self.cells = Cells(sheet, headings, numeric, options)
        self.intervals = Intervals(self.cells, columns, models, options)
        self._text = self.intervals.text
        self._groups: dict[object, _Group] = {}
        self._nominal_unit = ""
        """That of the nominal value last read."""
        used = {*taken, *self._values}
        spare = [e.text for n, e in enumerate(headings) if e.text and n not in used]
        if spare := [each for each in spare if each.lower() not in _PROSE]:
            self.cells.warn(f"these columns are not used: {', '.join(spare)[:200]}")
        u = headings[columns["u"]] if "u" in columns and "k" not in columns else None
        capital = u and u.text == "U" and not "".join(sheet.header.cells).isupper()
        if u and capital and not (options.k or u.k):
            self.cells.warn("U is taken as a standard uncertainty; if it is expanded, use --k")

    def _holds_numbers(self, column: int) -> bool:
        number = re.compile(r"[(+−-]?[.,]?\d(?!.*(:|\d[-/]\d|\.\d+\.))")
        return any(number.match(row.cells[column]) for row in self._sheet.rows)

    def _choice(self, row: Row, field: str, allowed: tuple[str, ...]) -> str:
        text = self._text(row, field).lower()
        if text not in allowed:
            words = ", ".join(filter(None, allowed))
            raise self._sheet.error(row, self._columns[field], f"{text!r} is none of {words}")
        return text

    def _flag(self, row: Row, field: str) -> bool:
        return self._choice(row, field, _YES + _NO) in _YES

    def _nominal(self, row: Row) -> Decimal | None:
        if absence(self._text(row, "nominal")):
            return None
        column = self._columns["nominal"]
        found = self.cells.quantity(row, column)
        self._nominal_unit = found.unit
        return self.cells.scaled(row, column, found)

    def _rows(self) -> Iterator[tuple[Row, Decimal | None, str]]:
        """The rows of data, each with its nominal value and its point's label."""
        nominal, label = None, ""
        for row in self._sheet.rows:
            filled = [place for place, cell in enumerate(row.cells) if cell]
            named = {self._columns.get("name"), self._columns.get("model")} & set(filled)
            if len(filled) == 1 and not named and re.match(r"[^\W\d]{3}", row.cells[filled[0]]):
                self.cells.warn(f"line {row.line} is taken for a comment")
            elif self._choice(row, "role", _ROLES) != "unused":
                # In long form, merged cells leave the point's name on its first row only.
                if self._wide or self._text(row, "nominal") or self._text(row, "point"):
                    fresh = self._wide or self._text(row, "point") != label
                    label = self._text(row, "point") or ("" if self._wide else label)
                    nominal = self._nominal(row) if fresh or self._text(row, "nominal") else nominal
                yield row, nominal, label

    def points(self) -> list[Point]:
        for row, nominal, label in self._rows():
            role = self._text(row, "role").lower()
            left_out = "include" in self._columns and not self._flag(row, "include")
            left_out |= self._flag(row, "exclude")
            if not role and _SUMMARY.fullmatch(title := self._text(row, "name")):
                left_out = True
                self.cells.warn(
                    f"line {row.line} is taken for a summary, and excluded; "
                    f"--include {title!r} gives it a vote"
                )
            for column, node in self._values.items():
                node = node or cast(Node, self._choice(row, "node", ("", *get_args(Node)))) or None
                where = (row.line if self._wide else label, nominal, node)
                group = self._groups.setdefault(
                    where, _Group(nominal, label, node, self._nominal_unit)
                )
                name = self._text(row, "name") or self._text(row, "model")
                name = name or str(len(group.entries) + (not self._text(row, "repeat")) or 1)
                blank = Interval(
                    self.cells.headings[column].text if self._wide else name,
                    role="reference" if role == "reference" else "meter",
                    excluded=role == "excluded" or left_out,
                    unconfirmed=self._flag(row, "unconfirmed"),
                )
                self._add(group, _Entry(row, column, *self.intervals.read(row, blank, column)))
        if not self._groups:
            raise InputError(f"{self._sheet.name} has a header but no rows")
        return self._with_nominals_scaled([self._point(each) for each in self._groups.values()])

    def _add(self, group: _Group, entry: _Entry) -> None:
        row, name = entry.row, entry.interval.name
        repeats = group.entries.setdefault(name.casefold(), {})
        earlier = repeats.setdefault(self._text(row, "repeat"), entry)
        if earlier is not entry and self._wide:
            raise self._sheet.error(self._sheet.header, entry.column, f"{name!r} heads two columns")
        if earlier is not entry:
            raise self._sheet.error(
                row,
                self._columns.get("name", self._columns.get("model", entry.column)),
                f"duplicate name {name!r}, first on line {earlier.row.line}; rename one, "
                "or tell them apart with a column `point` or `repeat`",
            )
        if len(group.entries) > MAX_INPUTS:
            raise self._sheet.error(
                row, entry.column, f"over the limit of {MAX_INPUTS} inputs a point"
            )

    def _point(self, group: _Group) -> Point:
        entries = [each for repeats in group.entries.values() for each in repeats.values()]
        usable = [each for each in entries if each.interval.usable]
        scaled = [(each.interval.x, each.exponent) for each in usable if each.exponent]
        if group.nominal and group.node != "output" and (power := scale_of(group.nominal_unit)[1]):
            scaled.append((float(group.nominal), power))
        for bare in (each for each in usable if scaled and each.exponent is None):
            x, usual = bare.interval.x, statistics.median(size for size, _ in scaled)
            if abs(x * 10.0 ** scaled[0][1] - usual) < abs(x - usual):
                raise self._sheet.error(
                    bare.row, bare.column, "mixed units: this has none; state it, or use --unit"
                )
        intervals = (
            combine([e.interval for e in each.values()]) for each in group.entries.values()
        )
        nominal = None if group.node == "output" else group.nominal
        # A divider's output has no nominal value, so its label is what ties it to its input.
        tie = plain(group.nominal) if group.node and group.nominal is not None else ""
        return Point(tuple(intervals), nominal, node=group.node, label=group.label or tie)

    def _with_nominals_scaled(self, points: list[Point]) -> list[Point]:
        """Bare nominal values over readings in mV are in V or in mV, a thousandfold apart."""
        unit = self.cells.headings[next(iter(self._values))].unit
        exponent = scale_of(unit)[1]
        bare = [not group.nominal_unit for group in self._groups.values()]
        pairs = [
            (float(point.nominal), each.x)
            for point in compress(points, bare)
            for each in point.intervals
            if point.nominal and each.usable and exponent
        ]
        if 2 * sum(abs(n * 10.0**exponent - x) < abs(n - x) for n, x in pairs) <= len(pairs):
            return points
        self.cells.warn(f"the nominal values have no unit, and are taken as {unit}")
        return [
            replace(point, nominal=point.nominal and point.nominal.scaleb(exponent * scaled))
            for point, scaled in zip(points, bare, strict=True)
        ]

    @property
    def simulated(self) -> bool:
        return "simulated" in self._columns and any(
            self._flag(row, "simulated") for row in self._sheet.rows
        )


def read_table(path: str | Path, options: TableOptions | None = None) -> Dataset:
    """The points of a CSV, TSV, XLSX, ODS or NICOB file. The path `-` is the standard input."""
    options = options or TableOptions()
    models = Models(options)
    sheet = load(Path(path), options, partial(score, options=options, models=models))
    numbered = [int(each[:9]) - 1 for each in options.columns.values() if each.isdecimal()]
    first = sheet.header.cells
    if any(re.match(r"[+−-]?[.,]?\d", first[n]) for n in numbered if 0 <= n < len(first)):
        # Columns that are named by number need no header.
        sheet.rows.insert(0, sheet.header)
        sheet.header = Row(sheet.header.line, [""] * len(first))
    table = _Table(sheet, options, models)
    return Dataset(
        table.points(),
        unit=table.cells.unit,
        simulated=table.simulated,
        specs=table.intervals.specs,
        warnings=sheet.warnings,
    )
