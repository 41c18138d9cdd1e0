"""The third step, for a table that is no log: its rows, grouped into points."""

import re
import statistics
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import compress
from typing import NamedTuple, cast, get_args

from msgspec.structs import replace

from ..cautions import Caution
from ..functions import Measurand
from ..fusion.inputs import MAX_INPUTS
from ..points import Interval, Node, Point, combine
from ..quantities import plain
from ..units import FUNCTIONS
from . import describe
from .numbers import absence
from .sheet import MAX_ROWS, SheetRow
from .table import ReadingsTable


class _Entry(NamedTuple):
    row: SheetRow
    column: int
    interval: Interval
    exponent: int | None

    @property
    def value(self) -> float:
        """Also without a half-width, where the interval's own `x` is NaN."""
        return float(self.interval.value or 0)


@dataclass
class _Group:
    nominal: Decimal | None
    label: str
    node: Node | None
    nominal_unit: str
    measurand: Measurand
    entries: dict[tuple[str, int], dict[str, _Entry]] = field(default_factory=dict)
    """By name, and then by repeat. Beside the name is 0, or another number if it is excluded."""


class Grouping:
    def __init__(self, table: ReadingsTable) -> None:
        self._table, self._sheet, self._cells = table, table.sheet, table.cells
        self._fields, self._text = table.fields, table.text
        self._keys = table.roles.columns("point")
        self._groups: dict[object, _Group] = {}
        self._nominal_unit = ""
        """That of the nominal value last read."""
        self._one_meter = table.lone and not describe.stated(table.roles)
        self.simulated = False

    def _nominal(self, row: SheetRow) -> Decimal | None:
        if absence(self._text(row, "nominal")):
            return None
        column = self._fields["nominal"]
        found = self._cells.nominal(row, column)
        self._nominal_unit = found.unit
        return self._cells.scaled(row, column, found)

    def _rows(self) -> Iterator[tuple[SheetRow, Decimal | None, str]]:
        """The rows of data, each with its nominal value and its point's label."""
        nominal, keys, wide = None, [""] * len(self._keys), self._table.wide
        for row in self._sheet.each_row():
            filled = [place for place, cell in enumerate(row.cells) if cell]
            named = {self._fields.get("name"), self._fields.get("model")} & set(filled)
            self.simulated |= self._table.flag(row, "simulated")
            if len(filled) == 1 and not named and re.match(r"[^\W\d]{3}", row.cells[filled[0]]):
                self._sheet.warn(Caution("comment-line", line=row.line, text=""))
            elif not self._table.unused(row):
                # In long form, merged cells leave the point's name on its first row only.
                own = [str(row.cells[place]) for place in self._keys]
                if wide or self._text(row, "nominal") or any(own):
                    fresh = wide or own != keys
                    keys = own if wide else [a or b for a, b in zip(own, keys, strict=True)]
                    nominal = self._nominal(row) if fresh or self._text(row, "nominal") else nominal
                yield row, nominal, ", ".join(filter(None, keys))

    def points(self) -> list[Point]:
        table = self._table
        self._sheet.check_size(MAX_ROWS)
        for row, nominal, label in self._rows():
            for reader in table.readers:
                stated = cast(Node, table.choice(row, "node", ("", *get_args(Node))))
                node = reader.source.node or stated or None
                unlabelled = node and not (stated or label) and nominal is None
                if self._one_meter and unlabelled and len(self._sheet.head) > 1:
                    label = f"line {row.line}"
                name = table.name(row, reader)
                read = table.read(row, reader, name or "1")
                where = (row.line if table.wide else label, nominal, node, read.measurand)
                group = self._groups.setdefault(
                    where, _Group(nominal, label, node, self._nominal_unit, read.measurand)
                )
                interval = read.interval
                if not (name or self._one_meter or self._text(row, "repeat")):
                    interval = table.read(row, reader, str(len(group.entries) + 1)).interval
                self._add(group, _Entry(row, reader.source.column, interval, read.exponent))
        return self._with_nominals_scaled([self._point(each) for each in self._groups.values()])

    def _add(self, group: _Group, entry: _Entry) -> None:
        row, name, repeat = entry.row, entry.interval.name, self._text(entry.row, "repeat")
        if self._one_meter and not repeat:
            repeat = f"line {row.line}"
        apart = (1 if repeat else row.line) if entry.interval.excluded else 0
        repeats = group.entries.setdefault((name.casefold(), apart), {})
        earlier = repeats.setdefault(repeat, entry)
        if earlier is not entry and self._table.wide:
            raise self._sheet.error(self._sheet.header, entry.column, f"{name!r} heads two columns")
        if earlier is not entry:
            column = next(iter(self._table.roles.naming), entry.column)
            clash = f"duplicate name {name!r}, first on line {earlier.row.line}"
            raise self._sheet.error(row, column, f"{clash}; {self._cure(earlier.row, row)}")
        if len(group.entries) > MAX_INPUTS:
            message = f"over the limit of {MAX_INPUTS} inputs a point"
            raise self._sheet.error(row, entry.column, message)

    def _cure(self, one: SheetRow, other: SheetRow) -> str:
        """An unused column that tells two rows apart is likely to name their points."""
        roles, header = self._table.roles, self._sheet.header.cells
        spare = (n for n, heading in enumerate(header) if heading and n not in roles.roles)
        telling = [header[n] for n in spare if one.cells[n] != other.cells[n]][:3]
        if telling:
            options = " ".join(f"--column 'point={each}'" for each in telling)
            return f"if they are different points, add {options}; else rename or exclude one"
        return "rename or exclude one, or tell them apart with a column `point` or `repeat`"

    def _point(self, group: _Group) -> Point:
        entries = [each for repeats in group.entries.values() for each in repeats.values()]
        usable = [each for each in entries if each.interval.usable]
        scaled = [(each.value, each.exponent) for each in usable if each.exponent]
        power = self._cells.scale(group.nominal_unit)[1]
        if group.nominal and group.node != "output" and power:
            scaled.append((float(group.nominal), power))
        for bare in (each for each in usable if scaled and each.exponent is None):
            x, usual = bare.value, statistics.median(size for size, _ in scaled)
            if abs(x * 10.0 ** scaled[0][1] - usual) < abs(x - usual):
                message = "mixed units: this has none; state it, or use --unit"
                raise self._sheet.error(bare.row, bare.column, message)
        times, intervals = Counter(name for name, _ in group.entries), []
        for (name, apart), repeats in group.entries.items():
            found = combine([each.interval for each in repeats.values()])
            if apart and times[name] > 1:
                line = next(iter(repeats.values())).row.line
                found = replace(found, name=f"{found.name} (line {line})")
            intervals.append(found)
        nominal = None if group.node == "output" else group.nominal
        # A divider's output has no nominal value, so its label is what ties it to its input.
        tie = plain(group.nominal) if group.node and group.nominal is not None else ""
        function, frequency = group.measurand
        label, reader = group.label or tie, self._table.readers[0]
        return Point(
            tuple(intervals),
            nominal,
            node=group.node,
            label=label,
            function=function,
            frequency=frequency,
            leads=reader.leads(entries[0].row) if FUNCTIONS[function].leads_add else None,
        )

    def _with_nominals_scaled(self, points: list[Point]) -> list[Point]:
        """Bare nominal values over readings in mV are in V or in mV, a thousandfold apart."""
        unit = self._cells.headings[self._table.readers[0].source.column].unit
        exponent = self._cells.scale(unit)[1]
        bare = [not group.nominal_unit for group in self._groups.values()]
        pairs = [
            (float(point.nominal), float(each.value))
            for point in compress(points, bare)
            for each in point.intervals
            if point.nominal and each.value is not None and exponent
        ]
        if 2 * sum(abs(n * 10.0**exponent - x) < abs(n - x) for n, x in pairs) <= len(pairs):
            return points
        self._sheet.warn(Caution("assumed-nominal-unit", unit=unit))
        for place, point in enumerate(points):
            if bare[place] and point.nominal:
                points[place] = replace(point, nominal=point.nominal.scaleb(exponent))
        return points
