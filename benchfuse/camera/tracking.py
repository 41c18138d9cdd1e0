"""Where a display is now, found by its surroundings, which a reading does not change."""

import math

import cv2
import numpy as np

from .window import Image

HEIGHT = 40
"""Of the window in a patch, in pixels."""
MARGIN = 20
"""Of surroundings on every side of it."""
_POINTS = 1500
_SURE, _LEAST = 0.8, 0.5
_STEPS, _STILL = 8, 0.12
_TURNS = (0.0, -0.06, 0.06, -0.12, 0.12)
_REACH = (0.5, 1.3)
"""How far to search, in widths and heights: less than the way to a neighbour of the same model."""


def _similarity(x: float, y: float, grow: float = 0.0, turn: float = 0.0) -> Image:
    return np.array([[1 + grow, -turn, x], [turn, 1 + grow, y], [0, 0, 1]])


def _texture(patch: Image) -> Image:
    """Edges in the logarithm of brightness, which more or less light leaves as they are."""
    level = cv2.log(cv2.cvtColor(patch, cv2.COLOR_BGR2GRAY).astype(np.float32) + 20)
    return cv2.GaussianBlur(level, (5, 5), 1.0) - cv2.blur(level, (7, 7))


def _likeness(one: Image, other: Image) -> float:
    return float(one @ other / (np.linalg.norm(one) * np.linalg.norm(other) + 1e-9))


