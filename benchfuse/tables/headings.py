"""What a column's heading says: its field, its unit, its coverage factor, or a meter's model."""

import re
from dataclasses import dataclass

from ..errors import InputError, unknown
from ..quantities import VOLT_UNITS
from ..spec import Catalogue
from .numbers import RELATIVE
from .options import TableOptions
from .sheet import Sheet

_STANDARD = "stdunc standarduncertainty uc se stderr стандартнаянеопределенность ско"
"""Headings that say that an uncertainty is a standard one, whatever a column `k` holds."""
_SYNONYMS = {
    "name": "lab label laboratory labs labname lablabels participant institute nmi meter "
    "instrument device имя название лаборатория участник прибор",
    "value": "reading result measuredvalue measuredvalues measured measurement mean x "
    "значение показание показания результат",
    "u": f"uncertainty unc ux неопределенность {_STANDARD}",
    "expanded": "expandeduncertainty uexp u95 расширеннаянеопределенность",
    "u_rel": "relativeuncertainty relativestandarduncertainty ur относительнаянеопределенность",
    "mpe": "halfwidth limit tolerance погрешность абсолютнаяпогрешность допуск "
    "пределдопускаемойпогрешности",
    "low": "lower lowerbound min",
    "high": "upper upperbound max",
    "k": "coveragefactor",
    "model": "модель",
    "range": "предел диапазон",
    "nominal": "nominalvalue setpoint applied номинал",
    "point": "точка",
    "unit": "units единица",
    "input": "vin uin in вход",
    "output": "vout uout out выход",
    "time": "timestamp время",
    "include": "included use used",
    "exclude": "excluded",
} | dict.fromkeys(
    ("role", "status", "repeat", "node", "simulated", "unconfirmed", "uncorrected", "shared"), ""
)

_FIELDS = {
    word: field
    for field, words in _SYNONYMS.items()
    for word in (field.replace("_", ""), *words.split())
}
_COVERAGE = re.compile(r"[,;]? ?[(\[]?\b(?:k ?= ?(\d+(?:[.,]\d+)?)|([123]) ?(?:σ|sigma))[)\]]?")
_BRACKETS = re.compile(r"(.*?) ?[(\[](.*)[)\]]")
_TRAILING = re.compile(r"(.+?)(?: ?/ ?|, ?| in )(.+)")


def key(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold().replace("ё", "е"))


def _name_key(text: str) -> str:
    """As `key`, but the columns `UT61E` and `UT61E+` stay apart."""
    return key(text.replace("+", "plus"))


@dataclass(frozen=True)
class Heading:
    text: str
    """Without its unit and coverage factor."""
    unit: str = ""
    k: float | None = None

    @property
    def field(self) -> str | None:
        if key(self.text) == "относительнаяпогрешность" and self.unit in RELATIVE:
            return "mpe"
        return "mpe" if self.text in ("±", "Δ") else _FIELDS.get(key(self.text))

    @property
    def standard(self) -> bool:
        return key(self.text) in _STANDARD.split()


def parse_heading(cell: str) -> Heading:
    """`U (mV, k=2)`, `value / V`, `reading_mV` and the like."""
    k = None
    if match := _COVERAGE.search(cell):
        k = float((match[1] or match[2]).replace(",", ".")) or None
        cell = cell[: match.start()] + cell[match.end() :]
        cell += ")" * (cell.count("(") - cell.count(")"))
    if key(cell) in _FIELDS and "%" not in cell:
        return Heading(cell, "", k)
    match = _BRACKETS.fullmatch(cell) or _TRAILING.fullmatch(cell)
    if match and (key(match[1]) in _FIELDS or match[2].strip() in VOLT_UNITS.keys() | RELATIVE):
        return Heading(match[1], match[2].strip(), k)
    match = re.fullmatch(r"(.+?)[_ ]?(%)|(.+)[_ ](\S+)", cell)
    if match and (unit := match[2] or match[4]) in (*VOLT_UNITS, *RELATIVE, "MV"):
        return Heading(match[1] or match[3], unit, k)
    return Heading(cell, "", k)


