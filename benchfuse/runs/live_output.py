"""The calibrator of a live run, driven by a thread that touches neither the disk nor a screen."""

import threading
import time
from collections.abc import Callable
from functools import partial

from ..bench.protocols import CancelledError
from ..errors import InstrumentError
from ..functions import Setting
from ..safety.output import Output
from ..safety.stop import POLL
from ..safety.waiting import UnattendedError
from ..session import events as ev
from .rig import Rig

_CONFIRM_EVERY = 1.0


class LiveOutput:
    """`drive` blocks. The other methods are for other threads."""

    def __init__(
        self, rig: Rig, output: Output, settle: float, record: Callable[[ev.Event], None]
    ) -> None:
        self._rig, self._output, self._settle, self._record = rig, output, settle, record
        self._changed = threading.Condition()
        self._wanted: Setting | None = None
        self._standby = self._read_back = self._busy = False
        self._unattended: Setting | None = None
        self._held, self._held_at = time.monotonic(), ev.now()
        """Until when the output is known to have been as recorded, by both clocks."""
        self.on: Setting | None = None
        """The point, once it has settled."""

    def set(self, point: Setting) -> None:
        with self._changed:
            self._wanted = point
            self._changed.notify_all()

    def standby(self) -> None:
        """It overtakes any point that is still being set."""
        with self._changed:
            self._wanted, self._standby = None, True
            self._output.interrupt()
            self._changed.notify_all()

    @property
    def idle(self) -> bool:
        """Whether every `set` and `standby` has been carried out, and passed to `record`."""
        with self._changed:
            return not (self._busy or self._standby or self._wanted)

    def take_unattended(self) -> Setting | None:
        """Once: the point that was switched off because nobody answered."""
        with self._changed:
            point, self._unattended = self._unattended, None
        return point

    def await_read_back(self) -> None:
        """Return once the output is known to have held until now, or has been changed since."""
        now = time.monotonic()
        with self._changed:
            while self.on and self._held <= now:
                self._read_back = True
                self._changed.notify_all()
                self._changed.wait(POLL)
                self._rig.stop.check()

    def drive(self) -> None:
        while True:
            standby, wanted = self._next_order()
            self._rig.stop.check()
            asked = time.monotonic(), ev.now()
            try:
                self._obey(standby, wanted)
            except CancelledError:
                continue
            except UnattendedError:
                point = wanted or self.on
                self._obey(standby=True, wanted=None)
                self._unattended = point
            except InstrumentError as error:
                self._rig.fault = ev.Fault(ev.now(), str(error), self._held_at)
                raise
            with self._changed:
                self._held, self._held_at = asked
                self._busy = False
                self._changed.notify_all()

    def _next_order(self) -> tuple[bool, Setting | None]:
        """With neither standby nor a point, the output is only to be read back."""
        duty = self._output.duty
        with self._changed:
            patience = min(_CONFIRM_EVERY, duty.due - time.monotonic())
            self._changed.wait_for(
                lambda: self._standby or self._read_back or self._wanted is not None, patience
            )
            standby = self._standby or time.monotonic() >= duty.due
            wanted, self._wanted = (None, self._wanted) if standby else (self._wanted, None)
            self._standby = self._read_back = False
            self._busy = standby or wanted is not None
        return standby, wanted

    def _obey(self, standby: bool, wanted: Setting | None) -> None:
        if not standby and wanted is None:
            self._output.confirm()
            return
        value = None if wanted is None else wanted.value
        self._record(ev.OutputChanged(ev.now(), "changing", value))
        # A reading that waits for a read-back is stale from here on, and need wait no longer.
        self.on = None
        if wanted is None:
            self._rig.changing(None)
            self._output.standby()
        else:
            self._output.set(wanted, partial(self._rig.changing, value))
            with self._changed:
                left = self._output.duty.due - time.monotonic()
                stopped = self._changed.wait_for(lambda: self._standby, min(self._settle, left))
                if stopped or left < self._settle:
                    return
            self._output.check_not_cut_off()
        self.on = wanted
        self._record(ev.OutputChanged(ev.now(), "standby" if wanted is None else "on", value))
