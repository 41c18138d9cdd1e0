"""What a person is asked to do to the bench, in words."""

from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal

from ..bench.wiring import Hookup, Wiring
from ..functions import FUNCTIONS
from ..quantities import volts
from ..spec import Spec

_JOINED = {"parallel": "in parallel", "series": "in series"}


def dial_words(spec: Spec, dial: Decimal) -> str:
    """`DC 20 V`, or `AC mA` on a meter that ranges by itself there."""
    function = FUNCTIONS[spec.function]
    coupling = "AC " if function.alternating else "DC " * function.signed
    return coupling + (spec.spelt(dial) if spec.dial else spec.named(dial).dial or spec.unit)


def dial_prompt(
    wanted: Mapping[str, Decimal],
    before: Mapping[str, Decimal],
    specs: Mapping[str, Spec] | None = None,
) -> str:
    """Empty if no dial needs turning. Without `specs`, the ranges are of DC volts."""
    turns = [
        f"{name} to {dial_words(specs[name], to) if specs else f'DC {volts(to)}'}"
        for name, to in wanted.items()
        if to != before.get(name)
    ]
    return f"Set the dial of {', and of '.join(turns)}." if turns else ""


def _meter(each: Hookup, wiring: Wiring, programmable: bool) -> str:
    jack = f"the {each.jack.name} jack and COM" if each.jack else "the V/Ω jack and COM"
    sense = ", and its sense jacks to AUX" * (wiring.terminals.wires == 4)
    dial = "" if programmable else f"; dial on {dial_words(each.spec, each.lowest.range)}"
    return f"{each.meter.name}: {jack}{sense}{dial}."


def instructions(wiring: Wiring, programmable: Collection[str]) -> Iterator[str]:
    """A line for the calibrator, one for each meter, and one for those to take off."""
    function, post = FUNCTIONS[wiring.measurand.function], wiring.terminals.post
    how = _JOINED.get(function.wiring, f"with {('two', 'four')[wiring.terminals.wires == 4]} wires")
    whom = f"the meters {how}" if len(wiring.hookups) > 1 else wiring.hookups[0].meter.name
    whom += f" {how}" * (function.wiring == "alone")
    terminals = "20 A post and AUX LO" if post == "A20" else f"{post} terminals"
    yield f"Connect {whom} to the calibrator's {terminals}."
    for each in wiring.hookups:
        yield _meter(each, wiring, each.meter.name in programmable)
    if wiring.apart:
        yield f"Disconnect {', '.join(each.name for each in wiring.apart)}."
