"""A table of ranges and accuracies, typed as a leaflet prints it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ..cautions import Caution
from ..errors import InputError
from ..tables.columns.headings import key
from ..tables.formats.loading import load
from ..tables.options import TableOptions
from ..tables.sheet import ExtraCellsError, Sheet, SheetRow
from .accuracy import form_of
from .amounts import amount, function_parts, tidy, unused
from .lines import LeafletLine

MAX_LINES = 500
_HEADINGS = {
    "accuracy": "accura|toleran|uncertain|error|mpe|genauigk|погрешн|точност|пределы?допуск"
    "|(?:основная|абсолютная)погр|[0-9]+(?:year|day|hour|month)",
    "frequency": "freq|band|частот|полоса|диапазончастот",
    "function": "func|funkt|mode$|quantity|parameter|measurement$|функц|режим|величина|параметр",
    "resolution": "resol|res$|lsd|aufl|разреш|дискрет|емр|единицамл|цена",
    "max": "max|fullscale",
    "jack": "(?:jack|terminal|socket|post|buchse|гнездо)$",
    "dial": "dial$",
    "range": "(?:measur[a-z]*)?range|(?:mess)?bereich|предел|(?:под)?диапазон",
}
_DITTO = re.compile(r'(?i)|["”″〃»]|-+["/»]+-+|ditto|same|то же')


def _field(heading: str) -> str | None:
    word = key(heading[:200])
    found = (field for field, pattern in _HEADINGS.items() if re.match(pattern, word))
    return next(found, "accuracy" if heading.startswith("±") and word[:1].isalpha() else None)


def _score(cells: list[str]) -> int:
    fields = set(map(_field, cells)) - {None}
    return len(fields) if len(fields) > 1 else 0


def _columns(sheet: Sheet) -> dict[str, int]:
    columns: dict[str, int] = {}
    for place, field in enumerate(map(_field, sheet.header.cells)):
        if field in columns:
            message = f"column {columns[field] + 1} gives the {field} too; keep one"
            raise sheet.error(sheet.header, place, message)
        if field:
            columns[field] = place
    for field in ("range", "accuracy"):
        if field not in columns:
            raise InputError(
                f"{sheet.name}: no column is headed `{field}`; "
                "the headings are function, range, resolution, accuracy and perhaps frequency"
            )
    return columns


def _rows(sheet: Sheet, columns: dict[str, int]) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row's cells by field. A title such as `AC voltage` is a row with only a function."""
    # The sheet has left out the lines of one cell, and says which.
    comments = [each.facts for each in sheet.cautions if each.code == "comment-line"]
    titles = [SheetRow(e["line"], [e["text"]]) for e in comments if not e["text"].startswith("#")]
    for line, cells in sorted([*titles, *sheet.rows]):
        filled = [cell for cell in cells if cell]
        if len(filled) == 1 and not re.match(r"[±\d]", filled[0]):
            yield line, {"function": filled[0]}
        else:
            yield line, {field: cells[place] for field, place in columns.items()}


def _is_title(text: str) -> bool:
    """`AC voltage` heads the rows below it; `Input impedance: 10 MΩ` does not."""
    brief = len(text) < 80 and not re.search(r"\d", text)
    return brief and (unused(text) or any(function_parts(text)))


def _with_unit(cell: str, heading: str) -> str:
    """A bare number takes the unit in `Range (mV)` or `Предел, В`."""
    unit = re.search(r"[(\[,/] ?([^\W\d]+)[)\]]?$", tidy(heading))
    if unit and re.search("[0-9]$", cell) and amount(f"1 {unit[1]}"):
        return f"{cell} {unit[1]}"
    return cell


def _filled(line: LeafletLine, above: LeafletLine | None, cautions: list[Caution]) -> LeafletLine:
    """A leaflet prints a cell once for the rows that share it."""
    if above is None or above.function != line.function:
        return line
    if _DITTO.fullmatch(line.range):
        line = replace(line, range=above.range, max=above.max)
        line = replace(line, jack=line.jack or above.jack, dial=line.dial or above.dial)
        if _DITTO.fullmatch(line.resolution):
            line = replace(line, resolution=above.resolution)
    for field in ("accuracy", "frequency"):
        if _DITTO.fullmatch(getattr(line, field)) and getattr(above, field):
            cautions.append(Caution("cell-from-above", where=line.where, field=field))
            line = replace(line, **{field: getattr(above, field)})
    return line


def _load(path: Path) -> Sheet:
    try:
        sheet = load(path, TableOptions(), _score)
        if len(sheet.rows) > MAX_LINES:
            raise InputError(f"{sheet.name} has more than the limit of {MAX_LINES} ranges")
        return sheet
    except ExtraCellsError as error:
        # Spaces cannot part these columns, whose cells have spaces of their own.
        if error.headed and error.separator != ",":
            raise InputError(f"{error}; put one tab or semicolon between columns") from None
        raise


def read_leaflet(path: Path) -> tuple[list[LeafletLine], list[Caution]]:
    """The lines of a table, and cautions on what was filled in or left out."""
    sheet = _load(path)
    columns = _columns(sheet)
    headings = {field: sheet.header.cells[place] for field, place in columns.items()}
    lines: list[LeafletLine] = []
    cautions: list[Caution] = []
    function = ""
    for number, cells in _rows(sheet, columns):
        where, stated = f"{sheet.name}, line {number}", cells.pop("function", "")
        if not cells and not _is_title(stated):
            cautions.append(Caution("leaflet-comment", where=where, text=stated[:40]))
            continue
        function = function if _DITTO.fullmatch(stated) else stated
        if unused(function):
            cautions.append(Caution("leaflet-function-unused", function=function[:40]))
        elif cells:
            for field in cells.keys() - {"accuracy", "jack", "dial"}:
                cells[field] = _with_unit(cells[field], headings[field])
            form = form_of(headings["accuracy"])
            line = LeafletLine(**cells, function=function, form=form, where=where)
            lines.append(_filled(line, lines[-1] if lines else None, cautions))
    if any(not line.function for line in lines):
        cautions.append(Caution("assumed-dc"))
    return lines, cautions
