"""What a column's heading says: its field, its unit, its coverage factor, or a meter's model."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import InputError, unknown
from ...quantities import parse_unit
from ...spec import Catalogue
from ..numbers import RELATIVE, is_unit
from ..options import TableOptions
from ..sheet import Sheet
from ..vocabulary import is_prose, parse_function, purpose

STATED = ("u", "expanded", "u_rel", "mpe")
_STANDARD = "stdunc standarduncertainty uc se stderr стандартнаянеопределенность ско"
"""Headings that say that an uncertainty is a standard one, whatever a column `k` holds."""
_SYNONYMS = {
    "name": "lab labi label laboratory labs labname lablabels participant institute nmi meter "
    "instrument device имя название лаборатория участник прибор",
    "value": "reading result measuredvalue measuredvalues measured measurement mean x xi "
    "значение показание показания результат",
    "u": f"uncertainty unc ux ui неопределенность {_STANDARD}",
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
    "function": "func функция",
    "frequency": "freq частота",
    "include": "included use used",
    "exclude": "excluded",
}
_SYNONYMS |= dict.fromkeys(("role", "status", "repeat", "node", "simulated"), "")
_SYNONYMS |= dict.fromkeys(("unconfirmed", "uncorrected", "shared", "leads"), "")
FIELDS = (*_SYNONYMS, "index", "temperature", "humidity")
"""All that --column can name."""

_FIELDS = {
    word: field
    for field, words in _SYNONYMS.items()
    for word in (field.replace("_", ""), *words.split())
}
_COVERAGE = re.compile(r"[,;]? ?[(\[]?\b(?:k ?= ?(\d+(?:[.,]\d+)?)|([123]) ?(?:σ|sigma))[)\]]?")
BRACKETS = re.compile(r"(.*?) ?[(\[](.*)[)\]]")
_TRAILING = re.compile(r"(.+?)(?: ?/ ?|, ?| in )(.+)")


def key(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold().replace("ё", "е"))


def _name_key(text: str) -> str:
    """As `key`, but the columns `UT61E` and `UT61E+` stay apart."""
    return key(text.replace("+", "plus"))


@dataclass(frozen=True)
class ColumnHeading:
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


def parse_heading(cell: str) -> ColumnHeading:
    """`U (mV, k=2)`, `value / V`, `reading_mV` and the like."""
    k = None
    if match := _COVERAGE.search(cell):
        k = float((match[1] or match[2]).replace(",", ".")) or None
        cell = cell[: match.start()] + cell[match.end() :]
        cell += ")" * (cell.count("(") - cell.count(")"))
    if key(cell) in _FIELDS and "%" not in cell:
        return ColumnHeading(cell, "", k)
    match = BRACKETS.fullmatch(cell) or _TRAILING.fullmatch(cell)
    if match and (key(match[1]) in _FIELDS or is_unit(match[2].strip())):
        return ColumnHeading(match[1] or cell, match[2].strip(), k)
    match = re.fullmatch(r"(.+?)[_ ]?(%)|(.+)[_ ](\S+)", cell)
    if match and _ends_in_unit(unit := match[2] or match[4]):
        return ColumnHeading(match[1] or match[3], unit, k)
    return ColumnHeading(cell, cell if _ends_in_unit(cell) else "", k)


def _ends_in_unit(word: str) -> bool:
    """Meter A is no ampere, nor is an ADC."""
    if word in (*RELATIVE, "MV"):
        return True
    return bool(parse_unit(word)) and not re.fullmatch(r"(?i)a|adc|[^mμµ]a|ma?c|ом|amp", word)


def parse_headings(cells: list[str]) -> list[ColumnHeading]:
    """`A` and `DMM (A)` are amperes, unless a B stands beside them."""
    lettered = any(re.search(r"(?:^|[(\[/ _])B[)\]]?$", cell) for cell in cells)
    names = {cell for cell in cells if not is_unit(cell)} | set("ACFK" if lettered else "")
    found = []
    for cell in cells:
        heading = ColumnHeading(cell, "A") if cell == "A" else parse_heading(cell[:400])
        found.append(ColumnHeading(cell) if heading.unit and heading.unit in names else heading)
    return found


class Models:
    """Finds the model that a name or a heading stands for."""

    def __init__(self, options: TableOptions) -> None:
        self.catalogue = Catalogue([options.specs])
        given = {**options.models, **{n: model for n, model in options.meters.items() if model}}
        self._stated = {_name_key(name): model for name, model in given.items()}
        for model in self._stated.values():
            self.catalogue.find(model)
        self.unused = {_name_key(name): name for name in options.models}
        """The names in --model that no meter has had so far."""

    def stated(self, name: str) -> str | None:
        return self._stated.get(_name_key(name))

    def of(self, names: Sequence[str], written: str = "") -> str | None:
        """The model of a meter that goes by these names, and has that in a column `model`."""
        for name in filter(self.stated, filter(key, names)):
            self.unused.pop(_name_key(name), None)
            return self.stated(name)
        own = written or next(filter(None, map(self.named, names)), None)
        usual = self.stated("")
        if usual and (not own or self._same(own, usual)):
            self.unused.pop("", None)
        return own or usual

    def _same(self, one: str, other: str) -> bool:
        find = self.catalogue.find
        return one in self.catalogue and find(one).model == find(other).model

    def is_source(self, name: str) -> bool:
        model = self.named(name)
        return model is not None and self.catalogue.find(model).kind == "source"

    def named(self, name: str) -> str | None:
        """By --model, or else from `M838`, `M838 #2`, `yellow (M838)` or `3458A_left`."""
        if key(name) and (stated := self.stated(name)):
            return stated
        # Without its point, 8.56 would be the Leader 856.
        if re.fullmatch(r"[+-]?\d*[.,]\d*", name):
            return None
        if whole := self._numbered(name):
            return whole
        found = list(filter(None, map(self._numbered, re.split(r" ?[():] ?", name))))
        words = re.findall(r"[^\W_]+\+?", name)[:12]
        runs = (" ".join(words[n : n + size]) for size in (1, 2) for n in range(len(words)))
        # A bare number among other words, such as 2000, is as likely a range or a year.
        found = found or [
            e for e in runs if not e.replace(" ", "").isdecimal() and e in self.catalogue
        ]
        models = {self.catalogue.find(each).model for each in found}
        return found[0] if len(models) == 1 else None

    def _numbered(self, name: str) -> str | None:
        guesses = (name, re.sub(r"[ _.#(-]+\d{1,2}\)?$", "", name))
        return next((guess for guess in guesses if guess and guess in self.catalogue), None)


def _matches(cell: str, wanted: str) -> bool:
    return _name_key(wanted) in (_name_key(cell), _name_key(parse_heading(cell).text))


def score(cells: list[str], options: TableOptions, models: Models) -> int:
    """How many cells are headings that mean something."""
    asked = (*options.columns.values(), *options.meters, *options.ignore, *options.keys)
    wanted = [each for each in asked if not each.isdecimal()]

    def known(cell: str) -> bool:
        heading = parse_heading(cell)
        if heading.field or any(_matches(cell, each) for each in wanted):
            return True
        words = heading.unit or purpose(heading.text) or parse_function(heading.text)
        return bool(words or models.named(heading.text)) and not is_prose(heading.text)

    return sum(known(cell) for cell in cells if cell and len(cell) < 200)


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


def fields_of(headings: list[ColumnHeading]) -> list[str | None]:
    """Beside another uncertainty, `U` is the expanded one."""
    two = sum(each.field == "u" for each in headings) > 1
    return ["expanded" if two and each.text in ("U", "Ui") else each.field for each in headings]
