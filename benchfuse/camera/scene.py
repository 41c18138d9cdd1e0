"""Whether anything hides a part of a display: what 85.11 alone cannot tell of 185.11.

Digits change, so three things that do not are compared with the set-up picture: the background
between the strokes, the rim of the glass, and a ring of surroundings, which a lead must cross.
All work on a tracker's patches.
"""

import cv2
import numpy as np

from .tracking import HEIGHT, MARGIN
from .window import Image

DARK = "the display is dark or blank"
GLARE = "glare or something bright covers part of the display"
COVERED = "a finger, a shadow or something else covers part of the display"
CROSSED = "a lead or a finger reaches over the edge of the display"

_INSIDE = np.s_[MARGIN:-MARGIN, MARGIN:-MARGIN]
_CORE = np.s_[MARGIN + 5 : -MARGIN - 5, MARGIN + 4 : -MARGIN - 4]
_MIDDLE = np.s_[MARGIN + 10 : -MARGIN - 8, MARGIN + 5 : -MARGIN - 5]
_STROKE = np.ones((13, 13), np.uint8)
_THREE = np.ones((3, 3), np.uint8)
_RING = 10
_BLACK = 60
_FAINTEST = 10.0
"""Grey levels between digits and their background."""


def _brightness(patch: Image) -> Image:
    """The strongest colour counts half, or a red LED would be dim."""
    blue, green, red = cv2.split(patch)
    grey = cv2.cvtColor(patch, cv2.COLOR_BGR2GRAY)
    return cv2.addWeighted(grey, 0.5, cv2.max(cv2.max(blue, green), red), 0.5, 0)


def glows(patch: Image) -> bool:
    """Whether the digits are lighter than their background, as on an LED or a VFD."""
    core = _brightness(patch)[_CORE]
    level = cv2.medianBlur(core, 31).astype(np.float32)
    low, high = np.percentile(core - level, (3, 97))
    return bool(high > -low)


class DisplayView:
    """A patch, parted into strokes and what lies behind them."""

    def __init__(self, patch: Image, glowing: bool) -> None:
        patch = cv2.GaussianBlur(patch, (3, 3), 0.7)
        erase = cv2.MORPH_OPEN if glowing else cv2.MORPH_CLOSE
        background = cv2.morphologyEx(patch, erase, _STROKE)
        strokes = _most(cv2.absdiff(background, patch))
        core = strokes[_CORE].ravel()
        ranks = len(core) // 3, len(core) * 985 // 1000
        noise, full = np.partition(core, ranks)[list(ranks)].astype(np.float32)
        self.patch, self.background = patch.astype(np.float32), background.astype(np.float32)
        self.glowing, self.contrast = glowing, float(full - noise)
        self.blank = self.contrast < _FAINTEST
        self.ink = (strokes - noise) / max(self.contrast, _FAINTEST)
        """About 1 on a lit segment, and 0 beside it."""
        self.strokes = self.ink[_INSIDE]
        """Within the window alone."""
        self.slack = 6 + 0.18 * self.contrast if glowing else 6
        """Grey levels by which the background may differ: lit segments shine on it."""

    @property
    def halo(self) -> Image:
        """Where lit segments may brighten the background by any amount."""
        lit = (self.ink > 0.5) & self.glowing
        return cv2.dilate(lit.astype(np.uint8), _STROKE) > 0


def _lit(before: Image, now: Image, where: Image) -> Image:
    """`before` in today's light, which may have another colour and fall off to one side."""
    rows, columns = np.nonzero(where[1::3, 1::3])
    if len(rows) < 12:
        return before
    rows, columns = 3 * rows + 1, 3 * columns + 1
    height, width = where.shape
    old, new = before[rows, columns], now[rows, columns]
    gain = np.log((new + 8) / (old + 8))
    saturated = np.maximum(old, new).max(axis=1) > 250
    trust = np.minimum(old.mean(axis=1) / 100, 1) * np.where(saturated, 0.05, 1) + 1e-3
    middle = len(gain) // 2
    tint = np.partition(gain, middle, axis=0)[middle]
    rest = (gain - tint).mean(axis=1)
    place = np.stack([np.ones(len(rows)), columns / width - 0.5, rows / height - 0.5], axis=1)
    plane = np.zeros(3)
    for scale in (0.12, 0.06, 0.04):
        weighted = place.T * (trust / (1 + ((rest - place @ plane) / scale) ** 2) ** 2)
        plane = np.linalg.solve(weighted @ place + 1e-4 * np.eye(3), weighted @ rest)
    level, across, down = np.clip(plane, -0.6, 0.6)
    field = np.outer(
        np.exp(down * np.linspace(-0.5, 0.5, height) + level).astype(np.float32),
        np.exp(across * np.linspace(-0.5, 0.5, width)).astype(np.float32),
    )
    gains = cv2.merge([field * float(each) for each in np.exp(tint)])
    return np.clip((before + 8) * gains - 8, 0, 255)  # type: ignore[no-any-return]


