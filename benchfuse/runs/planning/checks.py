"""Refuses a point that is not allowed, or at which the output would go on for nothing."""

from collections.abc import Iterable

from ...bench.config import Bench
from ...bench.wiring import Hookup, Wiring
from ...errors import InputError
from ...functions import Setting
from ...safety.duty import usable_seconds
from ...safety.limits import check_setting

_MOST_NAMED = 3


def _obstacle(hookup: Hookup, point: Setting) -> str:
    """Why a meter can give no usable reading of a point. Empty if it may."""
    name, spec = hookup.meter.name, hookup.spec
    # What a divider passes on is not known ahead.
    if hookup.meter.divided:
        return ""
    if hookup.fixed and abs(point.value) > hookup.used.full_scale:
        fixed = spec.spelt(hookup.fixed)
        return f"{name} is fixed on its {fixed} range, and will be overloaded at {point}"
    try:
        spec.specified(point.value, hookup.used.range)
    except InputError as error:
        try:
            spec.specified(point.value)
        except InputError:
            return f"{name}: {error}"
    return ""


def check_readable(bench: Bench, point: Setting) -> None:
    obstacles = [_obstacle(each, point) for each in Wiring.of(bench, point).hookups]
    if all(obstacles):
        raise InputError(f"no meter can read {point}: {'; '.join(obstacles[:_MOST_NAMED])}")


def check_plan(bench: Bench, points: Iterable[Setting], settle: float = 0) -> None:
    """Refuse what the limits forbid, what no meter can read, and what cannot settle in time."""
    for point in points:
        check_setting(bench, point)
        check_readable(bench, point)
        if settle >= (most := usable_seconds(Wiring.of(bench, point).timed(point.value))):
            raise InputError(f"{point} may be on for only {most:g} s, which --settle would use up")
