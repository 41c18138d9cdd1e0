"""The third step, for a log: its readings as arrays over time, or one point after another."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np

from ..cautions import Caution, Cautioned
from ..description import Description
from ..errors import InputError
from ..functions import Measurand
from ..fusion.inputs import MAX_INPUTS, Floats, Ints
from ..points import Interval, Point
from ..readings import Status
from ..rounding import either
from ..spec import Spec
from ..units import FUNCTIONS, UNITS, function_of
from .bulk_parse import alike, split_numbers
from .intervals import CellReading, Intervals
from .log_points import Rounds
from .numbers import absence
from .sheet import MAX_ROWS, RowBlock, SheetRow
from .table import ReadingsTable
from .times import Times

Progress = Callable[[int, int], None]
"""Is told the rows that have been read, and about how many there are."""
_BEYOND = "they are beyond its spec's ranges"


@dataclass(kw_only=True)
class Series:
    """One meter's readings of one function, in base units."""

    name: str
    measurand: Measurand
    kind: Interval
    """One of its readings, for its model, its role and its coverage factor."""
    rows: Ints
    values: Floats
    half_widths: Floats
    """NaN where no spec reaches a reading, or where it is excluded."""


@dataclass(frozen=True, kw_only=True)
class Log(Cautioned):
    description: Description
    series: list[Series]
    rounds: Ints
    """For each row, the number of its point. Rows share one where each holds a single meter."""
    times: Times | None
    temperature: Floats | None
    nominal: Floats | None
    lacking: dict[str, Counter[Status]]
    """For each meter, how many of its rows have no value, and why."""
    unit: str
    specs: dict[str, Spec]
    simulated: bool
    cautions: Sequence[Caution]

    @property
    def count(self) -> int:
        """Of its points."""
        return int(self.rounds.max()) + 1

    def time(self, row: int) -> datetime | None:
        if not (self.times and self.times.began) or np.isnan(seconds := self.times.seconds[row]):
            return None
        return self.times.began + timedelta(seconds=float(seconds))


def _mpes(spec: Spec, stated: Decimal | None, values: Floats) -> Floats:
    """An MPE is linear in the reading, short of where self-heating adds to it."""
    sizes, found = np.abs(values), np.full(len(values), np.nan)
    for used in reversed(spec.ranges if stated is None else (spec.named(stated),)):
        held = sizes <= float(used.full_scale) * (1 + 1e-12)
        edge = used.above or (Decimal(0) if used.square_ppm else used.range)
        floor = float(used.mpe(Decimal(0)))
        slope = (float(used.mpe(edge)) - floor) / float(edge) if edge else 0.0
        found[held] = floor + slope * sizes[held]
        if FUNCTIONS[spec.function].alternating:
            least = float(spec.least_on(used))
            found[held & ((sizes < least) | (not used.holds(spec.frequency)))] = np.nan
        if used.excess_ppm or used.square_ppm:
            hot = held & (sizes > float(used.above))
            found[hot] = [float(used.mpe(Decimal(repr(each)))) for each in sizes[hot].tolist()]
    return found


@dataclass
class _Gathered:
    kind: Interval
    pieces: list[tuple[Ints, Floats, Floats]] = field(default_factory=list)