def _most(colours: Image) -> Image:
    return np.maximum(np.maximum(colours[..., 0], colours[..., 1]), colours[..., 2])


def _differs(now: Image, low: Image, high: Image, share: float, slack: float) -> Image:
    return _most(np.maximum(now - high * (1 + share), low * (1 - share) - now)) > slack


def _range(image: Image) -> tuple[Image, Image]:
    """What each pixel may be if the patch is a pixel out of place."""
    return cv2.erode(image, _THREE), cv2.dilate(image, _THREE)


def _dips(now: Image, low: Image) -> Image:
    """What is narrow and darker than it was, as a black lead on a black case.

    It may differ by less than an LED's bloom does, but bloom comes and goes over a wide area.
    """
    share = np.minimum((_most(now) + 8) / (_most(low) + 8), 1)
    return np.asarray(share < 0.72 * cv2.morphologyEx(share, cv2.MORPH_CLOSE, _STROKE))


def _largest(mask: Image, touching: Image | None = None) -> int:
    """The area of the largest piece, or of the largest that meets `touching`."""
    if not mask.any():
        return 0
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask.astype(np.uint8))
    met = np.unique(labels[mask if touching is None else mask & touching])
    return int(stats[:, cv2.CC_STAT_AREA][met.astype(int)].max(initial=0))


def _joined(mask: Image, seeds: Image) -> Image:
    """The pieces of `mask` that meet `seeds`."""
    if not mask.any():
        return mask
    labels = cv2.connectedComponents(mask.astype(np.uint8), connectivity=4)[1]
    return np.isin(labels, np.unique(labels[mask & seeds]))


