"""What a made-up display shows, as polygons in the network's picture."""

from dataclasses import dataclass, field
from random import Random

import numpy as np

from benchfuse.camera.network import HEIGHT, WIDTH
from benchfuse.camera.window import Image

SEGMENTS = {
    "0": ["abcdef"], "1": ["bc"], "2": ["abdeg"], "3": ["abcdg"], "4": ["bcfg"], "5": ["acdfg"],
    "6": ["acdefg", "acdefg", "cdefg"], "7": ["abc", "abc", "abcf"], "8": ["abcdefg"],
    "9": ["abcdfg", "abcdfg", "abcfg"], "L": ["def"], "-": ["g"], " ": [""],
}  # fmt: skip
_VALID = {pattern for patterns in SEGMENTS.values() for pattern in patterns}
_LETTERS = ["adefg", "eg", "cdeg", "abefg", "adef", "aefg", "bcefg", "abcefg", "ceg", "bcdef"]


@dataclass
class Layout:
    shapes: list[tuple[Image, float]] = field(default_factory=list)
    """Polygons, each with how fully it is on."""
    symbols: list[tuple[str, float]] = field(default_factory=list)
    """What is to be read, each with its x."""
    box: tuple[float, float, float, float] = (0, 0, 0, 0)
    """Left, top, right and bottom of what signs and words must keep clear of."""
    stroke: float = 1.0
    sign: tuple[float, float] | None = None


def _segments(w: float, h: float, tx: float, ty: float, gap: float, tip: float) -> dict[str, Image]:
    """Bars with pointed ends. `tip` moves the point from a bar's outer edge to its middle."""

    def bar(start: float, end: float, edge: float, thick: float, cut: float, at: float) -> Image:
        start, end = start + gap + cut * at, end - gap - cut * at
        outer, inner, point = cut * at, cut * (1 - at), edge + thick * at
        return np.array([
            (start, point), (start + outer, edge), (end - outer, edge),
            (end, point), (end - inner, edge + thick), (start + inner, edge + thick),
        ])  # fmt: skip

    half = h / 2 + ty * tip
    return {
        "a": bar(0, w, 0, ty, tx, tip),
        "d": bar(0, w, h, -ty, tx, tip),
        "g": bar(0, w, (h - ty) / 2, ty, tx, 0.5),
        "f": bar(0, half, 0, tx, ty, tip)[:, ::-1],
        "b": bar(0, half, w, -tx, ty, tip)[:, ::-1],
        "e": bar(h - half, h, 0, tx, ty, tip)[:, ::-1],
        "c": bar(h - half, h, w, -tx, ty, tip)[:, ::-1],
    }


def _content(rng: Random, count: int) -> tuple[list[str], set[int]]:
    """What each place shows, and the places that a point follows."""
    kind = rng.random()
    points = {rng.choice([0, count - 2, *range(count - 1)])} if rng.random() < 0.75 else set()
    if kind < 0.04:
        return [" "] * count, set()
    if kind < 0.065:
        return ["1"] + [" "] * (count - 1), points
    if kind < 0.1:
        at = rng.randrange(count - 1)
        return [" "] * at + ["0", "L"] + [" "] * (count - at - 2), points
    if kind < 0.105:
        return ["8"] * count, set(range(count - 1))
    common = rng.choice(["", "", "", "0000000", "111", "999", "0018", "17", "888899"])
    cells = [rng.choice("0123456789" + common) for _ in range(count)]
    if rng.random() < 0.2:
        cells[0] = "1"
    if rng.random() < 0.35:
        empty = min(rng.randrange(1, count), min(points, default=count) + (rng.random() < 0.2))
        cells[:empty] = [rng.choice("  0")] * empty
    if rng.random() < 0.06:
        points.add(count - 1)
    return cells, points


def _spoil(rng: Random, pattern: str) -> dict[str, float] | None:
    """The segments of a letter, of a broken digit, or of one that is turning into another."""
    if rng.random() < 0.4:
        other = SEGMENTS[rng.choice("0123456789")][0]
        fade = rng.uniform(0.42, 0.58)
        levels = {s: fade * (s in pattern) + (1 - fade) * (s in other) for s in "abcdefg"}
        return levels if other != pattern and set(other) & set(pattern) else None
    broken = "".join(sorted(set(pattern) ^ set(rng.sample("abcdefg", rng.choice([1, 1, 2])))))
    broken = rng.choice([broken, broken, rng.choice(_LETTERS)])
    return None if broken in _VALID or len(broken) < 2 else dict.fromkeys(broken, 1.0)


def _rectangle(x: float, y: float, w: float, h: float) -> Image:
    return np.array([(x, y), (x + w, y), (x + w, y + h), (x, y + h)]) - (w / 2, h / 2)