class _LogReader:
    def __init__(self, table: ReadingsTable) -> None:
        self._table, self.done = table, 0
        self._gathered: dict[tuple[str, Measurand], _Gathered] = {}
        self._lacking: dict[str, Counter[Status]] = {}
        self._reasons: dict[str, str] = {}
        self._clock = table.clock()
        self._beside: dict[str, list[Floats]] = {
            each: [] for each in ("temperature", "nominal") if each in table.fields
        }
        self._rounds = None if table.wide or table.lone else Rounds()
        self._simulated = False

    def _keep(
        self, read: CellReading, rows: Ints, values: Floats | None, widths: Floats | None
    ) -> None:
        each = read.interval
        lacking = self._lacking.setdefault(each.name, Counter())
        if len(self._lacking) > MAX_INPUTS:
            raise InputError(f"{self._table.sheet.name} is over the limit of {MAX_INPUTS} meters")
        if values is None or widths is None:
            lacking[each.status] += len(rows)
            return
        gathered = self._gathered.setdefault((each.name, read.measurand), _Gathered(each))
        if each.half_width and (gathered.kind.half_width is None or each.unconfirmed):
            gathered.kind = each
        if each.status is Status.NO_SPEC:
            self._reasons.setdefault(each.name, each.detail)
        voting = widths + (np.nan if each.excluded else 0)
        gathered.pieces.append((rows + self.done, values, voting))

    def _one(self, batch: RowBlock, place: int, reader: Intervals) -> CellReading | None:
        row, table = batch.row(place), self._table
        self._simulated |= table.flag(row, "simulated")
        return None if table.unused(row) else table.read(row, reader, table.name(row, reader))

    def _carefully(self, batch: RowBlock, places: Ints, reader: Intervals) -> None:
        """Cell by cell, though those that hold no number are read once for all that are alike."""
        column, absent = reader.source.column, dict[tuple[str, ...], list[int]]()
        for place in places.tolist():
            cells = batch.cells[place]
            if not reader.states_widths and absence(cells[column].strip()):
                context = tuple(cells[n] for n in (column, *reader.context))
                absent.setdefault(context, []).append(place)
            elif read := self._one(batch, place, reader):
                value = None if read.value is None else np.array([float(read.value)])
                self._keep(read, np.array([place]), value, np.array([read.interval.w]))
        for same in absent.values():
            if read := self._one(batch, same[0], reader):
                self._keep(read, np.array(same), None, None)

    def _values(self, batch: RowBlock, columns: list[tuple[str, ...]], reader: Intervals) -> None:
        """Of rows that are alike, the first is read carefully, and shows how to take the rest."""
        mark = None if reader.states_widths else self._table.cells.notation.mark
        numbers, units = split_numbers(columns[reader.source.column], mark)
        context = [columns[n] for n in reader.context] + ([] if isinstance(units, str) else [units])
        self._carefully(batch, np.flatnonzero(np.isnan(numbers)), reader)
        for places in alike(context, len(numbers)):
            places = places[~np.isnan(numbers[places])]
            if not len(places) or not (read := self._one(batch, places[0], reader)):
                continue
            values = widths = None
            if read.value is not None:
                power = read.exponent or 0
                values = numbers[places] * 10.0 ** max(power, 0) / 10.0 ** max(-power, 0)
                widths = values + np.nan
                if read.spec:
                    widths = _mpes(read.spec, read.stated_range, values)
                if read.spec and np.isnan(widths).any():
                    self._reasons.setdefault(read.interval.name, _BEYOND)
            self._keep(read, places, values, widths)

    def _temperatures(self, cells: Sequence[str]) -> Floats:
        """In kelvins or degrees Celsius, which are steps of one size."""
        numbers, units = split_numbers([cell.replace(",", ".") for cell in cells], ".")
        heading = self._table.roles.headings[self._table.fields["temperature"]]
        unit = heading.unit or (units if isinstance(units, str) else units[0]) or heading.text[-2:]
        return numbers / 1.8 if unit.upper().strip("°_ ") in ("F", "DEGF", "DEG F") else numbers

    def _nominals(self, batch: RowBlock, cells: Sequence[str]) -> Floats:
        table, found = self._table, np.full(len(cells), np.nan)
        for places in alike([cells], len(cells)):
            row, column = batch.row(places[0]), table.fields["nominal"]
            if not absence(row.cells[column]):
                nominal = table.cells.nominal(row, column)
                found[places] = float(table.cells.scaled(row, column, nominal))
        return found

    def add(self, batch: RowBlock) -> None:
        table, columns = self._table, list(zip(*batch.cells, strict=True))
        for reader in table.readers:
            self._values(batch, columns, reader)
        if self._clock:
            clock, places = self._clock
            parts = [columns[n] for n in places]
            whole = list(map(" ".join, zip(*parts, strict=True))) if parts[1:] else parts[0]
            clock.add(whole, *(columns[n] for n in table.roles.columns("fraction")))
        for name, pieces in self._beside.items():
            cells = columns[table.fields[name]]
            nominal = name == "nominal"
            pieces.append(self._nominals(batch, cells) if nominal else self._temperatures(cells))
        if self._rounds:
            self._rounds.add(columns[table.roles.naming[0]])
        self.done += len(batch.lines)

    def _series(self) -> Iterator[Series]:
        for name in self._lacking:
            for (own, measurand), gathered in self._gathered.items():
                if own == name:
                    arrays = list(map(np.concatenate, zip(*gathered.pieces, strict=True)))
                    order = np.argsort(arrays[0], kind="stable")
                    rows, values, half_widths = (each[order] for each in arrays)
                    yield Series(
                        name=name,
                        measurand=measurand,
                        kind=gathered.kind,
                        rows=rows,
                        values=values,
                        half_widths=half_widths,
                    )

    def log(self) -> Log:
        table, rounds, series = self._table, self._rounds, list(self._series())
        if not series and any(Status.WRONG_FUNCTION in each for each in self._lacking.values()):
            coupled = either(e.plural for unit, e in UNITS.items() if function_of(unit, True))
            others = either(e.plural for unit, e in UNITS.items() if not function_of(unit, True))
            raise InputError(
                f"{table.sheet.name} has no reading of DC or AC {coupled}, or of {others}; "
                "to summarise it as it is, give no model, and --ignore any column of functions"
            )
        times = self._clock[0].times(rounds.blocks() if rounds else ()) if self._clock else None
        beside = {name: np.concatenate(pieces) for name, pieces in self._beside.items()}
        unreached = [
            Caution("readings-without-vote", meter=name, reason=why)
            for name, why in self._reasons.items()
        ]
        seconds = times.seconds if times else None
        return Log(
            description=table.description,
            series=series,
            rounds=rounds.numbers(seconds) if rounds else np.arange(self.done),
            times=times,
            temperature=beside.get("temperature"),
            nominal=beside.get("nominal"),
            lacking=self._lacking,
            unit=table.cells.unit,
            specs=table.specs,
            simulated=self._simulated,
            cautions=[*table.finish(), *(times.cautions if times else ()), *unreached],
        )


