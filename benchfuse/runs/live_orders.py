"""What a person may order in a live run, and the requests that each order leads to.

An order is a generator. It yields a request and takes the answer, or yields None while it waits for
the bench. So a screen is never blocked, and an order that is dropped can switch nothing on.
"""

import time
from collections.abc import Generator
from dataclasses import replace
from decimal import Decimal

from ..bench.channel import Channel
from ..bench.wiring import Wiring
from ..cautions import Caution
from ..errors import InputError
from ..functions import Setting
from ..readings import Status
from ..spec.display import describe
from .live import Live
from .operator.dials import contradiction
from .operator.entry import entering
from .operator.trial import doubts, trial_for
from .requests import (
    Answer,
    AskConsent,
    EnterReading,
    MeasureAgain,
    ReadingRound,
    Reply,
    Request,
    TurnDials,
    turns,
)

OrderSteps = Generator[Request | None, Reply, str]
"""It returns what there is to say at its end."""


class Orders:
    """One at a time. Its methods are called from one thread, and return at once."""

    def __init__(self, live: Live, dials: dict[str, Decimal]) -> None:
        self._live, self._rig = live, live.rig
        self._dials = dials
        """Where the operator was last told to set them."""
        self._steps: OrderSteps | None = None
        self.request: Request | None = None
        self.outcome = ""
        """What came of the last order."""

    @property
    def busy(self) -> bool:
        return self._steps is not None

    def set(self, point: Setting) -> None:
        """A point that cannot be set raises `InputError`, and changes nothing."""
        self._begin(self._setting(self._live.check(point)))

    def type(self, name: str) -> None:
        self._begin(self._typing(next(e for e in self._rig.channels if e.name == name)))

    def standby(self) -> None:
        self._live.standby()
        self.drop()

    def answer(self, reply: Reply) -> None:
        if reply in (Answer.STOP, Answer.ENDED):
            self.standby()
        elif reply is Answer.NO:
            request = self.request
            self.drop()
            if isinstance(request, AskConsent | TurnDials | MeasureAgain):
                self.outcome = f"{request.point} was not set."
        else:
            self._advance(reply)

    def poll(self) -> None:
        """Call this many times a second."""
        if point := self._live.take_unattended():
            self._begin(self._measuring_again(point))
        elif self.busy and self.request is None:
            self._advance(Answer.GO)

    def drop(self) -> None:
        if self._steps:
            self._steps.close()
        self._steps, self.outcome = None, ""
        self._pose(None)

    def _begin(self, steps: OrderSteps) -> None:
        self.drop()
        self._steps = steps
        self._advance(None)

    def _advance(self, reply: Reply | None) -> None:
        self._pose(None)
        if (steps := self._steps) is None:
            return
        try:
            self._pose(next(steps) if reply is None else steps.send(reply))
        except StopIteration as end:
            self._steps, self.outcome = None, end.value
        except InputError as error:
            self._steps, self.outcome = None, str(error)

    def _pose(self, request: Request | None) -> None:
        self.request = request
        if output := self._rig.output:
            (output.waiting.begin if request else output.waiting.end)(self)

    def _typing(self, channel: Channel, opens: ReadingRound | None = None) -> OrderSteps:
        name, live = channel.name, self._live
        request = EnterReading(channel.station, opens=opens)
        dial = self._dials.get(name)
        reading = yield from entering(request, channel, dial, live.timeline, again=True)
        if reading.status is Status.SKIPPED and not opens:
            return ""
        live.type(channel, reading)
        return f"{name}: {describe(reading, channel.spec)}"

    def _measuring_again(self, point: Setting) -> OrderSteps:
        yield MeasureAgain(point, self._rig.bench.file.max_wait)
        self._live.set(point)
        return ""

    def _setting(self, point: Setting) -> OrderSteps:
        rig, wiring = self._rig, Wiring.of(self._rig.bench, point)
        assert rig.output
        # On a screen a hazard is a few keys away, so each one is asked about.
        if rig.output.consent.needed(point) and not rig.output.consent.in_advance:
            yield AskConsent(point)
            rig.output.consent.give(point)
        yield from self._turning(wiring, point)
        rig.expect([point])
        if rig.trial_due and (wrong := (yield from self._trying(wiring, point))):
            return f"{point} was not set. The wiring seems wrong: {wrong}."
        self._live.set(point)
        return ""

    def _obeyed(self) -> Generator[None, Reply, None]:
        while not (recorded := self._live.when_obeyed()):
            yield None
        while not recorded.is_set():
            yield None

    def _turning(self, wiring: Wiring, point: Setting) -> Generator[Request | None, Reply, None]:
        bench = self._rig.bench
        # Simulated meters before a camera turn their own.
        by_hand = {each.name for each in bench.meters if each.typed or not bench.file.hands}
        wanted = {n: to for n, to in wiring.dials().items() if n in by_hand}
        request = TurnDials(point, turns(wiring, wanted, self._dials))
        if request.turns:
            self._live.standby()
            yield from self._obeyed()
            # Whatever the answer, some may have been turned.
            self._dials = {n: to for n, to in wanted.items() if to == self._dials.get(n)}
            self._live.dials = {n: to for n, to in self._live.dials.items() if n in self._dials}
            yield request
        if found := self._contradictions(wanted):
            self._live.standby()
            yield from self._obeyed()
            yield replace(request, doubts=tuple(found.values()))
        self._dials = wanted
        self._live.dials = {name: to for name, to in wanted.items() if name not in found}

    def _contradictions(self, dials: dict[str, Decimal]) -> dict[str, Caution]:
        timeline = self._live.timeline
        found = {
            meter.name: contradiction(
                meter.name, reads[-1][0].raw, dials[meter.name], timeline.specs[meter.name]
            )
            for meter, reads in zip(self._rig.bench.meters, timeline.reads, strict=True)
            if meter.watched and meter.name in dials and reads
        }
        return {name: doubt for name, doubt in found.items() if doubt}

    def _trying(self, wiring: Wiring, point: Setting) -> OrderSteps:
        """What is wrong at a trial value, if anything. However it ends, the output goes off."""
        rig, live, trial = self._rig, self._live, trial_for(self._rig.bench, wiring, point)
        live.set(trial, trial=True)
        try:
            yield from self._obeyed()
            for channel in (each for each in rig.wired if each.station.typed):
                yield from self._typing(channel, ReadingRound(trial, trial=True))
            deadline = time.monotonic() + max(each.patience for each in rig.wired)
            while not live.all_read and time.monotonic() < deadline:
                yield None
            wrong = doubts(live.timeline, wiring, trial, rig.excused(asking=True))
        finally:
            live.standby()
        rig.tried = not wrong
        yield from self._obeyed()
        return wrong
