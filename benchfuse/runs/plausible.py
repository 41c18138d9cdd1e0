"""Spots a typed reading with a slipped decimal point, so that the operator can be asked again."""

from ..bench.config import Station
from ..readings import Reading
from ..session import Timeline

_FAR = 5
"""Two values are far apart if they differ by this many times their MPEs together."""


def far_from_others(station: Station, reading: Reading, timeline: Timeline) -> bool:
    """Whether a value is far from the nominal value and from every other meter on its node."""
    if reading.value is None:
        return False
    divided = station.node == "output"
    others = [
        (each.x, each.w)
        for each, meter in zip(timeline.intervals, timeline.start.meters, strict=True)
        if each.usable and each.name != station.name and (meter.node == "output") == divided
    ]
    if timeline.nominal is not None and not divided:
        others.append((float(timeline.nominal), 0.0))
    used = timeline.specs[station.name].pick(reading.value, reading.range)
    x, w = float(reading.value), float(used.mpe(reading.value))
    return bool(others) and all(abs(x - y) > _FAR * (w + v) for y, v in others)