def read_log(table: ReadingsTable, progress: Progress | None = None) -> Log:
    """Any table with a column for each meter can be taken as a log."""
    reader = _LogReader(table)
    for batch in table.sheet.batches():
        if batch.lines:
            reader.add(batch)
        if progress:
            progress(reader.done, table.sheet.size)
    return reader.log()


def _by_point(table: ReadingsTable, log: Log) -> Iterable[tuple[int, SheetRow]]:
    """The rows with their places, so that those of a point come together."""
    rows = enumerate(table.sheet.each_row())
    if (np.diff(log.rounds) >= 0).all():
        return rows
    table.sheet.check_size(MAX_ROWS)
    return sorted(rows, key=lambda each: int(log.rounds[each[0]]))


def log_points(table: ReadingsTable, log: Log, progress: Progress | None = None) -> Iterator[Point]:
    """Its points with every digit, which takes far longer and holds only one at a time."""
    waiting: dict[Measurand, list[Interval]] = {}
    first = 0

    def finished() -> Iterator[Point]:
        setting = np.nan if log.nominal is None else float(log.nominal[first])
        nominal = None if np.isnan(setting) else Decimal(repr(setting))
        time = log.time(first)
        for (function, frequency), intervals in waiting.items():
            yield Point(tuple(intervals), nominal, time, function=function, frequency=frequency)
        waiting.clear()

    for done, (place, row) in enumerate(_by_point(table, log)):
        if log.rounds[place] != log.rounds[first]:
            yield from finished()
            first = place
        if progress and not done % 1000:
            progress(done, len(log.rounds))
        for reader in () if table.unused(row) else table.readers:
            read = table.read(row, reader, table.name(row, reader))
            waiting.setdefault(read.measurand, []).append(read.interval)
    yield from finished()
