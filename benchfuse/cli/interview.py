"""Asks for the instruments of a new bench."""

import sys
from dataclasses import replace

from ..bench.address import parse_address
from ..bench.template import NewInstrument
from ..camera.address import masked, parse_camera
from ..errors import InputError
from ..runs.operator.keyboard import KeyboardInput
from ..spec import Catalogue
from .relay import Relay


class _MaskingKeyboard(KeyboardInput):
    """A piped answer is echoed, and a camera's URL may hold a password."""

    secret = False

    def tell(self, message: str) -> None:
        super().tell(masked(message) if self.secret else message)


def with_camera(chosen: list[NewInstrument], camera: str) -> list[NewInstrument]:
    """Give this camera to every meter that has no port."""
    camera = parse_camera(camera)
    return [replace(each, camera=camera) if each.portless else each for each in chosen]


def _offer_camera(person: _MaskingKeyboard, chosen: list[NewInstrument]) -> list[NewInstrument]:
    models = ", ".join(dict.fromkeys(each.spec.model for each in chosen if each.portless))
    person.tell(f"A camera can read the meters that have no port: {models}.")
    while True:
        person.secret = True
        camera = person.ask("Camera (0 for a webcam, a stream's URL, or blank to type readings): ")
        person.secret = False
        try:
            return with_camera(chosen, camera) if camera and camera.strip() else chosen
        except InputError as error:
            if not person.interactive:
                raise
            person.tell(f"  {error}")


def port_list(ports: dict[str, str]) -> str:
    listed = ", ".join(p if what == "n/a" else f"{p} ({what})" for p, what in ports.items())
    return f"Serial ports here: {listed or 'none found'}"


def interview(catalogue: Catalogue, ports: dict[str, str], ask_camera: bool) -> list[NewInstrument]:
    chosen = []
    with Relay(sys.stderr) as relay:
        person = _MaskingKeyboard(relay)
        person.tell(f"Models: {', '.join(spec.model for spec, *_ in catalogue)}")
        person.tell(port_list(ports))
        while model := (person.ask("Model (blank when done): ") or "").strip():
            try:
                spec, address = catalogue.find(model), ""
                if spec.driver != "keyboard":
                    address = (person.ask("  Its address (blank to fill in later): ") or "").strip()
                chosen.append(NewInstrument(spec, parse_address(address).text if address else None))
            except InputError as error:
                if not person.interactive:
                    raise
                person.tell(f"  {error}")
        if ask_camera and any(each.portless for each in chosen):
            chosen = _offer_camera(person, chosen)
    if not chosen:
        raise InputError("no instrument was named; try `benchfuse init 5520A UT61E M838`")
    return chosen
