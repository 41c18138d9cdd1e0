"""A column of times, however they are written, as seconds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache

import numpy as np

from ..cautions import Caution
from ..fusion.inputs import Floats

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
_DAY = 86_400
_EPOCH = datetime(1970, 1, 1)
_CLOCK = re.compile(
    r"(?i)(?<![\d:])T?(\d+):(\d\d)(?::(\d\d(?:[.,:]\d+)?))?(?: ?([AP]M))?"
    r"(?: ?(Z|UTC|GMT|[+-]\d\d:?\d\d)| (?!OCT)(?-i:[A-Z]{2,3}T|MSK)\b)?"
)
_FIGURES = re.compile(r"(\d{1,4})([-./])(\d\d?)\2(\d{1,4})")
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_NAMED = re.compile(rf"(?i)(?=.*\d.*\d)(?=.*\b(?:{_MONTH}))[\w ,./-]{{6,34}}")
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?")
_COMPACT = re.compile(r"(20\d\d)([01]\d)([0-3]\d)[T_ -]([0-2]\d)([0-5]\d)([0-5]\d(?:\.\d+)?)")
_MINUTES = re.compile(r"\d\d?:[0-5]\d[.,]\d+")
"""What a spreadsheet leaves of a time with fractions of a second: `12:30.5`."""
_DAYS = re.compile(r"(\d{1,5}) days?")
_UNIX = (1e9, 4e9)
_UNIX_UNITS = {1: "seconds", 1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds"}
_SPREADSHEET_DAYS, _SPREADSHEET_EPOCH = (36_000, 55_000), -25_569 * _DAY


def _split(cell: str) -> tuple[re.Match[str] | None, str]:
    if compact := _COMPACT.fullmatch(cell):
        cell = "{}-{}-{} {}:{}:{}".format(*compact.groups())
    elif _MINUTES.fullmatch(cell):
        cell = f"0:{cell}" if cell[2] == ":" else f"0:0{cell}"
    clock = _CLOCK.search(cell)
    date = cell[: clock.start()] + " " + cell[clock.end() :] if clock else cell
    return clock, date.strip(" ,_-[]").removesuffix("T")


def looks_like_time(cell: str) -> bool:
    if len(cell) > 60:
        return False
    clock, date = _split(cell)
    if not date or _DAYS.fullmatch(date):
        return bool(clock)
    return bool(_FIGURES.fullmatch(date) or _NAMED.fullmatch(date))


def has_clock(cell: str) -> bool:
    return _split(cell)[0] is not None


def _spaced(cell: str) -> str:
    """`20240315100000` with its date apart from its time."""
    return f"{cell[:8]} {cell[8:]}"


def _midnight(year: int, month: int, day: int) -> float:
    try:
        return (datetime(year + 2000 if year < 100 else year, month, day) - _EPOCH).total_seconds()
    except ValueError:
        return np.nan


@lru_cache(maxsize=1 << 16)
def _days(date: str) -> tuple[float, float]:
    """Seconds from 1970 to its midnight, with the day first and with the month first."""
    if match := _FIGURES.fullmatch(date):
        a, b, c = map(int, match.group(1, 3, 4))
        if len(match[1]) > 2:
            return (_midnight(a, b, c),) * 2
        return _midnight(c, b, a), _midnight(c, a, b)
    if elapsed := _DAYS.fullmatch(date):
        return (int(elapsed[1]) * _DAY,) * 2
    if _NAMED.fullmatch(date):
        from dateutil import parser

        try:
            found = parser.parse(date, default=_EPOCH, ignoretz=True, dayfirst=True)
        except (ValueError, OverflowError):
            return np.nan, np.nan
        return (_midnight(found.year, found.month, found.day),) * 2
    return np.nan, np.nan


@dataclass(frozen=True)
class Times:
    seconds: Floats
    """From the first row that has a time. NaN for a row that has none."""
    began: datetime | None
    cautions: Sequence[Caution] = ()


class Clock:
    """Takes a column in pieces. Only the whole of it can tell day-first dates from month-first."""

    def __init__(self, first: str, unit: float | None, order: str | None) -> None:
        self._run_together = bool(_COMPACT.fullmatch(_spaced(first)))
        first = _spaced(first) if self._run_together else first
        self._unit, self._order, self._first = unit, order, first
        self._turn = 3600 if _MINUTES.fullmatch(first) else _DAY
        """After so many seconds, a time without a date begins again."""
        self._pieces: list[Floats] = []
        self._zoned = False
        self._offset, self.written = 0.0, ""
        clock, date = _split(first)
        self._counted, self._dated = not looks_like_time(first), bool(date)
        self._dated &= not _DAYS.fullmatch(date)
        self._american = bool(clock and clock[4])
        if self._counted:
            self._choose_count(_number(first))

    def _choose_count(self, number: float) -> None:
        self._dated, unit = True, self._unit
        unix = [e for e in _UNIX_UNITS if _UNIX[0] <= number * e < _UNIX[1] and unit in (None, e)]
        if unix:
            self._zoned, self._unit, self.written = True, unix[0], f"Unix {_UNIX_UNITS[unix[0]]}"
        elif _SPREADSHEET_DAYS[0] <= number < _SPREADSHEET_DAYS[1] and unit is None and number % 1:
            self._unit, self._offset = _DAY, _SPREADSHEET_EPOCH
            self.written = "taken as a spreadsheet's days"
        else:
            self._dated, self.written = False, "" if unit else "taken as seconds"

    def add(self, cells: Sequence[str], fractions: Sequence[str] = ()) -> None:
        """A Keithley has the fractions of its seconds in a column of their own."""
        self._add(list(map(_spaced, cells)) if self._run_together else cells)
        if fractions:
            parts = np.array(list(map(_number, fractions)))
            self._pieces[-1] += np.where(parts < 1, parts, 0)[:, None]

    def _add(self, cells: Sequence[str]) -> None:
        try:
            if self._counted:
                seconds = np.array(cells, float) * (self._unit or 1) + self._offset
            elif _ISO.fullmatch(self._first) and {*map(len, cells)} <= {10, 16, 19, 23, 26}:
                seconds = np.array(cells, "datetime64[us]").astype(np.int64) / 1e6
            elif _ISO.match(self._first) and self._first[-1:] != "M":
                stamps = [datetime.fromisoformat(cell) for cell in cells]
                self._zoned |= any(each.tzinfo for each in stamps[:1])
                epoch = _EPOCH.replace(tzinfo=UTC if self._zoned else None)
                seconds = np.array([(each - epoch).total_seconds() for each in stamps])
            else:
                raise ValueError
            self._pieces.append(np.column_stack([seconds, seconds]))
        except (ValueError, TypeError):
            self._pieces.append(np.array([self._one(cell) for cell in cells]).reshape(-1, 2))

    def _one(self, cell: str) -> tuple[float, float]:
        if self._counted:
            return (_number(cell) * (self._unit or 1) + self._offset,) * 2
        clock, date = _split(cell)
        if not (date if self._dated else clock):
            return np.nan, np.nan
        within = 0.0
        if clock:
            hours, minutes, seconds, half, zone = clock.groups("")
            hour = int(hours) % 12 if half else int(hours)
            hour += 12 if half.upper() == "PM" else 0
            within = 3600 * hour + 60 * int(minutes) + _number(seconds.replace(":", ".") or "0")
            if zone:
                self._zoned = True
                ahead = 3600 * int(zone[1:3]) + 60 * int(zone[-2:]) if zone[0] in "+-" else 0
                within -= ahead if zone[0] == "+" else -ahead
        day_first, month_first = _days(date) if date else (0, 0)
        return day_first + within, month_first + within

    def _ordered(self, both: Floats) -> tuple[Floats, list[Caution]]:
        if self._order:
            return both[:, int(self._order == MONTH_FIRST)], []
        lost = np.isnan(both).sum(axis=0)
        if lost[0] != lost[1] or np.array_equal(both[:, 0], both[:, 1], equal_nan=True):
            return both[:, int(lost[1] < lost[0])], []
        paths = np.nansum(np.abs(np.diff(both, axis=0)), axis=0)
        month = bool(paths[1] < paths[0] if paths[0] != paths[1] else self._american)
        taken, other = (MONTH_FIRST, DAY_FIRST) if month else (DAY_FIRST, MONTH_FIRST)
        return both[:, int(month)], [Caution("ambiguous-dates", taken=taken, other=other)]

    def times(self, restarts: Sequence[int] = ()) -> Times:
        """At the rows in `restarts`, another meter's readings begin."""
        seconds, cautions = self._ordered(np.concatenate(self._pieces))
        seconds = np.where(np.abs(seconds) < 1e11, seconds, np.nan)
        known = np.flatnonzero(~np.isnan(seconds))
        if len(known) < len(seconds):
            cautions.append(Caution("unreadable-times", rows=len(seconds) - len(known)))
        if not len(known):
            return Times(seconds, None, cautions)
        if not (self._dated or self._counted):
            for rows in np.split(known, np.searchsorted(known, restarts)):
                turns = np.cumsum(np.diff(seconds[rows]) < -self._turn / 2)
                seconds[rows[1:]] += self._turn * turns
        steps = np.diff(seconds[known])[~np.isin(known[1:], restarts)]
        if (steps < 0).any() and (steps > 0).any():
            cautions.append(Caution("times-run-backwards"))
        origin = float(seconds[known[0]])
        epoch = _EPOCH.replace(tzinfo=UTC if self._zoned else None)
        began = epoch + timedelta(seconds=origin) if self._dated and origin > -1e10 else None
        return Times(seconds - origin, began, cautions)


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", ".").removesuffix("s").removesuffix("SECS"))
    except ValueError:
        return np.nan
