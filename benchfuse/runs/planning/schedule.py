"""What a sweep will ask of a person, and about how long it will take."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from ...bench.config import Bench
from ...bench.plugins import make_driver
from ...bench.protocols import Programmable
from ...bench.wiring import Wiring
from ...functions import Setting
from ...session.events import Plan
from ..requests import Rewire, Turn
from ..requests import turns

_SETTLING, _READING, _TYPING, _TURNING, _REWIRING = 3.0, 4.0, 6.0, 10.0, 60.0
"""Rough seconds for the calibrator, a meter, and a person."""


@dataclass(frozen=True, kw_only=True)
class ScheduledPoint:
    point: Setting
    wiring: Rewire | None
    """What is asked for before it, where leads or the function change."""
    dials: tuple[Turn, ...]
    rest: float
    """Seconds in standby before it."""
    limit: float | None
    """Seconds for which it may be on."""
    seconds: float


def schedule(bench: Bench, plan: Plan, guided: bool) -> Iterator[ScheduledPoint]:
    """At the pace of real instruments."""
    meters = bench.meters if guided else ()
    programmable = frozenset(e.name for e in meters if isinstance(make_driver(e), Programmable))
    before, turned, clock, rested = None, dict[str, Decimal](), 0.0, dict[str, float]()
    for point in plan.settings:
        wiring = Wiring.of(bench, point)
        dials = wiring.dials(guided)
        typed = sum(each.meter.typed for each in wiring.hookups)
        reading = _SETTLING + plan.settle + plan.repeats * max(_READING, _TYPING * typed)
        changed = guided and before != (wiring.leads, point.function)
        turning = _TURNING if dials != turned else 0
        preparing = _REWIRING + reading if changed else turning
        rest = max([0.0, *(rested.get(name, 0) - clock - preparing for name in wiring.jacks)])
        timed = wiring.timed(point.value)
        clock += preparing + rest + reading
        rested |= {name: clock + jack.rest for name, jack in timed.items()}
        yield ScheduledPoint(
            point=point,
            wiring=Rewire(point, wiring, programmable) if changed else None,
            dials=turns(wiring, dials, {}),
            rest=rest,
            limit=min((each.seconds for each in timed.values()), default=None),
            seconds=preparing + rest + reading,
        )
        before, turned = (wiring.leads, point.function), dials
