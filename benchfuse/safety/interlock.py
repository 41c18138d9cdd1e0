"""Keeps a hazardous voltage from a meter whose dial is on a current range, which shorts it."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import wait

from ..bench.channel import Channel
from ..errors import InstrumentError
from ..quantities import spelt
from ..units import FUNCTIONS, HAZARDOUS_VOLTS, VOLT
from .stop import POLL
from .threads import spawn


class Interlock:
    """It knows only what meters report: one with no port, or silent, is the operator's to check."""

    def __init__(self, channels: Sequence[Channel], fixed: bool = False) -> None:
        """On a `fixed` bench, a meter that is left out of a function is still across the output."""
        self._fixed = fixed
        self._all = [each for each in channels if not (each.station.typed or each.station.watched)]

    @property
    def _channels(self) -> list[Channel]:
        return [each for each in self._all if each.wired or (self._fixed and not each.programmable)]

    def read(self, check_cancelled: Callable[[], None]) -> None:
        """Read the meters now. One that has obeyed our choice of function need not be again."""
        asked = [each for each in self._channels if not (each.programmable and each.answering)]
        reads = [spawn(each.glance) for each in asked]
        deadline = time.monotonic() + max((each.patience for each in asked), default=0)
        while wait(reads, POLL).not_done and time.monotonic() < deadline:
            check_cancelled()
            self.check()
        self.check()

    def check(self) -> None:
        """Judge by what each meter said last."""
        for each in self._channels:
            if each.on_current:
                function = FUNCTIONS[each.spec.function]
                most = spelt(function.hazard or HAZARDOUS_VOLTS, VOLT.symbol)
                raise InstrumentError(
                    f"{each.station} is set to measure current, which would short the output, so "
                    f"nothing above {most} is allowed. With the output off, "
                    f"move its lead to the volts jack and its dial to {function.title}"
                )
