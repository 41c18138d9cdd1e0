"""The commented bench file that `benchfuse init` writes."""

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..files.toml import toml_string
from ..spec import Spec, model_key
from .plugins import driver_attribute

_HEAD = """\
# A benchfuse bench. When the addresses are right, `benchfuse check` tries every instrument.

# No point beyond this is ever set. Raise it only as far as every lead and meter is safe for.
max_volts = 33
# The same for current, which the meters' jacks and fuses limit too. At 0, no current is set.
max_amps = 0

# max_wait = 60                     # seconds that a hazard stays on for an unanswered question
# prewired = true                   # no lead needs moving between functions
# specs = "specs"                   # a folder of your own spec files
# corrections = "corrections.toml"  # written by `benchfuse fit`
# visa_library = "@py"              # default: an installed vendor library, else pyvisa-py
"""
_BUS_NOTES = """\
# adapter = "COM5"                  # a Prologix on this port, or at "socket://HOST:1234"
# baud = 9600                       # if the address is a serial port
# data_bits = 8                     # or 7, with parity = "even" or "odd"
# timeout = 3                       # seconds"""


@dataclass(frozen=True)
class NewInstrument:
    spec: Spec
    address: str | None = None
    camera: str | None = None

    @property
    def portless(self) -> bool:
        return self.spec.driver == "keyboard" and not self.address


def serial_ports() -> dict[str, str]:
    """This computer's serial ports and their descriptions. None is opened."""
    from serial.tools.list_ports import comports

    return {port.device: port.description for port in sorted(comports())}


def _address_lines(choice: NewInstrument, link: str, place: int) -> list[str]:
    spec, stated = choice.spec, toml_string(choice.address or "")
    if spec.driver == "keyboard":
        if choice.address:
            return [f"address = {stated}", 'driver = "text"  # one reading a line']
        if choice.camera:
            return [f"camera = {toml_string(choice.camera)}"]
        return ["# No address: its display is typed in, unless a camera reads it."]
    if link == "hid" and not choice.address:
        return ['address = "hid:"  # its USB cable; of several, name one as "hid:PATH"']
    on_a_bus = link == "bus"
    if choice.address:
        line = f"address = {stated}"
    else:
        port = f"COM{place + 3}" if sys.platform == "win32" else f"/dev/ttyUSB{place}"
        example = toml_string(f"GPIB0::{place + 4}::INSTR" if on_a_bus else port)
        line = f"address = {example}  # an example: put in the real one"
    return [line, _BUS_NOTES] if on_a_bus else [line]


def bench_text(
    choices: Sequence[NewInstrument], ports: dict[str, str] | None, specs: Path | None = None
) -> str:
    """A bench file for these instruments, with a list of the serial `ports` unless that is None."""
    if sum(each.spec.kind == "source" for each in choices) > 1:
        raise InputError("a bench has one calibrator; name only one")
    lines = [_HEAD.rstrip()]
    if specs:
        lines[0] = lines[0].replace('# specs = "specs"', f"specs = {toml_string(str(specs))}")
    if ports is not None:
        lines += ["", "# Serial ports on this computer:" + ("" if ports else " none found")]
        lines += [f"#   {port}  {' '.join(what.split())}" for port, what in ports.items()]
    seen: Counter[str] = Counter()
    on_ports = 0
    for place, choice in enumerate(sorted(choices, key=lambda each: each.spec.kind != "source")):
        spec = choice.spec
        if spec.kind == "source":
            lines += ["", "[source]"]
        else:
            name = model_key(spec.model).lower()
            seen[name] += 1
            name += f"-{seen[name]}" if seen[name] > 1 else ""
            lines += ["", "[[meters]]", f"name = {toml_string(name)}"]
        lines.append(f"model = {toml_string(spec.model)}")
        link = driver_attribute(spec.driver, "usual_link", "bus")
        lines += _address_lines(choice, link, on_ports if link == "serial" else place)
        on_ports += link == "serial"
        lines += driver_attribute(spec.driver, "bench_file_lines", ())
    return "\n".join(lines) + "\n"
