"""A made-up photograph of a display, and what it shows."""

from functools import cache
from random import Random

import cv2
import numpy as np

from benchfuse.camera.network import HEIGHT, WIDTH
from benchfuse.camera.window import Image

from .layout import Layout, lay_out

_FINE = 2
_SIZE = (WIDTH, HEIGHT)
_FRAME = np.array([(0, 0), (WIDTH, 0), (WIDTH, HEIGHT), (0, HEIGHT)], np.float32)
_UNITS = ["V", "mV", "A", "mA", "uA", "k", "M", "kW", "kWh", "KW", "Hz", "kg", "Lb", "%", "VDC"]
_WORDS = [*_UNITS, "AUTO", "DC", "AC", "HOLD", "HV", "APO", "MAX MIN", "Auto Range", "REL", "H"]
_SCALES = ["0  10  20  30  40", "1  10  100  1000", "||||||||||||||||", "6000 Counts", "o   o   o"]
_FONTS = (cv2.FONT_HERSHEY_SIMPLEX, cv2.FONT_HERSHEY_DUPLEX, cv2.FONT_HERSHEY_TRIPLEX)
_STARBURST = (
    [(0, 0), (0, 2), (2, 0)],
    [(0, 0), (1, 2), (2, 0)],
    [(0, 2), (0, 0), (1, 1), (2, 0), (2, 2)],
    [(0, 0), (0, 2), (0, 1), (2, 0), (1, 1), (2, 2)],
)
_LIGHTS = [
    (30, 30, 255), (70, 40, 255), (20, 110, 255), (40, 255, 150), (200, 255, 60), (255, 140, 40),
    (30, 200, 255), (60, 255, 40), (255, 255, 220), (110, 70, 255),
]  # fmt: skip


@cache
def _word(text: str, font: int, weight: int) -> Image:
    canvas = np.zeros((60, 40 * len(text) + 20), np.uint8)
    cv2.putText(canvas, text, (6, 42), font, 1.2, 255, weight, cv2.LINE_AA)
    x, y, w, h = cv2.boundingRect(canvas)
    return canvas[y : y + h, x : x + w]


@cache
def _starburst(which: int, weight: int) -> Image:
    """A unit in the tall letters of a fourteen-segment display."""
    canvas = np.zeros((44, 36), np.uint8)
    corners = np.array(_STARBURST[which]) * (12, 19) + 3
    corners[:, 0] += (44 - corners[:, 1]) // 8
    return cv2.polylines(canvas, [corners.astype(np.int32)], False, 255, weight)


@cache
def _icon(seed: int) -> Image:
    """A few rings, boxes and lines, as a battery, a loudspeaker or a warning sign has."""
    rng, canvas = Random(seed), np.zeros((32, 32), np.uint8)
    if rng.random() < 0.5:
        cv2.circle(canvas, (16, 16), 14, 255, rng.choice([2, 3, 5]))
    else:
        cv2.rectangle(canvas, (1, 1), (30, 30), 255, rng.choice([1, 3]))
    corners = np.array([(rng.randrange(32), rng.randrange(32)) for _ in range(rng.randint(2, 5))])
    return cv2.polylines(canvas, [corners.astype(np.int32)], True, 255, rng.choice([2, 4, 7]))


