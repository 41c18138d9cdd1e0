"""What a camera sees of up to four meters on a bench. It does no I/O and has no clock."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, field

import cv2
import numpy as np

from .lcd import HEIGHT, WIDTH, Pixels, SegmentDisplay

SIZE = 1280, 720
_BODY = 288, 520
_GLASS = np.array([(0, 0), (WIDTH, 0), (WIDTH, HEIGHT), (0, HEIGHT)], float)
_INSET = 26, 62
_CASES = (52, 50, 48), (40, 170, 215), (165, 170, 172), (95, 110, 40)
_TURNS = -0.035, 0.02, -0.015, 0.04
_PLAY = 12
"""Pixels by which a meter can be from its first place, however often it is nudged."""
_NOISE = 2.5
_QUALITY = 80


@dataclass
class DrawnMeter:
    """One meter in the picture."""

    label: str
    glass: SegmentDisplay
    dial: int = 0
    """The position of its knob."""
    shift: tuple[float, float, float] = (0, 0, 0)
    """Across and down in pixels, and round in radians."""
    faults: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Those in force, each with where it lies on the glass, as shares of its width and height."""

    def nudge(self, rng: random.Random, pixels: float) -> None:
        x, y = (max(-_PLAY, min(_PLAY, at + rng.uniform(-pixels, pixels))) for at in self.shift[:2])
        self.shift = x, y, rng.uniform(-1, 1) * pixels / 400


def _grain(rng: np.random.Generator, size: tuple[int, int], cell: tuple[int, int]) -> Pixels:
    coarse = rng.normal(0, 1, (size[1] // cell[1], size[0] // cell[0])).astype(np.float32)
    return cv2.resize(coarse, size, interpolation=cv2.INTER_CUBIC)[..., None]


def _body(label: str, case: tuple[int, int, int], rng: np.random.Generator) -> Pixels:
    body: Pixels = np.clip(3 * _grain(rng, _BODY, (3, 3)) + case, 0, 255).astype(np.uint8)
    ink, (x, y) = (25, 25, 25) if sum(case) > 330 else (225, 225, 225), _INSET
    cv2.rectangle(body, (0, 0), (_BODY[0] - 1, _BODY[1] - 1), (24, 24, 24), 5)
    cv2.rectangle(body, (x - 8, y - 8), (x + WIDTH + 7, y + HEIGHT + 7), (28, 28, 30), cv2.FILLED)
    font = cv2.FONT_HERSHEY_SIMPLEX
    cv2.putText(body, label[:14], (x, y - 18), font, 0.75, ink, 2, cv2.LINE_AA)
    cv2.putText(body, "DIGITAL MULTIMETER", (x, y + HEIGHT + 28), font, 0.55, ink, 1, cv2.LINE_AA)
    for step in range(12):
        cv2.line(body, _on_dial(step, 88), _on_dial(step, 102), ink, 2, cv2.LINE_AA)
    for at, colour in ((70, (40, 40, 190)), (144, (20, 20, 20)), (218, (40, 40, 190))):
        cv2.circle(body, (at, 470), 14, colour, 7, cv2.LINE_AA)
    return body


def _on_dial(step: int, radius: float) -> tuple[int, int]:
    angle = step * math.tau / 12
    return round(_BODY[0] / 2 - radius * math.sin(angle)), round(315 - radius * math.cos(angle))


def _paste(image: Pixels, piece: Pixels, pose: Pixels) -> None:
    size = image.shape[1::-1]
    cv2.warpAffine(piece, pose, size, image, cv2.INTER_LINEAR, cv2.BORDER_TRANSPARENT)


class DrawnScene:
    def __init__(self, meters: Sequence[DrawnMeter], seed: int) -> None:
        self.meters = meters
        self.light = 1.0
        """As a share of the usual."""
        self._rng = rng = np.random.default_rng(abs(seed))
        wood = 7 * _grain(rng, SIZE, (160, 5)) + (92, 122, 150)
        self._table = np.clip(wood, 0, 255).astype(np.uint8)
        self._bodies = [_body(p.label, case, rng) for p, case in zip(meters, _CASES, strict=False)]
        self._noise = np.empty(SIZE[0] * (SIZE[1] + 64) * 3, np.uint8)
        self._noise[:] = (16.5 + _NOISE * rng.standard_normal(len(self._noise), np.float32)).clip(0)
        self._still: tuple[object, Pixels] = None, self._table

    def _pose(self, index: int) -> Pixels:
        """From a meter's own pixels to the picture's."""
        x, y, turn = self.meters[index].shift
        middle = _INSET[0] + WIDTH / 2, _INSET[1] + HEIGHT / 2
        pose: Pixels = cv2.getRotationMatrix2D(middle, math.degrees(_TURNS[index] + turn), 0.96)
        left = SIZE[0] / 2 + (index - len(self.meters) / 2) * 310 + 11
        pose[:, 2] += left + x, 90 + 18 * (index % 2) + y
        return pose

    def window(self, index: int) -> list[float]:
        """The corners of a display's glass, clockwise from its top left."""
        pose = self._pose(index)
        corners = (_GLASS + _INSET - 0.5) @ pose[:, :2].T + pose[:, 2]
        return [round(float(each), 1) for each in corners.ravel()]

    def _bench(self) -> Pixels:
        """All but the displays, drawn again only when a meter or its knob has moved."""
        state = [(meter.shift, meter.dial) for meter in self.meters]
        if state != self._still[0]:
            image = self._table.copy()
            for index, meter in enumerate(self.meters):
                body = self._bodies[index].copy()
                cv2.circle(body, _on_dial(0, 0), 78, (34, 34, 36), cv2.FILLED, cv2.LINE_AA)
                ends = _on_dial(meter.dial + 1, -10), _on_dial(meter.dial + 1, 72)
                cv2.line(body, *ends, (215, 215, 215), 7, cv2.LINE_AA)
                _paste(image, body, self._pose(index))
            self._still = state, image
        return self._still[1]

    def picture(self, levels: Sequence[Pixels]) -> Pixels:
        """One frame, given the levels of each display's segments."""
        image = self._bench().copy()
        for index, (meter, lit) in enumerate(zip(self.meters, levels, strict=True)):
            pose, faults = self._pose(index), dict(meter.faults)
            pose[:, 2] += pose[:, :2] @ _INSET
            x, y = (int(each) - 20 for each in pose[:, 2])
            near = image[y : y + HEIGHT + 40, x : x + WIDTH + 30]
            glass = meter.glass.draw(np.zeros_like(lit) if "dark" in faults else lit)
            _paste(near, glass, pose - np.array([(0, 0, x), (0, 0, y)]))
            for kind, share in faults.items():
                x, y = (int(each) for each in pose @ (share[0] * WIDTH, share[1] * HEIGHT, 1))
                _obstruct(image, kind, x, y)
        start = int(self._rng.integers(len(self._noise) - image.size))
        noise = self._noise[start : start + image.size].reshape(image.shape)
        return cv2.addWeighted(image, self.light, noise, 1, -16, image)

    def jpeg(self, levels: Sequence[Pixels]) -> bytes:
        return _encoded(self.picture(levels))


def _encoded(image: Pixels) -> bytes:
    return cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, _QUALITY])[1].tobytes()


