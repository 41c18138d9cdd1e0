"""Has leads moved and meters switched over, always with the output off, and proves the result."""

from collections.abc import Callable
from dataclasses import replace

from ...bench.wiring import Wiring, needs_guidance
from ...errors import InstrumentError
from ...functions import Setting
from ...quantities import plain
from ..planning.assignment import moving
from ..requests import Rewire
from ..rig import Rig
from .dials import Dials

_TRIES = 5


class Rewiring:
    """`try_out` applies a trial value, and returns what is wrong, or nothing."""

    def __init__(
        self,
        rig: Rig,
        dials: Dials,
        standby: Callable[[], None],
        try_out: Callable[[Wiring, Setting], str],
    ) -> None:
        self._rig, self._dials, self._standby, self._try_out = rig, dials, standby, try_out
        self._proved: Wiring | None = None

    def prepare(self, wiring: Wiring, point: Setting) -> None:
        """Return once the leads and the function are known to be as this point needs them."""
        rig, before = self._rig, self._proved
        rig.guided |= needs_guidance(point.function)
        if not rig.guided:
            self._proved = wiring
            return
        moved = before is None or before.leads != wiring.leads
        if before is None or moved or before.measurand.function != point.function:
            self._proved = None
            self._standby()
            self._rewire(wiring, point, moved)
        elif before.measurand != wiring.measurand:
            self._standby()
            rig.switch(wiring, point)
        self._proved = wiring

    def prove_volts(self, wiring: Wiring, point: Setting) -> None:
        """In a run of DC volts alone, which asks for no wiring unless its trial fails."""
        if self._rig.trial_due:
            self._standby()
            self._prove(self._request(wiring, point), mendable=not self._rig.prompter.scripted)

    def _request(self, wiring: Wiring, point: Setting) -> Rewire:
        programmable = (each.name for each in self._rig.channels if each.programmable)
        return Rewire(point, wiring, frozenset(programmable))

    def _rewire(self, wiring: Wiring, point: Setting, moved: bool) -> None:
        rig, file, request = self._rig, self._rig.bench.file, self._request(wiring, point)
        dials = [e.meter for e in wiring.hookups if e.meter.name not in request.programmable]
        by_hand = any(each.typed or not file.hands for each in dials)
        leads = moved and (not file.prewired or moving(rig.bench, [point]) is not None)
        by_person = rig.prompter.interactive and (leads or by_hand)
        self._have_done(replace(request, by_hand=bool(by_person or dials or moved)), by_person)
        self._prove(request, mendable=by_person or (rig.prompter.interactive and not file.hands))

    def _prove(self, request: Rewire, mendable: bool) -> None:
        for left in reversed(range(_TRIES)):
            if not (wrong := self._try_out(request.wiring, request.point)):
                self._rig.tried = True
                return
            if not (left and mendable):
                raise InstrumentError(f"{wrong}, so nothing larger was applied; check the wiring")
            self._have_done(replace(request, problem=wrong), by_person=True)

    def _have_done(self, request: Rewire, by_person: bool) -> None:
        rig = self._rig
        if rig.guided:
            self._instruct_hands(request)
        if by_person:
            rig.prompter.ask(request)
        else:
            rig.prompter.show(request)
        if rig.guided:
            rig.switch(request.wiring, request.point)
        self._dials.stand(request.wiring)

    def _instruct_hands(self, request: Rewire) -> None:
        wiring, programmable = request.wiring, request.programmable
        meters = [
            {
                "meter": each.meter.name,
                "jack": each.jack.name if each.jack else "",
                "range": None if each.meter.name in programmable else plain(each.lowest.range),
            }
            for each in wiring.hookups
        ]
        order = {"function": wiring.measurand.function, **vars(wiring.terminals), "meters": meters}
        self._rig.instruct_hands([{"wire": order}])
