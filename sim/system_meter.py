"""What the simulated meters that measure on command have in common."""

import asyncio
import re
from decimal import Decimal

from .circuit import Circuit, Converter
from .definition import Link, Meter
from .device import Listener
from .faults import Faults

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(E[+-]?\d{1,2})?")
LEFT_NULL = Decimal("0.25")
"""Volts that the last user's null takes off every reading."""
_HEADROOM = Decimal("0.999")
"""It ranges up on what it reads, which is not quite what is there."""


class SystemMeter(Listener):
    """It begins as its last user left it, which a subclass sets up in `_left`."""

    links: tuple[Link, ...] = ("visa", "socket", "pty", "gpib")
    """Where it can be plugged in, the usual place first."""
    rear = False
    """Whether it reads its rear terminals, where nothing is connected."""
    _ranges_down_at = Decimal(1)
    """Of the name of the range below: 10 % of the range in use."""

    def __init__(
        self, circuit: Circuit, meter: Meter, name: str, converter: Converter, faults: Faults
    ) -> None:
        self._meter, self._converter, self.model = meter, converter, converter.spec.model
        serial = "SIMULATED-" + re.sub(r"[^A-Za-z0-9]", "", name).upper()
        super().__init__(circuit, name, meter.identity or self._identity(serial), faults)
        self._ranges = converter.spec.ranges
        self._reset()
        self._left()

    def _identity(self, serial: str) -> str:
        raise NotImplementedError

    def _left(self) -> None:
        raise NotImplementedError

    def _reset(self) -> None:
        self._auto, self._used = True, self._ranges[0]
        self._dc_volts, self._null = True, Decimal(0)

    def _expect(self, argument: str) -> bool:
        """Keep to the smallest range that holds a signal."""
        if not NUMBER.fullmatch(argument):
            return False
        holding = [r for r in self._ranges if abs(Decimal(argument)) <= r.full_scale]
        if holding:
            self._auto, self._used = False, holding[0]
        return bool(holding)

    def _autorange(self) -> None:
        """Where two ranges hold the signal, it stays on the one that it is on."""
        size, ranges = abs(Decimal(self.circuit.volts(self._meter.node))), self._ranges
        at = ranges.index(self._used)
        while at > 0 and size < ranges[at - 1].range * self._ranges_down_at:
            at -= 1
        while at < len(ranges) - 1 and size > ranges[at].full_scale * _HEADROOM:
            at += 1
        self._used = ranges[at]

    async def _measure(self, seconds: float, digits: int) -> Decimal | None:
        """It reports the voltage at the trigger, which is the worst case for a hasty caller."""
        shown: Decimal | None = Decimal("0.0000000")
        if self._dc_volts and not self.rear:
            if self._auto:
                self._autorange()
            self._converter.fixed = self._used
            shown, _ = self._converter.measure(digits)
        await asyncio.sleep(seconds * self.circuit.time_scale)
        return None if shown is None or "overload" in self.faults else shown - self._null
