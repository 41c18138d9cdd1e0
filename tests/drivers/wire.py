"""A link that follows a script."""

import time
from collections import deque

from benchfuse import Setup
from benchfuse.bench.address import parse_address
from benchfuse.spec import Catalogue


def setup(model, address="GPIB0::4::INSTR", **more):
    return Setup(name="it", spec=Catalogue().find(model), address=parse_address(address), **more)


class Script:
    """Each step is a command that must come next, and the bytes that follow it."""

    def __init__(self, *steps):
        self.steps, self.waiting = deque(steps), b""

    def write(self, data):
        expected, reply = self.steps.popleft()
        assert data == f"{expected}\n".encode()
        self.waiting += reply

    def pending(self):
        data, self.waiting = self.waiting, b""
        return data

    def read(self):
        time.sleep(0.001 * (not self.waiting))
        return self.pending()

    def open(self):
        pass

    clear = close = open

    @property
    def finished(self):
        return not self.steps and not self.waiting.strip(b"\r\n0> ")
