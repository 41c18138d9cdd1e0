"""A meter with no port: what it puts on its display, and what its dial does."""

import asyncio
import random
from decimal import Decimal

from benchfuse.errors import InputError
from benchfuse.spec import Range, Spec

from ..converter import Converter, Sample
from ..faults import Faults
from ..handhelds import PERIOD, power_of
from .lcd import SegmentDisplay
from .scene import DrawnMeter

LCD_RESPONSE = 0.06
"""The time constant of an LCD's segments, in seconds."""
_LEDS = ("V7-38M",)
_TURN, _KNOCK = 3.0, 10.0
"""Pixels by which a meter may move when its dial is turned, and when it is knocked."""


def _places(spec: Spec) -> int:
    ranges = (each for own in spec.functions.values() for each in own.ranges if each.lsd)
    return max(len(str(int(each.full_scale / (each.lsd or 1)))) for each in ranges)


def drawn_meter(spec: Spec, time_scale: float) -> DrawnMeter:
    if not all(each.lsd for each in spec.ranges):
        raise InputError(
            f"the {spec.model}'s spec gives no last digit, so it has no display to draw"
        )
    glowing = spec.model in _LEDS
    response = 0.0 if glowing else LCD_RESPONSE * time_scale
    return DrawnMeter(spec.model, SegmentDisplay(_places(spec), glowing, response))


def display_text(spec: Spec, shown: Decimal | None, used: Range, function: str = "dcv") -> str:
    """The digits alone, with no sign of their unit."""
    if shown is None:
        return "1".ljust(_places(spec)) if spec.overload == "1" else "OL "
    number = shown.scaleb(-power_of(used, function))
    return f"{number if number else abs(number):f}"


class FilmedMeter:
    """Keeps a meter's display and knob in the picture in step with its converter."""

    def __init__(self, converter: Converter, faults: Faults) -> None:
        self._converter, self._faults, self._circuit = converter, faults, converter.circuit
        self._rng = random.Random(f"{self._circuit.seed} {converter.name} camera")
        self._text = ""
        self.drawn = drawn_meter(converter.spec, self._circuit.time_scale)
        faults.watchers.append(self._on_fault)
        self._show(converter.sample(), float("-inf"))

    def turned(self, position: int) -> None:
        """Whoever turns the dial also moves the meter a little."""
        self.drawn.dial = position
        self.drawn.nudge(self._rng, _TURN)

    def _on_fault(self, kind: str, active: bool) -> None:
        if not active:
            self.drawn.faults.pop(kind, None)
        elif kind == "nudge":
            self.drawn.nudge(self._rng, _KNOCK)
        else:
            self.drawn.faults[kind] = self._rng.uniform(0.1, 0.9), self._rng.uniform(0.25, 0.75)

    def _show(self, sample: Sample, time: float) -> None:
        shown, used = None if "overload" in self._faults else sample.shown, sample.used
        text = display_text(self._converter.spec, shown, used, sample.function)
        if text != self._text:
            self._text = text
            self.drawn.glass.show(text, time)
            name = self._converter.name
            self._circuit.log("display", meter=name, text=text.strip(), range=str(used.range))

    async def run(self) -> None:
        """Each reading is of the input at the start of its period."""
        loop = asyncio.get_running_loop()
        while True:
            sample = self._converter.sample()
            await asyncio.sleep(PERIOD * self._circuit.time_scale)
            self._show(sample, loop.time())
