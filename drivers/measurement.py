"""What a meter with a dial shows, whichever function it is on, and whether that is DC volts."""

from dataclasses import dataclass
from decimal import Decimal

from benchfuse.readings import Reading, Status


@dataclass(frozen=True)
class Measurement:
    function: str
    """One of "dcv", "acv", "dci", "aci", "ohms" and "other"."""
    dial: str
    """The function in a person's words."""
    value: Decimal | None = None
    """In V, A or Ω, with the digits shown. None on overload."""
    range: Decimal | None = None
    obstacle: str = ""
    """Why the value is not that of the input now, such as HOLD, and the cure."""
    low_battery: bool = False


def as_dc_volts(shown: Measurement, raw: str) -> Reading:
    """The measurement as a DC voltage, or the reason why it is none."""
    # The function comes before all else: a current input is a short circuit, whatever it shows.
    if shown.function != "dcv":
        detail = f"the dial is on {shown.dial}; turn it to DC volts"
        return Reading(None, Status.WRONG_FUNCTION, raw=raw, detail=detail, function=shown.function)
    if shown.obstacle:
        return Reading(
            None, Status.WRONG_FUNCTION, raw=raw, detail=shown.obstacle, function="other"
        )
    if shown.low_battery:
        detail = "its spec is void; change the battery"
        return Reading(None, Status.LOW_BATTERY, shown.range, raw, detail)
    if shown.value is None:
        return Reading(None, Status.OVERLOAD, shown.range, raw)
    return Reading(shown.value, range=shown.range, raw=raw)


def flags_in(data: bytes, names: tuple[tuple[str, ...], ...]) -> frozenset[str]:
    """The names of the bits that are set. Each byte has four, for bits 3 to 0."""
    return frozenset(
        name
        for byte, four in zip(data, names, strict=True)
        for bit, name in zip((8, 4, 2, 1), four, strict=True)
        if byte & bit and name
    )
