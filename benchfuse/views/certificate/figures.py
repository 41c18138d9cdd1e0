"""One point's numbers, rounded once, so that paper and XML agree and the row adds up."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from ...analysis.checks import Check
from ...rounding import NOTHING, Precision, as_decimal
from ...units import PREFIXES, UNITS

_NANO = -9


@dataclass(frozen=True)
class Figures:
    """In the base unit. U is rounded up to two digits, and the tolerance down."""

    applied: Decimal | None
    reading: Decimal | None
    error: Decimal | None = None
    expanded: Decimal | None = None
    tolerance: Decimal | None = None

    @classmethod
    def of(cls, check: Check) -> "Figures":
        reading = Decimal(check.display) if check.display else None
        if (
            reading is None
            or check.reference_value is None
            or not (check.uncertainty and check.mpe)
        ):
            return cls(None if check.nominal is None else as_decimal(check.nominal), reading)
        digit = Decimal(1).scaleb(Precision.of(check.reference_value, check.uncertainty).place)
        finer = min(digit, Decimal(1).scaleb(as_decimal(check.mpe).adjusted() - 1))
        applied = as_decimal(check.reference_value).quantize(digit)
        # A bench meter sends more digits than U supports.
        if int(reading.as_tuple().exponent) < digit.adjusted():
            reading = reading.quantize(digit)
        return cls(
            applied or abs(applied),
            reading,
            (reading - applied) or abs(reading - applied),
            as_decimal(check.uncertainty).quantize(digit, ROUND_CEILING),
            as_decimal(check.mpe).quantize(finer, ROUND_FLOOR),
        )


def power_for(size: float, unit: str) -> int:
    """The prefix that suits a range, as a power of ten."""
    return UNITS[unit].power_for(as_decimal(size), _NANO) if unit in UNITS else 0


def written(number: Decimal | None, power: int, unit: str, sign: str = "") -> str:
    if number is None:
        return NOTHING
    text = f"{number.scaleb(-power):{sign if number else ''}f}".replace("-", "−")
    return f"{text} {PREFIXES[power]}{unit}".strip()
