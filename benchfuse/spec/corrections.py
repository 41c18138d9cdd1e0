"""What one calibrator sweep taught about individual meters, and its use on later readings."""

import bisect
import datetime as dt
from decimal import ROUND_CEILING, Decimal
from itertools import pairwise
from pathlib import Path
from typing import Literal

import msgspec

from ..files.text import read_text
from ..files.toml import parse_toml
from ..functions import DC_VOLTS, DCV, Measurand, check_function
from ..quantities import plain, spelt
from ..units import FUNCTIONS, VOLT, takes_prefix
from .model import Spec
from .names import model_key
from .writing import all_keys, filled_keys, keys_of

Shared = tuple[tuple[Decimal, float], ...]
"""(set-point, standard uncertainty) of the calibrator, by rising size."""
Wires = Literal[2, 4] | None


def wires_of(leads: Decimal | None) -> Wires:
    """How a resistance was read, from the most that its leads add."""
    return None if leads is None else 2 if leads else 4


def _check_shared(shared: Shared) -> None:
    sizes = [size for size, u in shared if size.is_finite() and size >= 0 and u > 0]
    if len(sizes) < len(shared) or any(a >= b for a, b in pairwise(sizes)):
        raise ValueError("`shared` must be pairs of positive numbers, in rising order")


def _shared_lines(shared: Shared) -> list[str]:
    about = "# [set-point, standard uncertainty] of the calibrator; every meter shares it."
    return [about, *all_keys({"shared": shared})] if shared else []


