"""A GPIB card, which takes the simulated adapter's place and serves tests/standins."""

import asyncio
import inspect
import json

from benchfuse_sim.bus import Bus


class Card:
    def __init__(self, circuit, faults, *_):
        self.faults, self.bus = faults, Bus()
        self._requests = asyncio.StreamReader()
        self.receive = self._requests.feed_data

    async def run(self):
        while True:
            operation, address, arguments = json.loads(await self._requests.readline())
            if "data" in arguments:
                arguments["data"] = arguments["data"].encode("latin-1")
            result = getattr(self.bus, operation)(address, **arguments)
            if inspect.isawaitable(result):
                result = await result
            answer = json.dumps(result, default=lambda data: data.decode("latin-1"))
            self.send(f"{answer}\n".encode())
