"""Numbers as they are written in cells: decimal commas, units, `(60)` and `±`."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from ..errors import InputError
from ..quantities import MINUS_SIGNS, parse_unit
from ..readings import Status
from ..spec.display import OVERLOAD
from ..units import VOLT
from .sheet import SPREADSHEET_ERROR

RELATIVE = {"%": -2, "ppm": -6, "ppb": -9, "relative": 0, "mV/V": -3, "nV/V": -9}
RELATIVE |= dict.fromkeys(("µV/V", "μV/V", "uV/V"), -6)
_LONGEST = 100
_SIGNS = MINUS_SIGNS | str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_PLAIN = re.compile(r"[+-]?(?:\d{1,30}|0\.\d{1,40}|\d{1,30}\.(?:\d{1,2}|\d{4,40}))", re.ASCII)
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[.,]?\d(?:[\d.,]|[ '’](?=\d))*) ?(?:\((?P<last>\d[\d.,]*)\))?"
    r"(?:(?: ?[eEеЕdD]| ?[x×*·] ?10 ?(?:\^|\*\*)?)(?P<power>[+-]?\d{1,3}))? ?(?P<unit>.*)",
    re.ASCII,
)
_UNIT = re.compile(r"([%°]|[^\W\d_])[^±=<>,;]{0,24}")
_PLUS_MINUS = re.compile(r"±|\+/?-")
_BRACKETED = re.compile(r"\((.+)(?:±|\+/?-)(.+)\)(.*)")
_SPACED = re.compile(r"\d{1,3}(?: \d{3})+(?:[.,][\d ]*)?|\d*[.,](?:\d{3} )+\d{1,4}")

_LOOSE = re.compile(
    r"[(±]? ?[+-]? ?(?:\d+(?:[.,]\d*)?|[.,]\d+|\d{1,3}(?:[.,' ]\d{3})+(?:[.,]\d*)?"
    r"|\d*[.,](?:\d{3} )+\d+) ?(?:\(\d[\d.,]*\))?(?:(?: ?[eEеЕdD]|"
    r" ?[x×*·] ?10 ?(?:\^|\*\*)?)[+-]?\d{1,3})? ?(?P<rest>(?:±|\+/?-).*|[^\d,;|_]{0,12}(?:±.*)?)"
)
_MODEL = re.compile(r"\d{3,5}(?![ED][+-]?\d)[A-UW-Z]|\d{4,5}[ab](?![a-z])")
_MEASURED = re.compile(r"(?i)[+-]?\d*[.,]\d+(?:e[+-]?\d+)? ?(?!dig)[^\s\d-]{1,8}")
_NOTHING = {"", "-", "--", "---", "----", "–", "—", "na", "n/a", "nan", "null", "none"}
_OVERLOADS = re.compile(
    r"(?i)[+-]?(?:9[.,]91?0*e\+?37|200[.,]0*e\+?33|[1-9](?:[.,]\d*)?e\+?3[5-9]|(?<=[+-])1e\+9\b"
    r"|over ?flow|over ?range|ovr|ovl|ovf|o/l)"
)
TEMPERATURES = ("°C", "ºC", "℃", "C", "degC", "deg C", "K", "°F", "F", "degF", "deg F")
SECONDS = {"s": 1, "sec": 1, "secs": 1, "seconds": 1, "ms": 1e-3, "min": 60, "minutes": 60}
SECONDS |= {"h": 3600, "hr": 3600, "hours": 3600, "d": 86_400, "days": 86_400, "с": 1, "мин": 60}
SECONDS |= {"SECS": 1, "millis": 1e-3, "milliseconds": 1e-3, "microseconds": 1e-6}
SECONDS |= {"µs": 1e-6, "μs": 1e-6, "us": 1e-6, "ns": 1e-9, "mjd": 86_400}
_FOREIGN = ("%RH", "% RH", "hPa", "kPa", "Pa", "mbar", "W", "mW", "kW", "dB", "dBm", "nF", "µF")


class Stored(str):
    """A number that a workbook held as a number, so its decimal point is certain."""

    __slots__ = ()


class Quantity(NamedTuple):
    value: Decimal
    unit: str = ""
    spread: "Quantity | None" = None
    """Its uncertainty, if the cell has one."""
    concise: bool = False


def is_unit(text: str) -> bool:
    known = text in RELATIVE or text in TEMPERATURES or text in SECONDS or text in _FOREIGN
    return known or text == "MV" or parse_unit(text) is not None


def absence(cell: str) -> Status | None:
    """Why a cell holds no reading, if it holds none.

    Overload is 9.9e37 in SCPI, 1e38 on a 3458A, 200e33 on an 8508A, and +1E+9 on a Fluke 45.
    """
    if cell.lower() in _NOTHING or SPREADSHEET_ERROR.fullmatch(cell):
        return Status.MISSING
    for sign in filter(None, (_OVERLOADS.match(cell), OVERLOAD.match(cell))):
        unit = cell[sign.end() :].strip()
        if not unit or parse_unit(unit):
            # SCPI's 9.91e37 stands for no number at all.
            return Status.MISSING if re.match(r"[+-]?9[.,]91", cell) else Status.OVERLOAD
    return Status.OVERLOAD if OVERLOAD.fullmatch(cell) else None


def looks_numeric(cell: str, strictly: bool = False) -> bool:
    """`3458A` is a model. Strictly, `1 year` is no number either, though `1 V` and `1.1 m` are."""
    match = len(cell) <= _LONGEST and _LOOSE.fullmatch(cell.partition("@")[0].translate(_SIGNS))
    if not match or _MODEL.match(cell):
        return False
    if not (strictly and match["rest"]):
        return True
    return "±" in cell or bool(parse_unit(match["rest"]) or _MEASURED.fullmatch(cell))


def scale_of(unit: str, any_function: bool = False) -> tuple[str, int]:
    """A unit's base, and the power of ten that leads there. Volts always convert."""
    found = parse_unit(unit)
    if found and (found.base == VOLT.symbol or any_function):
        return found.base, found.exponent
    return unit, 0


