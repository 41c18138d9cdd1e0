"""Fluke 8508A reference multimeter: IEEE 488.2, but not SCPI."""

from dataclasses import replace
from decimal import Decimal
from typing import Literal, NamedTuple

import msgspec

from benchfuse.bench.protocols import Identity, Setup
from benchfuse.errors import InstrumentError
from benchfuse.functions import DCV
from benchfuse.quantities import plain
from benchfuse.readings import Reading
from benchfuse.spec import Spec

from .dialogue import Dialogue
from .polled import FOUR_WIRE, NUMBER, decode, entry_for

_PREPARE = ("*RST", "*CLS", "INPUT {input}", "AVG OFF", "DELAY DFLT", "TRG_SRCE EXT")
"""It keeps its last user's settings, and a rolling average would mix one point into the next."""
_SECONDS = {8: (25, 6), 7: (6, 2), 6: (0.5, 0.03)}
"""A reading's duration by resolution: normal, fast."""
_QUICKEST = min(_SECONDS)
_LONGEST_DELAY = 10
_ERRORS = {32: "command", 16: "execution", 8: "device"}
_RANGES_DOWN_BELOW = Decimal("0.9")


class _FunctionSetup(NamedTuple):
    command: str
    finest: int
    """The most digits that it has."""
    settling: float = 0
    """Seconds allowed for an AC filter and transfer. How long they take is unconfirmed."""


_FUNCTIONS = {
    "dcv": _FunctionSetup("DCV {signal},FILT_OFF,RESL{digits},FAST_{fast},TWO_WR", 8),
    "acv": _FunctionSetup("ACV {signal},{filter},ACCP,TFER_ON,RESL{digits},SPOT_OFF,TWO_WR", 6, 30),
    "dci": _FunctionSetup("DCI {signal},FILT_OFF,RESL{digits},FAST_OFF", 7),
    "aci": _FunctionSetup("ACI {signal},{filter},ACCP,RESL{digits}", 6, 15),
    "ohms": _FunctionSetup("OHMS {signal},FILT_OFF,RESL{digits},FAST_OFF,TWO_WR,LOI_OFF", 8),
    FOUR_WIRE: _FunctionSetup("OHMS {signal},FILT_OFF,RESL{digits},FAST_OFF,FOUR_WR,LOI_OFF", 8),
}
_UNHURRIED_AMPS = 2
"""On a higher range it reads at RESL6, since a jack in series may allow only 10 s."""


class _Fluke8508Options(msgspec.Struct, forbid_unknown_fields=True):
    resolution: Literal[6, 7, 8] = 8
    fast: bool = False
    input: Literal["front", "rear"] = "front"


class Fluke8508:
    functions = ("dcv", "acv", "dci", "aci", "ohms")
    bench_file_lines = (
        "# options = { resolution = 8, fast = false }",
        'role = "reference"  # recorded and shown, not fused',
    )

    def __init__(self, setup: Setup) -> None:
        self._setup, self._talk = setup, Dialogue(setup)
        self._options = setup.options_as(_Fluke8508Options)
        self._spec, self._function = setup.spec, _FUNCTIONS[DCV]
        self._range: Decimal | None = None
        self._switched = True
        """Whether its function or input has been set since it last measured."""
        self._pace(None)

    def _pace(self, fixed: Decimal | None) -> None:
        """Settle how many digits it reads on this range, and how long that takes."""
        setup, function, direct_volts = self._setup, self._function, self._spec.function == DCV
        hurried = self._spec.unit == "A" and not (fixed and fixed <= _UNHURRIED_AMPS)
        self._digits = 6 if hurried else min(self._options.resolution, function.finest)
        fast = self._options.fast and direct_volts
        seconds = _SECONDS[self._digits][fast] + _LONGEST_DELAY + function.settling
        self.timeout = setup.timeout or seconds * setup.time_scale + self._talk.timeout
        self._caveat = ""
        if direct_volts and (fast or self._digits < function.finest):
            mode = f"RESL{self._digits},FAST_{'ON' if fast else 'OFF'}"
            self._caveat = f"read at {mode}, but its spec holds at RESL8,FAST_OFF"
        elif self._digits < function.finest:
            self._caveat = f"read at RESL{self._digits}; its spec may need RESL{function.finest}"

    def connect(self) -> Identity:
        talk = self._talk
        talk.open()
        talk.clear()
        identity = talk.identify()
        if "8508" not in identity.text:
            return identity
        for command in _PREPARE:
            talk.send(command.format(input=self._options.input.upper()))
        self.configure(self._setup.spec, 2)
        return Identity(identity.text, "8508A", identity.serial)

    def configure(self, spec: Spec, wires: int, /) -> None:
        self._spec, self._function = spec, _FUNCTIONS[entry_for(spec, wires)]
        self._switched = True
        self.select(self._setup.range_on(spec.function))

    def select(self, fixed: Decimal | None, /) -> None:
        """With None, it ranges by itself."""
        self._pace(fixed)
        self._set(fixed, self._digits)
        self._range = fixed

    def _set(self, fixed: Decimal | None, digits: int) -> None:
        # DCV takes the signal expected, not the range: `DCV 2` would pick the 20 V range.
        signal = plain(fixed / 2) if fixed else "AUTO"
        self._talk.send(
            self._function.command.format(
                signal=signal,
                digits=digits,
                fast="ON" if self._options.fast else "OFF",
                filter="FILT40HZ" if (self._spec.frequency or 40) >= 40 else "FILT10HZ",
            )
        )
        status = int(self._talk.ask("*ESR?", r"\+?\d{1,3}")[0])
        if kinds := [kind for bit, kind in _ERRORS.items() if status & bit]:
            raise InstrumentError(f"it refused its settings: {' and '.join(kinds)} error")

    def _drop_first_reading(self) -> None:
        """It may be an overload, or of the earlier input. With few digits it costs little time."""
        self._set(self._range, _QUICKEST)
        self._talk.ask("X?", NUMBER, self.timeout)
        self._set(self._range, self._digits)
        self._switched = False

    def discard(self) -> None:
        """It measures only when triggered. X? does that; RDG? would repeat an old reading."""

    def read(self) -> Reading:
        if self._switched:
            self._drop_first_reading()
        reading = decode(self._talk.ask("X?", NUMBER, self.timeout)[0], self._range, self._caveat)
        if self._range or reading.value is None:
            return reading
        # No query for the range is known. Near a range's top, it may be on the next one up.
        size, ranges = abs(reading.value), self._spec.ranges
        cautious = next((r for r in ranges if size < r.range * _RANGES_DOWN_BELOW), ranges[-1])
        # A spec's full scale may be rounded down, so only a range's name rules it out.
        possible = sum(size < each.range for each in ranges[:-1]) + 1
        return replace(reading, range=cautious.range, assumed=possible > 1)

    def close(self) -> None:
        self._talk.close()