def lay_out(rng: Random, ghost: float, glowing: bool) -> Layout:
    """`ghost` is how much of a segment shows while it is off."""
    u = rng.uniform
    count = rng.choice([3, 3, 3, 4, 4, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6, 6, 6, 7, 7, 8, 9])
    cells, points = _content(rng, count)
    sign = rng.choice("-- +    " if glowing else "--- +       ") if set(cells) != {" "} else " "
    room = rng.choice([u(0.5, 1.1), u(0.6, 2)]) if sign != " " else 0.0
    span = WIDTH * u(min(0.8, 0.2 + 0.08 * (count + room)), 0.95)
    pitch = span / (count + room)
    h = HEIGHT * rng.triangular(0.36, 0.92, 0.66)
    w = pitch * u(0.5, 0.86)
    weight = rng.triangular(0.07, 0.33, 0.2)
    tx = max(1.1, w * weight)
    ty = max(1.1, h * weight * u(0.38, 0.6))
    bars = _segments(w, h, tx, ty, u(-0.25, 0.3) * min(tx, ty, 2.5), rng.choice([0.5, u(0, 0.5)]))
    slant = w / h * rng.choice([u(-0.1, 0.1), u(0, 0.35), u(0, 0.55)])
    left = (WIDTH - span) * u(0.12, 0.88) + room * pitch
    if cells.count(" ") == count - 1:
        left = min(left, WIDTH * 0.25)
    top = (HEIGHT - h) * u(0.15, 0.85)
    out = Layout(stroke=min(tx, ty))

    def put(shape: Image, level: float) -> None:
        if level > 0:
            leaning = shape + np.outer(h / 2 - shape[:, 1], (slant, 0))
            out.shapes.append((leaning + np.array([left, top]), level))

    first = next((i for i, cell in enumerate(cells) if cell != " "), count - 1)
    start = min(first, min(points, default=count) + 0.5)
    if sign != " ":
        near = start > 0 and rng.random() < 0.4 and not ghost
        x = (start - 0.5) * pitch if near else min(room, 0.9) * pitch / 2 - room * pitch - 0.5
        y, long = h * rng.choice([0.5, 0.5, u(0.3, 0.6)]), min(w, room * pitch) * u(0.5, 0.9)
        y = y * u(0.4, 1) if sign == "+" else y
        y = h * u(0.15, 0.4) if sign == "-" and rng.random() < 0.08 else y
        thick = max(1.2, ty * u(0.6, 1.3))
        if rng.random() < 0.12:
            # A fourteen-segment display draws it in two halves.
            for side in (-0.28, 0.28):
                put(_rectangle(x + side * long, y, 0.42 * long, thick), 1)
        else:
            put(_rectangle(x, y, long, thick), 1)
        out.sign = (left + x + slant * (h / 2 - y), top + y)
        if sign == "+":
            put(_rectangle(x, y, min(tx, long / 3), max(3 * ty, h * u(0.25, 0.5))), 1)
        else:
            out.symbols.append(("-", left + x))
    spoiled = rng.randrange(count) if rng.random() < 0.07 else -1
    small = min(points, default=count) + 1 if rng.random() < 0.06 else count
    style = rng.choices(["dot", "raised", "comma"], [0.84, 0.08, 0.08])[0]
    group = min(points, default=count - 7) + 3 if rng.random() < 0.35 else count
    dot = np.array([max(1.7, min(tx * u(0.7, 1.4), pitch - w + 1)), max(1.9, ty * u(0.7, 1.5))])
    drop, aside, shrink = u(-0.6, 0.2) * dot[1], u(0.3, 0.7), u(0.7, 0.88)
    x = 0.0
    for index, cell in enumerate(cells):
        pattern = rng.choice(SEGMENTS[cell])
        levels = _spoil(rng, pattern) if index == spoiled and cell != " " else None
        scale = shrink if index >= small else 1.0
        # Some displays draw a 1 in the middle of its place.
        shift = -w * u(0.2, 0.4) if cell == "1" and not ghost and rng.random() < 0.08 else 0
        for name, bar in bars.items():
            level = levels.get(name, 0) if levels else u(0.88, 1) * (name in pattern)
            put(bar * scale + (x + shift, h - h * scale), max(level, ghost))
        if cell != " ":
            out.symbols.append(("?" if levels else cell, left + x + w * scale / 2))
        between = x + w * scale + (pitch - w) * aside
        if index in points and style == "raised":
            between, x = between + 0.2 * pitch, x + 0.4 * pitch
        comma = index == group < count - 1 and bool(points) and cell != " "
        y = h * 0.5 if style == "raised" and not comma else h + drop
        lit = u(0.75, 1) if index in points or comma else ghost
        put(_rectangle(between, y, *dot), lit)
        if comma or (index in points and style == "comma"):
            put(_rectangle(between - dot[0] / 4, y + dot[1] * 0.8, dot[0] * 0.7, dot[1] * 1.3), 1)
        # A point after the last digit changes no number, so it is not to be read.
        if index in points and "".join(cells[index + 1 :]).strip():
            out.symbols.append((".", left + between))
        x += pitch * scale + (rng.choice([0, u(0.1, 0.4)]) * pitch if index == group else 0)
    lean = abs(slant) * h / 2 + 1
    begin = -room * pitch if sign != " " or ghost else (start - 0.1) * pitch
    out.box = (left + begin - lean, top, left + x - (pitch - w) / 2 + lean, top + h)
    return out
