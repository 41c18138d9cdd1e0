"""Reads a session file of any length, a record at a time."""

import contextlib
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import msgspec
from msgspec.structs import replace

from ..cautions import Caution
from ..errors import InputError
from ..files.encodings import detect_encoding
from ..files.text import open_file
from ..functions import Setting
from ..points import Dataset, Point
from . import events as ev
from .lines import HEAD, is_wide, lines, lines_with
from .timeline import Timeline

_LONGEST_START = 16 << 20
_DEEPEST = 300
"""More than a bench file can give the first record, and less than Python can follow."""
_TOO_DEEP = f"is nested deeper than the limit of {_DEEPEST} levels"
_NOTICES = (ev.Note, ev.Fault, ev.Identified, ev.Resume, ev.End)
_decode = msgspec.json.Decoder(ev.Event).decode


class _Version(msgspec.Struct):
    format: int


def is_session(path: Path) -> bool:
    """Whether a file looks like a session rather than a table."""
    if not path.is_file():
        return path.suffix == ".jsonl"
    with open_file(path) as file:
        head = file.read(HEAD)
    text = head.decode(detect_encoding(head), "replace")
    return path.suffix == ".jsonl" or text.lstrip("\ufeff \t\r\n").startswith("{")


def _depth(table: object) -> int:
    depth, level = 0, [table]
    while level := [each for each in level if isinstance(each, dict | list)]:
        level = [e for each in level for e in (each.values() if isinstance(each, dict) else each)]
        depth += 1
    return depth


class Session:
    """A session file. All but `start` is known only after a full pass over its events."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with open_file(path) as file:
            self.wide = is_wide(file.read(HEAD))
        try:
            self.start = self._first_record()
        except RecursionError:
            raise self._bad_line(1, _TOO_DEEP) from None
        if _depth(self.start.bench) > _DEEPEST:
            raise self._bad_line(1, _TOO_DEEP)
        self.torn = b""
        self.finished: set[int] = set()
        """The places in a sweep's plan that are done."""
        self.notices: list[ev.Event] = []
        """Its notes, faults, late identities, resumptions and ends."""
        self.end: ev.End | None = None

    def _bad_line(self, number: int, fault: str) -> InputError:
        return InputError(f"{self.path}, line {number} {fault}")

    def _first_record(self) -> ev.Start:
        line = next((each for each in lines(self.path) if each.strip()), b"")
        if len(line) > _LONGEST_START:
            raise self._bad_line(1, f"is longer than the limit of {_LONGEST_START >> 20} MiB")
        try:
            version = msgspec.json.decode(line, type=_Version).format
        except (msgspec.DecodeError, UnicodeError):
            what = "it does not begin with a whole `start` record" if line else "it is empty"
            raise InputError(f"{self.path}, line 1: not a benchfuse session: {what}") from None
        if version != ev.FORMAT:
            raise InputError(
                f"{self.path} has format {version} and this benchfuse reads {ev.FORMAT}; upgrade it"
            )
        try:
            return msgspec.json.decode(line, type=ev.Start)
        except (msgspec.DecodeError, UnicodeError) as error:
            raise self._bad_line(1, f"is damaged: {error}") from None

    def doubts(self) -> list[datetime]:
        """For each fault of a live run, the moment from which the nominal value is not known.

        A sweep or a script has none, since it confirms the output before it finishes a point.
        """
        found = []
        for line in lines_with(self.path, b'"fault"') if self.start.mode == "live" else ():
            # `walk` names the damage when it comes to it.
            with contextlib.suppress(msgspec.DecodeError, UnicodeError, RecursionError):
                if isinstance(event := _decode(line), ev.Fault):
                    found.append(event.since)
        return found

    def walk(self, timeline: Timeline) -> Iterator[tuple[ev.Event, tuple[Point, ...]]]:
        """Apply each event to a timeline; yield it with the points that it finishes."""
        self.torn, self.notices, self.finished = b"", [], set()
        sweep = self.start.mode == "sweep"
        timeline.expect_faults(self.doubts())
        numbered = enumerate(lines(self.path), 1)
        next(number for number, line in numbered if line.strip())
        event: ev.Event | None = None
        for number, line in numbered:
            try:
                event = _decode(line)
                points = timeline.apply(event)
            except (msgspec.ValidationError, InputError) as error:
                raise self._bad_line(number, f"is damaged: {error}") from None
            except RecursionError:
                raise self._bad_line(number, _TOO_DEEP) from None
            except (msgspec.DecodeError, UnicodeError) as error:
                if not line.strip():
                    continue
                torn = [line]
                for _, later in numbered:
                    if later.strip():
                        raise self._bad_line(number, f"is damaged: {error}") from None
                    torn.append(later)
                self.torn = b"".join(torn)
                break
            if type(event) is ev.Finished:
                if sweep:
                    self.finished.add(event.point)
            elif type(event) is not ev.Read and isinstance(event, _NOTICES):
                self.notices.append(event)
            yield event, points
        self.end = event if isinstance(event, ev.End) else None

    def points(self, *, corrected: bool = True) -> Iterator[Point]:
        """Every finished point, in order."""
        for _, points in self.walk(Timeline(self.start, corrected=corrected)):
            yield from points

    @property
    def instruments(self) -> list[ev.Instrument]:
        """The instruments, with the identities of those that joined late."""
        late = {each.meter: each for each in self.notices if isinstance(each, ev.Identified)}
        return [
            replace(each, identity=late[each.name].identity, serial=late[each.name].serial)
            if each.name in late
            else each
            for each in self.start.instruments
        ]

    @property
    def faults(self) -> list[ev.Fault]:
        return [each for each in self.notices if isinstance(each, ev.Fault)]

    @property
    def unfinished(self) -> list[Decimal | Setting]:
        """The points of a sweep's plan that are still to do."""
        planned = self.start.plan.points if self.start.plan else ()
        return [each for place, each in enumerate(planned) if place not in self.finished]

    @property
    def cautions(self) -> list[Caution]:
        """What went wrong with the run as a whole."""
        found = [
            Caution("point-not-kept", time=each.time, fault=each.message)
            if self.start.mode == "sweep"
            else Caution("nominal-in-doubt", since=each.since, time=each.time, fault=each.message)
            for each in self.faults
        ]
        if self.torn:
            found.append(Caution("torn-line"))
        if self.end is None:
            found.append(Caution("no-end-record"))
        elif self.end.standby is False:
            found.append(Caution("standby-unconfirmed"))
        if (plan := self.start.plan) and (left := self.unfinished):
            done, planned, first = len(self.finished), len(plan.points), Setting.of(left[0])
            found.append(Caution("unfinished", done=done, of=planned, path=self.path, next=first))
        return found

    def dataset(self, *, corrected: bool = True) -> Dataset:
        """All points at once."""
        return self.about(list(self.points(corrected=corrected)))

    def about(self, points: Sequence[Point]) -> Dataset:
        """Some of its points, with what is known of their origin."""
        source = self.start.source
        return Dataset(
            points,
            simulated=self.start.simulated,
            source=source.spec if source else None,
            specs={each.name: each.spec for each in self.start.meters},
            cautions=self.cautions,
            unfinished=self.unfinished,
        )


def read_session(path: str | Path, *, corrected: bool = True) -> Dataset:
    """The points of a session file. `corrected=False` gives raw readings and data-sheet MPEs."""
    return Session(Path(path)).dataset(corrected=corrected)
