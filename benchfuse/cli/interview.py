"""Asks for the instruments of a new bench."""

import sys

from ..bench.address import parse_address
from ..bench.template import Choice
from ..errors import InputError
from ..runs.keyboard import Keyboard
from ..spec import Catalogue
from .relay import Relay


def port_list(ports: dict[str, str]) -> str:
    listed = ", ".join(f"{port} ({what})".removesuffix(" (n/a)") for port, what in ports.items())
    return f"Serial ports here: {listed or 'none found'}"


def interview(catalogue: Catalogue, ports: dict[str, str]) -> list[Choice]:
    chosen = []
    with Relay(sys.stderr) as relay:
        person = Keyboard(relay)
        person.tell(f"Models: {', '.join(spec.model for spec, *_ in catalogue)}")
        person.tell(port_list(ports))
        while model := (person.ask("Model (blank when done): ") or "").strip():
            try:
                spec, address = catalogue.find(model), ""
                if spec.driver != "keyboard":
                    address = (person.ask("  Its address (blank to fill in later): ") or "").strip()
                chosen.append(Choice(spec, parse_address(address).text if address else None))
            except InputError as error:
                if not person.interactive:
                    raise
                person.tell(f"  {error}")
    if not chosen:
        raise InputError("no instrument was named; try `benchfuse init 5520A UT61E M838`")
    return chosen
