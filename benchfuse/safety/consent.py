"""Which hazardous levels a person has agreed to."""

from decimal import Decimal

from ..errors import DeclinedError
from ..functions import Setting
from ..units import FUNCTIONS


def unconfirmed(point: Setting) -> DeclinedError:
    function = FUNCTIONS[point.function]
    limit = f"{function.hazard} {function.unit}" + (" rms" if function.alternating else "")
    return DeclinedError(
        f"{point} is above {limit} and was not confirmed, so nothing was switched on; "
        "answer y, or add --yes (in Python, yes=True)"
    )


class Consent:
    """It holds for one function, of either sign, up to the size that was agreed to."""

    def __init__(self, in_advance: bool = False) -> None:
        self.in_advance = in_advance
        """Given for every level, as by `--yes`."""
        self.harmless = False
        """Whether the calibrator has proved to be a simulator."""
        self._agreed: dict[str, Decimal] = {}

    def needed(self, point: Setting) -> bool:
        return point.hazardous and not self.harmless

    def missing(self, point: Setting) -> bool:
        agreed = self.in_advance or abs(point.value) <= self._agreed.get(point.function, 0)
        return self.needed(point) and not agreed

    def give(self, point: Setting) -> None:
        before = self._agreed.get(point.function, Decimal(0))
        self._agreed[point.function] = max(before, abs(point.value))

    def check(self, point: Setting) -> None:
        if self.missing(point):
            raise unconfirmed(point)
