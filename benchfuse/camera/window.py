"""The four corners of a display in a picture."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import cv2
import numpy as np
from numpy.typing import NDArray

from ..errors import InputError

Image = NDArray[Any]

_FARTHEST = 100_000
_SLACK = 2.0
"""Pixels by which a corner that was marked on the picture's edge may lie beyond it."""


@dataclass(frozen=True)
class Window:
    """x and y of four corners, clockwise from the display's top left."""

    numbers: tuple[float, ...]

    @classmethod
    def of(cls, numbers: Sequence[float]) -> Self:
        if len(numbers) != 8 or not all(abs(each) < _FARTHEST for each in numbers):
            raise InputError("a window is eight numbers of pixels: x and y of its four corners")
        window = cls(tuple(float(each) for each in numbers))
        sides = np.roll(window.corners, -1, axis=0) - window.corners
        following = np.roll(sides, -1, axis=0)
        if not np.all(sides[:, 0] * following[:, 1] > sides[:, 1] * following[:, 0]):
            raise InputError("a window's corners must go clockwise from the display's top left")
        return window

    @property
    def corners(self) -> Image:
        return np.array(self.numbers, np.float32).reshape(4, 2)

    @property
    def width(self) -> float:
        return (self._side(0, 1) + self._side(3, 2)) / 2

    @property
    def height(self) -> float:
        return (self._side(0, 3) + self._side(1, 2)) / 2

    def inside(self, image: Image) -> bool:
        size = np.array(image.shape[1::-1])
        return bool(np.all((self.corners >= -_SLACK) & (self.corners <= size + _SLACK)))

    def rectify(self, image: Image, width: int, height: int, margin: float = 0.0) -> Image:
        """The display as seen from straight ahead, with that share of it added on every side."""
        grown = 1 + 2 * margin
        # Sampling skips pixels, so a large display is taken large and then averaged down.
        across = min(8, max(1, math.ceil(self.width * grown / width - 0.2)))
        down = min(8, max(1, math.ceil(self.height * grown / height - 0.2)))
        size = (width * across, height * down)
        unit = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
        upright = ((unit + margin) / grown * size - 0.5).astype(np.float32)
        turn = cv2.getPerspectiveTransform(self.corners, upright)
        large = cv2.warpPerspective(image, turn, size, borderMode=cv2.BORDER_REPLICATE)
        return cv2.resize(large, (width, height), interpolation=cv2.INTER_AREA)

    def _side(self, one: int, other: int) -> float:
        return math.dist(self.corners[one], self.corners[other])
