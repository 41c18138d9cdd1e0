"""A sweep's points: reading them, and what to expect of the meters there."""

from collections.abc import Iterable
from decimal import Decimal

from msgspec.structs import replace

from ...bench.channel import Channel
from ...bench.config import Bench
from ...bench.wiring import range_for
from ...cautions import Caution
from ...errors import InputError
from ...functions import DC_VOLTS, Setting
from ...quantities import parse_amount, parse_unit, split_unit

MAX_POINTS = 10_000


def _expand(word: str) -> list[Setting]:
    """A series takes the unit that any of its parts has, and the frequency at its end."""
    if word.startswith("--"):
        raise InputError(f"no such option: {word}")
    series, at, hertz = word.partition("@")
    parts = series.split(":")
    if len(parts) == 1 or "," in word:
        return [Setting.parse(word)]
    units = (parse_unit(split_unit(part)[1]) for part in parts)
    base = next((each.base for each in units if each), DC_VOLTS.unit)
    if len(parts) != 3 or not parse_amount(parts[2], base):
        raise InputError(f"{word!r}: write a series as FIRST:LAST:STEP, with a step other than 0")
    first, last, step = (parse_amount(part, base) for part in parts)
    start, end = (Setting.parse(f"{each:e}{base}{at}{hertz}") for each in (first, last))
    if step < 0 < last - first:
        raise InputError(f"{word!r}: a negative step never reaches {end}")
    steps = abs(last - first) / abs(step)
    if steps >= MAX_POINTS:
        raise InputError(f"{word!r} makes more than the limit of {MAX_POINTS} points")
    step = step.copy_sign(last - first)
    return [replace(start, value=first + n * step) for n in range(int(steps) + 1)]


def parse_points(words: Iterable[str]) -> tuple[Setting, ...]:
    """Points from words such as `5`, `100mV`, `10V@1kHz`, `1kohm` and `-10:10:2.5`."""
    points: list[Setting] = []
    for word in words:
        points += (replace(point, value=point.value + 0) for point in _expand(word))
        if len(points) > MAX_POINTS:
            raise InputError(f"the plan has more than the limit of {MAX_POINTS} points")
    return tuple(points)


def overloads(bench: Bench, points: Iterable[Setting]) -> list[Caution]:
    """One for each meter whose fixed range cannot hold the plan."""
    found, planned = [], list(points)
    for meter in bench.driven:
        own = (each for each in planned if meter.range_on(each.function))
        peak = max(own, key=lambda each: abs(each.value), default=None)
        if peak and meter.range and abs(peak.value) > meter.spec.named(meter.range).full_scale:
            fixed = meter.spec.spelt(meter.range)
            found.append(Caution("will-overload", meter=meter.name, range=fixed, point=peak))
    return found


def must_show(channel: Channel, before: Decimal, after: Decimal) -> bool:
    """Whether a meter's display is sure to differ between two outputs."""
    meter, spec = channel.station, channel.spec
    fixed = meter.range_on(spec.function)
    used = spec.named(fixed) if fixed else range_for(spec, max(before, after, key=abs))
    overloaded = min(abs(before), abs(after)) > used.full_scale
    small, large = sorted((before, after), key=abs)
    # Units are not read, so a meter that changes range shows 100 mV just as it shows 100 V.
    prefixes = (0,) if fixed else (0, 3, 6)
    clear = all(abs(large - small.scaleb(n)) > 10 * used.mpe(used.full_scale) for n in prefixes)
    return clear and not overloaded and not meter.divided and channel.wired
