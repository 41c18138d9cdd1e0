"""Readings to judge, whether they come as a session, a table or points."""

from dataclasses import replace
from itertools import pairwise
from os import PathLike
from pathlib import Path

from .errors import InputError
from .points import Dataset
from .session import Session, is_session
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
    session = Session(path)
    return session.dataset(corrected=corrected), session


def divider_points(path: Path, options: TableOptions | None, corrected: bool) -> Dataset:
    """The same. Of a live session, only the last and fullest pair of points at each set-point."""
    data, session = load(path, options, corrected)
    if not (session and session.start.mode == "live"):
        return data
    best: dict[object, tuple[int, int]] = {}
    for place, (above, below) in enumerate(pairwise(data.points)):
        if below.node == "output":
            usable = sum(each.usable for each in (*above.intervals, *below.intervals))
            best[above.nominal] = max(best.get(above.nominal, (0, 0)), (usable, place))
    kept = [each for _, place in best.values() for each in data.points[place : place + 2]]
    return replace(data, points=kept)
