"""What `check` found, and what a sweep would do."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...bench.config import Bench
from ...rounding import counted, duration
from ...runs.check import InstrumentCheck
from ...runs.planning.schedule import ScheduledPoint
from ...runs.requests import Turn
from ...session.events import Plan
from ...spec.display import describe
from ...units import CURRENTS, FUNCTIONS
from ..questions import dial_position, dial_words, instructions
from .blocks import Block, Heading, Table


def findings(found: Sequence[InstrumentCheck]) -> Iterator[Block]:
    rows: list[list[str] | str] = []
    for each in found:
        station = each.station
        state = "FAILED" if each.problem else "typed in" if station.typed else "ok"
        address = station.address.text if station.address else ""
        rows.append([station.name, station.spec.model, address, state])
        rows += filter(None, [each.identity, each.problem])
        if each.reading and not each.problem:
            rows.append(f"reads {describe(each.reading, station.spec)}")
        elif station.role == "source" and not each.problem:
            rows.append("standby confirmed")
    yield Table(["Instrument", "Model", "Address", "State"], rows)


def _dial(turn: Turn) -> str:
    """DC goes without saying."""
    words = dial_words if FUNCTIONS[turn.spec.function].alternating else dial_position
    return f"{turn.meter} on {words(turn.spec, turn.range)}"


def _points(steps: Sequence[ScheduledPoint]) -> Table:
    rows = []
    for each in steps:
        limit = f"{each.limit:g} s at most" if each.limit else ""
        danger = "HAZARDOUS" if each.point.hazardous else limit
        rows.append([str(each.point), danger, ", ".join(map(_dial, each.dials))])
    return Table(["Point", "", "Dials" if any(each.dials for each in steps) else ""], rows, ">")


def dry_run(bench: Bench, plan: Plan, steps: Sequence[ScheduledPoint]) -> Iterator[Block]:
    starts = [place for place, each in enumerate(steps) if each.wiring or each.rest or not place]
    wirings = 0
    for first, last in pairwise([*starts, len(steps)]):
        step = steps[first]
        if step.wiring:
            wirings += 1
            yield Heading(f"Wiring step {wirings}: {FUNCTIONS[step.point.function].title}")
            yield from instructions(step.wiring)
        if step.rest:
            yield f"First a rest of {duration(step.rest)}, with the output off."
        yield _points(steps[first:last])
    yield (
        f"{counted(len(plan.points), 'point')}, each read {plan.repeats}× after {plan.settle:g} s "
        f"of settling, by {', '.join(each.name for each in bench.meters)}."
    )
    minutes = math.ceil(sum(each.seconds for each in steps) / 60)
    trials = " Each wiring step is tried with a small value first." if wirings else ""
    yield f"Expected duration on real instruments: about {counted(minutes, 'minute')}.{trials}"
    limits = "max_volts and every top range"
    if any(each.point.function in CURRENTS for each in steps):
        limits = "max_volts, max_amps, every top range and every fuse"
    yield f"The plan fits {limits}. This was a dry run: nothing was opened."
