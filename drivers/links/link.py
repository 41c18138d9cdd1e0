"""What every link offers."""

from dataclasses import dataclass
from typing import Protocol

from benchfuse.bench.protocols import Parity, Setup

SLICE = 0.05
"""About the longest that one `read` waits, so that its caller can be cancelled."""
TIMEOUT = 3.0
"""Seconds for a reply that needs no measuring, unless the bench file says otherwise."""
TIMED_OUT = "the connection timed out; check that it is switched on, its address, and the network"


@dataclass(frozen=True)
class LineSettings:
    """How an instrument leaves the factory. All but `ready_bit` apply to RS-232 alone."""

    baud: int = 9600
    stop_bits: int = 1
    xon_xoff: bool = False
    dtr_dsr: bool = False
    rts: bool = True
    data_bits: int = 8
    parity: Parity = "none"
    end: bytes = b"\n"
    """What ends a command."""
    ready_bit: int = 16
    """The mask in the status byte that means that a reply waits: IEEE 488.2's MAV."""


class Incoming(Protocol):
    """The half of a `Link` that listens."""

    def open(self) -> None: ...

    def read(self) -> bytes:
        """What has arrived, after a short wait; empty if nothing has."""

    def pending(self) -> bytes:
        """What has arrived unasked, without waiting."""

    def close(self) -> None:
        """Return the instrument to local, where the bus can, and close. Never raises."""


class Link(Incoming, Protocol):
    def write(self, data: bytes) -> None: ...

    def clear(self) -> None:
        """Send a device clear, where the bus has one."""


def traced(setup: Setup, direction: str, data: bytes) -> bytes:
    if data and setup.trace:
        setup.trace(setup.name, direction, data)
    return data


def as_text(data: bytes) -> str:
    """Bytes as they are kept in a session: ASCII, and an escape for anything else."""
    return data.decode("ascii", "backslashreplace")
