"""The table of a linear model: `y`, `limit`, perhaps `sigma`, and a column for each unknown."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from ..cautions import Caution
from ..errors import InputError
from .cells import Cells
from .columns.headings import BRACKETS, ColumnHeading, find_column, key, parse_heading
from .formats.loading import load
from .numbers import absence
from .options import TableOptions

MAX_UNKNOWNS = 50
_LEVEL = re.compile(r"(?i)limit[ _@]*(0?[.,]\d+|\d\d(?:[.,]\d+)?|100) ?%?")
_FIELDS = {"y": "y", "limit": "limit", "mpe": "limit", "sigma": "sigma", "σ": "sigma"}
_FIELDS |= dict.fromkeys(("name", "label"), "name")
_LimitsAtLevel = tuple[float | None, list[float]]


@dataclass(frozen=True, kw_only=True)
class LinearTable:
    unknowns: list[str]
    a: list[list[float]]
    y: list[float]
    limits: dict[float | None, list[float]]
    """By confidence level, from columns such as `limit@0.9`; None for the plain `limit`."""
    sigma: list[float] | None
    rows: list[str]
    """What to call each row: its name, or its line."""
    cautions: list[Caution]

    def levels(self, asked: Iterable[float], usual: float) -> list[_LimitsAtLevel]:
        """Each confidence level with its limits, the narrowest first. None is for plain limits."""
        wanted = sorted({each / 100 if each > 1 else each for each in asked})
        stated = {level: limit for level, limit in self.limits.items() if level is not None}
        plain = self.limits.get(None)
        if self.sigma and plain:
            wanted = wanted or sorted(stated) or [usual]
            return [(level, stated.get(level, plain)) for level in wanted]
        for level in set(wanted) - stated.keys():
            raise InputError(
                f"a confidence of {level:g} needs a column `limit@{level:g}`, "
                "or `limit` and `sigma`"
            )
        found: list[_LimitsAtLevel] = [(level, stated[level]) for level in wanted or sorted(stated)]
        if plain and not wanted:
            found.append((None, plain))
        for (_, inner), (_, outer) in pairwise(found):
            for name, narrow, wide in zip(self.rows, inner, outer, strict=True):
                if narrow > wide:
                    raise InputError(f"{name}: its limit must not shrink as the confidence rises")
        return found


def _heading(cell: str) -> ColumnHeading:
    match = BRACKETS.fullmatch(cell)
    return ColumnHeading(match[1], match[2]) if match and _field(match[1]) else parse_heading(cell)


def _field(text: str) -> str | float | None:
    if match := _LEVEL.fullmatch(text):
        level = float(match[1].replace(",", "."))
        return level if level < 1 else level / 100
    return _FIELDS.get(key(text))


def read_linear(path: str | Path, options: TableOptions | None = None) -> LinearTable:
    """Load a linear model's rows."""
    options = options or TableOptions()
    stated = {key(each) for each in options.columns.values()}

    def score(cells: list[str]) -> int:
        return sum(bool(_field(_heading(cell).text)) or key(cell) in stated for cell in cells)

    sheet = load(Path(path), options, score)
    header, headings = sheet.header, [_heading(cell) for cell in sheet.header.cells]
    columns: dict[str | float, int] = {}
    for field, wanted in options.columns.items():
        if not (known := _field(field)):
            raise InputError(f"--column takes y, limit, sigma or name here, not {field!r}")
        columns[known] = find_column(sheet, wanted)
    taken = {*columns.values(), *(find_column(sheet, each) for each in options.ignore)}
    unknowns: dict[str, int] = {}
    for place, heading in enumerate(headings):
        if place in taken or not heading.text:
            continue
        known, texts = _field(heading.text), "".join(row.cells[place] for row in sheet.rows)
        if not known and texts and not re.search(r"\d", texts):
            sheet.cautions.append(Caution("column-without-numbers", heading=heading.text))
            continue
        first = (
            columns.setdefault(known, place) if known else unknowns.setdefault(heading.text, place)
        )
        if first != place:
            raise sheet.error(header, place, "an earlier column has the same meaning")
    limits = {
        None if isinstance(f, str) else f: n
        for f, n in columns.items()
        if f == "limit" or isinstance(f, float)
    }
    needed = {"`y`": "y" in columns, "`limit`": limits, "of coefficients": unknowns}
    for what, present in needed.items():
        if not present:
            raise InputError(f"{sheet.name} has no column {what}; see `benchfuse solve --help`")
    if len(unknowns) > MAX_UNKNOWNS:
        raise InputError(f"{sheet.name} has more than the limit of {MAX_UNKNOWNS} unknowns")
    named = columns.pop("name", None)
    cells = Cells(sheet, headings, [*columns.values(), *unknowns.values()], options)
    table = LinearTable(
        unknowns=list(unknowns),
        a=[],
        y=[],
        limits={level: [] for level in limits},
        sigma=[] if "sigma" in columns else None,
        rows=[],
        cautions=sheet.cautions,
    )
    for row in sheet.rows:
        if absence(row.cells[columns["y"]]):
            sheet.warn(Caution("row-without-y", line=row.line))
            continue
        y = cells.quantity(row, columns["y"])
        if y.spread:
            raise sheet.error(row, columns["y"], "give the uncertainty as `limit` or `sigma`")
        table.y.append(float(cells.scaled(row, columns["y"], y)))
        table.a.append([float(cells.number(row, place)) for place in unknowns.values()])
        table.rows.append((named is not None and row.cells[named]) or f"line {row.line}")
        targets = [(place, table.limits[level]) for level, place in limits.items()]
        if table.sigma is not None:
            targets.append((columns["sigma"], table.sigma))
        for place, target in targets:
            size = cells.beside(row, place, cells.quantity(row, place), y, of=columns["y"])
            may_be_zero = table.sigma is not None and target is not table.sigma
            if size < 0 or not (size or may_be_zero):
                raise sheet.error(row, place, "it must be above zero")
            target.append(float(size))
    if not table.y:
        raise InputError(f"{sheet.name} has a header but no rows")
    return table