def _signs(rng: Random, mask: Image, box: Image, sign: Image | None) -> None:
    """Units, annunciators, icons and bar graphs, beside, above and below the digits."""
    u = rng.uniform
    left, top, right, bottom = box * _FINE
    tall = bottom - top
    for _ in range(rng.choice([0, 1, 2, 3, 4, 5, 7])):
        side = rng.choice("rrrllttbb")
        text = rng.choice({"r": _UNITS, "l": _WORDS}.get(side, _WORDS + _SCALES * 2))
        sprite = _word(text, rng.choice(_FONTS), rng.choice([1, 2, 3]))
        if side == "r" and rng.random() < 0.15:
            sprite, text = _starburst(rng.randrange(len(_STARBURST)), rng.choice([2, 4])), ""
        if text and rng.random() < 0.2:
            sprite = _icon(rng.randrange(500))
        h = tall * (rng.choice([u(0.12, 0.3), u(0.2, 0.7)]) if side == "r" else u(0.1, 0.33))
        h = h if text else tall * u(0.6, 1)
        w = h * sprite.shape[1] / sprite.shape[0] * u(0.7, 1.8)
        if rng.random() < 0.2:
            sprite = cv2.copyMakeBorder(255 - sprite, 3, 3, 3, 3, cv2.BORDER_CONSTANT, value=255)
        if side == "l" and sign is not None and rng.random() < 0.6:
            # Such as DC, just above or below the minus.
            w = min(w, 0.1 * WIDTH * _FINE)
            x, y = sign[0] * _FINE - w * u(0.4, 0.9), sign[1] * _FINE
            y = y + tall * u(0.16, 0.3) if rng.random() < 0.6 else y - h - tall * u(0.16, 0.3)
        elif side in "rl":
            away = u(2, 20) + u(0, 1) * max(0, left - w)
            x = right + rng.choice([u(0, 12), u(0, 60)]) if side == "r" else left - w - away
            y = u(top - h / 2, bottom - h * 0.8)
        else:
            x = u(-w / 2, WIDTH * _FINE - w / 2)
            y = top - h - u(3, 12) if side == "t" else bottom + u(4, 14)
        sprite = cv2.resize(sprite, (int(w) + 2, int(h) + 2), interpolation=cv2.INTER_AREA)
        place = np.array([[1, 0, int(x)], [0, 1, int(y)]], np.float32)
        placed = cv2.warpAffine(sprite, place, mask.shape[::-1], flags=cv2.INTER_NEAREST)
        cv2.max(mask, cv2.convertScaleAbs(placed, alpha=rng.choice([1, u(0.4, 1)])), mask)


def _strokes(rng: Random, layout: Layout) -> tuple[Image, Image, list[tuple[str, float]]] | None:
    """Masks of what is on and of what is off, in a window that was marked loosely."""
    loose = rng.choice([0.3, 0.6, 1, 1.5, 2.5])
    moved = _FRAME + [(rng.gauss(0, 2.5 * loose), rng.gauss(0, 2 * loose)) for _ in range(4)]
    turn = cv2.getPerspectiveTransform(_FRAME, moved.astype(np.float32))
    on, off = (np.zeros((HEIGHT * _FINE, WIDTH * _FINE), np.uint8) for _ in range(2))
    box = np.array(layout.box)
    if layout.shapes:
        corners = cv2.perspectiveTransform(np.vstack([s for s, _ in layout.shapes])[None], turn)[0]
        low, high = corners.min(axis=0), corners.max(axis=0)
        if np.any(low < -0.5) or np.any(high > np.array(_SIZE) + 0.5):
            return None
        box = np.concatenate([low, high])
        box[0], box[2] = min(box[0], max(layout.box[0], box[0] - 8)), box[2] + 1
        fixed = np.round(corners * _FINE * 16).astype(np.int32)
        at = 0
        for shape, level in layout.shapes:
            mask = on if level > 0.41 else off
            cv2.fillPoly(mask, [fixed[at : at + len(shape)]], 255 * level, cv2.LINE_8, 4)
            at += len(shape)
    if layout.stroke > 2 and rng.random() < 0.3:
        # Rounded corners, and segments that run together.
        on = cv2.medianBlur(on, 5 if layout.stroke > 3 else 3)
    if layout.symbols or rng.random() < 0.3:
        sign = layout.sign and cv2.perspectiveTransform(np.array([[layout.sign]]), turn)[0, 0]
        _signs(rng, on, box, sign)
    middles = np.array([[(x, HEIGHT / 2) for _, x in [*layout.symbols, ("", 0.0)]]])
    xs = cv2.perspectiveTransform(middles, turn)[0, :, 0]
    masks = [
        cv2.resize(m, _SIZE, interpolation=cv2.INTER_AREA) / np.float32(255) for m in (on, off)
    ]
    return masks[0], masks[1], [(s, x) for (s, _), x in zip(layout.symbols, xs, strict=False)]


