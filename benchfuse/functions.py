"""A function at a frequency, and the point that a calibrator is set to."""

from decimal import Decimal
from typing import NamedTuple, Self

import msgspec

from .errors import InputError, unknown
from .quantities import parse_amount, parse_unit, refuse_comma, spelt, split_unit
from .rounding import either
from .units import FUNCTIONS, UNITS, Function, function_of, in_order_of_units

DCV = "dcv"
"""What a bare number is, and a file or a command that names no function."""


def function_named(name: str) -> Function:
    if name.lower() not in FUNCTIONS:
        raise unknown("function", name, FUNCTIONS)
    return FUNCTIONS[name.lower()]


def check_function(name: str) -> None:
    """For a key of a file, where msgspec adds the place to a `ValueError`."""
    if name not in FUNCTIONS:
        raise ValueError(f"{name!r} is no known function")


class Measurand(NamedTuple):
    """A function at a frequency. Readings of different ones are never fused."""

    function: str = DCV
    frequency: Decimal | None = None

    @classmethod
    def parse(cls, text: str) -> "Measurand":
        """From `dci` or `acv@50Hz`."""
        name, at, rate = text.partition("@")
        function, frequency = function_named(name), parse_amount(rate, "Hz") if at else None
        if function.alternating != bool(frequency) or (frequency or 0) < 0:
            how = f"with a frequency, as in {name}@50Hz" if function.alternating else "without one"
            raise InputError(f"{text!r}: an AC spec depends on the frequency; write {name} {how}")
        return cls(function.name, frequency)

    @property
    def unit(self) -> str:
        return FUNCTIONS[self.function].unit

    @property
    def title(self) -> str:
        """`AC volts at 1 kHz`."""
        at = "" if self.frequency is None else f" at {spelt(self.frequency, 'Hz')}"
        return FUNCTIONS[self.function].title + at

    @property
    def heading(self) -> str:
        return self.title[0].upper() + self.title[1:]

    @property
    def order(self) -> tuple[int, Decimal]:
        return list(FUNCTIONS).index(self.function), self.frequency or Decimal(0)


DC_VOLTS = Measurand()


class Setting(msgspec.Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """One point: a value of a function, and its frequency if it alternates."""

    value: Decimal
    function: str = DCV
    frequency: Decimal | None = None
    meters: tuple[str, ...] = ()
    """The only meters that are connected for it, where that is not all of them."""

    def __post_init__(self) -> None:
        check_function(self.function)

    @classmethod
    def parse(cls, text: str) -> Self:
        """From `10`, `100mV`, `10V@1kHz`, `100mA`, `100mA@50Hz` or `1kohm`."""
        refuse_comma(text)
        size, at, rate = text.partition("@")
        unit = parse_unit(split_unit(size)[1] or DC_VOLTS.unit)
        frequency = parse_amount(rate, "Hz") if at else None
        if unit is None or unit.base not in UNITS:
            quantities = either(each.quantity for each in UNITS.values())
            examples = either(point for each in in_order_of_units() for point in each.points)
            raise InputError(f"{text[:40]!r} is not {quantities}; write it like {examples}")
        value, function = parse_amount(size, unit.base), function_of(unit.base, bool(frequency))
        if function is None or (frequency or 0) < 0:
            raise InputError(f"{text!r} cannot have that frequency")
        if unit.alternating not in (None, function.alternating):
            raise InputError(f"{text!r}: write AC with its frequency, as in 10V@1kHz, and DC bare")
        if (value < 0 and not function.signed) or (function.alternating and not value):
            least = "above zero" if function.alternating else "zero or more"
            raise InputError(f"{text!r}: {function.title} must be {least}")
        return cls(value, function.name, frequency or None)

    @classmethod
    def of(cls, point: "Decimal | Setting") -> "Setting":
        """A bare number is DC volts."""
        return point if isinstance(point, Setting) else cls(point)

    @property
    def stored(self) -> "Decimal | Setting":
        """As a session keeps it: a bare number wherever that says all."""
        return self.value if self == Setting(self.value) else self

    @property
    def measurand(self) -> Measurand:
        return Measurand(self.function, self.frequency)

    @property
    def unit(self) -> str:
        return FUNCTIONS[self.function].unit

    @property
    def hazardous(self) -> bool:
        hazard = FUNCTIONS[self.function].hazard
        return hazard is not None and abs(self.value) > hazard

    def __str__(self) -> str:
        size = spelt(self.value, self.unit)
        if self.frequency is not None:
            return f"{size} at {spelt(self.frequency, 'Hz')}"
        return f"{size} AC" if FUNCTIONS[self.function].alternating else size
