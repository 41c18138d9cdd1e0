"""What a Python caller may pass to `connect` and `sweep`, checked."""

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import TypedDict

from ..bench.opening import QUICK, USUAL_SIMULATION, BenchLocation
from ..bench.protocols import Operator, Trace
from ..errors import InputError, unknown
from ..functions import Setting
from ..fusion.inputs import Grid
from ..runs.choosing import StatedChoices
from ..runs.planning.plan import parse_points
from ..runs.sweep import SweepOptions

File = str | PathLike[str]
PointArgument = float | Decimal | str


class ScriptOptions(TypedDict, total=False):
    """docs/python.md describes each."""

    sim: File | bool | None
    out: File | None
    specs: File | None
    corrections: File | None
    real_time: bool
    methods: str | Iterable[str]
    exclude: str | Iterable[str]
    include: str | Iterable[str]
    faults: int
    grid: Grid
    coverage: float
    repeats: int
    settle: float
    notes: str | Iterable[str]
    yes: bool
    operator: Operator | None
    trace: Trace | None


def _word(point: object) -> str:
    if isinstance(point, str | Decimal):
        return str(point)
    if isinstance(point, numbers.Real) and not isinstance(point, bool) and math.isfinite(point):
        # Without the binary rounding that sums and numpy.linspace leave behind.
        return f"{round(float(point), 12):.12g}"
    raise InputError(f"{point!r} is not a point; give a number of volts, or text such as '100mV'")


def points_of(points: PointArgument | Iterable[PointArgument]) -> tuple[Setting, ...]:
    several = isinstance(points, Iterable) and not isinstance(points, str)
    return parse_points(map(_word, points if several else [points]))  # type: ignore[arg-type]


def _texts(given: str | Iterable[str] | None) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(map(str, given or ()))


def _path(file: File | None) -> Path | None:
    return None if file is None else Path(file)


def sweep_options(
    bench: File | None,
    options: ScriptOptions,
    points: tuple[Setting, ...] | None,
    *,
    verify: bool = False,
    functions: str | Iterable[str] = (),
) -> SweepOptions:
    for name in sorted(options.keys() - ScriptOptions.__annotations__):
        raise TypeError(str(unknown("option", name, ScriptOptions.__annotations__)))
    if not isinstance(options.get("yes", False), bool):
        raise InputError("`yes` allows a voltage that can kill, so it must be True or False")
    sim = options.get("sim")
    if bench and sim:
        raise InputError("a bench file names real instruments and `sim` simulated ones; choose one")
    return SweepOptions(
        location=BenchLocation(
            file=_path(bench),
            sim=USUAL_SIMULATION if sim is True else str(sim) if sim else None,
            specs=_path(options.get("specs")),
            corrections=_path(options.get("corrections")),
            pace=1.0 if options.get("real_time") else QUICK,
        ),
        stated=StatedChoices(
            methods=_texts(options.get("methods")),
            exclude=_texts(options.get("exclude")),
            include=_texts(options.get("include")),
            grid=options.get("grid"),
            faults=options.get("faults"),
            coverage=options.get("coverage"),
        ),
        points=points,
        verify=verify,
        functions=_texts(functions),
        out=_path(options.get("out")),
        repeats=options.get("repeats"),
        settle=options.get("settle"),
        notes=_texts(options.get("notes")),
    )
