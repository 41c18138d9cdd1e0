"""The small value that every connected meter must read after the wiring has changed."""

from collections.abc import Container
from decimal import Decimal

from ...bench.config import Bench
from ...bench.wiring import Hookup, Wiring, jack_for
from ...functions import Setting
from ...safety.limits import ceiling
from ...session import Timeline
from ...session import events as ev
from ...units import FUNCTIONS

_STEPS = (1, 2, 5, 10)
_OFF_BY = Decimal("0.15")
"""It is a test of wiring, which a meter far out of spec must pass too."""


def trial_for(bench: Bench, wiring: Wiring, point: Setting) -> Setting:
    """Large enough to show on the ranges that jacks and dials leave, and small enough to fit."""
    function = FUNCTIONS[point.function]
    size = function.trial
    visible = max(3 * each.lowest.mpe(Decimal(0)) for each in wiring.hookups)
    if visible > size:
        steps = (Decimal(each).scaleb(visible.adjusted()) for each in _STEPS)
        size = min(next(e for e in steps if e >= visible), function.most_trial or 10 * visible)
    for each in wiring.hookups:
        top = each.used if each.by_range or each.fixed else each.spec.ranges[-1]
        while size > top.full_scale:
            size /= 10
    size = min(size, ceiling(bench, function))
    return Setting(size, point.function, point.frequency, point.meters)


def _doubt(hookup: Hookup, read: ev.Read | None, trial: Setting) -> str:
    spec, size = hookup.spec, trial.value
    if read is None or read.value is None:
        return f"gave no reading ({(read and (read.detail or read.status)) or 'nothing came'})"
    value, used = Decimal(read.value), spec.named(Decimal(read.range or hookup.used.range))
    if hookup.meter.divided:
        return ""
    if abs(value - size) > _OFF_BY * size + hookup.lowest.mpe(size) or 3 * value < size:
        return f"read {spec.spelt(value)}"
    jack = jack_for(spec, used)
    told = not (read.assumed or hookup.meter.typed or hookup.meter.watched)
    if told and jack and hookup.jack and jack.amps < hookup.jack.amps:
        return f"is on its {spec.spelt(used.range)} range, which is for the {jack.name} jack"
    return ""


def doubts(timeline: Timeline, wiring: Wiring, trial: Setting, excused: Container[str]) -> str:
    """What is wrong with the readings now in force.

    An `excused` meter need not give one. If it is excluded too, it may be off the bench.
    """
    reads = {pairs[-1][0].meter: pairs[-1][0] for pairs in timeline.reads if pairs}
    found, excluded = [], {each.name for each in timeline.intervals if each.excluded}
    for each in wiring.hookups:
        name, read = each.meter.name, reads.get(each.meter.name)
        if name in excused and (name in excluded or not (read and read.value)):
            continue
        if doubt := _doubt(each, read, trial):
            found.append(f"{name} {doubt}")
    return f"at a trial of {trial}, {' and '.join(found)}" if found else ""
