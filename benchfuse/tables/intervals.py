"""One row's value and whichever uncertainty it has, as an interval."""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from ..cautions import Caution
from ..errors import InputError
from ..functions import DC_VOLTS, Measurand
from ..points import Interval
from ..readings import Status
from ..spec import LIMIT, Spec
from ..units import UNITS
from .cells import Cells
from .columns.headings import STATED, fields_of
from .columns.roles import Roles, ValueColumn
from .measurands import Measurands
from .numbers import RELATIVE, Quantity, absence
from .sheet import SheetRow

_Width = tuple[int, Decimal, float]
"""The column that gives a half-width, the half-width, and its coverage factor."""
_FAULTS = {str(each): each for each in Status if each is not Status.OK}


class CellReading(NamedTuple):
    interval: Interval
    measurand: Measurand = DC_VOLTS
    exponent: int | None = None
    """The power of ten of its unit, if it states one."""
    value: Decimal | None = None
    """Also where no spec reaches it."""
    spec: Spec | None = None
    """Where its half-width comes from one."""
    stated_range: Decimal | None = None

    def without_spec(self, why: InputError) -> "CellReading":
        interval = replace(self.interval, status=Status.NO_SPEC, detail=str(why))
        return self._replace(interval=interval)


class Intervals:
    """Reads one column of values. While `lenient`, a value may go without a half-width."""

    def __init__(self, cells: Cells, roles: Roles, source: ValueColumn, *, log: bool) -> None:
        self._cells, self._models, self._k, self._log = cells, roles.models, roles.options.k, log
        self.source, self._of, self._columns = source, source.column, roles.fields | source.own
        self._error = cells.sheet.error
        chosen = [field for field in STATED if field in roles.options.columns]
        self._stated = [field for field in chosen or STATED if field in self._columns]
        spread = roles.contents[source.column].spread
        self._measurands = Measurands(cells, roles, source, self.states_widths or spread)
        expanded = [n for n, each in enumerate(fields_of(cells.headings)) if each == "expanded"]
        self._beside_expanded = any(place != self._columns.get("u") for place in expanded)
        self._known: dict[tuple[str, str], Spec | None] = {}
        self.specs: dict[str, Spec] = {}
        self.lenient = self.took_k = False

    @property
    def states_widths(self) -> bool:
        return bool(self._stated) or "low" in self._columns

    @property
    def context(self) -> list[int]:
        """The other columns that bear on how a value is taken."""
        fields = ("name", "model", "unit", "range", "status", "role", "include", "exclude")
        named = [self._columns[each] for each in (*fields, "unconfirmed") if each in self._columns]
        return named + self._measurands.columns

    def text(self, row: SheetRow, field: str) -> str:
        return row.cells[self._columns[field]] if field in self._columns else ""

    def _filled(self, row: SheetRow, field: str) -> bool:
        return absence(self.text(row, field)) is not Status.MISSING

    def _quantity(self, row: SheetRow, column: int) -> Quantity:
        return self._cells.quantity(row, column, self.text(row, "unit"))

    def spec(self, row: SheetRow, name: str) -> Spec | None:
        stated = self.text(row, "model")
        if (name, stated) not in self._known:
            heading, catalogue = self._cells.sheet.header.cells[self._of], self._models.catalogue
            names = [name, heading, str(self._of + 1)] if self.source.name else [name]
            model = self._models.of(names, stated)
            spec = catalogue.find(model) if model and model in catalogue else None
            self._known[name, stated] = spec
        return self._known[name, stated]

    def _coverage(self, row: SheetRow, column: int, usual: float | None) -> float:
        heading = self._cells.headings[column]
        if column == self._columns.get("u") and (heading.standard or self._beside_expanded):
            return heading.k or 1.0
        k = heading.k or self._k or usual
        self.took_k |= k == self._k
        if "k" in self._columns and k == 1 and not self._filled(row, "k"):
            self._cells.sheet.warn(Caution("assumed-k"))
        if self._filled(row, "k"):
            k = float(self._cells.number(row, self._columns["k"]))
            if not 0 < k <= 100:
                raise self._error(row, self._columns["k"], "k must be above 0, and at most 100")
        if k is None:
            raise self._error(row, column, "an expanded uncertainty needs a `k` column, or --k")
        return k

    def _widths(self, row: SheetRow, value: Quantity) -> Iterator[_Width]:
        cells, of = self._cells, self._of
        if value.spread:
            width = cells.beside(row, of, value.spread, value, of=of)
            yield of, width, self._coverage(row, of, 1.0 if value.concise else LIMIT)
        for field in self._stated:
            if not self._filled(row, field):
                continue
            column = self._columns[field]
            found = self._quantity(row, column)
            if found.spread:
                raise self._error(row, column, f"{row.cells[column]!r} is not one number")
            if field == "u_rel" and found.unit not in RELATIVE:
                if cells.headings[column].unit:
                    raise self._error(row, column, "u_rel is a fraction, or in %, ppm or ppb")
                width = cells.number(row, column) * abs(cells.scaled(row, of, value))
            else:
                width = cells.beside(row, column, found, value, of=of)
            usual = {"mpe": LIMIT, "expanded": None}.get(field, 1.0)
            yield column, width, self._coverage(row, column, usual)

    def _between(self, row: SheetRow, blank: Interval, value: Quantity | None) -> Interval:
        """From `low` and `high`."""
        of, ends = self._of, []
        for column in (self._columns["low"], self._columns["high"]):
            found = self._quantity(row, column)
            owner = of if value else column
            ends.append(self._cells.beside(row, column, found, value or found, of=owner))
        low, high = ends
        if low >= high:
            raise self._error(row, column, "the high end must be above the low end")
        middle, detail = (low + high) / 2, ""
        if value and (stated := self._cells.scaled(row, of, value)) != middle:
            if not low <= stated <= high:
                raise self._error(row, of, "the value is not between its low and high ends")
            if abs(stated - middle) > (high - low) * Decimal("1e-6"):
                detail = "its value is off centre, so the middle of its interval is used"
        k = self._coverage(row, column, LIMIT)
        return replace(blank, value=middle, half_width=(high - low) / 2, k=k, detail=detail)

    def leads(self, row: SheetRow) -> Decimal | None:
        """The most that a resistance's leads add, which is 0 with four wires."""
        if not self._filled(row, "leads"):
            return None
        return abs(self._cells.number(row, self._columns["leads"]))

    def _stated_range(self, row: SheetRow, spec: Spec) -> Decimal | None:
        written = self.text(row, "range").lower()
        if not self._filled(row, "range") or written == "manual" or "auto" in written:
            return None
        column, cells = self._columns["range"], self._cells
        found = cells.quantity(row, column)
        stated, unit = cells.scaled(row, column, found), self._quantity(row, self._of).unit
        alike = stated.scaleb(cells.scale(unit)[1])
        if not found.unit and alike != stated and any(e.range == alike for e in spec.ranges):
            base = cells.scale(unit)[0]
            raise self._error(row, column, f"this may be in {base} or in {unit}; state its unit")
        return stated

    def _from_spec(self, row: SheetRow, found: CellReading, whole: Spec) -> CellReading:
        """A log goes on past a reading that no spec reaches. So does any other function."""
        of, value = self._of, found.value
        assert value is not None
        if self._cells.unit not in ("", *UNITS):
            raise self._error(row, of, f"this is in {self._cells.unit}, which no spec covers")
        self._cells.scaled(row, of, Quantity(value, found.measurand.unit))
        try:
            spec = whole.at(found.measurand, two_wire=bool(self.leads(row)))
        except InputError as error:
            return found.without_spec(error)
        found = found._replace(spec=spec, stated_range=self._stated_range(row, spec))
        try:
            used = spec.specified(value, found.stated_range)
        except InputError as error:
            if not self._log and found.measurand == DC_VOLTS:
                raise self._error(row, of, str(error)) from None
            return found.without_spec(error)
        return found._replace(interval=found.interval.measured(value, spec, used))

    def read(self, row: SheetRow, blank: Interval) -> CellReading:
        of, spec = self._of, self.spec(row, blank.name)
        if spec:
            self.specs[blank.name] = spec
        blank = replace(blank, model=spec.model if spec else self.text(row, "model"))
        status, fault = absence(row.cells[of]), _FAULTS.get(self.text(row, "status").lower())
        valued = not (fault or status or of == self._columns.get("low"))
        value = self._quantity(row, of) if valued else None
        unit, by_spec = value.unit if value else None, bool(spec) and not self.states_widths
        measurand = self._measurands.of(row, unit, self._log, by_spec)
        if fault or measurand is None:
            faulty = replace(blank, status=fault or Status.WRONG_FUNCTION)
            return CellReading(faulty, measurand or DC_VOLTS)
        if self._filled(row, "low") and self._filled(row, "high") and status is not Status.OVERLOAD:
            between = self._between(row, blank, value)
            return CellReading(between, measurand, value=between.value)
        if value is None:
            return CellReading(replace(blank, status=status or Status.MISSING), measurand)
        if self._filled(row, "uncorrected"):
            uncorrected = self._quantity(row, self._columns["uncorrected"])
            blank = replace(blank, uncorrected=uncorrected.value)
        exponent = self._cells.scale(value.unit)[1] if value.unit else None
        if not value.unit and self._measurands.worded(row):
            value = value._replace(unit=measurand.unit)
        x, widths = self._cells.scaled(row, of, value), list(self._widths(row, value))
        bare = CellReading(blank, measurand, exponent, x)
        if not widths and spec:
            return self._from_spec(row, bare, spec)
        if not widths and self.lenient and not (blank.model or self._stated):
            return bare._replace(interval=replace(blank, value=x))
        if not widths:
            raise self._no_uncertainty(row, blank)
        for column, width, k in widths:
            if width <= 0:
                raise self._error(row, column, "an uncertainty must be above zero")
            if abs(x) > width * 10**15:
                raise self._error(row, column, "an uncertainty must be at least 1e-15 of its value")
            if not math.isclose(float(width) / k, float(widths[0][1]) / widths[0][2], rel_tol=0.1):
                clash = f"column {widths[0][0] + 1} states another uncertainty"
                raise self._error(row, column, f"{clash}; leave one out with --ignore")
        found = replace(blank, value=x, half_width=widths[0][1], k=widths[0][2])
        return bare._replace(interval=replace(found, shared=self._shared(row, found, value)))

    def _shared(self, row: SheetRow, found: Interval, value: Quantity) -> float:
        """A corrected reading that does not state its calibrator's part may be all of that."""
        if not found.corrected:
            return 0.0
        if not self._filled(row, "shared"):
            return found.w / found.k
        column = self._columns["shared"]
        stated = self._cells.quantity(row, column)
        return abs(float(self._cells.beside(row, column, stated, value, of=self._of)))

    def _no_uncertainty(self, row: SheetRow, blank: Interval) -> InputError:
        if blank.model:
            try:
                self._models.catalogue.find(blank.model)
            except InputError as error:
                return self._error(row, self._columns["model"], str(error))
        if self._stated:
            return self._error(row, self._columns[self._stated[0]], "the uncertainty is missing")
        if not self.source.name:
            cure = "add a column u, u_rel, mpe or model, or use --column u=HEADING or --model MODEL"
            return self._error(row, self._of, f"no uncertainty; {cure}")
        heading = self._cells.headings[self._of].text or self._of + 1
        return self._error(
            row,
            self._of,
            f"its heading is no known model; use --model '{heading}=MODEL', or --model MODEL for "
            "all. If it is no meter, use --ignore, or name the meters with --meter",
        )
