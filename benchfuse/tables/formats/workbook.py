"""XLSX, ODS and XLS files."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal

from python_calamine import CalamineWorkbook

from ...errors import InputError, unknown
from ...quantities import parse_unit
from ..numbers import RELATIVE, Stored
from ..options import TableOptions
from ..sheet import RowBlock, Sheet, SheetRow, tidy
from .extent import check_extent
from .header import HeaderCandidate, HeaderKind, Score, find_table

_STYLES = "xl/styles.xml"


def _text(cell: object) -> str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Stored(repr(cell).removesuffix(".0"))
    return tidy(str(cell))


def _formats(data: bytes, title: str, rows: list[SheetRow]) -> Iterator[tuple[int, int, str]]:
    """The row, column and unit of each XLSX cell whose number format shows a unit or per cent.

    calamine gives no formats, and without them 0.5 % would be read as 0.005 V.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        styles = archive.read(_STYLES).decode() if _STYLES in archive.namelist() else ""
    if not re.search(r'<xf [^>]*numFmtId="(9|10|1[6-9]\d|[2-9]\d\d)"', styles):
        return
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheet = book[title]
        sheet.reset_dimensions()
        # Beyond the values, empty cells may be formatted to the sheet's end.
        filled = sheet.iter_rows(max_row=len(rows), max_col=len(rows[0].cells))
        for cell in (cell for row in filled for cell in row if cell.value is not None):
            shown = cell.number_format.partition(";")[0]
            literal = "".join(a + b for a, b in re.findall(r'"([^"]*)"|\\(.)', shown)).strip()
            if parse_unit(literal) or literal in RELATIVE:
                yield cell.row, cell.column, literal
            elif "%" in shown:
                yield cell.row, cell.column, ""


def _add_units(rows: list[SheetRow], data: bytes, title: str) -> None:
    for line, column, unit in _formats(data, title, rows):
        cells = rows[line - 1].cells
        if isinstance(number := cells[column - 1], Stored):
            shown = f"{number} {unit}" if unit else f"{Decimal(number).scaleb(2):f} %"
            cells[column - 1] = Stored(shown)


def _per_cent(value: re.Match[bytes]) -> bytes:
    return f'office:string-value="{Decimal(value[1].decode()).scaleb(2):e} %"'.encode()


def _as_text(cell: re.Match[bytes]) -> bytes:
    return re.sub(rb'office:value="(.*?)"', _per_cent, cell[0]).replace(b"percentage", b"string")


def _spelt_out(data: bytes) -> bytes:
    """An ODS file with its percentages as text, for the same reason."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        content = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
        if b'"percentage"' not in content:
            return data
        content = re.sub(rb'<table:table-cell [^>]*"percentage"[^>]*>', _as_text, content)
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as target:
            for name in archive.namelist():
                target.writestr(name, content if name == "content.xml" else archive.read(name))
    return copy.getvalue()


def _sheets(data: bytes, name: str, wanted: str | None) -> dict[str, list[SheetRow]]:
    try:
        check_extent(data, name)
        if data.startswith(b"PK"):
            data = _spelt_out(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if wanted is not None and wanted not in book.sheet_names:
            raise unknown("sheet", wanted, book.sheet_names)
        sheets = {}
        for title in book.sheet_names if wanted is None else [wanted]:
            cells = book.get_sheet_by_name(title)
            rows = enumerate(cells.to_python(skip_empty_area=False), 1)
            sheets[title] = [SheetRow(line, [_text(cell) for cell in row]) for line, row in rows]
            if sheets[title] and data.startswith(b"PK"):
                _add_units(sheets[title], data, title)
    except InputError:
        raise
    # zipfile and calamine each have several kinds of error for a damaged file.
    except Exception as error:
        raise InputError(f"{name} cannot be read as a workbook: {error}") from None
    return sheets


def from_workbook(
    data: bytes, name: str, options: TableOptions, score: Score
) -> tuple[Sheet, HeaderCandidate]:
    """The sheet that was asked for, or the only one that holds a table."""
    sheets = _sheets(data, name, options.sheet)
    findings = {title: each for title, rows in sheets.items() if (each := find_table(rows, score))}
    if not findings:
        raise InputError(f"{name} is empty")
    best = max(each.kind for each in findings.values())
    title, *others = (title for title, each in findings.items() if each.kind is best)
    if others and best is not HeaderKind.NO_TABLE:
        tables = ", ".join([title, *others])
        raise InputError(f"{name} has tables on {tables}; choose one with --sheet")
    found, rows = findings[title], sheets[title]
    body = rows[found.first_line - 1 :]
    above = [row for row in rows[: found.first_line - 1] if any(row.cells)]
    name = f"{name}, sheet {title!r}"
    sheet = Sheet(name, found.header, lambda: [RowBlock.of(body)], size=len(body), above=above)
    return sheet, found
