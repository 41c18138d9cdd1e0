"""Fluke 8508A reference multimeter: IEEE 488.2, but not SCPI."""

from dataclasses import replace
from decimal import Decimal
from typing import Literal

import msgspec

from benchfuse.bench.protocols import Identity, Setup
from benchfuse.errors import InstrumentError
from benchfuse.quantities import plain
from benchfuse.readings import Reading

from .dialogue import Dialogue
from .polled import NUMBER, decode

_PREPARE = ("*RST", "*CLS", "INPUT {input}", "AVG OFF", "DELAY DFLT", "TRG_SRCE EXT")
"""It keeps its last user's settings, and a rolling average would mix one point into the next."""
_FUNCTIONS = {"dcv": "DCV {signal},FILT_OFF,{mode},TWO_WR"}
_SECONDS = {8: (25, 6), 7: (6, 2), 6: (0.5, 0.03)}
"""A reading's duration by resolution: normal, fast."""
_LONGEST_DELAY = 10
_ERRORS = {32: "command", 16: "execution", 8: "device"}
_RANGES_DOWN_BELOW = Decimal("0.9")


class _Options(msgspec.Struct, forbid_unknown_fields=True):
    resolution: Literal[6, 7, 8] = 8
    fast: bool = False
    input: Literal["front", "rear"] = "front"


class Fluke8508:
    def __init__(self, setup: Setup) -> None:
        self._setup, self._talk = setup, Dialogue(setup)
        options = setup.options_as(_Options)
        self._mode = f"RESL{options.resolution},FAST_{'ON' if options.fast else 'OFF'}"
        seconds = _SECONDS[options.resolution][options.fast] + _LONGEST_DELAY
        self.timeout = setup.timeout or seconds * setup.time_scale + self._talk.timeout
        self._input, self._function = options.input.upper(), _FUNCTIONS["dcv"]
        self._range: Decimal | None = None
        self._caveat = ""
        if options != _Options(input=options.input):
            self._caveat = f"read at {self._mode}, but its spec holds at RESL8,FAST_OFF"

    def connect(self) -> Identity:
        talk = self._talk
        talk.open()
        talk.clear()
        identity = talk.identify()
        if "8508" not in identity.text:
            return identity
        for command in _PREPARE:
            talk.send(command.format(input=self._input))
        self._configure(self._setup.range)
        return Identity(identity.text, "8508A", identity.serial)

    def select(self, range: Decimal, /) -> None:
        self._configure(range)

    def _configure(self, fixed: Decimal | None) -> None:
        # DCV takes the signal expected, not the range: `DCV 2` would pick the 20 V range.
        signal = plain(fixed / 2) if fixed else "AUTO"
        self._talk.send(self._function.format(signal=signal, mode=self._mode))
        status = int(self._talk.ask("*ESR?", r"\+?\d{1,3}")[0])
        if kinds := [kind for bit, kind in _ERRORS.items() if status & bit]:
            raise InstrumentError(f"it refused its settings: {' and '.join(kinds)} error")
        self._range = fixed

    def discard(self) -> None:
        """It measures only when triggered. X? does that; RDG? would repeat an old reading."""

    def read(self) -> Reading:
        reading = decode(self._talk.ask("X?", NUMBER, self.timeout)[0], self._range, self._caveat)
        if self._range or reading.value is None:
            return reading
        # No query for the range is known. Near a range's top, it may be on the next one up.
        size, ranges = abs(reading.value), self._setup.spec.ranges
        cautious = next((r for r in ranges if size < r.range * _RANGES_DOWN_BELOW), ranges[-1])
        # A spec's full scale may be rounded down, so only a range's name rules it out.
        possible = sum(size < each.range for each in ranges[:-1]) + 1
        return replace(reading, range=cautious.range, assumed=possible > 1)

    def close(self) -> None:
        self._talk.close()
