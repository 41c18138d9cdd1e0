"""Learns each meter's gain and offset, range by range, from one calibrator sweep."""

import datetime as dt
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from pathlib import Path

from ..documents import sha256
from ..errors import InputError, unknown
from ..points import Dataset
from ..quantities import volts
from ..session import Session, Timeline
from ..session import events as ev
from ..spec import Range
from ..spec.corrections import Corrections, MeterFit, RangeFit
from . import standards
from .linear import solve
from .verification import verify

LEAST_POINTS = 3
"""A line goes through any two, so it takes three to show that it fits."""
USUAL_DAYS = 90
_KNOTS = 13
_REFERENCES = ("auto", "calibrator")

_Row = tuple[Decimal, Decimal, Decimal]
"""A reading, the value applied, and how far the true value can be from that."""


def _fit_range(used: Range, rows: list[_Row], noise_digits: Decimal) -> RangeFit:
    readings = sorted({reading for reading, _, _ in rows})
    if min(len({nominal for _, nominal, _ in rows}), len(readings)) < LEAST_POINTS:
        return RangeFit(used.range, reason=f"fewer than {LEAST_POINTS} points")
    # A model with no last digit has its noise in the part of its spec that holds at zero.
    digit = used.lsd or used.mpe(Decimal(0))
    noise = digit * noise_digits
    first, span = readings[0], readings[-1] - readings[0]
    fine = Decimal(1).scaleb((digit or used.mpe(used.range)).adjusted() - 3)
    inner = {(first + span * n / (_KNOTS - 1)).quantize(fine) for n in range(1, _KNOTS - 1)}
    # The readings at the ends may come out a digit further another time.
    knots = sorted({first - noise, readings[-1] + noise, *inner})
    solution = solve(
        [[1, float(reading)] for reading, _, _ in rows],
        [float(nominal - reading) for reading, nominal, _ in rows],
        [float(limit + noise) for _, _, limit in rows],
        names=("offset", "gain"),
        combinations={str(knot): (1, float(knot)) for knot in knots},
    )
    if not solution.consistent:
        return RangeFit(used.range, reason="a straight line does not fit")
    # The upper limit is convex in the reading and the lower one concave, so lines between knots
    # stay outside both.
    limits = (
        (
            knot,
            (Decimal(least) - noise).quantize(fine, ROUND_FLOOR),
            (Decimal(most) + noise).quantize(fine, ROUND_CEILING),
        )
        for knot, (least, most) in zip(knots, solution.combinations.values(), strict=True)
    )
    return RangeFit(
        used.range, solution.unknowns["gain"], solution.unknowns["offset"], tuple(limits)
    )


def _out_of_spec(dataset: Dataset) -> dict[str, str]:
    """The meters that `verify` fails against the calibrator, each with its worst point."""
    if not any(each.role == "meter" for point in dataset.points for each in point.intervals):
        return {}
    checks = verify(dataset, reference="calibrator").checks
    failed = sorted((e for e in checks if e.verdict == "fail"), key=lambda e: e.share or 0)
    return {
        each.meter: f"its error at {volts(Decimal(repr(each.nominal)))} is {each.share:.3g} "
        "times its MPE"
        for each in failed
    }


def fit(
    path: str | Path,
    *,
    drift_ppm: float | None = None,
    days: int | None = None,
    noise_digits: float = 1.0,
    reference: str = "auto",
) -> Corrections:
    """Corrections from the session of a sweep.

    `drift_ppm` is how far the meters may drift within `days`, in ppm of the reading. Without it
    the corrections last one day. `noise_digits` bounds quantisation and noise together. A
    reference meter that contradicts the calibrator stops it, unless `reference` is "calibrator".
    """
    days = (1 if drift_ppm is None else USUAL_DAYS) if days is None else days
    for what, number, least, most in (
        ("drift", drift_ppm or 0, 0, 10**6),
        ("days", days, 0, 3660),
        ("noise", noise_digits, 0.5, 10**6),
    ):
        if not least <= number <= most:
            raise InputError(f"the {what} must be from {least} to {most}")
    if reference not in _REFERENCES:
        raise unknown("reference for a fit", reference, _REFERENCES)
    session = Session(Path(path))
    dataset, source = session.about(()), session.start.source
    if source is None or session.start.mode != "sweep":
        raise InputError(f"{path} is not a sweep; `benchfuse sweep --verify` makes a suitable one")
    rows: dict[tuple[str, Decimal | None], list[_Row]] = {}
    shared: dict[Decimal, float] = {}
    unconfirmed, timeline, used_points = False, Timeline(session.start, corrected=False), []
    for event, points in session.walk(timeline):
        if not isinstance(event, ev.Finished) or (applied := points[0].applied) is None:
            continue
        point, calibrator = points[0], standards.of_calibrator(dataset, points[0])
        assert calibrator
        assert point.nominal is not None
        for each in filter(None, map(standards.of_meter, point.references)):
            if each.contradicts(calibrator) and reference == "auto":
                raise InputError(
                    f"{each.name} and the calibrator contradict each other at "
                    f"{volts(point.nominal)}, so corrections could be false; if it is {each.name} "
                    "that is wrong, add --reference calibrator"
                )
        used_points.append(point)
        unconfirmed |= applied.unconfirmed
        shared[abs(point.nominal)] = applied.u
        # Each repeat on its own: a meter that ranges by itself may not keep to one range.
        for _, read in (pair for reads in timeline.reads for pair in reads):
            if read.value is not None and not read.assumed:
                row = read.value, applied.value, applied.limit
                rows.setdefault((read.name, read.range), []).append(row)
    disproved = _out_of_spec(replace(dataset, points=used_points, unfinished=()))
    meters = [
        MeterFit(
            meter.name,
            meter.spec.model,
            tuple(
                _fit_range(used, rows[meter.name, used.range], Decimal(str(noise_digits)))
                for used in meter.spec.ranges
                if (meter.name, used.range) in rows
            ),
            meter.serial,
            disproved.get(meter.name, ""),
        )
        for meter in session.instruments
        if meter.role == "meter" and meter.node != "output"
    ]
    if not any(each.knots for meter in meters for each in meter.ranges):
        raise InputError(
            f"{path} has no range with {LEAST_POINTS} points on a straight line; "
            "`benchfuse sweep --verify` plans enough points, and --noise allows for a noisy meter"
            + "".join(f". {name} is out of spec: {how}" for name, how in disproved.items())
        )
    date = session.start.time.date()
    return Corrections(
        date=date,
        expires=date + dt.timedelta(days),
        simulated=session.start.simulated,
        origin=f"{session.path.name}, SHA-256 {sha256(session.path)}",
        calibrator=f"{source.identity or source.spec.model} ({source.spec.variant} spec)",
        unconfirmed=unconfirmed,
        drift_ppm=Decimal(str(drift_ppm or 0)),
        meters=tuple(meters),
        shared=tuple(sorted(shared.items())),
    )