def _field(rng: Random) -> Image:
    """Smooth, between 0 and 1."""
    rows, columns = rng.randint(1, 4), rng.randint(2, 7)
    coarse = np.array([rng.random() for _ in range(rows * columns)], np.float32)
    return cv2.resize(coarse.reshape(rows, columns), _SIZE, interpolation=cv2.INTER_CUBIC)


def _blur(image: Image, sigma: float) -> Image:
    return cv2.GaussianBlur(image, (0, 0), sigma)


def _colour(rng: Random, low: float, high: float, tint: float) -> Image:
    grey = rng.uniform(low, high)
    return np.array([grey * (1 - tint * rng.random()) for _ in range(3)], np.float32)


def _lcd(rng: Random, on: Image, off: Image) -> Image:
    u = rng.uniform
    paper = _colour(rng, rng.choice([70, 140]), 255, rng.choice([0.15, 0.25, 0.3, 1]))
    ink = on + off * u(0.1, 0.45)
    if rng.random() < 0.35:
        shift = np.array([[1, 0, u(-2, 2)], [0, 1, u(-1, 2.5)]], np.float32)
        ink = np.maximum(ink, _blur(cv2.warpAffine(ink, shift, _SIZE), u(0.5, 1.2)) * u(0.1, 0.45))
    ink = ink * (1 - rng.choice([0, 0, 0.3, 0.5, 0.7]) * _field(rng))
    depth = rng.choice([u(0.22, 0.55), u(0.4, 0.95), u(0.5, 0.95)])
    dark = paper * (1 - depth) + (
        paper * _colour(rng, 0, 0.4, 1) * depth if rng.random() < 0.4 else 0
    )
    return paper + ink[..., None] * (dark - paper)


def _led(rng: Random, on: Image, off: Image) -> Image:
    u = rng.uniform
    light = np.array(rng.choice(_LIGHTS), np.float32) * _colour(rng, 0.9, 1, 0.2)
    glass = _colour(rng, 0, rng.choice([30, 60, 140]), 0.4) + light * u(0, 0.2)
    lit = on * (1 - 0.35 * _field(rng)) * rng.choice([u(0.6, 1.1), u(0.9, 1.6), u(1.3, 3)])
    halo = _blur(lit, u(1, 4)) * u(0, 0.9)
    unlit = light * u(0.15, 0.7) if rng.random() < 0.55 else _colour(rng, 50, 330, 0.2)
    unlit = unlit + light * max(0, float(lit.max()) - 1.5) * u(0, 1)
    white = np.maximum(_blur(lit, 0.6) - 1, 0)[..., None] * u(40, 200)
    if rng.random() < 0.3:
        # Strokes that are nearly white, within a glow of their colour.
        white, lit = on[..., None] * u(90, 260), np.minimum(lit, 1)
    if rng.random() < 0.08:
        # Overexposed: what is on is white, and lights up what is off.
        glow = light * (u(0.3, 0.9) + _blur(on, u(2, 5)) * u(0.5, 2))[..., None]
        pale = (off / max(0.08, float(off.max())))[..., None] * (light + 255 * u(0.2, 0.45))
        return np.maximum(glow, pale) + _blur(on, 0.7)[..., None] * u(300, 600)
    return glass + (lit + halo)[..., None] * light + off[..., None] * unlit + white


