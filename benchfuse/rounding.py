"""Numbers, to the digits that their uncertainty supports."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from typing import Self

from .units import PREFIXES, UNITS, takes_prefix

DIGITS = 2
NOTHING = "-"

_WIDE = Context(prec=800)
_MOST_LOST = Decimal("0.95")
"""The GUM's custom: an uncertainty is rounded up if rounding down would take over 5 % off it."""


def as_decimal(number: float | Decimal) -> Decimal:
    """Without the last bits of a float, which would push a bound out by a whole digit."""
    return number if isinstance(number, Decimal) else Decimal(f"{number:.15g}")


def prefix(size: float | Decimal, unit: str) -> tuple[int, str] | None:
    """The power of ten and the unit for a value that takes a prefix, such as -6 and `µA`."""
    if not takes_prefix(unit):
        return None
    power = UNITS[unit].power_for(as_decimal(size))
    return power, PREFIXES[power] + unit


@dataclass(frozen=True)
class Precision:
    """Where a number's last digit stands, and the power of ten that it is written with."""

    place: int
    exponent: int = 0
    unit: str = ""
    """Where a prefixed unit stands for the power of ten."""

    @classmethod
    def of(cls, value: float, uncertainty: float | None, digits: int = DIGITS) -> Self:
        size = as_decimal(max(abs(value), uncertainty or 0))
        if uncertainty and math.isfinite(uncertainty):
            rounded = Context(prec=digits).create_decimal(as_decimal(uncertainty))
            place = max(rounded.adjusted() - digits + 1, size.adjusted() - 14)
        else:
            place = size.adjusted() - 7
        return cls(place, 0 if -10 <= place <= 3 and size < 10**9 else size.adjusted())

    def spelt(self, size: float | Decimal, unit: str) -> Self:
        """The same digits, with the prefix that suits this size, if the unit takes one."""
        found = prefix(size, unit)
        return replace(self, exponent=found[0], unit=found[1]) if found else self

    def _rounded(self, number: float | Decimal, rounding: str = ROUND_HALF_EVEN) -> Decimal:
        return as_decimal(number).quantize(Decimal(1).scaleb(self.place), rounding, _WIDE)

    def _digits(self, number: float | Decimal, rounding: str, sign: str = "") -> str:
        rounded = self._rounded(number, rounding)
        if not rounded:
            rounded, sign = abs(rounded), ""
        return f"{rounded.scaleb(-self.exponent, _WIDE):{sign}f}".strip()

    def _spread(self, uncertainty: float) -> str:
        too_low = self._rounded(uncertainty) < as_decimal(uncertainty) * _MOST_LOST
        return self._digits(uncertainty, ROUND_CEILING if too_low else ROUND_HALF_EVEN)

    @property
    def _power(self) -> str:
        if self.unit:
            return f" {self.unit}"
        return f"e{self.exponent}" if self.exponent else ""

    def value(self, number: float | Decimal) -> str:
        return self._digits(number, ROUND_HALF_EVEN) + self._power

    def uncertainty(self, number: float) -> str:
        return self._spread(number) + self._power

    def pair(self, value: float, uncertainty: float) -> str:
        return self._joined(value, self._spread(uncertainty))

    def _joined(self, value: float | Decimal, spread: str) -> str:
        text = f"{self._digits(value, ROUND_HALF_EVEN)} ± {spread}"
        return f"({text}){self._power}" if self.exponent and not self.unit else text + self._power

    def covering(self, value: float, limit: float) -> str:
        """A value ± a limit. The ± takes up what rounding moves the value by, so both ends hold."""
        centre = self._rounded(value)
        reach = max(as_decimal(value + limit) - centre, centre - as_decimal(value - limit))
        return self._joined(centre, self._digits(reach, ROUND_CEILING))

    def _prefixed(self, size: float | Decimal, unit: str) -> tuple[Self, str]:
        """The same digits in another unit, if one suits. No zero is added that is not known."""
        power = max(3 * (as_decimal(size).adjusted() // 3) if size else -99, self.place)
        if unit in UNITS:
            power = -3 * (-min(power, UNITS[unit].most_power) // 3)
            if power in PREFIXES:
                return replace(self, exponent=power), f" {PREFIXES[power]}{unit}"
        return self, replace(self, unit="")._power + (f" {unit}" if unit else "")

    def deviation(self, number: float | Decimal, unit: str, expanded: float | None = None) -> str:
        """`−2.5 µV`, or with its uncertainty `−2.5 ± 1.2 µV`."""
        shown, suffix = self._prefixed(max(abs(float(number)), expanded or 0), unit)
        text = shown._digits(number, ROUND_HALF_EVEN, "+").replace("-", "−")
        if expanded is not None:
            text = f"{text} ± {shown._spread(expanded)}"
            text = text if suffix[:1] in " " else f"({text})"
        return text + suffix

    def amount(self, number: float, unit: str, limit: bool = False) -> str:
        """`2.5 µV`. A limit is never rounded down."""
        shown, suffix = self._prefixed(number, unit)
        return (shown._digits(number, ROUND_CEILING) if limit else shown._spread(number)) + suffix

    def outward(self, low: float, high: float) -> tuple[str, str]:
        """Ends are rounded away from each other, so that the interval never shrinks."""
        return (
            self._digits(low, ROUND_FLOOR) + self._power,
            self._digits(high, ROUND_CEILING) + self._power,
        )


def plus_minus(value: float | None, uncertainty: float | None, digits: int = DIGITS) -> str:
    """`9.9999 ± 0.0060`, or `(6.62606967 ± 0.00000014)e-34`."""
    if value is None:
        return NOTHING
    precision = Precision.of(value, uncertainty, digits)
    return precision.value(value) if uncertainty is None else precision.pair(value, uncertainty)


def covering(value: float, limit: float, digits: int = DIGITS) -> str:
    """An interval as value ± limit, which is never narrower than the exact one."""
    return Precision.of(value, limit, digits).covering(value, limit)


def ends(low: float, high: float, digits: int = DIGITS) -> tuple[str, str]:
    """An interval's ends, to the digits of its half-width."""
    return Precision.of((low + high) / 2, (high - low) / 2, digits).outward(low, high)


def span(low: float, high: float, digits: int = DIGITS) -> str:
    return " to ".join(ends(low, high, digits))


def small(number: float | None, digits: int = DIGITS) -> str:
    """An uncertainty or an MPE that stands alone."""
    if not number:
        return NOTHING if number is None else "0"
    return Precision.of(0, number, digits).uncertainty(number)


def amount(number: float | None, unit: str, digits: int = DIGITS, *, limit: bool = False) -> str:
    """The same with its unit, and a prefix where it is small."""
    if not number:
        return with_unit(small(number), unit)
    return Precision.of(0, number, digits).amount(number, unit, limit)


def exact(number: Decimal | None, unit: str = "", size: float | Decimal | None = None) -> str:
    """A reading, with every digit that it came with. It has its unit if that takes a prefix."""
    if number is None:
        return NOTHING
    if found := prefix(size or number, unit):
        return f"{exact(number.scaleb(-found[0]))} {found[1]}"
    return f"{number:f}" if not number or -9 < number.adjusted() < 12 else f"{number:e}"


def figure(number: float | None) -> str:
    """A ratio such as a TUR or a χ², to about three digits."""
    if number is None:
        return NOTHING
    return f"{number:.0f}" if 100 <= abs(number) < 1e7 else f"{number:.3g}"


def percent(share: float | None) -> str:
    """A share. It reads 100 % only if it is the whole."""
    if share is None:
        return NOTHING
    if 0.995 <= share < 1:
        return f"{math.floor(share * 1000) / 10} %"
    if 1 < share <= 1.005:
        return f"{math.ceil(share * 1000) / 10} %"
    return f"{100 * share:.0f} %"


def duration(seconds: float) -> str:
    """`0:01:05`."""
    whole = int(max(seconds, 0))
    return f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"


def with_unit(text: str, unit: str) -> str:
    """A value that takes a prefix may have its unit already."""
    has = takes_prefix(unit) and text.endswith(unit)
    return f"{text} {unit}" if unit and text != NOTHING and not has else text


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def either(choices: Iterable[str]) -> str:
    """`a, b or c`."""
    *others, last = choices
    return f"{', '.join(others)} or {last}" if others else last


def listed(names: Iterable[str], most: int = 6) -> str:
    """The first few of some names, and how many more there are."""
    found = list(dict.fromkeys(names))
    more = f" and {len(found) - most} more" if len(found) > most else ""
    return ", ".join(found[:most]) + more
