"""Which function a reading belongs to, by its unit, its heading and the cells beside it."""

import re
from decimal import Decimal

from ..errors import InputError
from ..functions import DC_VOLTS, Measurand
from ..quantities import WrittenUnit, parse_amount, parse_unit, split_unit
from ..units import UNITS, function_of, function_shown
from .cells import Cells
from .columns.roles import Roles, ValueColumn
from .numbers import absence, scale_of
from .sheet import SheetRow
from .vocabulary import parse_function

_PREFIXES = tuple("nuµμmkM")


class Measurands:
    """For one column of values. With `stated` uncertainties, it may be in any unit."""

    def __init__(self, cells: Cells, roles: Roles, source: ValueColumn, stated: bool) -> None:
        fields = roles.fields | source.own
        self._cells, self._of, self._unit = cells, source.column, fields.get("unit")
        self._functions = (
            [source.own["function"]] if "function" in source.own else roles.columns("function")
        )
        self._stated, self._error = stated, cells.sheet.error
        self._frequency = fields.get("frequency")
        self._heading = parse_function(cells.headings[source.column].text)
        self._nominal = fields.get("nominal") if cells.any_function else None
        self._set_to = ""
        """The last nominal value, which holds for the empty cells below it."""
        beside = (self._frequency, self._nominal)
        self.columns = self._functions + [n for n in beside if n is not None]

    def _setting(self, row: SheetRow) -> tuple[WrittenUnit | None, Decimal | None]:
        """What a nominal value such as `100 mA` or `10V@1kHz` says."""
        if self._nominal is None:
            return None, None
        self._set_to = row.cells[self._nominal] or self._set_to
        size, at, rate = self._set_to.partition("@")
        unit = parse_unit(split_unit(size)[1] or self._cells.headings[self._nominal].unit)
        try:
            hertz = parse_amount(rate, "Hz") if at else None
        except InputError as error:
            raise self._error(row, self._nominal, str(error)) from None
        return unit if unit and unit.base in UNITS else None, hertz or None

    def worded(self, row: SheetRow) -> bool:
        """Whether words name what a bare number is in."""
        words = [self._heading, self._setting(row)[0]]
        words += (parse_function(row.cells[n]) for n in self._functions)
        return any(each and each.base and self._tells_function(each.base) for each in words)

    def _tells_function(self, unit: str) -> bool:
        """In a comparison, any unit but the volt is only what its numbers are in."""
        return self._cells.any_function or unit == DC_VOLTS.unit

    def _absent_unit(self, row: SheetRow) -> str:
        """That of `OL V DC`, or else of its column or its row."""
        own = re.sub(r"^\S*[\dLl.] *", "", row.cells[self._of])
        beside = "" if self._unit is None else row.cells[self._unit]
        return own if parse_unit(own) else self._cells.headings[self._of].unit or beside

    def of(self, row: SheetRow, unit: str | None, log: bool, by_spec: bool) -> Measurand | None:
        """None for what is no function of a spec, such as a diode test. `unit` is the value's."""
        cells, written = self._cells, self._absent_unit(row) if unit is None else unit
        own = parse_unit(written)
        if unit is not None and not self._stated:
            self._check_scale(row, unit)
        if written and (own is None or own.base not in UNITS):
            # A log goes on while the dial is turned. Other tables keep to one unit, whichever.
            stray = by_spec or cells.unit not in ("", written)
            return None if log and stray and written not in ("MV", "MA") else DC_VOLTS
        words = [parse_function(row.cells[n]) for n in self._functions if row.cells[n]]
        if None in words:
            return None
        heading = self._heading
        if own and heading and heading.base not in ("", own.base):
            heading = None
        set_to, hertz = self._setting(row)
        hints = [each for each in (own, *words, heading, set_to) if each]
        base, alternating = self._agreed(row, hints)
        function = function_shown(base, alternating)
        if function is None or not self._tells_function(base):
            return DC_VOLTS if function else None
        frequency = self._hertz(row) or hertz
        direct = any(each.alternating is False for each in hints)
        if frequency and not (direct or self._functions):
            function = function_of(base, True) or function
        return Measurand(function.name, frequency if function.alternating else None)

    def _check_scale(self, row: SheetRow, unit: str) -> None:
        """Some programs write 0.1 on a function called `DC mV`, and others 100."""
        if unit in _PREFIXES and row.cells[self._of].endswith(unit):
            raise self._error(row, self._of, f"{unit} is only a prefix; write the unit after it")
        for place in () if unit else self._functions:
            named = parse_unit(row.cells[place])
            if named and named.exponent:
                doubt = f"this may be in {row.cells[place]} or in {named.base}"
                cure = f"use --column unit={place + 1} or --unit {named.base}"
                raise self._error(row, self._of, f"{doubt}; {cure}")

    def _agreed(self, row: SheetRow, hints: list[WrittenUnit]) -> tuple[str, bool]:
        bases = {each.base for each in hints if each.base}
        couplings = {each.alternating for each in hints} - {None}
        if len(bases) > 1 or len(couplings) > 1:
            raise self._error(row, self._of, "its unit and its function contradict each other")
        return next(iter(bases), DC_VOLTS.unit), True in couplings

    def _hertz(self, row: SheetRow) -> Decimal | None:
        column = self._frequency
        if column is None or absence(row.cells[column]) or row.cells[column].upper() == "DC":
            return None
        found = self._cells.parse(row, column)
        base, exponent = scale_of(found.unit or self._cells.headings[column].unit or "Hz", True)
        if base != "Hz" or found.value < 0:
            raise self._error(row, column, f"{row.cells[column]!r} is not a frequency")
        return found.value.scaleb(exponent) or None
