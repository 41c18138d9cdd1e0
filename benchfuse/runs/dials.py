"""Has dials turned with the output off, and knows which of them somebody has confirmed."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial

from ..bench.channel import Channel
from ..bench.config import Bench, Station
from ..bench.hands import instruct
from ..camera.formats import formats
from ..quantities import plain, volts
from ..safety.threads import HungError, result, spawn
from .plan import range_for
from .rig import Rig

_LOOKS = 2
"""A stream may still be showing the dial's old position at the first."""


def dial_settings(bench: Bench, point: Decimal) -> dict[str, Decimal]:
    """The range that the operator must select on each meter with a dial and no port."""
    return {
        each.name: each.range or range_for(each.spec, point).range
        for each in bench.meters
        if (each.typed or each.watched) and each.spec.dial
    }


def dial_prompt(wanted: Mapping[str, Decimal], before: Mapping[str, Decimal]) -> str:
    """What to tell the operator; empty if no dial needs turning."""
    turns = [f"{name} to DC {volts(to)}" for name, to in wanted.items() if to != before.get(name)]
    return f"Set the dial of {', and of '.join(turns)}." if turns else ""


def contradiction(meter: Station, shown: str, dial: Decimal) -> str:
    """Empty unless a watched display's digits rule out the range that was asked for."""
    if not shown or any(each.fits(shown) for each in formats(meter.spec, dial)):
        return ""
    return f"{meter.name} shows {shown}, which is not how its {volts(dial)} range looks."


class Dials:
    def __init__(self, rig: Rig, standby: Callable[[], None]) -> None:
        self._rig, self._standby = rig, standby
        self._asked: dict[str, Decimal] = {}
        self.confirmed: dict[str, Decimal] = {}
        """Where a person has said that they stand, and no display says otherwise."""

    def prepare(self, point: Decimal) -> None:
        """Return once the dials stand as this point needs them, if anybody is there."""
        rig, wanted = self._rig, dial_settings(self._rig.bench, point)
        turned = {name: to for name, to in wanted.items() if to != self._asked.get(name)}
        message = f"Next is {volts(point)}. {dial_prompt(wanted, self._asked)}"
        self._asked = wanted
        if not turned:
            return
        hands, operator = rig.bench.file.hands, rig.operator
        watched = [c for c in rig.channels if c.station.watched and c.station.name in turned]
        by_person = operator.interactive and not (hands and len(watched) == len(turned))
        if not (hands or by_person):
            operator.tell(message)
            return
        self._standby()
        if hands:
            orders = [
                {"meter": c.station.name, "range": plain(turned[c.station.name])} for c in watched
            ]
            result(spawn(partial(instruct, hands, orders)), float("inf"), rig.stop)
        if by_person:
            operator.discard()
            rig.ask(f"{message} The output is off; press Enter when ready. ")
        else:
            operator.tell(f"{message} Simulated hands have done so.")
        while (doubts := self._doubts(watched)) and by_person:
            operator.discard()
            again = "The output is off; press Enter to look again, or type go to go on. "
            answer = rig.answer(f"{' '.join(doubts.values())} {again}")
            if answer is None or answer.strip().lower() == "go":
                break
        for doubt in () if by_person else doubts.values():
            operator.tell(f"warning: {doubt}")
        standing = self.confirmed | turned
        self.confirmed = {name: to for name, to in standing.items() if name not in doubts}

    def _doubts(self, channels: list[Channel]) -> dict[str, str]:
        doubts = {}
        for channel, job in [(each, spawn(partial(self._doubt, each))) for each in channels]:
            try:
                doubts[channel.station.name] = result(
                    job, _LOOKS * channel.patience, self._rig.stop
                )
            except HungError:
                doubts[channel.station.name] = f"{channel.station.name} cannot be seen."
        return {name: doubt for name, doubt in doubts.items() if doubt}

    def _doubt(self, channel: Channel) -> str:
        meter, doubt = channel.station, ""
        for _ in range(_LOOKS):
            reading = channel.read(fresh=True)
            if not reading.raw:
                return f"{meter.name} cannot be read: {reading.detail}."
            if not (doubt := contradiction(meter, reading.raw, self._asked[meter.name])):
                break
        return doubt
