"""A reading as a line of text with its unit and flags, as sigrok-cli prints it."""

import re
from dataclasses import replace
from decimal import Decimal

from benchfuse.errors import InputError
from benchfuse.readings import Reading, Status
from benchfuse.spec import Spec
from benchfuse.spec.display import with_range
from benchfuse.units import FUNCTIONS

from .measurement import Measurement, as_expected

MAIN_DISPLAY = re.compile(rb"(?:P1|A0|main|Front|CH1): ")
"""What sigrok calls the first channel of a meter."""

_LINE = re.compile(
    r"(?:(?P<channel>[A-Za-z]\w*): +)?(?P<number>[+-]?(?:[0-9]{1,20}(?:\.[0-9]{1,20})?|inf|nan|OL))"
    r" *(?P<unit>[^\s\d.,+-]+)?(?P<flags>(?: +\S+)*)"
)
# sigrok puts any prefix before `inf`.
_PREFIXES = dict(zip("afpnµm kMGTPE", range(-18, 19, 3), strict=True)) | {"u": -6, "μ": -6}
_UNIT = re.compile(r"(.?)(V|A|\u2126|\u03a9|[Oo]hms?)")
_HARMLESS = ("AC", "DC", "AUTO", "RMS", "4-WIRE")
_HUNDREDTH = Decimal("0.01")
_OTHER_UNIT = re.compile(r".?(?:Hz|F)|%|°[CF]")


def _function(unit: str, flags: list[str]) -> tuple[str, str]:
    kinds = "+".join(each for each in ("AC", "DC") if each in flags)
    if unit == "A":
        return "aci" if "AC" in flags else "dci", f"{kinds} amperes".strip()
    if unit != "V":
        return "ohms", "ohms"
    if "DIODE" in flags:
        return "other", "diode"
    if not kinds:
        return "other", "volts, but does not say DC"
    return {"DC": "dcv", "AC": "acv"}.get(kinds, "other"), f"{kinds} volts"


def decode(line: str, expected: str) -> Measurement | None:
    """`P1: -1.235 mV DC AUTO` and the like, which tell no range. None for any other line."""
    match = _LINE.fullmatch(re.sub(r"(?<=[VA])(?=[AD]C\b)", " ", line.strip()))
    if not match:
        return None
    written, flags = match["unit"] or "", match["flags"].split()
    if not (unit := _UNIT.fullmatch(written)) or (unit[1] or " ") not in _PREFIXES:
        known = match["channel"] or _OTHER_UNIT.fullmatch(written)
        return Measurement("other", repr(written) if written else "no unit") if known else None
    # A plain display need not say whether it is AC or DC, and sigrok may not on overload.
    overload = not match["number"][-1].isdigit()
    if (overload or not match["channel"]) and not {"AC", "DC"} & {*flags}:
        flags.append("AC" if FUNCTIONS[expected].alternating else "DC")
    value, obstacle = None, ""
    if unit[2] == "A" and ("AC" in flags) == ("DC" in flags):
        obstacle = "it shows AC+DC" if "AC" in flags else "it does not say whether it is AC or DC"
    if not overload:
        exponent = _PREFIXES[unit[1] or " "]
        # No meter shows attovolts, and some write MV for millivolts.
        if unit[2] == "V" and not -9 <= exponent <= 3:
            return None
        # Even so, a meter on current must be known as one.
        if unit[2] == "A" and exponent > 0:
            obstacle = f"its unit, {written}, is not that of a meter"
        value = Decimal(match["number"]).scaleb(exponent)
    # A flag that is not known to be harmless may be one more way to show a stored value.
    odd = [each for each in flags if each not in _HARMLESS]
    if unit[2] == "V" and not all(re.fullmatch(r"[A-Z]+", each) for each in odd):
        return None
    if odd:
        obstacle = f"it shows {' '.join(odd)}, not the plain present value"
    value = abs(value) if value == 0 else value
    return Measurement(*_function(unit[2], flags), value, obstacle=obstacle)


def in_hundredths(value: Decimal | None) -> bool:
    """libsigrok 0.5.2 rounds some meters' readings so, in V, A or Ω, whatever they show."""
    return value is not None and value.as_tuple().exponent == _HUNDREDTH.as_tuple().exponent


def _rounded(value: Decimal, raw: str, spec: Spec, fixed: Decimal | None) -> Reading:
    """Its digits tell no range, and it is the meter's own reading only on a coarse one."""
    finest = spec.pick(max(abs(value) - _HUNDREDTH / 2, Decimal(0)), fixed)
    if finest.lsd is None or finest.lsd < _HUNDREDTH:
        raise InputError(
            f"sigrok gives it only to 0.01 {spec.unit}, which is coarser than its "
            f"{spec.spelt(finest.range)} range; read it by camera, or use a libsigrok later than "
            "0.5.2. If it is held on a range that shows those digits, state that as `range`"
        )
    used = spec.pick(value, fixed)
    return Reading(value, range=used.range, raw=raw, assumed=not fixed and used != spec.ranges[-1])


def as_reading(
    shown: Measurement, raw: str, spec: Spec, fixed: Decimal | None, *, rounded: bool = False
) -> Reading:
    """A reading of this spec's function, on the range that the bench file or its digits give."""
    reading = as_expected(shown, raw, spec.function)
    if reading.value is None:
        return reading
    try:
        return (_rounded if rounded else with_range)(reading.value, raw, spec, fixed)
    except InputError as error:
        return replace(reading, value=None, status=Status.NO_SPEC, detail=str(error))
