"""Byte links to instruments. Each turns its library's failures into `LinkLostError`."""

from benchfuse.bench.protocols import Setup
from benchfuse.errors import InputError

from .link import LineSettings, Link
from .port import PortLink
from .prologix import PrologixLink

__all__ = ["LineSettings", "make_link", "make_port"]


def make_port(setup: Setup, line: LineSettings) -> PortLink:
    """A link to an instrument that talks unasked, which only a byte stream can carry."""
    if setup.address is None or setup.address.port is None:
        raise InputError(f"{setup.name} needs a serial port or a URL such as socket://HOST:PORT")
    return PortLink(setup.address.port, line, setup)


def make_link(setup: Setup, line: LineSettings) -> Link:
    """The link that an instrument's address calls for, not yet open."""
    address = setup.address
    if address and address.gpib is not None and setup.adapter:
        return PrologixLink(setup.adapter, address.gpib, setup)
    if address and address.visa and not address.port:
        from .visa import VisaLink

        return VisaLink(address, setup, line.ready_bit)
    return make_port(setup, line)
