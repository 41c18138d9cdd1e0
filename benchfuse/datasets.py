"""Readings to judge, whether they come as a session, a table or points."""

from dataclasses import replace
from itertools import pairwise
from os import PathLike
from pathlib import Path

from .errors import InputError
from .points import Dataset
from .session import Session, is_session
from .spec import Catalogue
from .tables import TableOptions, read_table

Readings = Dataset | str | PathLike[str]


def open_session(path: Path) -> Session:
    if path.is_file() and not is_session(path):
        raise InputError(f"{path} is not a benchfuse session; `benchfuse fuse` reads a table")
    return Session(path)


def load(
    path: Path, options: TableOptions | None, corrected: bool
) -> tuple[Dataset, Session | None]:
    """All points of a session or a table."""
    if not is_session(path):
        return read_table(path, options), None
    if options:
        options.refuse_for(path)
    session = Session(path)
    return session.dataset(corrected=corrected), session


def with_calibrator(
    data: Dataset, model: str | None, variant: str | None, specs: Path | None
) -> Dataset:
    """The same readings, with the spec of the calibrator that set their nominal values."""
    if not (model or variant):
        return data
    model = model or (data.source.model if data.source else None)
    if model is None:
        raise InputError("--variant chooses among a calibrator's specs; name it with --calibrator")
    source = Catalogue([specs]).find(model, variant)
    if source.kind != "source":
        raise InputError(f"the {source.model} is not a calibrator")
    if data.description and all(point.nominal is None for point in data.points):
        raise InputError(
            "--calibrator needs the values that it was set to; name their column with "
            "--column nominal=HEADING"
        )
    return replace(data, source=source)


def divider_points(path: Path, options: TableOptions | None, corrected: bool) -> Dataset:
    """As `load`. Of a live session, only the last and fullest pair of points at each set-point."""
    data, session = load(path, options, corrected)
    if not (session and session.start.mode == "live"):
        return data
    best: dict[object, tuple[int, int]] = {}
    since = min((each.since for each in session.faults), default=None)
    for place, (above, below) in enumerate(pairwise(data.points)):
        # The output may have fallen between the readings of the two sides.
        doubted = since and above.nominal is None and above.time and above.time >= since
        if below.node == "output" and not doubted:
            usable = sum(each.usable for each in (*above.intervals, *below.intervals))
            best[above.nominal] = max(best.get(above.nominal, (0, 0)), (usable, place))
    kept = [each for _, place in best.values() for each in data.points[place : place + 2]]
    return replace(data, points=kept)
