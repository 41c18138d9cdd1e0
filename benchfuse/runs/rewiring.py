"""Has leads moved and meters switched over, always with the output off."""

from collections.abc import Callable
from functools import partial

from ..bench.hands import instruct
from ..bench.wiring import Wiring
from ..errors import InputError, InstrumentError
from ..functions import DCV, FUNCTIONS, Setting
from ..quantities import plain
from ..safety.threads import result, spawn
from .assignment import moving
from .instructions import instructions
from .rig import Rig

_TRIES = 5


class Rewiring:
    """`try_out` applies a trial value, and returns what is wrong, or nothing."""

    def __init__(
        self, rig: Rig, standby: Callable[[], None], try_out: Callable[[Wiring, Setting], str]
    ) -> None:
        self._rig, self._standby, self._try_out = rig, standby, try_out
        self._proved: Wiring | None = None

    def prepare(self, wiring: Wiring, point: Setting) -> None:
        """Return once the bench is known to stand as this point needs it."""
        rig, before = self._rig, self._proved
        rig.guided |= point.function != DCV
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

    def _rewire(self, wiring: Wiring, point: Setting, moved: bool) -> None:
        rig, file = self._rig, self._rig.bench.file
        programmable = {each.station.name for each in rig.channels if each.programmable}
        dials = [e.meter for e in wiring.hookups if e.meter.name not in programmable]
        by_hand = any(each.typed or not file.hands for each in dials)
        leads = moved and (not file.prewired or moving(rig.bench, [point]) is not None)
        by_person = rig.operator.interactive and (leads or by_hand)
        for left in reversed(range(_TRIES)):
            rig.operator.tell(
                f"Next is {FUNCTIONS[point.function].title}, from {point}. The output is off."
            )
            for line in instructions(wiring, programmable) if by_person or dials or moved else ():
                rig.operator.tell(f"  {line}")
            if file.hands:
                self._by_hands(file.hands, wiring, programmable)
            if by_person:
                self._await_person()
            rig.switch(wiring, point)
            if not (wrong := self._try_out(wiring, point)):
                return
            if not (left and rig.operator.interactive) or (file.hands and not by_person):
                raise InstrumentError(f"{wrong}, so nothing larger was applied; check the wiring")
            rig.operator.tell(f"The wiring seems wrong: {wrong}.")
            by_person = True

    def _await_person(self) -> None:
        self._rig.operator.discard()
        answer = self._rig.answer("Press Enter when that is done, or type q to stop. ")
        if answer is None or answer.strip().lower() in ("q", "quit", "n", "no"):
            raise InputError("the wiring was not confirmed, so nothing more was switched on")

    def _by_hands(self, hands: str, wiring: Wiring, programmable: set[str]) -> None:
        meters = [
            {
                "meter": each.meter.name,
                "jack": each.jack.name if each.jack else "",
                "range": None if each.meter.name in programmable else plain(each.lowest.range),
            }
            for each in wiring.hookups
        ]
        order = {"function": wiring.measurand.function, **vars(wiring.terminals), "meters": meters}
        result(spawn(partial(instruct, hands, [{"wire": order}])), float("inf"), self._rig.stop)
