"""What the simulated meters that measure on command have in common."""

import asyncio
import re
from abc import abstractmethod
from dataclasses import dataclass
from decimal import Decimal

from benchfuse.spec import Range

from .converter import Converter
from .definition import LinkKind
from .device import Ieee488Device
from .faults import Faults

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(E[+-]?\d{1,2})?")
LEFT_NULL = Decimal("0.25")
"""Volts that the last user's null takes off every reading."""
_HEADROOM = Decimal("0.999")
"""It ranges up on what it reads, which is not quite what is there."""
FOUR_WIRE = "four-wire ohms"
"""A mode. Each of the others has the name of its function."""


@dataclass
class ModeSettings:
    """What a meter remembers for each mode."""

    used: Range
    auto: bool = True
    nplc: float = 10.0
    filter_hertz: float = 20.0
    other_jack: bool = False
    """Whether it reads a second current terminal, which has one range, instead."""


def _function(mode: str) -> str:
    return "ohms" if mode == FOUR_WIRE else mode


class SystemMeter(Ieee488Device):
    """It begins as its last user left it, which a subclass sets up in `_left`."""

    links: tuple[LinkKind, ...] = ("visa", "socket", "pty", "gpib")
    """Where it can be plugged in, the usual place first."""
    rear = False
    """Whether it reads its rear terminals, where nothing is connected."""
    _ranges_down_at = Decimal(1)
    """Of the name of the range below: 10 % of the range in use."""

    def __init__(self, converter: Converter, faults: Faults) -> None:
        self._converter, self.model, name = converter, converter.spec.model, converter.name
        serial = "SIMULATED-" + re.sub(r"[^A-Za-z0-9]", "", name).upper()
        identity = converter.definition.identity or self._identity(serial)
        super().__init__(converter.circuit, name, identity, faults)
        self._reset()
        self._left()

    @abstractmethod
    def _identity(self, serial: str) -> str: ...

    @abstractmethod
    def _left(self) -> None:
        """Take the state that its last user left."""

    def _reset(self) -> None:
        modes = [*self._converter.spec.functions]
        if "ohms" in modes:
            modes.append(FOUR_WIRE)
        self._modes = {mode: ModeSettings(self._ranges(mode)[0]) for mode in modes}
        self._null, self._lost = Decimal(0), False
        """`_lost` is true on a function that is not simulated, where it reads nothing."""
        self._choose("dcv")

    def _choose(self, mode: str) -> bool:
        """Go to a mode, if its spec has that."""
        if mode in self._modes:
            self._mode, self._lost = mode, False
            self._converter.leads.function = _function(mode)
            self._converter.wires = 4 if mode == FOUR_WIRE else 2
        return mode in self._modes

    def _ranges(self, mode: str, other_jack: bool = False) -> list[Range]:
        ranges = self._converter.ranges(_function(mode))
        return [each for each in ranges if (each.jack != ranges[0].jack) == other_jack]

    @property
    def _now(self) -> ModeSettings:
        return self._modes[self._mode]

    @property
    def _used(self) -> Range:
        return self._ranges(self._mode, True)[0] if self._now.other_jack else self._now.used

    def _expect(self, argument: str, mode: str, any_jack: bool = False) -> bool:
        """Keep to the smallest range that holds a signal."""
        if not (NUMBER.fullmatch(argument) and mode in self._modes):
            return False
        kept, size = self._modes[mode], abs(Decimal(argument))
        if holding := [each for each in self._ranges(mode) if size <= each.full_scale]:
            kept.auto, kept.used = False, holding[0]
            kept.other_jack &= not any_jack
            return True
        if any_jack and any(size <= each.full_scale for each in self._ranges(mode, True)):
            kept.other_jack = True
            return True
        return False

    def _autorange(self) -> None:
        """Where two ranges hold the signal, it stays on the one that it is on."""
        kept, ranges = self._now, self._ranges(self._mode)
        size = abs(Decimal(self._converter.sensed(kept.used)))
        at = [each.range for each in ranges].index(kept.used.range)
        while at > 0 and size < ranges[at - 1].range * self._ranges_down_at:
            at -= 1
        while at < len(ranges) - 1 and size > ranges[at].full_scale * _HEADROOM:
            at += 1
        kept.used = ranges[at]

    async def _measure(self, seconds: float, digits: int) -> Decimal | None:
        """It reports the input at the trigger, which is the worst case for a hasty caller."""
        shown: Decimal | None = Decimal("0.0000000")
        if not (self._lost or self.rear):
            if self._now.auto and not self._now.other_jack:
                self._autorange()
            self._converter.among = (self._used.range,)
            shown, _ = self._converter.measure(digits)
        await asyncio.sleep(seconds * self.circuit.time_scale)
        return None if shown is None or "overload" in self.faults else shown - self._null
