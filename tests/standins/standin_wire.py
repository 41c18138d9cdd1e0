"""How the stand-ins for linux-gpib and pyusb reach the simulated bus of tests/drivers/card.py."""

import json
import os
import socket
import threading

_held = threading.Lock()
_streams = {}


def call(operation, address, **arguments):
    """One transaction. As with a real card, every other one waits until it is over."""
    port = int(os.environ["STANDIN_BUS_PORT"])
    with _held:
        if port not in _streams:
            with socket.create_connection(("127.0.0.1", port)) as peer:
                _streams[port] = peer.makefile("rw")
        print(json.dumps([operation, address, arguments]), file=_streams[port], flush=True)
        return json.loads(_streams[port].readline())
