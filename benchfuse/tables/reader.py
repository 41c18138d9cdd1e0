"""A table of any form, as points."""

from pathlib import Path

from ..errors import InputError
from ..points import Dataset, Point
from ..readings import Status
from .grouping import Grouping
from .log import log_points, read_log
from .options import TableOptions
from .sheet import HEAD, MAX_ROWS
from .table import ReadingsTable


def _check_specs(table: ReadingsTable, points: list[Point]) -> None:
    """Readings that all lack a spec are of no use, and the reason says what to do."""
    intervals = [each for point in points for each in point.intervals]
    if not any(each.usable for each in intervals):
        for each in (each for each in intervals if each.status is Status.NO_SPEC):
            raise InputError(f"{table.sheet.name}: {each.detail}")


def dataset(table: ReadingsTable) -> Dataset:
    """All of its points, held at once."""
    table.sheet.check_size(MAX_ROWS)
    if table.form == "log":
        log = read_log(table)
        points, simulated, cautions = list(log_points(table, log)), log.simulated, log.cautions
    else:
        if table.wide and table.sheet.size > 5 * HEAD:
            # This finds a bad cell far down a hundred times sooner.
            read_log(table)
        grouping = Grouping(table)
        points, simulated, cautions = grouping.points(), grouping.simulated, None
    if not points:
        raise InputError(f"{table.sheet.name} has a header but no rows")
    _check_specs(table, points)
    return Dataset(
        points,
        unit=table.cells.unit,
        simulated=simulated,
        specs=table.specs,
        cautions=table.finish() if cautions is None else cautions,
        description=table.description,
    )


def read_table(path: str | Path, options: TableOptions | None = None) -> Dataset:
    """The points of a CSV, TSV, XLSX, XLS, ODS or NICOB file, or for `-` the standard input."""
    return dataset(ReadingsTable(path, options))