class Scene:
    """A display with nothing in front of it."""

    def __init__(self, clear: DisplayView, visible: Image) -> None:
        self.clear = clear
        height, width = clear.ink.shape
        rows, columns = np.ogrid[:height, :width]
        # Pixels beyond the window's edge; negative within it.
        beyond = np.maximum(
            np.maximum(MARGIN - rows, rows - (MARGIN + HEIGHT - 1)),
            np.maximum(MARGIN - columns, columns - (width - MARGIN - 1)),
        )
        self._outside = beyond > 1
        self._ring = self._outside & (beyond <= _RING)
        self._far = beyond > 18
        self._near = beyond <= 4
        level = cv2.morphologyEx(_most(clear.patch), cv2.MORPH_OPEN, _THREE)
        dark = level < max(_BLACK, 0.25 * np.percentile(level, 98))
        bezel = _joined(dark | (beyond <= 2), beyond <= 0).astype(np.uint8)
        self._by_bezel = cv2.dilate(bezel, np.ones((7, 7), np.uint8)) > 0
        glass = self._find_glass(beyond, visible).astype(np.uint8)
        self._open = cv2.erode(glass, np.ones((5, 5), np.uint8)) > 0
        self._within = self._open & (beyond <= -2)
        self._glass, self._edge = glass > 0, glass > cv2.erode(glass, _THREE)
        self._rim = self._find_rim(glass) & (beyond <= _RING)
        self._printed = cv2.dilate(clear.ink, _THREE)

    def _find_glass(self, beyond: Image, visible: Image) -> Image:
        """A window may be marked within the glass, or take in some of the bezel."""
        level = _most(self.clear.background)
        usual = float(np.median(level[_CORE]))
        if self.clear.glowing:
            glass = level < 1.5 * usual + 2 * self.clear.slack
        else:
            glass = level > 0.6 * usual
        # A bezel as thin as a stroke is told from one by its length.
        strokes = ((self.clear.ink > 0.4) & (beyond >= -4)).astype(np.uint8)
        for line in ((1, HEIGHT + 1), (HEIGHT - 1, 1)):
            glass &= cv2.morphologyEx(strokes, cv2.MORPH_OPEN, np.ones(line, np.uint8)) == 0
        return _joined(glass & visible, beyond <= -6)

    def _find_rim(self, glass: Image) -> Image:
        """Where the glass meets the bezel. A black lead shows here, though not on a black case."""
        sides = glass > cv2.erode(glass, np.ones((1, 5), np.uint8))
        ends = glass > cv2.erode(glass, np.ones((5, 1), np.uint8))
        last = glass > cv2.erode(glass, np.ones((3, 1), np.uint8))
        lit = ((self.clear.strokes > 0.4) & (glass[_INSIDE] > 0)).astype(np.uint8)
        for left, top, width, height, _ in cv2.connectedComponentsWithStats(lit)[2][1:]:
            digit_sized = 8 < height < HEIGHT - 2 and 2 < width < HEIGHT
            if digit_sized and 2 < left < lit.shape[1] - width - 2:
                # Where digits come close to the bezel, less is left to watch.
                rows = np.s_[MARGIN + top - 1 : MARGIN + top + height + 1]
                own = np.s_[MARGIN + left : MARGIN + left + width]
                touches = (self.clear.ink[rows, own] * last[rows, own]).max() > 0.2
                ends[rows] &= last[rows] & (not touches)
        return sides | ends

    def suspect(self) -> bool:
        """Whether the picture itself seems obstructed, for one that nobody has looked at."""
        seen, beside = self.clear.background[_MIDDLE], ~self.clear.halo[_MIDDLE]
        even = _lit(np.full_like(seen, np.median(seen)), seen, beside)
        if _largest(_differs(seen, even, even, 0.16, self.clear.slack) & beside) >= 70:
            return True
        # No digit runs from the middle of the window to the bezel, or out of the window.
        bold = cv2.morphologyEx((self.clear.ink > 0.6).astype(np.uint8), cv2.MORPH_OPEN, _THREE)
        strokes = (bold > 0) & self._glass
        ends = ~self._near if self.clear.glowing else self._edge | ~self._near
        return bool(_joined(strokes, ends)[_MIDDLE].any())

    def hidden(self, now: DisplayView, visible: Image) -> str:
        """Why this view cannot be trusted; empty if it can."""
        if reason := self._behind(now, visible):
            return reason
        return DARK if now.blank else self._around(now, visible)

    def _behind(self, now: DisplayView, visible: Image) -> str:
        where = (self._within & visible)[_INSIDE]
        before, seen = self.clear.background[_INSIDE], now.background[_INSIDE]
        expected = _lit(before, seen, where)
        slack = max(now.slack, self.clear.slack)
        low, high = _range(expected)
        if now.glowing:
            low[self.clear.halo[_INSIDE]], high[now.halo[_INSIDE]] = 0, 255
        odd = _differs(seen, low, high, 0.09, slack)
        if not now.glowing:
            # Skin may be just as bright as an LCD, but not of its colour.
            gain = (seen + 30) / (expected + 30)
            odd |= (_most(gain) + _most(-gain) > 0.14) & (_most(np.maximum(seen, before)) < 250)
        odd &= where
        if _largest(odd) < 30:
            return ""
        return GLARE if (seen - expected)[odd].mean(axis=0).min() > -slack / 2 else COVERED

    def _around(self, now: DisplayView, visible: Image) -> str:
        expected = _lit(self.clear.patch, now.patch, self._outside & visible)
        slack = 8 + max(now.slack, self.clear.slack) / 2
        low, high = _range(expected)
        dips = _dips(now.patch, low)
        odd = (_differs(now.patch, low, high, 0.2, slack) | dips) & self._outside & visible
        # On the glass, round a tightly marked window, signs such as "mV" come and go.
        bridged = cv2.dilate(odd.astype(np.uint8), np.ones((7, 7), np.uint8)) > 0
        odd &= self._ring & (~self._open | _joined(bridged, self._far | self._edge))
        inked = (now.ink - self._printed > 0.4) & visible
        # Something black cannot be followed across a black bezel, so it counts from there.
        close = self._near | (self._by_bezel & (dips | (_most(now.patch) < _most(expected) / 2)))
        # Nothing shows on an edge, such as the bezel's, so a lead has a gap there.
        starts = (odd & close) | (inked & self._near & self._outside)
        close = cv2.dilate(starts.astype(np.uint8), np.ones((9, 9), np.uint8)) > 0
        return CROSSED if _largest(odd, close) >= 10 or _largest(inked & self._rim) >= 2 else ""
