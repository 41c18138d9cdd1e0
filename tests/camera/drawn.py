"""A plain drawn meter, and a credulous reader: it gives 85.11 when a finger hides the 1.

So whatever is refused in these tests is refused by the watch, and not by the network.
"""

import cv2
import numpy as np

from benchfuse.camera.reader import PictureText
from benchfuse.camera.window import Window

CORNERS = (100, 80, 300, 80, 300, 150, 100, 150)
WINDOW = Window.of(CORNERS)
_RANDOM = np.random.default_rng(2)
_NOISE = _RANDOM.normal(0, 2, (400, 400, 3)).astype(np.float32)
_LINES = [(0, 0, 20, 0), (20, 0, 20, 22), (20, 22, 20, 44), (0, 44, 20, 44), (0, 22, 0, 44)]
_LINES += [(0, 0, 0, 22), (0, 22, 20, 22)]
_SEGMENTS = "012345,12,01346,01236,1256,02356,023456,012,0123456,012356,6,"
_LIT = dict(zip("0123456789- ", _SEGMENTS.split(","), strict=True))
_LEFTS = [112, 148, 186, 224, 262]


def meter(text, dial=0.0, led=False, case=(40, 170, 220)):
    image = np.full((300, 400, 3), (90, 110, 130), np.uint8)
    cv2.rectangle(image, (70, 40), (330, 290), case, -1)
    cv2.rectangle(image, (94, 74), (306, 156), (30, 30, 30), -1)
    cv2.rectangle(image, (100, 80), (300, 150), (15, 12, 40) if led else (160, 178, 168), -1)
    cv2.putText(image, "M838 DMM", (100, 66), 0, 0.6, (20, 20, 20), 2)
    cv2.circle(image, (200, 222), 54, (45, 45, 45), -1)
    tip = np.array([np.sin(dial), -np.cos(dial)]) * 52
    cv2.line(image, (200, 222), tuple(map(int, tip + np.array([200, 222]))), (240,) * 3, 9)
    colour, digits = (60, 70, 255) if led else (35, 40, 38), text.lstrip("-").replace(".", "")
    for left, sign in zip(_LEFTS, ("-" if "-" in text else " ") + digits.rjust(4), strict=True):
        for x, y, u, v in (_LINES[int(each)] for each in _LIT[sign]):
            cv2.line(image, (left + x, 93 + y), (left + u, 93 + v), colour, 5)
    if decimals := len(text.partition(".")[2]):
        cv2.circle(image, (_LEFTS[-decimals] - 9, 137), 3, colour, -1)
    return image


def filmed(image, light=1.0, nudge=(0, 0, 0)):
    motion = cv2.getRotationMatrix2D((200, 220), nudge[2], 1)
    motion[:, 2] += nudge[:2]
    moved = cv2.warpAffine(image, motion, (400, 300), borderMode=cv2.BORDER_REPLICATE)
    noise = _NOISE[_RANDOM.integers(100) :][:300]
    lit = cv2.GaussianBlur(moved, (0, 0), 0.8) * np.float32(light)
    return np.clip(lit + np.roll(noise, _RANDOM.integers(400), 1), 0, 255).astype(np.uint8)


def credulous(image, window, _formats):
    motion = cv2.getPerspectiveTransform(
        np.float32(window.corners).reshape(4, 2), np.float32(CORNERS).reshape(4, 2)
    )
    red = cv2.warpPerspective(image, motion, (400, 300))[..., 2].astype(float)
    usual = np.median(red[85:145, 105:295])
    lit = (red - usual > 100) | ((red < 0.4 * usual) & (usual > 50))
    text, places = "", []
    for left in _LEFTS:
        on = [lit[93 + (y + v) // 2, left + (x + u) // 2] for x, y, u, v in _LINES]
        segments = "".join(str(number) for number in range(7) if on[number])
        sign = next((each for each in _LIT if _LIT[each] == segments), " ").strip()
        text += "." * bool(text and lit[137, left - 9]) + sign
        places += [(left - 90) / 200] * sign.isdigit()
    return PictureText(text, "", tuple(places)) if places else PictureText(None, "no digits", ())
