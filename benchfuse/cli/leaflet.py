"""Takes down a leaflet's ranges, from a table or from whoever is there."""

from collections.abc import Container
from dataclasses import replace
from string import ascii_lowercase

from ..errors import InputError
from ..leaflet.amounts import TITLES, UNITS, AmbiguousError
from ..leaflet.lines import LeafletLine, LeafletRange, function_of, read_line, singly
from ..leaflet.table import MAX_LINES
from ..runs.operator.keyboard import KeyboardInput

_CELLS = ("range", "resolution", "accuracy", "frequency", "max")
_DIGITS = {"V": "0.1 mV", "A": "10 uA", "Ω": "0.1 ohm"}


class LeafletDialogue:
    """Gathers ranges. It asks about a spelling only once."""

    def __init__(self, person: KeyboardInput, closed: Container[str] = ()) -> None:
        """`closed` names the functions that the owner's file has already."""
        self._closed = closed
        self.entries: list[LeafletRange] = []
        self._person = person
        self._meant: dict[tuple[str, tuple[str, ...]], str] = {}

    def _ask(self, prompt: str) -> str:
        answer = self._person.ask(prompt)
        if answer is None:
            raise InputError("the answers ended too early, and nothing was written")
        return answer.strip()

    def _settled(self, line: LeafletLine, doubt: AmbiguousError) -> LeafletLine:
        cell = next((name for name in _CELLS if getattr(line, name) == doubt.text), None)
        # The next line of a pipe was not written as the answer to this question.
        if cell is None or not self._person.interactive:
            raise doubt
        question = (doubt.text, tuple(doubt.choices))
        if question not in self._meant:
            choices = dict(zip(ascii_lowercase, doubt.choices, strict=False))
            self._person.tell(f"{line.where}{': ' * bool(line.where)}{doubt.text!r} could mean")
            for letter, choice in choices.items():
                self._person.tell(f"  {letter}) {choice}")
            while not (answer := self._ask("Which letter, or what instead? ")):
                pass
            self._meant[question] = choices.get(answer.lower(), answer)
        return replace(line, **{cell: self._meant[question]})

    def _read(self, line: LeafletLine, earlier: list[LeafletRange]) -> LeafletRange:
        try:
            return read_line(line, earlier)
        except AmbiguousError as doubt:
            settled = self._settled(line, doubt)
            if settled == line:
                self._meant.clear()
            return self._read(settled, earlier)

    def _check_open(self, function: str) -> None:
        if function in self._closed:
            raise InputError(
                f"your file has {TITLES[function]} already and is never overwritten; "
                "edit it, or give only other functions"
            )

    def take(self, line: LeafletLine) -> None:
        """Add the ranges of a line: all of them, or none."""
        entries = list(self.entries)
        try:
            for each in singly(line):
                entries.append(self._read(each, entries))
                self._check_open(entries[-1].function)
        except InputError as error:
            self._meant.clear()
            raise InputError(f"{line.where}: {error}" if line.where else str(error)) from None
        if len(entries) > MAX_LINES:
            raise InputError(f"there are more than the limit of {MAX_LINES} ranges")
        self.entries = entries

    def _asked(self, name: str, last: str) -> LeafletLine:
        line = singly(LeafletLine(name, ""))[0]
        try:
            function = function_of(line)
        except AmbiguousError as doubt:
            line = self._settled(line, doubt)
            function = function_of(line)
        self._check_open(function)
        resolution = self._ask(f"  Its resolution, such as {_DIGITS[UNITS[function]]}: ")
        hint = f"blank for {last}" if last else "such as 0.5% + 3"
        accuracy = self._ask(f"  Its accuracy, {hint}: ") or last
        frequency = self._ask("  Its band, such as 40-400 Hz: ") if function[:2] == "ac" else ""
        return LeafletLine(name, accuracy, resolution, function, frequency)

    def interview(self) -> None:
        """Ask for range after range. At a terminal, a mistake costs only that range."""
        self._person.tell(
            "Type each range as the leaflet prints it: 600 mV (which is DC), 6 V AC, 60 mA DC or "
            "6 kohm. Type an AC range once for each of its bands."
        )
        last = ""
        while name := (self._person.ask("Range, such as 600 mV (blank when done): ") or "").strip():
            try:
                line = self._asked(name, last)
                self.take(line)
                last = line.accuracy
            except InputError as error:
                if not self._person.interactive:
                    raise
                self._person.tell(f"  {error}")
