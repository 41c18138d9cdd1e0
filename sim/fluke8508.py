"""A Fluke 8508A, left on its rear input with a rolling average."""

import asyncio
from collections import deque
from decimal import Decimal

from .system_meter import FOUR_WIRE, NUMBER, SystemMeter

_SECONDS = {"RESL8": (25, 6), "RESL7": (6, 2), "RESL6": (0.5, 0.03)}
_OVERLOAD = "+200.0000E+33"
_COMMAND_ERROR, _EXECUTION_ERROR = 32, 16
_AC_WORDS = ("FILT100HZ", "FILT40HZ", "FILT10HZ", "FILT1HZ", "ACCP", "DCCP", "RESL6")
_DC_WORDS = ("FILT_ON", "FILT_OFF", "FAST_ON", "FAST_OFF", "RESL6", "RESL7")
_FUNCTIONS = {
    "DCV": ("dcv", (*_DC_WORDS, "RESL8", "TWO_WR", "FOUR_WR")),
    "ACV": ("acv", (*_AC_WORDS, "TFER_ON", "TFER_OFF", "SPOT_ON", "SPOT_OFF", "TWO_WR", "FOUR_WR")),
    "DCI": ("dci", _DC_WORDS),
    "ACI": ("aci", _AC_WORDS),
    "OHMS": ("ohms", (*_DC_WORDS, "RESL8", "TWO_WR", "FOUR_WR", "LOI_ON", "LOI_OFF")),
}
"""The mode that each command selects, and the words that it takes."""


class SimFluke8508(SystemMeter):
    _ranges_down_at = Decimal("0.9")

    def _identity(self, serial: str) -> str:
        return f"FLUKE,8508A,{serial},2.04"

    def _reset(self) -> None:
        super()._reset()
        for mode, kept in self._modes.items():
            kept.auto, kept.used = False, self._ranges(mode)[-1]
        self._resolution, self._fast, self.rear = "RESL7", True, False
        self._averaged: deque[Decimal] = deque(maxlen=1)

    def _left(self) -> None:
        self._averaged, self.rear = deque(maxlen=4), True
        self._status, self._last = _COMMAND_ERROR, "+0.0E+00"
        self._measured = self._mode, self.rear

    async def execute(self, header: str, argument: str) -> str | None:
        match header, argument:
            case "*IDN?", "":
                return self.identity
            case "X?", "":
                self._last = await self._reading()
                return self._last
            case "RDG?", "":
                return self._last
            case "*ESR?", "":
                status, self._status = self._status, 0
                return str(status)
            case "*RST", "":
                self._reset()
            case "*CLS", "":
                self._status = 0
            case _ if header in _FUNCTIONS:
                self._configure(header, [word.strip() for word in argument.split(",")])
            case "INPUT", "FRONT" | "REAR":
                self.rear = argument == "REAR"
            case "AVG", "OFF":
                self._averaged = deque(maxlen=1)
            case ("TRG_SRCE", "EXT" | "INT") | ("DELAY", "DFLT"):
                pass
            case _:
                self._status |= _COMMAND_ERROR
        return None

    async def _reading(self) -> str:
        seconds = _SECONDS[self._resolution][self._fast]
        # The first reading on another function or input may be an overload, so here it always is.
        before, self._measured = self._measured, (self._mode, self.rear)
        if before != self._measured:
            await asyncio.sleep(seconds * self.circuit.time_scale)
            return _OVERLOAD
        shown = await self._measure(seconds, int(self._resolution[-1]))
        if shown is None:
            return _OVERLOAD
        self._averaged.append(shown)
        mean = sum(self._averaged, Decimal(0)) / len(self._averaged)
        text = f"{mean.quantize(shown):+f}"
        return f"{text if '.' in text else text + '.0'}E+00"

    def _configure(self, header: str, words: list[str]) -> None:
        mode, known = _FUNCTIONS[header]
        kept_four = self._mode == FOUR_WIRE and "TWO_WR" not in words
        if mode == "ohms" and ("FOUR_WR" in words or kept_four):
            mode = FOUR_WIRE
        if not self._choose(mode):
            self._status |= _EXECUTION_ERROR
            return
        if self._resolution not in known:
            self._resolution = max(each for each in known if each in _SECONDS)
        for word in words:
            if word == "AUTO":
                self._now.auto = True
            elif NUMBER.fullmatch(word):
                self._status |= 0 if self._expect(word, mode) else _EXECUTION_ERROR
            elif word not in known:
                self._status |= _COMMAND_ERROR
            elif word in _SECONDS:
                self._resolution = word
            elif word in ("FAST_ON", "FAST_OFF"):
                self._fast = word == "FAST_ON"
