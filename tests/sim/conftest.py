import contextlib
import socket
import time
import tomllib
from decimal import Decimal

import pytest

from benchfuse.bench.hands import instruct
from benchfuse_sim.serve import Simulator
from benchmarks.served import Served, wait_for
from tests.support import definition


class Lab:
    """A served bench, spoken to with no driver."""

    def __init__(self, folder, text, stack):
        self.truth, self.file = Served(folder, []).truth, tomllib.loads(text)
        self._links = {}
        for entry in (self.file["source"], *self.file["meters"]):
            if "address" in entry:
                port = int(entry["address"].removesuffix("::SOCKET").rpartition(":")[2])
                link = stack.enter_context(socket.create_connection(("127.0.0.1", port), 10))
                self._links[entry.get("name")] = stack.enter_context(link.makefile("rwb"))

    def ask(self, line, meter=None):
        link = self._links[meter]
        link.write(line.encode() + b"\r\n")
        link.flush()
        return link.readline().decode().strip()

    def out(self, line):
        """Whether the output is on after this, and the first error."""
        _, on, error = self.ask(f"*CLS;STBY;{line};OPER;*OPC?;OPER?;ERR?").split(";")
        return on == "1", error

    def wire(self, function, *meters, post="NORMAL", wires=2):
        leads = [dict(zip(("meter", "jack", "range"), each, strict=False)) for each in meters]
        wire = {"function": function, "post": post, "wires": wires, "meters": leads}
        instruct(self.file["hands"], [{"wire": wire}])

    def shown(self, meter):
        """What a meter that runs free next measures."""
        now = time.time()
        fresh = wait_for(
            lambda: [e for e in self.truth("reading") if e["meter"] == meter and e["time"] > now]
        )
        return fresh[0]["shown"] and float(Decimal(fresh[0]["shown"]))

    def stream(self, meter):
        return self._links[meter]


@pytest.fixture
def lab(tmp_path):
    def start(*meters, model="5520A", source="", specs=None, as_left=False):
        text = definition(f"settle = 0\n{source}", *meters).replace("5520A", model, 1)
        if specs:
            (tmp_path / "own.toml").write_text(specs, encoding="utf-8")
        folder, log = tmp_path if specs else None, tmp_path / "truth.jsonl"
        served = stack.enter_context(Simulator().serve(text, "the bench", 0.01, folder, log))
        it = Lab(tmp_path, served, stack)
        it.ask("REMOTE;*OPC?" if as_left else "REMOTE;RANGELCK OFF;CUR_POST AUX;*OPC?")
        return it

    with contextlib.ExitStack() as stack:
        yield start