def _surround(rng: Random, image: Image, box: tuple[float, ...]) -> Image:
    """The bezel and its shadow, dust, scratches, and reflections."""
    u = rng.uniform
    x0, y0 = u(-4, min(24, box[0] - 2)), u(-3, min(8, box[1] - 2))
    x1, y1 = u(max(WIDTH - 24, box[2] + 2), WIDTH + 4), u(max(HEIGHT - 8, box[3] + 2), HEIGHT + 3)
    lean = rng.choice([0, u(-3, 3)])
    ends = ((x0 + lean, y0), (x1 + lean, y0), (x1 - lean, y1), (x0 - lean, y1))
    glass = np.array([(x + u(-1.5, 1.5), y + u(-1.5, 1.5)) for x, y in ends])
    for grow in (0, u(1, 4), u(4, 12))[: rng.choice([0, 1, 2, 2, 3, 3])]:
        rim = glass + np.array([(-1, -0.5), (1, -0.5), (1, 0.5), (-1, 0.5)]) * grow
        outside = np.ones((HEIGHT, WIDTH), np.float32)
        cv2.fillPoly(outside, [np.array(rim, np.int32)], 0)
        image = image * (1 - u(0, 0.6) * _blur(outside, u(1, 3)))[..., None]
        bezel = _colour(rng, 0, rng.choice([60, 255]), rng.choice([0.1, 1]))
        image = image + _blur(outside, 0.6)[..., None] * (bezel - image)
    for _ in range(rng.choice([0, 0, 1, 1, 2])):
        patch = np.zeros((HEIGHT, WIDTH), np.float32)
        x, y = u(0, WIDTH), u(0, HEIGHT)
        if rng.random() < 0.6:
            corners = [(x + u(-80, 80), y + u(-50, 50)) for _ in range(4)]
            cv2.fillPoly(patch, [cv2.convexHull(np.array(corners, np.int32))], 1)
        else:
            cv2.line(patch, (int(x), int(y)), (int(x + u(-70, 70)), int(y + u(-25, 25))), 0.6)
        patch = _blur(patch, u(0.5, 3))[..., None]
        sheen = (_colour(rng, 180, 255, 0.3) - image) * u(0.05, 0.4)
        image = image + patch * (sheen if rng.random() < 0.6 else -image * u(0.1, 0.45))
    if rng.random() < 0.3:
        grain = np.random.default_rng(rng.getrandbits(32)).standard_normal((16, 64, 3), np.float32)
        image = image * (1 + u(0, 0.04) * cv2.resize(grain, _SIZE, interpolation=cv2.INTER_CUBIC))
    return image * (1.1 - u(0, 0.55) * _field(rng))[..., None]


def _photograph(rng: Random, image: Image, stroke: float) -> Image:
    u = rng.uniform
    image = np.clip(image, 0, 255).astype(np.float32)
    contrast = float(image[8:-8, 20:-20].std(axis=(0, 1)).max())
    image = _blur(image, 0.25 + min(1.2, 0.45 * stroke) * rng.random() ** 3)
    coarse = (int(WIDTH * u(0.7, 1.6)), int(HEIGHT * u(0.65, 1.8)))
    image = cv2.resize(image, coarse, interpolation=cv2.INTER_AREA)
    if rng.random() < 0.25:
        image = image + u(0.3, 1.5) * (image - _blur(image, u(1, 2)))
    noise = np.random.default_rng(rng.getrandbits(32)).standard_normal(image.shape[:2], np.float32)
    image = image + noise[..., None] * (0.5 + min(8, 0.22 * contrast) * rng.random() ** 2)
    image = np.clip(image, 0, 255).astype(np.uint8)
    if rng.random() < 0.6:
        packed = cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, rng.randint(45, 95)])[1]
        image = cv2.imdecode(packed, cv2.IMREAD_COLOR)
    return cv2.resize(image, _SIZE)


def render(seed: int) -> tuple[Image, list[tuple[str, float]]]:
    """A picture as the network takes it, and its symbols, each with its x."""
    rng = Random(seed)
    glowing = rng.random() < 0.38
    while True:
        ghost = rng.uniform(0.08, 0.4) if rng.random() < (0.45 if glowing else 0.15) else 0.0
        layout = lay_out(rng, ghost, glowing)
        if drawn := _strokes(rng, layout):
            break
    on, off, symbols = drawn
    image = _surround(rng, (_led if glowing else _lcd)(rng, on, off), layout.box)
    return _photograph(rng, image, layout.stroke), symbols
