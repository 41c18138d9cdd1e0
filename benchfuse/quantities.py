"""Amounts in the known units, as people type them and as messages spell them."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from .errors import InputError
from .units import KNOWN_UNITS, PREFIX_LETTERS, PREFIX_WORDS, PREFIXES, VOLT

MINUS_SIGNS = str.maketrans(dict.fromkeys("−–‒‑‐﹣－", "-"))

_UNIT = re.compile(
    r"(?:(?P<before>[ad]c) ?)?(?P<prefix>\w{0,5}?) ?(?:"
    + "|".join(f"(?P<unit{n}>{each.spellings})" for n, each in enumerate(KNOWN_UNITS.values()))
    + r")(?:[ _-]?\(?(?P<after>[ad]c|rms|ac ?rms|[~=⎓])\)?)?",
    re.IGNORECASE,
)
_AMOUNT = re.compile(r"([+-]?) ?((?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,2})?)\s*(\D*)", re.ASCII)
_LONGEST = 40
_NANO, _KILO, _GIGA = -9, 3, 9


class WrittenUnit(NamedTuple):
    """A unit as somebody wrote it, such as `mV AC`."""

    base: str
    exponent: int = 0
    alternating: bool | None = None
    """None unless it says AC or DC."""


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> WrittenUnit | None:
    """`mV`, `V DC`, `ACV`, `Amps`, `kOhm` and the like."""
    match = _UNIT.fullmatch(text) if len(text) <= _LONGEST else None
    if not match:
        return None
    unit = next(each for n, each in enumerate(KNOWN_UNITS.values()) if match[f"unit{n}"])
    exponent = PREFIX_LETTERS.get(match["prefix"], PREFIX_WORDS.get(match["prefix"].lower()))
    # A capital M is mega in SI but milli in Fluke's command language, so `MV` means neither here.
    if exponent is None or exponent > max(unit.most_power, _KILO) or text in unit.look_alikes:
        return None
    coupling = (match["before"] or match["after"] or "").lower()
    alternating = coupling not in ("dc", "=", "⎓") if coupling else None
    return WrittenUnit(unit.symbol, exponent, alternating)


def split_unit(text: str) -> tuple[str, str]:
    """A number with a decimal point, and what follows it. The number is empty if there is none."""
    tidy = " ".join(text.translate(MINUS_SIGNS).split())
    match = _AMOUNT.fullmatch(tidy) if len(tidy) <= _LONGEST else None
    return (match[1] + match[2].replace(",", "."), match[3]) if match else ("", tidy)


def parse_amount(text: str, base: str) -> Decimal:
    """So many of `base`, from `4.98`, `4,98`, `199.9 mV` or `-1kV`. The digits typed are kept."""
    number, written = split_unit(text)
    wanted, unit = KNOWN_UNITS[base], parse_unit(written or base)
    if unit is None and wanted.prefix_alone:
        unit = parse_unit(written + base)
    if not number or unit is None or unit.base != base:
        raise InputError(
            f"{text[:_LONGEST]!r} is not {wanted.quantity}; write it like {wanted.example}"
        )
    value = Decimal(number).scaleb(unit.exponent)
    return value if value else abs(value)


def parse_volts(text: str) -> Decimal:
    """The same for DC volts."""
    unit = parse_unit(split_unit(text)[1])
    if unit and unit.alternating:
        raise InputError(f"{text[:_LONGEST]!r} is not a DC voltage")
    return parse_amount(text, VOLT.symbol)


def refuse_comma(text: str) -> None:
    """In a set-point, `1,000` could be 1 V or 1000 V, and `1,5` two points."""
    if "," in text:
        raise InputError(
            f"{text!r}: a comma is ambiguous in a set-point; use a decimal point, "
            "and spaces between points"
        )


def parse_setting(text: str) -> Decimal:
    """A set-point in DC volts."""
    refuse_comma(text)
    return parse_volts(text)


def last_digit(value: Decimal) -> Decimal:
    """One count of a number as it is written: 0.01 for 4.90."""
    return Decimal(1).scaleb(int(value.as_tuple().exponent))


def plain(value: Decimal) -> str:
    """The shortest decimal text of a value, with no exponent."""
    return f"{value.normalize():f}"


def spelt(value: Decimal, unit: str) -> str:
    """A nominal value or a range, with a prefix if its unit takes one: `220 µA`, but `0.2 V`."""
    known = KNOWN_UNITS.get(unit)
    if not (known and known.takes_prefix and value):
        return f"{plain(value)} {unit}".strip()
    power = min(max(value.adjusted() // 3 * 3, known.least_power, _NANO), _GIGA)
    return f"{plain(value.scaleb(-power))} {PREFIXES[power]}{unit}"


def prefixed(value: Decimal, unit: str) -> str:
    """An amount with the prefix that suits it, also in volts."""
    power = KNOWN_UNITS[unit].power_for(value, _NANO)
    return f"{plain(value.scaleb(-power))} {PREFIXES[power]}{unit}"
