"""The settings that a meter or a logger writes above its table."""

import re
from collections.abc import Sequence

from ..quantities import parse_unit
from .columns.headings import ColumnHeading
from .sheet import SheetRow
from .vocabulary import parse_function

_INTERVAL = re.compile(
    r"(?i)sampl\w* (?:interval|period)(?: ?[(\[]s[)\]])?\W+(\d+[.,]?\d*) ?s?\W*$"
)
_UNIT = r"(?:y_)?units?(?:_label)?"
_FUNCTION = r"(?:measure(?:ment)? )?function|measurement(?: type)?|mode"


def interval(above: Sequence[SheetRow]) -> float | None:
    """The seconds between readings."""
    found = (_INTERVAL.search(" ".join(row.cells)) for row in above)
    return next((float(each[1].replace(",", ".")) for each in found if each), None)


def _setting(above: Sequence[SheetRow], name: str) -> str:
    """Empty unless it has one value, since several instruments may each have written theirs."""
    lines = (" ".join(row.cells).strip() for row in above)
    found = (re.fullmatch(rf"(?i)\W*(?:{name})[ :=]+(.+)", line) for line in lines)
    values = {each[1] for each in found if each}
    return values.pop() if len(values) == 1 else ""


def unit_under(above: Sequence[SheetRow], heading: ColumnHeading) -> str:
    """A column's unit, with what `Unit: mV` or `Function: AC Voltage` adds to its heading."""
    unit, function = _setting(above, _UNIT), parse_function(_setting(above, _FUNCTION))
    if not parse_unit(unit):
        unit = function.base if function else ""
    unit = heading.unit or unit
    found, worded = parse_unit(unit), parse_function(heading.text)
    if not found or (worded and worded.base not in ("", found.base)):
        return heading.unit
    coupled = found.alternating is not None or (worded and worded.alternating is not None)
    if function and function.alternating and function.base in ("", found.base) and not coupled:
        return f"{unit} AC"
    return unit
