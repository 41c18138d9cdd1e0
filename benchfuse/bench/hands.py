"""A simulator's hands, which do at its bench what a person is asked to do at a real one."""

import json
import socket
from collections.abc import Iterable, Mapping

from ..errors import InstrumentError

_PATIENCE = 10.0


def instruct(address: str, instructions: Iterable[Mapping[str, object]]) -> None:
    """Send each instruction as a line of JSON, and wait until it has been carried out."""
    try:
        place = "127.0.0.1", int(address.rpartition(":")[2])
        with socket.create_connection(place, _PATIENCE) as link, link.makefile("rb") as replies:
            for each in instructions:
                link.sendall(json.dumps(each).encode() + b"\n")
                if (reply := replies.readline(1000).strip()) != b"ok":
                    raise OSError(reply.decode(errors="replace") or "no reply")
    except (OSError, ValueError, OverflowError) as error:
        raise InstrumentError(f"the simulated hands at {address}: {error}") from None