class RangeFit(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """One range of one meter: true value = reading · (1 + gain) + offset."""

    range: Decimal
    gain: tuple[float, float] | None = None
    offset: tuple[float, float] | None = None
    knots: tuple[tuple[Decimal, Decimal, Decimal], ...] = ()
    """(reading, least, most): the limits of true value − reading, to be joined by lines."""
    reason: str = ""
    """Why there are no knots."""
    function: str = DCV
    frequency: Decimal | None = None
    wires: Wires = None
    """On ohms."""
    shared: Shared = ()
    """For any function but DC volts, whose figures are the file's."""

    def __post_init__(self) -> None:
        check_function(self.function)
        function = FUNCTIONS[self.function]
        if self.knots and function.alternating != (self.frequency is not None):
            raise ValueError("AC, and only AC, takes a `frequency`")
        if self.frequency is not None and not (self.frequency.is_finite() and self.frequency > 0):
            raise ValueError("`frequency` must be above zero")
        if self.knots and function.leads_add != (self.wires is not None):
            raise ValueError("ohms, and only ohms, take `wires`")
        _check_shared(self.shared)
        if not all(number.is_finite() for knot in self.knots for number in knot):
            raise ValueError("`knots` must be numbers")
        if len(self.knots) == 1 or any(a[0] >= b[0] for a, b in pairwise(self.knots)):
            raise ValueError("`knots` must be two or more, in order of rising reading")
        if any(least >= most for _, least, most in self.knots):
            raise ValueError("in each of `knots`, the second number must be below the third")

    @property
    def measurand(self) -> Measurand:
        return Measurand(self.function, self.frequency)

    def toml_lines(self) -> list[str]:
        function = None if self.function == DCV else self.function
        lines = ["", "[[meters.ranges]]", *all_keys({"range": self.range})]
        lines += filled_keys({"function": function} | keys_of(self, "frequency", "wires"))
        if self.gain and self.offset:
            lines += all_keys(keys_of(self, "gain", "offset"))
        if not self.knots:
            return lines + all_keys({"reason": self.reason})
        return lines + all_keys({"knots": self.knots}) + _shared_lines(self.shared)

    def limits(self, reading: Decimal) -> tuple[Decimal, Decimal]:
        """The least and the most that may have to be added to a reading within the span."""
        after = bisect.bisect_left(self.knots, reading, lo=1, key=lambda knot: knot[0])
        (x0, least0, most0), (x1, least1, most1) = self.knots[after - 1 : after + 1]
        share = (reading - x0) / (x1 - x0)
        return least0 + share * (least1 - least0), most0 + share * (most1 - most0)


class MeterFit(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """The fitted ranges of the meter that has this name on the bench."""

    name: str
    model: str
    ranges: tuple[RangeFit, ...] = ()
    serial: str = ""
    out_of_spec: str = ""
    """How the sweep disproved its data sheet for DC volts, if it did."""
    out_of_spec_on: dict[str, str] = {}
    """The same by the name of any other function."""

    def __post_init__(self) -> None:
        for name in self.out_of_spec_on:
            check_function(name)

    @property
    def disproved(self) -> dict[str, str]:
        """How, by function."""
        return ({DCV: self.out_of_spec} if self.out_of_spec else {}) | self.out_of_spec_on

    def range(self, of: Measurand, wires: Wires, used: Decimal) -> RangeFit | None:
        fits = (e for e in self.ranges if (e.measurand, e.wires, e.range) == (of, wires, used))
        return next(fits, None)

    def disproves(self, spec: Spec) -> bool:
        """For the spec's function. Files from before `out_of_spec` show it in their knots."""
        ranges = {each.range: each for each in spec.ranges}
        return spec.function in self.disproved or any(
            max(least, -most) > ranges[fit.range].mpe(reading)
            for fit in self.ranges
            for reading, least, most in fit.knots
            if fit.function == spec.function == DCV and fit.range in ranges
        )


class Corrections(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """A corrections file."""

    format: Literal[1] = 1
    date: dt.date
    expires: dt.date
    simulated: bool
    origin: str
    calibrator: str
    unconfirmed: bool = False
    drift_ppm: Decimal
    meters: tuple[MeterFit, ...]
    shared: Shared = ()
    """On DC volts."""

    def __post_init__(self) -> None:
        if not (self.drift_ppm.is_finite() and self.drift_ppm >= 0):
            raise ValueError("`drift_ppm` must be zero or more")
        _check_shared(self.shared)

    def shared_at(self, value: Decimal, fit: RangeFit | None = None) -> float | None:
        """The calibrator's standard uncertainty, which all that it has taught have in common."""
        shared = fit.shared if fit and fit.function != DCV else self.shared
        if not shared:
            return None
        after = bisect.bisect_left(shared, abs(value), key=lambda pair: pair[0])
        around = shared[max(after - 1, 0) : after + 1]
        (x0, u0), (x1, u1) = around[0], around[-1]
        return u0 if x0 == x1 else u0 + (u1 - u0) * float((abs(value) - x0) / (x1 - x0))

    def meter(self, name: str, model: str) -> MeterFit | None:
        """The fit of this very meter, if there is one."""
        fits = (m for m in self.meters if m.name == name and model_key(m.model) == model_key(model))
        return next(fits, None)

    def apply(
        self,
        meter: MeterFit,
        reading: Decimal,
        used: Decimal,
        day: dt.date,
        of: Measurand = DC_VOLTS,
        wires: Wires = None,
    ) -> tuple[Decimal, Decimal] | str:
        """The corrected value and its half-width, or the reason why there is none."""
        if day > self.expires:
            return f"its corrections expired on {self.expires}"
        fit = meter.range(of, wires, used)
        if fit is None or not fit.knots:
            how = "" if of == DC_VOLTS else f" of {of.title}"
            how += f" with {wires} wires" if wires else ""
            why = f" ({fit.reason})" if fit and fit.reason else ""
            return f"no correction on the {spelt(used, of.unit)} range{how}{why}"
        first, last = fit.knots[0][0], fit.knots[-1][0]
        if not first <= reading <= last:
            low = spelt(first, of.unit) if takes_prefix(of.unit) else plain(first)
            return f"outside the span of its corrections, {low} to {spelt(last, of.unit)}"
        least, most = fit.limits(reading)
        half_width = (most - least) / 2 + abs(reading) * self.drift_ppm.scaleb(-6)
        digit = Decimal(1).scaleb(half_width.adjusted() - 4)
        value = (reading + (least + most) / 2).quantize(digit)
        return value, (half_width + digit / 2).quantize(digit, ROUND_CEILING)

    def as_toml(self) -> str:
        """The text of the file."""
        units = dict.fromkeys(fit.measurand.unit for each in self.meters for fit in each.ranges)
        unit = VOLT.plural if units.keys() <= {VOLT.symbol} else " or ".join(units)
        lines = [
            "# Written by `benchfuse fit`. A bench file uses it through `corrections = ...`.",
            "# Each knot is [reading, least, most]: the limits of true value - reading, "
            f"in {unit}.",
            *all_keys(keys_of(self, "format", "date", "expires", "simulated", "origin")),
            *all_keys(keys_of(self, "calibrator", "unconfirmed", "drift_ppm")),
            *_shared_lines(self.shared),
        ]
        for meter in self.meters:
            lines += ["", "[[meters]]", *all_keys(keys_of(meter, "name", "model", "serial"))]
            lines += filled_keys({"out_of_spec": meter.out_of_spec})
            for function, how in meter.out_of_spec_on.items():
                lines += all_keys({f"out_of_spec_on.{function}": how})
            lines += [line for fit in meter.ranges for line in fit.toml_lines()]
        return "\n".join(lines) + "\n"


def read_corrections(path: Path) -> Corrections:
    return parse_toml(read_text(path), str(path), Corrections)