def stamped(frame: bytes, seconds: float, corner: int) -> bytes:
    """A frame encoded again with a clock in one of its four corners, as an app may draw it."""
    image = cv2.imdecode(np.frombuffer(frame, np.uint8), cv2.IMREAD_COLOR)
    assert image is not None
    place = (10, SIZE[0] - 200)[corner % 2], (30, SIZE[1] - 12)[corner // 2 % 2]
    cv2.putText(image, f"{seconds % 1e4:08.3f}", place, cv2.FONT_HERSHEY_SIMPLEX, 1, (255,) * 3, 2)
    return _encoded(image)


def _obstruct(image: Pixels, kind: str, x: int, y: int) -> None:
    if kind == "finger":
        for colour, width in (((92, 118, 170), 46), ((122, 152, 208), 36)):
            cv2.line(image, (x, y), (x + 25, y + 330), colour, width, cv2.LINE_AA)
    elif kind == "lead":
        lean, colour = y % 41 - 20, (30, 30, 170) if x % 2 else (22, 22, 22)
        cv2.line(image, (x - 2 * lean, y - 130), (x + 6 * lean, y + 390), colour, 9, cv2.LINE_AA)
    elif kind == "glare":
        spot = image[y - 60 : y + 60, max(x - 60, 0) : x + 60]
        rows, columns = np.ogrid[-60:60, -min(x, 60) : spot.shape[1] - min(x, 60)]
        shine = np.minimum(1.6 * np.exp(-((columns / 26) ** 2) - (rows / 30) ** 2), 1)[..., None]
        spot[:] = spot + (255 - spot) * shine