class Models:
    """Finds the model that a name or a heading stands for."""

    def __init__(self, options: TableOptions) -> None:
        self.catalogue = Catalogue([options.specs])
        self._stated = {_name_key(name): model for name, model in options.models.items()}
        for model in self._stated.values():
            self.catalogue.find(model)

    def stated(self, name: str) -> str | None:
        return self._stated.get(_name_key(name))

    def named(self, name: str) -> str | None:
        """By --model, or else from `M838`, `M838 #2` or `yellow (M838)`."""
        if key(name) and (stated := self.stated(name)):
            return stated
        # Without its point, 8.56 would be the Leader 856.
        if re.fullmatch(r"[+-]?\d*[.,]\d*", name):
            return None
        if whole := self._numbered(name):
            return whole
        found = list(filter(None, map(self._numbered, re.split(r" ?[():] ?", name))))
        models = {self.catalogue.find(each).model for each in found}
        return found[0] if len(models) == 1 else None

    def _numbered(self, name: str) -> str | None:
        guesses = (name, re.sub(r"[ _.#(-]+\d{1,2}\)?$", "", name))
        return next((guess for guess in guesses if guess and guess in self.catalogue), None)


def _matches(cell: str, wanted: str) -> bool:
    return _name_key(wanted) in (_name_key(cell), _name_key(parse_heading(cell).text))


def score(cells: list[str], options: TableOptions, models: Models) -> int:
    """How many cells are known headings, if together they could head a table of readings."""
    headings = [parse_heading(cell[:200]) for cell in cells if cell]
    fields = {heading.field for heading in headings} - {None}
    fields |= {
        f for f, wanted in options.columns.items() if any(_matches(c, wanted) for c in cells)
    }
    if "value" in fields or {"low", "high"} <= fields or {"input", "output"} <= fields:
        return len(fields) + 1
    if any(re.match(r"[+-]?[\d.,]+( ?\w?V)?$", cell) for cell in cells):
        return 0
    meters = sum(bool(models.named(heading.text)) for heading in headings)
    return meters + len(fields) if meters or fields & {"nominal", "point"} else 0


def find_column(sheet: Sheet, wanted: str) -> int:
    """A column by its heading, or by its number."""
    cells = sheet.header.cells
    if wanted in cells:
        return cells.index(wanted)
    if wanted.isdecimal() and 0 < int(wanted[:9]) <= len(cells):
        return int(wanted) - 1
    for place, cell in enumerate(cells):
        if cell and _matches(cell, wanted):
            return place
    raise InputError(f"{sheet.name}: {unknown('column', wanted, filter(None, cells))}")


def fields_of(headings: list[Heading]) -> list[str | None]:
    """Beside another uncertainty, `U` is the expanded one."""
    two = sum(each.field == "u" for each in headings) > 1
    return ["expanded" if two and each.text == "U" else each.field for each in headings]


def assign(sheet: Sheet, headings: list[Heading], options: TableOptions) -> dict[str, int]:
    """The column of each field. The user's word wins, then the field's own name, then a synonym."""
    for field in options.columns:
        if field not in _SYNONYMS:
            raise unknown("field for --column", field, _SYNONYMS)
    columns = {field: find_column(sheet, wanted) for field, wanted in options.columns.items()}
    taken = {*columns.values(), *(find_column(sheet, each) for each in options.ignore)}
    fields = fields_of(headings)
    for field in _SYNONYMS:
        places = [n for n, each in enumerate(fields) if each == field and n not in taken]
        places = [n for n in places if key(headings[n].text) == key(field)] or places
        if field in columns or not places:
            continue
        if len(places) > 1:
            raise sheet.error(
                sheet.header,
                places[1],
                f"column {places[0] + 1} gives the {field} too; "
                f"choose with --column {field}=NUMBER",
            )
        columns[field] = places[0]
    return columns
