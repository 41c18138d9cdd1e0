"""The questions that `spec new` puts at a terminal, or to a pipe."""

import sys
from collections.abc import Container
from functools import partial
from pathlib import Path
from string import ascii_lowercase

from ..cautions import Caution
from ..errors import InputError
from ..leaflet.amounts import AmbiguousError
from ..leaflet.gathering import Gathering
from ..leaflet.lines import LeafletLine, LeafletRange
from ..leaflet.table import read_leaflet
from ..runs.operator.keyboard import KeyboardInput
from .relay import Relay


def _ask(person: KeyboardInput, prompt: str) -> str:
    answer = person.ask(prompt)
    if answer is None:
        raise InputError("the answers ended too early, and nothing was written")
    return answer.strip()


def _settle(person: KeyboardInput, line: LeafletLine, doubt: AmbiguousError) -> str:
    # The next line of a pipe was not written as the answer to this question.
    if not person.interactive:
        raise doubt
    choices = dict(zip(ascii_lowercase, doubt.choices, strict=False))
    where = f"{line.where}: " if line.where else ""
    person.tell(f"{where}{doubt.text!r} could mean")
    for letter, choice in choices.items():
        person.tell(f"  {letter}) {choice}")
    while not (answer := _ask(person, "Which letter, or what instead? ")):
        pass
    return choices.get(answer.lower(), answer)


def _interview(person: KeyboardInput, gathering: Gathering) -> None:
    """Ask for range after range. At a terminal, a mistake costs only that range."""
    person.tell(
        "Type each range as the leaflet prints it: 600 mV (which is DC), 6 V AC, 60 mA DC or "
        "6 kohm. Type an AC range once for each of its bands."
    )
    last = ""
    while name := (person.ask("Range, such as 600 mV (blank when done): ") or "").strip():
        try:
            function = gathering.function_for(name)
            digit = function.measured_in.example_digit
            hint = f"blank for {last}" if last else "such as 0.5% + 3"
            band = "  Its band, such as 40-400 Hz: "
            line = LeafletLine(
                range=name,
                function=function.name,
                resolution=_ask(person, f"  Its resolution, such as {digit}: "),
                accuracy=_ask(person, f"  Its accuracy, {hint}: ") or last,
                frequency=_ask(person, band) if function.alternating else "",
            )
            gathering.take(line)
            last = line.accuracy
        except InputError as error:
            if not person.interactive:
                raise
            person.tell(f"  {error}")


def gather(table: Path | None, closed: Container[str]) -> tuple[list[LeafletRange], list[Caution]]:
    """The ranges of a table, or else of whoever is there."""
    with Relay(sys.stderr) as relay:
        person = KeyboardInput(relay)
        gathering = Gathering(partial(_settle, person), closed)
        lines, cautions = read_leaflet(table) if table else ([], [])
        for line in lines:
            gathering.take(line)
        if not table:
            _interview(person, gathering)
    if not gathering.entries:
        raise InputError("no range was given; type them, or name a table of them with --from")
    return gathering.entries, cautions


def agrees_to_write() -> bool:
    # A table that came through the standard input has closed it.
    if sys.stdin.closed:
        return True
    with Relay(sys.stderr) as relay:
        person = KeyboardInput(relay)
        answer = person.ask("Write it? [Y/n] ") if person.interactive else ""
    return answer is not None and answer.strip().lower() in ("", "y", "yes")
