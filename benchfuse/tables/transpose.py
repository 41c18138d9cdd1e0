"""A table with a row for each meter and a column for each point, turned the usual way round."""

import re
from dataclasses import replace

from .columns.headings import Models, parse_heading
from .formats.header import is_datum
from .numbers import absence, looks_numeric
from .sheet import MAX_COLUMNS, RowBlock, Sheet, SheetRow
from .vocabulary import purpose

_FEW = 3
_TRIAL = re.compile(r"(?i)(?:reading|run|r|trial|repeat|point|test|meas\w*|x) ?[#_]?\d+")


def _corner(cell: str) -> str | None:
    """What the numbers along the top are, by the cell in front of them."""
    heading = parse_heading(re.split(r"[\\/](?![ ]?\w{1,2}$)", cell)[-1])
    if heading.field in ("name", "model") or not cell:
        return f"nominal [{heading.unit}]" if heading.unit else "nominal"
    role = heading.field or purpose(heading.text)
    return cell if role in ("nominal", "point", "time") else None


def _as_column(sheet: Sheet) -> Sheet:
    """A meter answers `FETCH?` with all its readings on one line."""
    ((line, cells),) = sheet.head
    body = RowBlock.of([SheetRow(n + 1, [cell]) for n, cell in enumerate(cells) if cell])
    return replace(
        sheet,
        header=SheetRow(0, [""]),
        body=lambda: [body],
        size=len(cells),
        lines={0: line},
        layout=f"one meter's readings along line {line}",
    )


def transposed(sheet: Sheet, models: Models, chosen: bool) -> Sheet:
    """The same sheet, unless its meters stand in rows. `chosen` is whether --meter was used."""
    if sheet.size > MAX_COLUMNS or not sheet.head:
        return sheet
    if not sheet.header.line and len(sheet.head) == 1 and not chosen:
        cells = sheet.head[0].cells
        if len(cells) > _FEW and all(looks_numeric(cell) or absence(cell) for cell in cells):
            return _as_column(sheet)
    top, *rows = [sheet.header, *sheet.rows] if sheet.header.line else sheet.rows
    lead = 2 if len(top.cells) > 2 and parse_heading(top.cells[1]).field == "model" else 1
    points = [n for n in range(lead, len(top.cells)) if top.cells[n]]
    named = all(row.cells[0] and not is_datum(row.cells[0]) for row in rows)
    filled = (row.cells[n] for row in rows for n in points if row.cells[n])
    if not (rows and points and named and all(map(is_datum, filled))):
        return sheet
    corner, headings = _corner(top.cells[0]), [parse_heading(top.cells[n]) for n in points]
    if not all(is_datum(top.cells[n]) for n in points):
        trials = all(_TRIAL.fullmatch(each.text) for each in headings)
        plain = not any(e.field or purpose(e.text) or models.named(e.text) for e in headings)
        meters = lead == 2 or all(models.named(row.cells[0]) for row in rows)
        corner = "point" if len(points) > 1 and (trials or (plain and meters)) else None
    if corner is None:
        return sheet
    names = [f"{row.cells[0]} ({row.cells[1]})" if lead == 2 else row.cells[0] for row in rows]
    body = RowBlock.of([SheetRow(n + 1, [row.cells[n] for row in (top, *rows)]) for n in points])
    return replace(
        sheet,
        header=SheetRow(top.line, [corner, *names]),
        body=lambda: [body],
        size=len(points),
        repeated=(),
        lines=dict(enumerate(row.line for row in (top, *rows))),
        layout=f"meters in rows, points along line {top.line}",
    )
