"""Reads one table's cells as numbers in one unit, and says where each fault is."""

from collections.abc import Collection
from decimal import Decimal

from ..cautions import Caution
from ..errors import InputError
from ..functions import DC_VOLTS
from ..units import UNITS
from .columns.headings import ColumnHeading
from .numbers import RELATIVE, Notation, Quantity, scale_of
from .options import TableOptions
from .sheet import Sheet, SheetRow

_HELD = 5000
_STATE_IT = "state it, or use --unit"


class Cells:
    """With `any_function`, every function's unit converts as volts do, and they may be mixed."""

    def __init__(
        self,
        sheet: Sheet,
        headings: list[ColumnHeading],
        numeric: Collection[int],
        options: TableOptions,
        *,
        any_function: bool = False,
    ) -> None:
        self.sheet, self.headings, self._options = sheet, list(headings), options
        self.any_function = any_function
        rows = sheet.head if sheet.size > _HELD else sheet.rows
        texts = {row.cells[n] for row in rows for n in numeric}
        self.notation = Notation(texts, sheet.separator, options.decimal)
        self.unit = ""
        """The unit of the table: the first one met."""
        self.took_unit = False
        """Whether --unit has served."""

    def scale(self, unit: str) -> tuple[str, int]:
        return scale_of(unit, self.any_function)

    def nominal(self, row: SheetRow, column: int) -> Quantity:
        """A set-point, without the frequency that may follow it."""
        cells = list(row.cells)
        if "@" in cells[column]:
            cells[column] = cells[column].partition("@")[0].strip()
        return self.quantity(SheetRow(row.line, cells), column)

    def parse(self, row: SheetRow, column: int) -> Quantity:
        """A cell as it is written."""
        try:
            return self.notation.parse(row.cells[column])
        except InputError as error:
            raise self.sheet.error(row, column, str(error)) from None

    def quantity(self, row: SheetRow, column: int, unit: str = "") -> Quantity:
        """A cell, with its own unit, or else its column's, its row's, or the user's."""
        found = self.parse(row, column)
        unit = found.unit or self.headings[column].unit or unit
        self.took_unit |= not unit
        return found._replace(unit=unit or self._options.unit or "")

    def number(self, row: SheetRow, column: int) -> Decimal:
        """A cell that holds a pure number."""
        found = self.parse(row, column)
        if found.unit or found.spread:
            raise self.sheet.error(row, column, f"{row.cells[column]!r} must be a plain number")
        return found.value

    def scaled(self, row: SheetRow, column: int, found: Quantity) -> Decimal:
        """A quantity in the unit of the table."""
        if found.unit in ("MV", "MA") and (found.unit == "MV" or self.any_function):
            message = f"{found.unit} may be milli or mega; write m{found.unit[1]}"
            raise self.sheet.error(row, column, message)
        unit, exponent = self.scale(found.unit)
        self.unit = self.unit or unit
        functions = self.any_function and {unit, self.unit} <= UNITS.keys()
        if unit and unit != self.unit and not functions:
            raise self.sheet.error(row, column, f"mixed units: {found.unit} after {self.unit}")
        return found.value.scaleb(exponent) if exponent else found.value

    def beside(
        self, row: SheetRow, column: int, found: Quantity, value: Quantity, *, of: int
    ) -> Decimal:
        """An uncertainty or a limit that goes with the value in column `of`."""
        if found.unit in RELATIVE and found.unit != value.unit:
            return found.value.scaleb(RELATIVE[found.unit]) * abs(self.scaled(row, of, value))
        base, own = self.scale(found.unit)[0], self.scale(value.unit)[0]
        if base and own and base != own:
            raise self.sheet.error(row, column, f"mixed units: {found.unit} beside {value.unit}")
        if not value.unit and base not in ("", DC_VOLTS.unit):
            message = f"this is in {found.unit} but the value has no unit; {_STATE_IT}"
            raise self.sheet.error(row, column, message)
        if not found.unit and column != of and self.scale(value.unit)[1]:
            if value.unit != self.headings[of].unit:
                message = f"the value is in {value.unit} but this has no unit; {_STATE_IT}"
                raise self.sheet.error(row, column, message)
            heading = self.sheet.header.cells[column]
            self.sheet.warn(Caution("assumed-unit", heading=heading, unit=value.unit))
        return self.scaled(row, column, found._replace(unit=found.unit or value.unit))
