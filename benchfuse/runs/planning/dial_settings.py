"""Where the meters' dials must stand for a point."""

from collections.abc import Mapping
from decimal import Decimal

from ...bench.wiring import Wiring, needs_guidance
from ..requests import Turn


def dial_positions(wiring: Wiring, guided: bool = False) -> dict[str, Decimal]:
    """The range that the operator must select on each meter whose dial has a say in it.

    Only a guided run has a meter with a port turned from V to mV.
    """
    guided = guided or needs_guidance(wiring.measurand.function)
    return {
        each.meter.name: each.lowest.range
        for each in wiring.hookups
        if each.by_range or (guided and each.used.dial)
    }


def turns(
    wiring: Wiring, wanted: Mapping[str, Decimal], before: Mapping[str, Decimal]
) -> tuple[Turn, ...]:
    specs = {each.meter.name: each.spec for each in wiring.hookups}
    return tuple(Turn(n, specs[n], to) for n, to in wanted.items() if to != before.get(n))
