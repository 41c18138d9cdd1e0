"""Has dials turned with the output off, and knows which of them somebody has confirmed."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import partial

from ...bench.channel import Channel
from ...bench.wiring import Wiring
from ...cautions import Caution
from ...functions import Setting
from ...quantities import plain
from ...safety.threads import HungError, result, spawn
from ...spec import Spec
from ...spec.formats import formats
from ..requests import Answer, TurnDials, turns
from ..rig import Rig

_LOOKS = 2
"""A stream may still be showing the dial's old position at the first."""


def contradiction(meter: str, shown: str, dial: Decimal, spec: Spec) -> Caution | None:
    """None unless a watched display's digits rule out the range that was asked for."""
    if not shown or not spec.dial or any(each.fits(shown) for each in formats(spec, dial)):
        return None
    return Caution("dial-contradicted", meter=meter, shown=shown, range=spec.spelt(dial))


class Dials:
    def __init__(self, rig: Rig, standby: Callable[[], None]) -> None:
        self._rig, self._standby = rig, standby
        self._asked: dict[str, Decimal] = {}
        self.confirmed: dict[str, Decimal] = {}
        """Where a person has said that they stand, and no display says otherwise."""

    def stand(self, wiring: Wiring) -> None:
        """They have been set along with the leads, which a trial value is about to test."""
        self._asked = wiring.dials(self._rig.guided)
        self.confirmed = {e.meter.name: e.used.range for e in wiring.hookups if e.by_range}

    def prepare(self, wiring: Wiring, point: Setting) -> None:
        """Return once the dials stand as this point needs them, if anybody is there."""
        rig, prompter = self._rig, self._rig.prompter
        wanted = wiring.dials(rig.guided)
        request = TurnDials(point, turns(wiring, wanted, self._asked))
        turned, self._asked = {each.meter: each for each in request.turns}, wanted
        if not turned:
            return
        channels = [each for each in rig.wired if each.name in turned]
        watched = [each for each in channels if each.station.watched]
        reached = [each.name for each in channels if rig.guided or not each.station.typed]
        hands = rig.bench.file.hands if reached else None
        typed = any(each.station.typed for each in channels)
        by_person = prompter.interactive and (typed or not hands)
        if not (hands or by_person):
            prompter.show(request)
            self.confirmed = {n: to for n, to in self.confirmed.items() if n not in turned}
            return
        self._standby()
        if hands:
            orders = [{"meter": name, "range": plain(turned[name].range)} for name in reached]
            rig.instruct_hands(orders)
        if by_person:
            prompter.ask(request)
        else:
            prompter.show(replace(request, done=True))
        while (doubts := self._doubts(watched)) and by_person:
            if prompter.ask(replace(request, doubts=tuple(doubts.values()))) is Answer.INSIST:
                break
        for doubt in () if by_person else doubts.values():
            prompter.warn(doubt)
        standing = self.confirmed | {n: each.range for n, each in turned.items() if each.spec.dial}
        self.confirmed = {name: to for name, to in standing.items() if name not in doubts}

    def _doubts(self, channels: list[Channel]) -> dict[str, Caution]:
        doubts = {}
        for channel, job in [(each, spawn(partial(self._doubt, each))) for each in channels]:
            try:
                doubts[channel.name] = result(job, _LOOKS * channel.patience, self._rig.stop)
            except HungError:
                doubts[channel.name] = Caution("display-not-seen", meter=channel.name)
        return {name: doubt for name, doubt in doubts.items() if doubt}

    def _doubt(self, channel: Channel) -> Caution | None:
        name, doubt = channel.name, None
        for _ in range(_LOOKS):
            reading = channel.read(fresh=True)
            if not reading.raw:
                return Caution("display-unreadable", meter=name, detail=reading.detail)
            if not (doubt := contradiction(name, reading.raw, self._asked[name], channel.spec)):
                break
        return doubt
