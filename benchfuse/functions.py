"""What a multimeter measures, and the point that a calibrator is set to."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple, Self

import msgspec

from .errors import InputError, unknown
from .quantities import parse_amount, parse_unit, plain, spelt, split_unit

Sharing = Literal["parallel", "series", "alone"]


@dataclass(frozen=True)
class Function:
    name: str
    title: str
    unit: str
    wiring: Sharing
    """How several meters share the source."""
    trial: Decimal
    """A value that harms nothing, however the leads and dials stand."""
    alternating: bool = False
    signed: bool = False
    hazard: Decimal | None = None
    """Above this, a person must agree. Fluke sets the DC figure, and meters' manuals the AC one."""


FUNCTIONS = {
    each.name: each
    for each in (
        Function("dcv", "DC volts", "V", "parallel", Decimal("0.1"), False, True, Decimal(33)),
        Function("acv", "AC volts", "V", "parallel", Decimal("0.1"), True, False, Decimal(30)),
        Function("ohms", "resistance", "Ω", "alone", Decimal(1000)),
        Function("dci", "DC current", "A", "series", Decimal("0.0001"), signed=True),
        Function("aci", "AC current", "A", "series", Decimal("0.0001"), alternating=True),
    )
}
"""In the order that needs the fewest changes of wiring."""
DCV = "dcv"


def function_named(name: str) -> Function:
    if name.lower() not in FUNCTIONS:
        raise unknown("function", name, FUNCTIONS)
    return FUNCTIONS[name.lower()]


def function_of(unit: str, alternating: bool) -> Function | None:
    matching = (e for e in FUNCTIONS.values() if (e.unit, e.alternating) == (unit, alternating))
    return next(matching, None)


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
        if self.function not in FUNCTIONS:
            raise ValueError(f"{self.function!r} is no known function")

    @classmethod
    def parse(cls, text: str) -> Self:
        """From `10`, `100mV`, `10V@1kHz`, `100mA`, `100mA@50Hz` or `1kohm`."""
        if "," in text:
            raise InputError(
                f"{text!r}: a comma is ambiguous in a set-point; use a decimal point, "
                "and spaces between points"
            )
        size, at, rate = text.partition("@")
        unit = parse_unit(split_unit(size)[1] or "V")
        frequency = parse_amount(rate, "Hz") if at else None
        if unit is None or unit.base == "Hz":
            raise InputError(
                f"{text[:40]!r} is not a voltage, a current or a resistance; "
                "write it like 4.98, 199.9mV, 10V@1kHz, 100mA or 1kohm"
            )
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
        size = f"{plain(self.value)} V" if self.unit == "V" else spelt(self.value, self.unit)
        if self.frequency is not None:
            return f"{size} at {spelt(self.frequency, 'Hz')}"
        return size + " AC" * FUNCTIONS[self.function].alternating
