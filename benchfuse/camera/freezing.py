"""Whether a display's own window is being filmed anew, whatever else moves in the picture.

A sensor's noise makes the window differ from frame to frame. A frozen picture's does not, though
an app may go on drawing a clock on it and encoding it again. It does no I/O and has no clock.
"""

import math
from collections import deque
from dataclasses import dataclass

import cv2
import numpy as np

from .window import Image, Window

_TILES = 8, 4
_SURE = 1.0
"""Grey levels of difference that are always taken for a sensor's noise."""
_LEARNING = 5
_CODINGS = 32


@dataclass(frozen=True)
class _Patch:
    time: float
    box: tuple[slice, slice]
    pixels: Image


def _difference(one: Image, other: Image) -> float:
    """Grey levels by which a quarter of the window differs: noise is all over, a clock is not."""
    apart = cv2.absdiff(one, other).astype(np.float32)
    tiles = cv2.resize(apart, _TILES, interpolation=cv2.INTER_AREA)
    return float(np.percentile(tiles.reshape(math.prod(_TILES), -1).mean(axis=1), 75))


class FreezeDetector:
    def __init__(self) -> None:
        self.after = -math.inf
        """The window has been filmed anew since the frame that came at this time."""
        self.still = False
        """Whether the last frame only repeated an earlier one."""
        self._cuts: dict[bytes, _Patch] = {}
        self._noise: deque[float] = deque(maxlen=100)
        self._digits: str | None = None

    def see(
        self, image: Image, window: Window, time: float, digits: str | None, coding: bytes = b""
    ) -> None:
        """Only frames of the same `coding` are compared: another quality alters every pixel."""
        if digits and digits != self._digits:
            if self.still and self._digits:
                self._noise.clear()  # It was live after all, and better light has calmed it.
            self._digits = digits
        before, self.still = self._cuts.pop(coding, None), False
        if before and (pixels := image[before.box]).shape == before.pixels.shape:
            level = _difference(pixels, before.pixels)
            # Encoding a picture again stirs it too, but far less than its sensor did.
            faint = min(min(self._noise) / 2, _SURE) if len(self._noise) >= _LEARNING else 0.0
            self.still = level <= faint
            if not self.still:
                self._noise.append(level)
                self.after = max(self.after, before.time)
        x, y, width, height = cv2.boundingRect(window.corners)
        box = slice(max(y, 0), max(y + height, 0)), slice(max(x, 0), max(x + width, 0))
        if image[box].size:
            self._cuts[coding] = _Patch(time, box, image[box].copy())
        if len(self._cuts) > _CODINGS:
            del self._cuts[next(iter(self._cuts))]
