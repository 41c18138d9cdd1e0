"""One row's value and whichever uncertainty it has, as an interval."""

import math
from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from ..errors import InputError
from ..points import Interval
from ..readings import Status
from ..spec import LIMIT, Spec
from .cells import Cells, absence
from .headings import Models, fields_of
from .numbers import RELATIVE, Quantity, scale_of
from .options import TableOptions
from .sheet import Row

STATED = ("u", "expanded", "u_rel", "mpe")

_Width = tuple[int, Decimal, float]
"""The column that gives a half-width, the half-width, and its coverage factor."""


class Intervals:
    def __init__(
        self, cells: Cells, columns: dict[str, int], models: Models, options: TableOptions
    ) -> None:
        self._cells, self._columns, self._models, self._options = cells, columns, models, options
        self._error = cells.sheet.error
        chosen = [field for field in STATED if field in options.columns]
        self._stated = [field for field in chosen or STATED if field in columns]
        expanded = [n for n, each in enumerate(fields_of(cells.headings)) if each == "expanded"]
        self._beside_expanded = any(place != columns.get("u") for place in expanded)
        self._known: dict[tuple[str, str], Spec | None] = {}
        self.specs: dict[str, Spec] = {}

    def text(self, row: Row, field: str) -> str:
        return row.cells[self._columns[field]] if field in self._columns else ""

    def _filled(self, row: Row, field: str) -> bool:
        return absence(self.text(row, field)) is not Status.MISSING

    def _quantity(self, row: Row, column: int) -> Quantity:
        return self._cells.quantity(row, column, self.text(row, "unit"))

    def _spec(self, row: Row, name: str) -> Spec | None:
        stated = self.text(row, "model")
        if (name, stated) not in self._known:
            models = self._models
            model = models.stated(name) or stated or models.named(name) or models.stated("")
            known = model and model in models.catalogue
            self._known[name, stated] = models.catalogue.find(model) if model and known else None
        return self._known[name, stated]

    def _coverage(self, row: Row, column: int, usual: float | None) -> float:
        heading = self._cells.headings[column]
        if column == self._columns.get("u") and (heading.standard or self._beside_expanded):
            return heading.k or 1.0
        k = heading.k or self._options.k or usual
        if "k" in self._columns and k == 1 and not self._filled(row, "k"):
            self._cells.warn("some rows have no k, and are taken as standard uncertainties")
        if self._filled(row, "k"):
            k = float(self._cells.number(row, self._columns["k"]))
            if not 0 < k <= 100:
                raise self._error(row, self._columns["k"], "k must be above 0, and at most 100")
        if k is None:
            raise self._error(row, column, "an expanded uncertainty needs a `k` column, or --k")
        return k

    def _widths(self, row: Row, value: Quantity, of: int) -> Iterator[_Width]:
        cells = self._cells
        if value.spread:
            width = cells.beside(row, of, value.spread, value, of)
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
                width = cells.beside(row, column, found, value, of)
            usual = {"mpe": LIMIT, "expanded": None}.get(field, 1.0)
            yield column, width, self._coverage(row, column, usual)

    def _between(self, row: Row, blank: Interval, value: Quantity | None, of: int) -> Interval:
        """From `low` and `high`."""
        ends = []
        for column in (self._columns["low"], self._columns["high"]):
            found = self._quantity(row, column)
            ends.append(
                self._cells.beside(row, column, found, value or found, of if value else column)
            )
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

    def _from_spec(
        self, row: Row, blank: Interval, spec: Spec, value: Decimal, of: int
    ) -> Interval:
        stated = None
        if self._filled(row, "range") and self.text(row, "range").lower() != "auto":
            column = self._columns["range"]
            found = self._cells.quantity(row, column)
            stated = self._cells.scaled(row, column, found)
            unit = self._quantity(row, of).unit
            alike = stated.scaleb(scale_of(unit)[1])
            if not found.unit and alike != stated and any(e.range == alike for e in spec.ranges):
                raise self._error(row, column, f"this may be in V or in {unit}; state its unit")
        try:
            used = spec.pick(value, stated)
        except InputError as error:
            raise self._error(row, of, str(error)) from None
        self._cells.scaled(row, of, Quantity(value, "V"))
        return blank.measured(value, spec, used)

    def read(self, row: Row, blank: Interval, of: int) -> tuple[Interval, int | None]:
        """The interval of the value in column `of`, and the power of ten of its stated unit."""
        spec = self._spec(row, blank.name)
        if spec:
            self.specs[blank.name] = spec
        blank = replace(blank, model=spec.model if spec else self.text(row, "model"))
        status = absence(row.cells[of])
        if self.text(row, "status").lower() in set(Status) - {Status.OK}:
            return replace(blank, status=Status(self.text(row, "status").lower())), None
        value = None if status or of == self._columns.get("low") else self._quantity(row, of)
        if self._filled(row, "low") and self._filled(row, "high") and status is not Status.OVERLOAD:
            return self._between(row, blank, value, of), None
        if value is None:
            return replace(blank, status=status or Status.MISSING), None
        if self._filled(row, "uncorrected"):
            blank = replace(
                blank, uncorrected=self._quantity(row, self._columns["uncorrected"]).value
            )
        exponent = scale_of(value.unit)[1] if value.unit else None
        x, widths = self._cells.scaled(row, of, value), list(self._widths(row, value, of))
        if not widths and spec:
            return self._from_spec(row, blank, spec, x, of), exponent
        if not widths:
            raise self._no_uncertainty(row, blank, of)
        for column, width, k in widths:
            if width <= 0:
                raise self._error(row, column, "an uncertainty must be above zero")
            if abs(x) > width * 10**15:
                raise self._error(row, column, "an uncertainty must be at least 1e-15 of its value")
            if not math.isclose(float(width) / k, float(widths[0][1]) / widths[0][2], rel_tol=0.1):
                raise self._error(
                    row,
                    column,
                    f"column {widths[0][0] + 1} states another uncertainty; "
                    "leave one out with --ignore",
                )
        found = replace(blank, value=x, half_width=widths[0][1], k=widths[0][2])
        return replace(found, shared=self._shared(row, found, value, of)), exponent

    def _shared(self, row: Row, found: Interval, value: Quantity, of: int) -> float:
        """A corrected reading that does not state its calibrator's part may be all of that."""
        if not found.corrected:
            return 0.0
        if not self._filled(row, "shared"):
            return found.w / found.k
        column = self._columns["shared"]
        stated = self._cells.quantity(row, column)
        return abs(float(self._cells.beside(row, column, stated, value, of)))

    def _no_uncertainty(self, row: Row, blank: Interval, of: int) -> InputError:
        if blank.model:
            try:
                self._models.catalogue.find(blank.model)
            except InputError as error:
                return self._error(row, self._columns["model"], str(error))
        if self._stated:
            return self._error(row, self._columns[self._stated[0]], "the uncertainty is missing")
        if "value" in self._columns or "input" in self._columns:
            return self._error(
                row,
                of,
                "no uncertainty; add a column u, u_rel, mpe or model, or use --column u=HEADING "
                "or --model MODEL",
            )
        return self._error(
            row,
            of,
            f"its heading is no known model; use --model '{blank.name}=MODEL' or --ignore",
        )
