"""Results as JSON. Nothing is rounded, and keys are only ever added."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from itertools import repeat
from typing import Any

import numpy as np
from msgspec import UNSET
from numpy.typing import NDArray

from ...cautions import Caution
from ...functions import DC_VOLTS, Measurand
from ...fusion import METHODS, Consensus
from ...fusion.inputs import Bools
from ...fusion.weighted import SIGNIFICANCE
from ...points import Interval
from ...results import Batch, MethodResults, cautions_of, measurand_keys, rows_of
from .json import encode, encoded, objects

Record = dict[str, Any]


def number(value: Decimal | None) -> float | None:
    return None if value is None else float(value)


def _stated(**keys: object) -> Record:
    return {key: value for key, value in keys.items() if value not in (None, "", [])}


def caution_keys(cautions: Iterable[Caution]) -> Record:
    """`warnings` has the English alone, and `cautions` has each with its code."""
    codes = {each.text: each.code for each in cautions}
    return {"warnings": list(codes), "cautions": [{"code": c, "text": t} for t, c in codes.items()]}


def function_keys(measurand: Measurand) -> Record:
    """Nothing for DC volts, whose records have always done without."""
    return {} if measurand == DC_VOLTS else measurand_keys(measurand)


def reading(each: Interval) -> Record:
    return {
        "name": each.name,
        "value": number(each.value),
        "half_width": number(each.half_width),
        "status": each.status,
        "k": each.k,
        "role": each.role,
        "excluded": each.excluded,
        "unconfirmed": each.unconfirmed,
    } | _stated(
        model=each.model,
        range=number(each.range),
        detail=each.detail,
        uncorrected=number(each.uncorrected),
        shared=each.shared or None,
        range_assumed=each.assumed or None,
        repeats=list(map(float, each.repeats)),
        scatter=each.scatter,
    )


def _where(stated: Bools, values: NDArray[Any] | list[Any], otherwise: object = UNSET) -> list[Any]:
    """A column of values, with gaps. A key whose value is `UNSET` is left out."""
    column: list[Any] = values if isinstance(values, list) else values.tolist()
    for gap in np.flatnonzero(~stated).tolist():
        column[gap] = otherwise
    return column


def _equivalences(batch: Batch, result: MethodResults) -> list[Sequence[object]]:
    known = result.degrees.known
    d, expanded, members = (each[known] for each in result.degrees[1:])
    with np.errstate(all="ignore"):
        en = d / expanded  # Not finite, and so null, for an input that is the whole result.
    flat = objects(
        name=batch.inputs.names[known].tolist(),
        d=d.tolist(),
        U=expanded.tolist(),
        En=en.tolist(),
        member=members.tolist(),
    )
    return rows_of(flat, known.sum(axis=1))


def _results(batch: Batch, result: MethodResults) -> list[object]:
    columns: dict[str, Iterable[object]] = {
        "value": result.value.tolist(),
        "uncertainty": _where(result.found, result.uncertainty, None),
        "kind": repeat(result.kind),
        "excluded": result.excluded,
    }
    if result.k is not None:
        columns["k"] = _where(result.found, result.k)
    columns["reason"] = [reason or UNSET for reason in result.reasons.tolist()]
    for name in result.details:
        kind = int if name in ("dof", "grid") else float
        columns[name] = _where(result.states(name), result.detail(name, 0).astype(kind))
    if result.kind == "statistical":
        columns["equivalence"] = _equivalences(batch, result)
    if result is batch.mean:
        columns["p_value"] = _where(batch.dof > 0, batch.p_values)
    return objects(**columns)


def _quotes(batch: Batch) -> list[object]:
    quotes = batch.quotes
    found = objects(
        value=quotes.value.tolist(),
        uncertainty=quotes.uncertainty.tolist(),
        kind=[METHODS[method].kind for method in quotes.method.tolist()],
        method=quotes.method.tolist(),
        k=_where(~np.isnan(quotes.k), quotes.k),
    )
    return _where(~np.isnan(quotes.value), found, None)


def _cautions(batch: Batch) -> dict[str, list[object]]:
    @cache
    def written(cautions: tuple[Caution, ...]) -> Record:
        return {key: encoded(each) for key, each in caution_keys(cautions).items()}

    rows = [written(tuple(each)) for each in cautions_of(batch)]
    return {key: [row[key] for row in rows] for key in ("warnings", "cautions")}


def _consistency(batch: Batch) -> list[object]:
    tests = objects(
        chi2=batch.chi2.tolist(),
        dof=batch.dof.tolist(),
        p_value=batch.p_values.tolist(),
        birge_ratio=np.sqrt(batch.chi2 / np.maximum(batch.dof, 1)).tolist(),
        consistent=(batch.p_values >= SIGNIFICANCE).tolist(),
    )
    return _where(batch.dof > 0, tests, None)


def _bounds(batch: Batch) -> list[object]:
    keys = ("low", "high", "agree", "of", "faults")
    bounds = objects(**{key: getattr(batch.bounds, key).tolist() for key in keys})
    return _where(batch.bounds.of > 0, bounds, None)


def _readings(batch: Batch) -> list[object]:
    inputs = batch.inputs
    rows: list[Any] = inputs.map(lambda each: encoded(reading(each)), object).tolist()
    if min(inputs.counts) == inputs.width:
        return rows
    return [row[:count] for row, count in zip(rows, inputs.counts, strict=True)]


def _measurands(batch: Batch) -> dict[str, list[object]]:
    @cache
    def keys(function: str, frequency: Decimal | None) -> Record:
        measurand = Measurand(function, frequency)
        return measurand_keys(measurand, batch.unit if measurand == DC_VOLTS else None)

    rows = [keys(point.function, point.frequency) for point in batch.points]
    return {key: [row.get(key, UNSET) for row in rows] for key in ("function", "unit", "frequency")}


def _passes(passes: Iterable[Consensus]) -> object:
    keys = ("grid", "votes", "ranking", "value")
    return [{key: getattr(each, key) for key in keys} for each in passes] or UNSET


def points(
    batch: Batch, simulated: bool, passes: Sequence[Iterable[Consensus]] = ()
) -> list[object]:
    """A record for each point."""
    return objects(
        nominal=batch.nominals.tolist(),
        time=[point.time or UNSET for point in batch.points],
        label=[point.label or UNSET for point in batch.points],
        node=[point.node or UNSET for point in batch.points],
        **_measurands(batch),
        quote=_quotes(batch),
        readings=_readings(batch),
        results=objects(**{name: _results(batch, each) for name, each in batch.results.items()}),
        bounds=_bounds(batch),
        disagreeing=batch.disagreeing,
        corrected=batch.corrected,
        consistency=_consistency(batch),
        **_cautions(batch),
        simulated=repeat(simulated),
        passes=map(_passes, passes) if passes else repeat(UNSET),
    )


def document(
    head: Record, runs: Iterable[list[object]], tail: Callable[[], Record]
) -> Iterator[bytes]:
    """The one shape of `sweep`, `replay` and `fuse`, a point a line. `tail` is read last."""
    yield encode(head)[:-1] + b',"points":['
    for place, run in enumerate(runs):
        yield b",\n" if place else b"\n"
        yield b",\n".join(map(encode, run))
    yield b"\n]," + encode(tail())[1:] + b"\n"
