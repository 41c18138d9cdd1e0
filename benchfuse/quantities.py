"""Voltages, currents, resistances and frequencies as people type them."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from .errors import InputError

HAZARDOUS_VOLTS = Decimal(33)
"""Above this, Fluke's calibrators treat their output as hazardous, and so does benchfuse."""

MINUS_SIGNS = str.maketrans(dict.fromkeys("−–‒‑‐﹣－", "-"))

# A capital M is mega in SI but milli in Fluke's command language, so `MV` means neither here.
VOLT_UNITS = {
    prefix + volt: exponent
    for volt in "VvВв"
    for prefixes, exponent in ((("",), 0), ("mм", -3), (("u", "µ", "μ", "мк"), -6), ("nн", -9))
    for prefix in prefixes
} | {prefix + volt: 3 for volt in "VvВв" for prefix in "kKк"}

_PREFIXES = {"": 0, "kilo": 3, "mega": 6, "meg": 6, "milli": -3, "micro": -6, "nano": -9}
_LETTERS = (("pп", -12), ("nн", -9), (("u", "U", "µ", "μ", "мк"), -6), ("mм", -3), ("kKк", 3))
_SYMBOLS = {each: power for letters, power in (*_LETTERS, ("MМ", 6), ("G", 9)) for each in letters}
_BASES = {
    "V": "volts?|[vв]",
    "A": "amp(?:ere)?s?|[aа]",
    "Ω": "ohms?|ом|ω",
    "Hz": "hz|гц",
}
_UNIT = re.compile(
    r"(?:(?P<before>[ad]c) ?)?(?P<prefix>\w{0,5}?) ?(?:"
    + "|".join(f"(?P<{base}>{words})" for base, words in _BASES.items())
    + r")(?:[ _-]?\(?(?P<after>[ad]c|rms|ac ?rms|[~=⎓])\)?)?",
    re.IGNORECASE,
)
_AMOUNT = re.compile(r"([+-]?) ?((?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,2})?)\s*(\D*)", re.ASCII)
_EXAMPLES = {
    "V": "a voltage; write it like 4.98 or 199.9mV",
    "A": "a current; write it like 0.5 or 19.99mA",
    "Ω": "a resistance; write it like 99.8 or 1.002kohm",
    "Hz": "a frequency; write it like 50Hz or 1kHz",
}
_LONGEST = 40


class Unit(NamedTuple):
    base: str
    exponent: int = 0
    alternating: bool | None = None
    """None unless it says AC or DC."""


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit | None:
    """`mV`, `V DC`, `ACV`, `Amps`, `kOhm` and the like. `MV` and `MA` are none, as above."""
    match = _UNIT.fullmatch(text) if len(text) <= _LONGEST else None
    if not match:
        return None
    base = next(each for each in _BASES if match[each])
    exponent = _SYMBOLS.get(match["prefix"], _PREFIXES.get(match["prefix"].lower()))
    if exponent is None or (base in "VA" and (exponent > 3 or text in ("Pa", "pa", "na"))):
        return None
    coupling = (match["before"] or match["after"] or "").lower()
    return Unit(base, exponent, coupling not in ("dc", "=", "⎓") if coupling else None)


def split_unit(text: str) -> tuple[str, str]:
    """A number with a decimal point, and what follows it. The number is empty if there is none."""
    tidy = " ".join(text.translate(MINUS_SIGNS).split())
    match = _AMOUNT.fullmatch(tidy) if len(tidy) <= _LONGEST else None
    return (match[1] + match[2].replace(",", "."), match[3]) if match else ("", tidy)


def parse_amount(text: str, base: str) -> Decimal:
    """So many of `base`, from `4.98`, `4,98`, `199.9 mV` or `-1kV`. The digits typed are kept."""
    number, written = split_unit(text)
    unit = parse_unit(written or base) or (parse_unit(written + base) if base == "Ω" else None)
    if not number or unit is None or unit.base != base:
        raise InputError(f"{text[:_LONGEST]!r} is not {_EXAMPLES[base]}")
    value = Decimal(number).scaleb(unit.exponent)
    return value if value else abs(value)


def parse_volts(text: str) -> Decimal:
    """The same for DC volts."""
    unit = parse_unit(split_unit(text)[1])
    if unit and unit.alternating:
        raise InputError(f"{text[:_LONGEST]!r} is not a DC voltage")
    return parse_amount(text, "V")


def parse_setting(text: str) -> Decimal:
    """A voltage for the calibrator. `1,000` could be 1 V or 1000 V, and `1,5` two points."""
    if "," in text:
        raise InputError(
            f"{text!r}: a comma is ambiguous in a set-point; use a decimal point, "
            "and spaces between points"
        )
    return parse_volts(text)


def plain(value: Decimal) -> str:
    """The shortest decimal text of a value, with no exponent."""
    return f"{value.normalize():f}"


def volts(value: Decimal) -> str:
    """A nominal value or a range, with its unit."""
    return f"{plain(value)} V"


def spelt(value: Decimal, unit: str) -> str:
    """The same in any unit. All but volts take a prefix, as in `220 µA` and `2.2 MΩ`."""
    if unit not in ("A", "Ω", "Hz") or not value:
        return f"{plain(value)} {unit}".strip()
    power = min(max(value.adjusted() // 3 * 3, -9 if unit == "A" else 0), 9)
    prefix = ("n", "µ", "m", "", "k", "M", "G")[power // 3 + 3]
    return f"{plain(value.scaleb(-power))} {prefix}{unit}"


def prefixed(value: Decimal, unit: str) -> str:
    """An amount with the prefix that suits it."""
    power = min(max(value.adjusted() // 3, -3), 3) if value else 0
    if power > 0 and unit in ("V", "A"):
        power = 0
    return f"{plain(value.scaleb(-3 * power))} {'nµm kMG'[power + 3].strip()}{unit}"
