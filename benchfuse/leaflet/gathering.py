"""A leaflet's ranges, gathered line by line. What is ambiguous in them, a person settles."""

from collections.abc import Callable, Container
from dataclasses import replace

from ..errors import InputError
from ..units import FUNCTIONS, Function
from .amounts import AmbiguousError
from .lines import LeafletLine, LeafletRange, line_function, read_line, split_ranges
from .table import MAX_LINES

_CELLS = ("range", "resolution", "accuracy", "frequency", "max")
Clarify = Callable[[LeafletLine, AmbiguousError], str]
"""Gives what the ambiguous cell should say, or raises."""


class Gathering:
    """It asks about a spelling only once."""

    def __init__(self, settle: Clarify, closed: Container[str]) -> None:
        """`closed` names the functions that the owner's file has already."""
        self._settle, self._closed = settle, closed
        self._meant: dict[tuple[str, tuple[str, ...]], str] = {}
        self.entries: list[LeafletRange] = []

    def _settled(self, line: LeafletLine, doubt: AmbiguousError) -> LeafletLine:
        cell = next((name for name in _CELLS if getattr(line, name) == doubt.text), None)
        if cell is None:
            raise doubt
        question = (doubt.text, tuple(doubt.choices))
        if question not in self._meant:
            self._meant[question] = self._settle(line, doubt)
        return replace(line, **{cell: self._meant[question]})

    def _read(self, line: LeafletLine) -> LeafletRange:
        try:
            return read_line(line)
        except AmbiguousError as doubt:
            settled = self._settled(line, doubt)
            if settled == line:
                self._meant.clear()
            return self._read(settled)

    def _check_open(self, function: str) -> None:
        if function in self._closed:
            raise InputError(
                f"your file has {FUNCTIONS[function].title} already and is never overwritten; "
                "edit it, or give only other functions"
            )

    def function_for(self, name: str) -> Function:
        """That of a range such as `6 V AC`, before its figures are known."""
        line = split_ranges(LeafletLine(range=name))[0]
        try:
            function = line_function(line)
        except AmbiguousError as doubt:
            function = line_function(self._settled(line, doubt))
        self._check_open(function.name)
        return function

    def take(self, line: LeafletLine) -> None:
        """Add the ranges of a line: all of them, or none."""
        entries = list(self.entries)
        try:
            for each in split_ranges(line):
                entry = self._read(each)
                if any(map(entry.clashes, entries)):
                    title = FUNCTIONS[entry.function].title
                    raise InputError(f"{entry.name} of {title} is given twice")
                self._check_open(entry.function)
                entries.append(entry)
        except InputError as error:
            self._meant.clear()
            raise InputError(f"{line.where}: {error}" if line.where else str(error)) from None
        if len(entries) > MAX_LINES:
            raise InputError(f"there are more than the limit of {MAX_LINES} ranges")
        self.entries = entries
