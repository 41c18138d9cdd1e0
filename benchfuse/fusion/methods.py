"""The methods by name, and the one function that runs any of them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..errors import unknown
from . import bayes, dark, lone, preference, subsets, weighted
from .bounds import check_faults, overlap
from .inputs import LIMIT, Estimate, Floats, Grid, Inputs, PointBlock, Settings

Kind = Literal["resolution", "margin", "bound", "statistical"]


@dataclass(frozen=True)
class Method:
    title: str
    run: Callable[[PointBlock, Settings], Estimate] | None
    """None for IF&PA, which takes the inputs without their being centred and scaled."""
    kind: Kind = "statistical"
    least: int = 1
    """The fewest inputs that it can work on."""


METHODS = {
    "ifpa": Method("IF&PA", None, "resolution"),
    "ifpa-single": Method("IF&PA, one pass", preference.ifpa_single, "margin"),
    "overlap": Method("Overlap", overlap, "bound"),
    "nielsen": Method("Nielsen", preference.nielsen),
    "weighted-mean": Method("Weighted mean", weighted.weighted_mean),
    "procedure-a": Method("Procedure A", subsets.procedure_a),
    "lcs": Method("Largest subset", subsets.lcs),
    "birge": Method("Birge", weighted.birge, least=2),
    "modified-birge": Method("Modified Birge", weighted.modified_birge, least=4),
    "random-effects": Method("Random effects", bayes.random_effects, least=4),
    "fixed-effects": Method("Fixed effects", bayes.fixed_effects),
    "dersimonian-laird": Method("DerSimonian-Laird", dark.dersimonian_laird, least=2),
    "paule-mandel": Method("Paule-Mandel", dark.paule_mandel, least=2),
}

_IN_THE_VALUES_UNIT = {"tau"}


@dataclass(frozen=True)
class Result:
    """A reference value: numbers for one point, arrays for many.

    `value` and `uncertainty` are NaN where a point has too few inputs for the method.
    """

    method: str
    value: Any
    uncertainty: Any
    kind: Kind
    """What `uncertainty` means. A `resolution` is only the step of a grid."""
    k: Any
    """The coverage factor of a statistical uncertainty; None for the other kinds."""
    members: Any
    """Per input, whether the method kept it, or its interval holds the result."""
    details: dict[str, Any]
    """What else the method found: `chi2`, `dof`, `birge_ratio`, `expansion`, `tau`, `grid`,
    `shared`."""


def method_names(names: Iterable[str]) -> tuple[str, ...]:
    """Checked names without repeats. `all` stands for every method, and commas separate too."""
    chosen: list[str] = []
    for name in (part.strip().lower() for each in names for part in each.split(",")):
        if name != "all" and name not in METHODS:
            raise unknown("method", name, METHODS)
        chosen += METHODS if name == "all" else [name]
    return tuple(dict.fromkeys(chosen))


def _estimates(
    method: Method, inputs: Inputs, settings: Settings
) -> Iterator[tuple[Any, Estimate, Floats | float]]:
    """Some points at a time: their rows, their estimate in the caller's unit, and its coverage."""
    rows: Any
    if method.run is None:
        for rows in inputs.runs():
            values, half_widths = inputs.values[rows], inputs.half_widths[rows]
            yield rows, preference.ifpa(values, half_widths, settings), 1.0
        return
    for rows, block in inputs.blocks():
        enough = block.count >= method.least
        if not enough.any():
            continue
        if not enough.all():
            rows, block = rows.start + np.flatnonzero(enough), block.select(enough)
        found, scale = method.run(block, settings), block.scale
        details = {
            n: d * scale if n in _IN_THE_VALUES_UNIT else d for n, d in found.details.items()
        }
        value = block.origin + scale * found.value
        estimate = Estimate(value, scale * found.uncertainty, found.members, details)
        yield rows, estimate, block.coverage


def fuse(
    values: ArrayLike,
    half_widths: ArrayLike,
    method: str = "ifpa",
    *,
    k: ArrayLike = LIMIT,
    grid: Grid = None,
    faults: int = 0,
    shared: ArrayLike | None = None,
) -> Result:
    """Fuse one point's readings, shape (m,), or many points', shape (points, m).

    A NaN value is a missing reading. `k` is the half-widths' coverage factor: √3 for limits such
    as an MPE, 1 for standard uncertainties. `grid` applies to IF&PA and `faults` to `overlap`.

    `shared` is the part of each input's standard uncertainty that comes from one common cause,
    such as a calibrator. A statistical method fuses the rest, and then adds that part once.
    """
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    preference.check_grid(grid)
    check_faults(faults)
    chosen = METHODS[method]
    statistical = chosen.kind == "statistical"
    inputs = Inputs.of(values, half_widths, k, shared if statistical else None)
    if method == "ifpa" and (one := lone.ifpa(inputs, grid)):
        return Result(
            method=method,
            value=one.value,
            uncertainty=one.resolution,
            kind=chosen.kind,
            k=None,
            members=np.array(one.members),
            details={"grid": float(one.grid)},
        )
    points, settings = len(inputs.values), Settings(grid, faults)
    # IF&PA writes every row, so filling its results first would only cost time.
    fills_all = chosen.run is None and inputs.values.size > 0
    value, uncertainty = np.empty((2, points)) if fills_all else np.full((2, points), np.nan)
    coverage = np.full(points if statistical else 0, np.nan)
    members = np.zeros(inputs.values.shape[::-1], bool)
    details: dict[str, Floats] = {}
    for rows, estimate, factor in _estimates(chosen, inputs, settings):
        value[rows], uncertainty[rows] = estimate.value, estimate.uncertainty
        members[:, rows] = estimate.members
        found = estimate.details
        if inputs.shared is not None:
            common = np.where(estimate.members, inputs.shared[rows].T, 0).max(axis=0)
            uncertainty[rows] = np.hypot(estimate.uncertainty, common)
            found = found | {"shared": common}
        if statistical:
            coverage[rows] = factor
            uncertainty[rows] *= factor
        for name, detail in found.items():
            if name not in details:
                details[name] = np.empty(points) if fills_all else np.full(points, np.nan)
            details[name][rows] = detail
    return Result(
        method=method,
        value=inputs.shaped(value),
        uncertainty=inputs.shaped(uncertainty),
        kind=chosen.kind,
        k=inputs.shaped(coverage) if statistical else None,
        members=inputs.shaped(members.T),
        details={name: inputs.shaped(detail) for name, detail in details.items()},
    )
