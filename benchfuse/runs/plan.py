"""A sweep's points: reading them, choosing them, and checking them before the output goes on."""

from collections.abc import Iterable
from decimal import Decimal

from ..bench.config import Bench, Station
from ..errors import InputError
from ..quantities import parse_setting, volts
from ..spec import Range, Spec

MAX_POINTS = 10_000
_SHARES = (Decimal("0.15"), Decimal("0.5"), Decimal("0.9"))


def _expand(word: str) -> list[Decimal]:
    if word.startswith("--"):
        raise InputError(f"no such option: {word}")
    parts = [parse_setting(part) for part in word.split(":")]
    if len(parts) == 1:
        return parts
    if len(parts) != 3 or not parts[2]:
        raise InputError(f"{word!r}: write a series as FIRST:LAST:STEP, with a step other than 0")
    first, last, step = parts
    if step < 0 < last - first:
        raise InputError(f"{word!r}: a negative step never reaches {volts(last)}")
    steps = abs(last - first) / abs(step)
    if steps >= MAX_POINTS:
        raise InputError(f"{word!r} makes more than the limit of {MAX_POINTS} points")
    return [first + n * step.copy_sign(last - first) for n in range(int(steps) + 1)]


def parse_points(words: Iterable[str]) -> tuple[Decimal, ...]:
    """Points from words such as `5`, `100mV` and `-10:10:2.5`."""
    points: list[Decimal] = []
    for word in words:
        points += (point + 0 for point in _expand(word))
        if len(points) > MAX_POINTS:
            raise InputError(f"the plan has more than the limit of {MAX_POINTS} points")
    return tuple(points)


def overloads(bench: Bench, points: Iterable[Decimal]) -> list[str]:
    """A warning for each meter whose fixed range cannot hold the plan."""
    peak = max(points, key=abs)
    return [
        f"{each.name} is fixed on its {volts(each.range)} range, "
        f"and will be overloaded at {volts(peak)}"
        for each in bench.driven
        if each.range and abs(peak) > each.spec.named(each.range).full_scale
    ]


def range_for(spec: Spec, point: Decimal) -> Range:
    """The smallest range that holds whatever an in-spec meter may read at a point."""
    roomy = (each for each in spec.ranges if abs(point) + each.mpe(point) <= each.full_scale)
    return next(roomy, spec.ranges[-1])


def range_to_select(meter: Station, point: Decimal) -> Decimal | None:
    """For a programmable meter; None where the bench file fixes it, or the voltage is not known."""
    return None if meter.range or meter.node == "output" else range_for(meter.spec, point).range


def must_show(meter: Station, before: Decimal, after: Decimal) -> bool:
    """Whether a meter's display is sure to differ between two outputs."""
    spec = meter.spec
    used = spec.named(meter.range) if meter.range else range_for(spec, max(before, after, key=abs))
    overloaded = min(abs(before), abs(after)) > used.full_scale
    clear = abs(after - before) > 10 * used.mpe(used.full_scale)
    return clear and not overloaded and meter.node != "output"


def _rounded(value: Decimal) -> Decimal:
    """Down to two significant digits."""
    digit = Decimal(1).scaleb(value.adjusted() - 1)
    return value // digit * digit


def verification_points(bench: Bench) -> tuple[Decimal, ...]:
    """Zero, and three points of each sign on every range of every meter that the bench allows.

    They come in order of size, so that each dial only turns one way. A point chosen for one meter
    serves any other on whose range it falls close enough.
    """
    meters = bench.driven
    tops = (each.spec.full_scale for each in (*meters, bench.source) if each)
    ceiling = min(bench.file.max_volts, *tops)
    sizes: set[Decimal] = set()
    for meter in [each for each in meters if each.role == "meter"] or meters:
        floor = Decimal(0)
        for used in [meter.spec.named(meter.range)] if meter.range else meter.spec.ranges:
            width = min(used.full_scale, ceiling) - floor
            for share in _SHARES if width > 0 else ():
                wanted = floor + share * width
                if not any(abs(size - wanted) <= width * Decimal("0.07") for size in sizes):
                    sizes.add(_rounded(wanted) if _rounded(wanted) > floor else round(wanted, 3))
            floor = used.full_scale
    return (Decimal(0), *(sign * size for size in sorted(sizes) for sign in (1, -1)))