class Tracker:
    """Cuts the same patch out of every frame: the window, upright, within its surroundings."""

    def __init__(self, corners: Image, picture: Image) -> None:
        top, right, bottom, left = np.linalg.norm(np.roll(corners, -1, 0) - corners, axis=1)
        self.width = int(np.clip(HEIGHT * (top + bottom) / (left + right), HEIGHT, 10 * HEIGHT))
        self._size = self.width + 2 * MARGIN, HEIGHT + 2 * MARGIN
        self._finer = int(np.clip(round(float(left + right) / 2 / HEIGHT + 0.2), 1, 3))
        box = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * (self.width, HEIGHT) + MARGIN - 0.5
        self._box = box.astype(np.float32)
        self._home: Image = cv2.getPerspectiveTransform(self._box, corners)
        self._pose = self._home
        self._centre = _similarity(*self._box.mean(axis=0))
        self._shape = picture.shape[:2]
        self.reference = self._cut(picture, self._home)
        self._known = self.visible()
        self._learn()

    def _learn(self) -> None:
        texture = _texture(self.reference)
        self._around = self._known.astype(np.uint8)
        self._around[MARGIN + 1 : -MARGIN - 1, MARGIN + 1 : -MARGIN - 1] = 0
        dy, dx = np.gradient(texture)
        # Long edges would match as well after a slide along them, so each way is judged alone.
        ways, strong = [], np.hypot(dx, dy).ravel()
        for along, other in ((dx, dy), (dy, dx)):
            strength = (np.abs(along) * (np.abs(along) > np.abs(other)) * self._around).ravel()
            best = np.argsort(-strength)[: _POINTS // 2]
            ways.append(best[strength[best] > max(0.01, 0.1 * strength[best[0]])])
        self._points, first = np.concatenate(ways), len(ways[0])
        parts = zip(ways, (np.s_[:first], np.s_[first:]), strict=True)
        self._ways = [part for points, part in parts if (strong[points] > 0.03).sum() >= 30]
        y, x = np.divmod(self._points, self._size[0]) - self._centre[1::-1, 2:]
        dx, dy = dx.ravel()[self._points], dy.ravel()[self._points]
        self._slopes = np.stack([dx, dy, (dx * x + dy * y) / 50, (dy * x - dx * y) / 50], axis=1)
        self._wanted = texture.ravel()[self._points]

    @property
    def corners(self) -> Image:
        """Of the window, where it was last found."""
        return cv2.perspectiveTransform(self._box[None], self._pose).reshape(4, 2)

    def visible(self) -> Image:
        """Which pixels of the patch lie in the frame, now and in the set-up picture."""
        height, width = self._shape
        inside = np.zeros(self._size[::-1], np.uint8)
        for pose in (self._home, self._pose):
            edge = np.array([(0, 0), self._size, (0, self._size[1]), (self._size[0], 0)], float)
            ends = cv2.perspectiveTransform(edge[None], pose)[0]
            if (ends >= 0).all() and (ends < (width, height)).all():
                inside += 1
            else:
                flags = cv2.WARP_INVERSE_MAP | cv2.INTER_NEAREST
                whole = np.ones(self._shape, np.uint8)
                inside += cv2.warpPerspective(whole, pose, self._size, flags=flags)
        return np.asarray(inside == 2)

    def follow(self, image: Image) -> tuple[Image, bool]:
        """The patch, and whether the meter was found. If not, it is from where that last was."""
        if not self._ways:
            return self._cut(image, self._pose), True  # Plain surroundings show no movement.
        best = self._refine(image, self._pose)
        for pose in self._search(image) if best[0] < _SURE else ():
            found = self._refine(image, pose)
            best = found if found[0] > best[0] + 0.05 else best
            if best[0] >= _SURE:
                break
        score, pose, patch = best
        if score < _LEAST:
            return self._cut(image, self._pose), False
        self._pose = pose
        return patch, True

    def _cut(self, image: Image, pose: Image, size: tuple[int, int] | None = None) -> Image:
        (width, height), finer = size or self._size, self._finer
        shift = (1 / finer - 1) / 2
        large = cv2.warpPerspective(
            image,
            pose @ _similarity(shift, shift, 1 / finer - 1),
            (width * finer, height * finer),
            flags=cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR,
            borderMode=cv2.BORDER_REPLICATE,
        )
        return cv2.resize(large, (width, height), interpolation=cv2.INTER_AREA)

    def _about_centre(self, motion: Image) -> Image:
        return self._centre @ motion @ np.linalg.inv(self._centre)  # type: ignore[no-any-return]

    def _refine(self, image: Image, pose: Image) -> tuple[float, Image, Image]:
        """Gauss-Newton steps, weighted so that a turned dial or a finger does not pull."""
        for left in reversed(range(_STEPS)):
            patch = self._cut(image, pose)
            seen, wanted = _texture(patch).ravel()[self._points], self._wanted
            error = seen * (np.abs(wanted).sum() / (np.abs(seen).sum() + 1e-6)) - wanted
            weight = 1 / (1 + (error / (3 * np.median(np.abs(error)) + 1e-3)) ** 2) ** 2
            weighted = self._slopes.T * weight
            normal = weighted @ self._slopes
            step = np.linalg.solve(normal + 2e-3 * np.trace(normal) * np.eye(4), weighted @ error)
            if not left or np.abs(step).max() < _STILL:
                break
            x, y, grow, turn = -np.clip(step, -2, 2)
            pose = pose @ self._about_centre(_similarity(x, y, grow / 50, turn / 50))
        return min(_likeness(seen[way], wanted[way]) for way in self._ways), pose, patch

    def _search(self, image: Image) -> list[Image]:
        """The likeliest poses near the first, to a pixel or two."""
        x, y = 2 * int(_REACH[0] * self.width / 2), 2 * int(_REACH[1] * HEIGHT / 2)
        size = self._size[0] + 2 * x, self._size[1] + 2 * y
        wide = _texture(cv2.pyrDown(self._cut(image, self._home @ _similarity(-x, -y), size)))
        around = cv2.erode(self._around, np.ones((3, 3), np.uint8))[::2, ::2].astype(np.float32)
        wanted = _texture(cv2.pyrDown(self.reference)) * around
        energy = cv2.matchTemplate(wide * wide, around, cv2.TM_CCORR)
        spread = np.sqrt(np.maximum(energy, 0) + 0.05 * float(energy.max()) + 1e-6)
        tried = []
        for turn in _TURNS:
            motion = _similarity(0, 0, math.cos(turn) - 1, math.sin(turn))
            half = self._about_centre(motion)[:2] * (1, 1, 0.5)
            turned = cv2.warpAffine(wanted, half, wanted.shape[::-1])
            match = cv2.matchTemplate(wide, turned, cv2.TM_CCORR) / spread
            _, peak, _, (left, top) = cv2.minMaxLoc(match)
            pose = _similarity(2 * left - x, 2 * top - y) @ self._about_centre(motion)
            tried.append((peak / (np.linalg.norm(turned) + 1e-9), self._home @ pose))
        return [pose for _, pose in sorted(tried, key=lambda each: -each[0])[:2]]
