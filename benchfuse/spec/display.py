"""A meter's display, typed in or sent as a line of text, as a reading."""

import re
from dataclasses import replace
from decimal import Decimal

from ..errors import InputError
from ..functions import DCV
from ..quantities import MINUS_SIGNS, WrittenUnit, last_digit, parse_amount, parse_unit, split_unit
from ..readings import Reading, Status
from ..units import CURRENTS, FUNCTIONS, KNOWN_UNITS, OHM, function_shown, takes_prefix
from .formats import Format, formats
from .model import Spec

OVERLOAD = re.compile(r"[+-]? ?(\.?[O0]\.?L\.?|OF|OVLD|OVER|OVERLOAD)", re.IGNORECASE)
_OVERLOAD_NUMBER = Decimal("1e30")
_KEYBOARD = str.maketrans({"µ": "u", "Ω": "ohm"})


def read_display(
    text: str, spec: Spec, stated: Decimal | None = None, dial: Decimal | None = None
) -> Reading:
    """The reading that a display shows. Unless the range is stated, its digits tell it.

    A bare number is volts on DC volts. On any other function its unit is that of the range
    stated, or of the `dial` that was asked for, or of the only range that shows such digits.
    """
    shown = text.translate(MINUS_SIGNS).strip()
    if OVERLOAD.fullmatch(shown):
        return Reading(None, Status.OVERLOAD, raw=text)
    if spec.overload and shown.lstrip("+- ").rstrip(". ") == spec.overload:
        detail = f"a lone {spec.overload} is the {spec.model}'s sign of overload"
        return Reading(None, Status.OVERLOAD, raw=text, detail=detail)
    number, written = split_unit(shown)
    if number and abs(Decimal(number)) > _OVERLOAD_NUMBER:
        return Reading(None, Status.OVERLOAD, raw=text)
    bare_is_volts = spec.function == DCV
    # No display has an exponent, so a number with one is in the base unit.
    if number and not written and not bare_is_volts and "e" not in number.lower():
        return _bare(number, text, spec, stated=stated, dial=dial)
    unit = parse_unit(written) if number else None
    if unit and (wrong := _wrong_function(unit, text, spec)):
        return wrong
    if number and not unit and not bare_is_volts and parse_unit(written + spec.unit):
        shown += spec.unit
    value = parse_amount(shown, spec.unit)
    unit = parse_unit(split_unit(shown)[1])
    if unit and (unit.base, unit.exponent) == (OHM.symbol, -3) and spec.ranges[0].range >= 1:
        raise InputError(f"{text.strip()}: a small m is milli; write megohms as {number} M")
    return with_range(value, text, spec, stated)


def wrong_function(dial: str, function: str, raw: str, expected: str) -> Reading:
    """What a meter gives whose dial, described in a person's words, is not where it should be."""
    detail = f"the dial is on {dial}; turn it to {FUNCTIONS[expected].title}"
    if {function, expected} == CURRENTS:
        detail += ", which may take its SELECT or AC/DC key"
    return Reading(None, Status.WRONG_FUNCTION, raw=raw, detail=detail, function=function)


def _wrong_function(unit: WrittenUnit, raw: str, spec: Spec) -> Reading | None:
    alternating = unit.alternating
    if alternating is None:
        alternating = FUNCTIONS[spec.function].alternating
    shown = function_shown(unit.base, alternating)
    if shown is None:
        return wrong_function(KNOWN_UNITS[unit.base].plural, "other", raw, spec.function)
    if shown.name == spec.function:
        return None
    return wrong_function(shown.title, shown.name, raw, spec.function)


def _bare(
    number: str, raw: str, spec: Spec, *, stated: Decimal | None, dial: Decimal | None
) -> Reading:
    def fitting(name: Decimal | None) -> list[Format]:
        return [each for each in formats(spec, name) if each.fits(number.lstrip("+"))]

    asked = stated or dial
    told = fitting(asked) if asked else []
    found = told or fitting(None)
    powers = {each.power for each in found}
    # Digits that are not those of the range asked for may just have lost a zero in the typing.
    usual = {formats(spec, asked)[0].power} if asked and not told else powers
    if len(powers) != 1 or powers != usual:
        likely = found if len(powers) > 1 else formats(spec, asked)
        units = dict.fromkeys(each.prefix + spec.unit for each in likely)
        examples = " or ".join(f"{number} {each}" for each in units)
        raise InputError(
            f"{number} does not tell its unit; write it as in {examples}".translate(_KEYBOARD)
        )
    value = found[0].value(number)
    reading = with_range(value if value else abs(value), raw, spec, stated)
    if told:
        return reading
    unit = found[0].prefix + spec.unit
    return replace(reading, detail=f"taken as {unit}, the only unit in which it shows such digits")


def with_range(value: Decimal, raw: str, spec: Spec, stated: Decimal | None) -> Reading:
    """A value with all its digits, on the range stated or shown by them, or else on a guess."""
    shown_on = spec.showing(value)
    used = shown_on if stated is None else spec.pick(value, stated)
    holding = [each for each in spec.ranges if abs(value) <= each.full_scale]
    possible = [each for each in holding if each.lsd == last_digit(value)] or holding
    if shown_on.range > used.range:
        raise InputError(
            f"{raw.strip()} has the digits of the {spec.spelt(shown_on.range)} range, "
            f"but the bench file fixes the {spec.spelt(used.range)} range"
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
    shown = f"{reading.value:f} {spec.unit}"
    if takes_prefix(spec.unit):
        form = formats(spec, used.range)[0]
        shown = f"{reading.value.scaleb(-form.power):f} {form.prefix}{spec.unit}"
    if reading.detail and spec.function != DCV:
        doubt += f"; {reading.detail}"
    if FUNCTIONS[spec.function].alternating:
        shown += " AC"
    try:
        mpe = f"MPE {spec.spelt(spec.mpe(reading.value, used.range))}"
    except InputError as error:
        mpe = f"but {error}"
    return f"{shown} on the {spec.spelt(used.range)} range, {mpe}{doubt}"
