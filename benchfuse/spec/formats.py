"""How a model's display shows each of its ranges."""

from dataclasses import dataclass
from decimal import Decimal

from ..units import AMPERE, PREFIXES, UNITS
from .model import Range, Spec

OVERLOAD = "OL"
"""The text of every sign of overload."""
_MOST_DIGITS = 9


@dataclass(frozen=True)
class Format:
    """How one range is shown: in units of 10 to the `power`, with its point in a fixed place."""

    used: Range
    power: int

    @property
    def decimals(self) -> int | None:
        """None where the spec does not give the last digit."""
        lsd = self.used.lsd
        return None if lsd is None else max(0, self.power - lsd.adjusted())

    @property
    def digits(self) -> int:
        """The most digits that it shows, a leading half digit included."""
        if self.decimals is None:
            return _MOST_DIGITS
        return max(0, self.used.full_scale.adjusted() - self.power + 1) + self.decimals

    @property
    def prefix(self) -> str:
        return PREFIXES[self.power]

    def value(self, text: str) -> Decimal:
        return Decimal(text).scaleb(self.power)

    def fits(self, text: str) -> bool:
        """Whether this range can show a number such as "-01.50", or `OVERLOAD`."""
        if text == OVERLOAD:
            return True
        whole, _, fraction = text.lstrip("-").partition(".")
        return (
            self.decimals in (None, len(fraction))
            and len(whole.lstrip("0") + fraction) <= self.digits
            and abs(self.value(text)) <= self.used.full_scale
        )


def formats(spec: Spec, stated: Decimal | None = None) -> tuple[Format, ...]:
    """Every way in which a model shows its ranges, or the one range that is stated."""
    found, unit = [], UNITS[spec.unit]
    for used in spec.ranges if stated is None else (spec.named(stated),):
        usual = max(unit.least_on_display, min(6, used.range.adjusted() // 3 * 3))
        powers = [usual]
        # 1000 V is not shown as 1 kV, and many dials have "2000m" in place of 2.
        size = used.range.scaleb(-usual)
        if usual > unit.least_on_display and size <= 2 and (spec.dial or usual > 0):
            powers.append(usual - 3)
        # A µA position has two ranges, such as 220.00 and 2200.0.
        elif unit is AMPERE and usual == -3 and size < 10:
            powers.append(-6)
        if usual == 3 and unit.most_power < usual:
            powers = [0]
        found += [Format(used, power) for power in powers]
    return tuple(found)