def _grouped(digits: str, mark: str) -> bool:
    """Whether a mark could be setting off thousands."""
    return bool(re.fullmatch(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+", digits))


def _evident_mark(digits: str) -> str | None:
    """The decimal mark that these digits prove, if any: `1,003` proves none."""
    marks = [mark for mark in digits if mark in ".,"]
    if len(set(marks)) == 2:
        return marks[-1]
    if len(marks) > 1:
        return ".,".replace(marks[0], "")
    return marks[0] if marks and not _grouped(digits, marks[0]) else None


class Notation:
    """How one table writes its numbers."""

    def __init__(self, cells: Iterable[str], separator: str, stated: str | None) -> None:
        self._stated = stated
        self._marks: set[str | None] = set()
        for cell in () if stated else cells:
            if not isinstance(cell, Stored):
                self._marks.update(map(_evident_mark, re.findall(r"\d*[.,][\d.,]*\d", cell)))
        self._marks.discard(None)
        self._semicolons = separator == ";"

    @property
    def mark(self) -> str | None:
        """The table's decimal mark, if that is certain enough to take every cell by it."""
        if self._stated or len(self._marks) == 1:
            return self._stated or next(iter(self._marks))
        return None if self._marks or self._semicolons else "."

    def _decimal(self, digits: str, scientific: bool) -> str:
        """Digits with a decimal point, and no grouping."""
        digits = re.sub("['’]", " ", digits)
        if " " in digits and not _SPACED.fullmatch(digits):
            raise ValueError
        spaced, digits = " " in digits, digits.replace(" ", "")
        present = next((mark for mark in digits if mark in ".,"), None)
        if present is None:
            return digits
        mark = self._stated or _evident_mark(digits)
        if mark is None:
            usual = present == "." or self._semicolons
            agreed = self._marks == {present} or (usual and not self._marks)
            if not (scientific or spaced or agreed):
                raise InputError(
                    f"the `{present}` in {digits} may be a decimal mark or set off thousands; "
                    "name the decimal mark with --decimal"
                )
            mark = present
        other = ".,".replace(mark, "")
        whole, point, fraction = digits.partition(mark)
        if (other in whole and not _grouped(whole, other)) or re.search("[.,]", fraction):
            raise ValueError
        return whole.replace(other, "") + ("." if point else "") + fraction

    def _single(self, text: str) -> Quantity:
        match = _NUMBER.fullmatch(text.strip())
        if not match or (match["unit"] and not _UNIT.fullmatch(match["unit"])):
            raise ValueError
        # `1.2e` and `1O.5` are slips, not numbers with a unit.
        if re.match(r"[eEOo](?![^\W\d])|[^\W\d][.,]?\d", match["unit"]):
            raise ValueError
        power = int(match["power"] or 0)
        digits = self._decimal(match["digits"], bool(match["power"] or match["last"]))
        value = Decimal(f"{match['sign']}{digits}e{power}")
        if value and abs(value.adjusted()) > 100:
            raise InputError(f"{text!r} is beyond the limits of 1e-100 to 1e100")
        if not match["last"]:
            return Quantity(value, match["unit"])
        last = match["last"].replace(",", ".")
        if last.count(".") > 1:
            raise ValueError
        place = power if "." in last else int(value.as_tuple().exponent)
        return Quantity(value, match["unit"], Quantity(Decimal(last).scaleb(place)), True)

    def parse(self, cell: str) -> Quantity:
        """The number in a cell. Anything doubtful is an `InputError` that says why."""
        if _PLAIN.fullmatch(cell) and self._stated != ",":
            return Quantity(Decimal(cell))
        if isinstance(cell, Stored):
            return Notation((), "", ".").parse("".join(cell))
        try:
            if len(cell) > _LONGEST:
                raise ValueError
            text = cell.translate(_SIGNS)
            if match := _BRACKETED.fullmatch(text):
                parts = [match[1].strip() + match[3], match[2].strip() + match[3]]
            else:
                parts = _PLUS_MINUS.split(text, 1)
            if len(parts) == 1 or not parts[0].strip():
                return self._single(parts[-1])
            value, spread = map(self._single, parts)
            if value.spread or spread.spread:
                raise ValueError
        except InputError:
            raise
        except ValueError:
            raise InputError(f"{cell[:40]!r} is not a number") from None
        # One unit after both numbers belongs to both.
        shared = "" if spread.unit in RELATIVE else spread.unit
        return Quantity(value.value, value.unit or shared, spread)
