"""What one calibrator sweep taught about individual meters, and its use on later readings."""

import bisect
import datetime as dt
from decimal import ROUND_CEILING, Decimal
from itertools import pairwise
from pathlib import Path
from typing import Literal

import msgspec

from ..documents import parse_toml, read_text, toml_string
from ..quantities import plain, volts
from .model import Spec, model_key


class RangeFit(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """One range of one meter: true value = reading · (1 + gain) + offset."""

    range: Decimal
    gain: tuple[float, float] | None = None
    offset: tuple[float, float] | None = None
    knots: tuple[tuple[Decimal, Decimal, Decimal], ...] = ()
    """(reading, least, most): the limits of true value − reading, to be joined by lines."""
    reason: str = ""
    """Why there are no knots."""

    def __post_init__(self) -> None:
        if not all(number.is_finite() for knot in self.knots for number in knot):
            raise ValueError("`knots` must be numbers")
        if len(self.knots) == 1 or any(a[0] >= b[0] for a, b in pairwise(self.knots)):
            raise ValueError("`knots` must be two or more, in order of rising reading")
        if any(least >= most for _, least, most in self.knots):
            raise ValueError("in each of `knots`, the second number must be below the third")

    def limits(self, reading: Decimal) -> tuple[Decimal, Decimal]:
        """The least and the most that may have to be added to a reading within the span."""
        after = bisect.bisect_left(self.knots, reading, lo=1, key=lambda knot: knot[0])
        (x0, least0, most0), (x1, least1, most1) = self.knots[after - 1 : after + 1]
        share = (reading - x0) / (x1 - x0)
        return least0 + share * (least1 - least0), most0 + share * (most1 - most0)


class MeterFit(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """The fitted ranges of the meter that has this name on the bench."""

    name: str
    model: str
    ranges: tuple[RangeFit, ...] = ()
    serial: str = ""
    out_of_spec: str = ""
    """How the sweep disproved its data sheet, if it did."""

    def disproves(self, spec: Spec) -> bool:
        """Files from before `out_of_spec` was written show it in their knots."""
        ranges = {each.range: each for each in spec.ranges}
        return bool(self.out_of_spec) or any(
            max(least, -most) > ranges[fit.range].mpe(reading)
            for fit in self.ranges
            for reading, least, most in fit.knots
            if fit.range in ranges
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
    shared: tuple[tuple[Decimal, float], ...] = ()
    """(set-point, standard uncertainty) of the calibrator, by rising size."""

    def __post_init__(self) -> None:
        if not (self.drift_ppm.is_finite() and self.drift_ppm >= 0):
            raise ValueError("`drift_ppm` must be zero or more")
        sizes = [size for size, u in self.shared if size.is_finite() and size >= 0 and u > 0]
        if len(sizes) < len(self.shared) or any(a >= b for a, b in pairwise(sizes)):
            raise ValueError("`shared` must be pairs of positive numbers, in rising order")

    def shared_at(self, value: Decimal) -> float | None:
        """The calibrator's standard uncertainty, which all that it has taught have in common."""
        if not self.shared:
            return None
        after = bisect.bisect_left(self.shared, abs(value), key=lambda pair: pair[0])
        around = self.shared[max(after - 1, 0) : after + 1]
        (x0, u0), (x1, u1) = around[0], around[-1]
        return u0 if x0 == x1 else u0 + (u1 - u0) * float((abs(value) - x0) / (x1 - x0))

    def meter(self, name: str, model: str) -> MeterFit | None:
        """The fit of this very meter, if there is one."""
        fits = (m for m in self.meters if m.name == name and model_key(m.model) == model_key(model))
        return next(fits, None)

    def apply(
        self, meter: MeterFit, reading: Decimal, used: Decimal, day: dt.date
    ) -> tuple[Decimal, Decimal] | str:
        """The corrected value and its half-width, or the reason why there is none."""
        if day > self.expires:
            return f"its corrections expired on {self.expires}"
        fit = next((each for each in meter.ranges if each.range == used), None)
        if fit is None or not fit.knots:
            return f"no correction on the {volts(used)} range" + (
                f" ({fit.reason})" if fit and fit.reason else ""
            )
        first, last = fit.knots[0][0], fit.knots[-1][0]
        if not first <= reading <= last:
            return f"outside the span of its corrections, {plain(first)} to {volts(last)}"
        least, most = fit.limits(reading)
        half_width = (most - least) / 2 + abs(reading) * self.drift_ppm.scaleb(-6)
        digit = Decimal(1).scaleb(half_width.adjusted() - 4)
        value = (reading + (least + most) / 2).quantize(digit)
        return value, (half_width + digit / 2).quantize(digit, ROUND_CEILING)

    def as_toml(self) -> str:
        """The text of the file."""
        lines = [
            "# Written by `benchfuse fit`. A bench file uses it through `corrections = ...`.",
            "# Each knot is [reading, least, most]: the limits of true value - reading, in volts.",
            f"format = {self.format}",
            f"date = {self.date}",
            f"expires = {self.expires}",
            f"simulated = {str(self.simulated).lower()}",
            f"origin = {toml_string(self.origin)}",
            f"calibrator = {toml_string(self.calibrator)}",
            f"unconfirmed = {str(self.unconfirmed).lower()}",
            f"drift_ppm = {plain(self.drift_ppm)}",
        ]
        if self.shared:
            rows = (f"    [{plain(size)}, {u!r}]," for size, u in self.shared)
            about = "# [set-point, standard uncertainty] of the calibrator; every meter shares it."
            lines += [about, "shared = [", *rows, "]"]
        for meter in self.meters:
            lines += ["", "[[meters]]"]
            lines += [
                f"{k} = {toml_string(getattr(meter, k))}" for k in ("name", "model", "serial")
            ]
            if meter.out_of_spec:
                lines.append(f"out_of_spec = {toml_string(meter.out_of_spec)}")
            for fit in meter.ranges:
                lines += ["", "[[meters.ranges]]", f"range = {plain(fit.range)}"]
                if fit.gain and fit.offset:
                    lines += [f"gain = {list(fit.gain)}", f"offset = {list(fit.offset)}"]
                if fit.knots:
                    rows = (f"    [{', '.join(map(plain, knot))}]," for knot in fit.knots)
                    lines += ["knots = [", *rows, "]"]
                else:
                    lines.append(f"reason = {toml_string(fit.reason)}")
        return "\n".join(lines) + "\n"


def read_corrections(path: Path) -> Corrections:
    """Load a corrections file."""
    return parse_toml(read_text(path), str(path), Corrections)
