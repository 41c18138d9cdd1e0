"""What one picture of a display shows, or why that cannot be said."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from ..spec.formats import OVERLOAD, Format
from .network import HEIGHT, WIDTH, chance_of, chances, likeliest
from .window import Image, Window

SMALL = "too small: move closer"
OUTSIDE = "the display is not wholly in the picture"
BLANK = "no digits can be seen"
GARBLED = "its segments do not make a number"
UNSURE = "its digits are not clear enough; check the focus, the light and the marked corners"
ALL_ON = "every segment seems to be on, as in a test pattern or an unlit LED"

_LEAST = (36, 16)
"""Width and height of a window, in pixels."""
_MARGIN = 1 / 8
_CROPS = (
    (0.02, 0.03, 0.02, 0.03),
    (0.01, 0.08, 0.04, 0.00),
    (0.05, 0.00, 0.01, 0.08),
    (0.06, 0.10, 0.06, 0.10),
    (0.00, 0.00, 0.00, 0.00),
)
"""How far each crop reaches beyond the window's left, top, right and bottom, as shares of it."""
_SURE, _EVERY = 0.9, 0.3
"""The probability that a text needs in most of the crops, and in the worst of them."""
_NUMBER = re.compile(r"-?(\d+\.?\d*|\.\d+)")
_LEFT, _RIGHT = 0.45, 0.6
"""A lone 1 is an overload on the left of the window, and a number on its right."""


@dataclass(frozen=True)
class PictureText:
    text: str | None
    """Such as "-1.999", or `OVERLOAD`."""
    reason: str = ""
    """Why there is no text."""
    places: tuple[float, ...] = ()
    """The middle of each digit, as a share of the window's width."""


def read_picture(image: Image, window: Window, formats: Sequence[Format] = ()) -> PictureText:
    """Several crops must agree. `formats` can only refuse a text, and never choose one."""
    if window.width < _LEAST[0] or window.height < _LEAST[1]:
        return PictureText(None, SMALL)
    if not window.inside(image):
        return PictureText(None, OUTSIDE)
    columns = chances(_crops(image, window))
    readings = [likeliest(each) for each in columns]
    symbols = Counter(text for text, _ in readings).most_common(1)[0][0]
    which = [text for text, _ in readings].index(symbols)
    left, _, right, _ = _CROPS[which]
    places = tuple(
        place * (1 + left + right) - left
        for symbol, place in zip(symbols, readings[which][1], strict=True)
        if symbol.isdigit()
    )
    seen = _meaning(symbols, places, bool(formats))
    if seen.text is None:
        return seen
    sure = chance_of(symbols, columns)
    if np.median(sure) < _SURE or sure.min() < _EVERY:
        return PictureText(None, UNSURE)
    if formats and not any(each.fits(seen.text) for each in formats):
        return PictureText(None, f"it seems to show {seen.text}, which this model cannot show")
    return seen


def _crops(image: Image, window: Window) -> Image:
    grown = 1 + 2 * _MARGIN
    whole = window.rectify(image, round(2 * WIDTH * grown), round(2 * HEIGHT * grown), _MARGIN)
    if whole.ndim == 2:
        whole = cv2.cvtColor(whole, cv2.COLOR_GRAY2BGR)
    crops = []
    for reach in _CROPS:
        left, top, right, bottom = np.round((_MARGIN - np.array(reach)) * 2 * (2 * (WIDTH, HEIGHT)))
        crop = whole[int(top) : -int(bottom), int(left) : -int(right)]
        crops.append(cv2.resize(crop, (WIDTH, HEIGHT), interpolation=cv2.INTER_AREA))
    return np.stack(crops)


def _meaning(symbols: str, places: tuple[float, ...], known_model: bool) -> PictureText:
    bare = symbols.lstrip("-").replace(".", "")
    if not bare:
        return PictureText(None, BLANK)
    if bare == "0L" or (bare == "1" and places[0] < _LEFT):
        return PictureText(OVERLOAD)
    if bare == "1" and places[0] < _RIGHT:
        return PictureText(None, "a lone 1 in the middle may be a number or an overload")
    if re.fullmatch("1?888+", bare) and not (known_model and symbols.count(".") < 2):
        return PictureText(None, ALL_ON)
    steps = [after - before for before, after in pairwise(places)]
    if not _NUMBER.fullmatch(symbols) or (steps and max(steps) > 1.5 * np.median(steps) + 0.04):
        return PictureText(None, GARBLED)
    return PictureText(symbols.removesuffix("."), places=places)
