"""A meter's display, typed in or sent as a line of text, as a reading."""

import re
from decimal import Decimal

from ..errors import InputError
from ..quantities import MINUS_SIGNS, parse_volts, volts
from ..readings import Reading, Status
from .model import Spec

OVERLOAD = re.compile(r"[+-]? ?(\.?[O0]\.?L\.?|OF|OVLD|OVER|OVERLOAD)", re.IGNORECASE)
_OVERLOAD_NUMBER = Decimal("1e30")


def read_display(text: str, spec: Spec, stated: Decimal | None = None) -> Reading:
    """The reading that a display shows. Unless the range is stated, its digits tell it."""
    shown = text.translate(MINUS_SIGNS).strip()
    if OVERLOAD.fullmatch(shown):
        return Reading(None, Status.OVERLOAD, raw=text)
    if spec.overload and shown.lstrip("+- ").rstrip(". ") == spec.overload:
        detail = f"a lone {spec.overload} is the {spec.model}'s sign of overload"
        return Reading(None, Status.OVERLOAD, raw=text, detail=detail)
    value = parse_volts(re.sub(r"(?i)(?<=V) ?DC$", "", shown))
    if abs(value) > _OVERLOAD_NUMBER:
        return Reading(None, Status.OVERLOAD, raw=text)
    return with_range(value, text, spec, stated)


def with_range(value: Decimal, raw: str, spec: Spec, stated: Decimal | None) -> Reading:
    """A value with all its digits, on the range stated or shown by them, or else on a guess."""
    shown_on = spec.showing(value)
    used = shown_on if stated is None else spec.pick(value, stated)
    holding = [each for each in spec.ranges if abs(value) <= each.full_scale]
    digit = Decimal(1).scaleb(int(value.as_tuple().exponent))
    possible = [each for each in holding if each.lsd == digit] or holding
    if shown_on.range > used.range:
        raise InputError(
            f"{raw.strip()} has the digits of the {shown_on.range} V range, "
            f"but the bench file fixes the {used.range} V range"
        )
    return Reading(value, range=used.range, raw=raw, assumed=stated is None and len(possible) > 1)


def describe(reading: Reading, spec: Spec) -> str:
    """What was understood, to be echoed to whoever typed it."""
    if reading.value is None:
        return f"{reading.status}: {reading.detail}" if reading.detail else str(reading.status)
    used = spec.pick(reading.value, reading.range)
    doubt = " (unconfirmed spec)" if spec.unconfirmed(used) else ""
    if reading.assumed:
        doubt += "; these digits do not tell the range, so it is assumed"
    mpe = volts(used.mpe(reading.value))
    return f"{reading.value:f} V on the {volts(used.range)} range, MPE {mpe}{doubt}"
