"""A seven-segment display: which segments a text lights, how slowly, and how they look."""

import math
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[Any]

WIDTH, HEIGHT = 236, 88
"""Of the glass, in pixels."""
_LIT = {
    " ": "",
    "0": "abcdef",
    "1": "bc",
    "2": "abdeg",
    "3": "abcdg",
    "4": "bcfg",
    "5": "acdfg",
    "6": "acdefg",
    "7": "abc",
    "8": "abcdefg",
    "9": "abcdfg",
    "O": "abcdef",
    "L": "def",
}
_ENDS = {
    "a": ((0, 0), (1, 0)),
    "b": ((1, 0), (1, 0.5)),
    "c": ((1, 0.5), (1, 1)),
    "d": ((0, 1), (1, 1)),
    "e": ((0, 0.5), (0, 1)),
    "f": ((0, 0), (0, 0.5)),
    "g": ((0, 0.5), (1, 0.5)),
}
_PARTS = "abcdefg."
_SLANT = 0.09
_SHADES = 64
_LCD = (150, 172, 160), (38, 42, 36)
_LED = (20, 16, 44), (70, 75, 255)
_FINER = 3
"""Drawn so much larger and averaged down, segments keep their width and their gaps."""


def _bar(start: Pixels, end: Pixels, thickness: float) -> Pixels:
    """A segment with pointed ends."""
    along = (end - start) / np.linalg.norm(end - start)
    tip, side = along * thickness / 2, along[::-1] * thickness / 2
    start, end = start + along, end - along
    return np.array(
        [start, start + tip + side, end - tip + side, end, end - tip - side, start + tip - side]
    )


class SegmentDisplay:
    """A display with so many digit places. An LED's segments glow; an LCD's darken, slowly."""

    def __init__(self, places: int, glowing: bool, response: float) -> None:
        """`response` is the segments' time constant, in seconds."""
        self._places, self._glowing, self._response = places, glowing, response
        self._shapes = [np.round(each * _FINER).astype(np.int32) for each in self._lay()]
        self._from = self._to = np.zeros(len(self._shapes))
        self._changed = 0.0
        self._drawn: tuple[bytes, Pixels] | None = None

    def _lay(self) -> list[Pixels]:
        """Seven segments and a point for each place, and then the minus."""
        pitch = (WIDTH - 44) / max(self._places, 4)
        width, height, thickness = 0.54 * pitch, min(56, 1.25 * pitch), 0.15 * pitch
        top, first = (HEIGHT - height) / 2, WIDTH - 6 - pitch * self._places
        shapes = []
        for place in range(self._places):
            corner = np.array([first + place * pitch, top])
            for ends in _ENDS.values():
                start, end = corner + np.array(ends) * (width, height)
                shapes.append(_bar(start, end, thickness))
            point = corner + np.array([(width + pitch) / 2, height])
            shapes.append(point + np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * thickness / 2.1)
        minus = np.array([(first - 0.62 * pitch, HEIGHT / 2), (first - 0.18 * pitch, HEIGHT / 2)])
        shapes.append(_bar(minus[0], minus[1], thickness))
        for shape in shapes:
            shape[:, 0] += _SLANT * (HEIGHT / 2 - shape[:, 1])
        return shapes

    def show(self, text: str, time: float) -> None:
        """Begin to show a text such as "-1.999" or "1   ", ranged to the right."""
        wanted, place = np.zeros(len(self._shapes)), self._places - 1
        wanted[-1] = text.startswith("-")
        for sign in reversed(text.removeprefix("-")):
            if place < 0:
                raise ValueError(f"{text!r} does not fit {self._places} places")
            for part in "." if sign == "." else _LIT[sign]:
                wanted[place * len(_PARTS) + _PARTS.index(part)] = 1
            if sign != ".":
                place -= 1
        self._from, self._to, self._changed = self.levels(time), wanted, time

    def levels(self, time: float) -> Pixels:
        """How far each segment is on, from 0 to 1."""
        left = math.exp(-max(time - self._changed, 0) / self._response) if self._response else 0
        return self._to + left * (self._from - self._to)

    def draw(self, levels: Pixels) -> Pixels:
        shades = np.round(levels * _SHADES).astype(np.uint8).tobytes()
        if self._drawn is None or self._drawn[0] != shades:
            self._drawn = shades, self._paint(levels)
        return self._drawn[1]

    def _paint(self, levels: Pixels) -> Pixels:
        ground, ink = map(np.array, _LED if self._glowing else _LCD)
        image: Pixels = np.zeros((HEIGHT * _FINER, WIDTH * _FINER, 3), np.uint8)
        cv2.rectangle(image, (0, 0), image.shape[1::-1], ground.tolist(), cv2.FILLED)
        for shape, level in zip(self._shapes, levels, strict=True):
            # Even a segment that is off can just be seen.
            colour = ground + (ink - ground) * (0.025 + 0.975 * level)
            cv2.fillConvexPoly(image, shape, colour.tolist())
        image = cv2.resize(image, (WIDTH, HEIGHT), interpolation=cv2.INTER_AREA)
        if self._glowing:
            image = cv2.addWeighted(image, 0.85, cv2.blur(image, (7, 7)), 0.25, 0)
        return cv2.GaussianBlur(image, (3, 3), 0.7)
