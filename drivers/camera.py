"""A meter with no port, whose display a camera watches."""

import threading
import time
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import msgspec

from benchfuse.bench.protocols import Identity, Setup
from benchfuse.camera import require
from benchfuse.camera.delay import Delay
from benchfuse.camera.formats import reading_of
from benchfuse.camera.leaving import in_opencv
from benchfuse.errors import InputError, LinkLostError
from benchfuse.readings import Reading, Status
from benchfuse.spec import Spec
from benchfuse.spec.formats import formats

from .measurement import Unlabelled

if TYPE_CHECKING:
    from benchfuse.camera.watch_thread import FrameResult, WatchThread

_USUAL_DELAY, _LONGEST_DELAY = 0.5, 10.0
_RESPONSE = 1.0
"""Seconds that a handheld meter may take to show a change."""
_TRYING = 3.0
_FRAMES = 20
"""It tries at least so many, however fast a simulated bench runs."""
_POLL = 0.02
_NOT_FOLLOWING = "it did not follow the output: the stream is delayed or the meter on hold"
_FROZEN = "the picture of it is frozen, though the camera still sends frames"


class _CameraOptions(msgspec.Struct, forbid_unknown_fields=True):
    delay: Annotated[float, msgspec.Meta(ge=0, le=60)] | None = None
    """The least seconds by which the camera's pictures are taken to be late."""


class Camera(Unlabelled):
    """Reads a seven-segment display. It is told when the output changes, never to what.

    The unit of its digits is settled outside it, against the other meters, so `expect` is unused.
    """

    def __init__(self, setup: Setup) -> None:
        require()
        if setup.camera is None or setup.window is None:
            raise InputError(
                f"{setup.name} needs a `camera` and a `window`; run `benchfuse camera setup`"
            )
        super().__init__(setup)
        self._camera, self._window = setup.camera, setup.window
        scale, stated = setup.time_scale, setup.options_as(_CameraOptions).delay
        # However fast a simulated bench runs, its frames take real time to make and send.
        least = max(0.1, (stated or 0) * scale)
        longest = max(_LONGEST_DELAY * scale, 2.0) + (stated or 0) * scale
        usual = _USUAL_DELAY * scale if stated is None else None
        self._response = max(_RESPONSE * scale, 0.15)
        self._delay = Delay(usual, least, longest, self._response)
        self._trying = setup.timeout or _TRYING * scale
        self.timeout = 2 * longest + 2 * max(self._trying, _TRYING)
        self._lock = threading.Lock()
        self._thread: WatchThread | None = None
        self._settled = self._used = 0.0

    def connect(self) -> Identity:
        # Meters are connected in daemon threads, and a run may end meanwhile.
        with in_opencv():
            from benchfuse.camera.pictures import setup_picture
            from benchfuse.camera.stream import open_stream
            from benchfuse.camera.watch import Watch
            from benchfuse.camera.watch_thread import WatchThread
            from benchfuse.camera.window import Window

        self.close()
        self._start_over()
        setup, stream = self._setup, open_stream(self._camera)
        try:
            with in_opencv():
                picture = setup_picture(setup.picture) if setup.picture else None
                window, steady = Window.of(self._window), 0.25 * setup.time_scale
                watch = Watch(window, formats(self.spec), picture, steady)
            stream.first(check=setup.check_cancelled)
        except BaseException:
            stream.close()
            raise
        self._thread = thread = WatchThread(stream, watch, setup.time_scale, self._saw)
        # What it shows now is needed, to see it follow the first change of the output.
        deadline = time.monotonic() + _TRYING
        while time.monotonic() < deadline and not stream.trouble():
            look = self._next(thread, hurry=True)
            if look and (look.state.text or look.number >= _FRAMES // 2):
                break
        self.discard()
        return Identity()

    def configure(self, spec: Spec, wires: int, /) -> None:
        super().configure(spec, wires)
        if thread := self._thread:
            thread.formats = formats(spec)

    def changing(self, visibly: bool, /) -> None:
        with self._lock:
            self._delay.changing(visibly, time.monotonic())
        if visibly and (thread := self._thread):
            thread.want(max(self._trying, 0.5), hurry=True)

    def discard(self) -> None:
        with self._lock:
            self._settled = time.monotonic()
            self._delay.settled(self._settled)

    def read(self) -> Reading:
        if (thread := self._thread) is None:
            raise LinkLostError("the camera is not connected")
        thread.formats = formats(self.spec)
        began, looked, reasons = time.monotonic(), None, list[str]()
        hurry, waiting_since = self._used < self._settled, began
        while True:
            look = self._next(thread, hurry=hurry)
            now, valid = time.monotonic(), self._valid_from(look)
            if look and look is not looked and look.frame.arrived > max(self._used, self._settled):
                looked, state = look, look.state
                fresh = valid is not None and min(state.since, look.renewed) >= valid
                if state.text and fresh and look.renewed >= self._used:
                    return self._reading(look, reading_of(state.text, self.spec, self._fixed))
                if valid is None and self._may_yet_follow(look):
                    waiting_since = now
                    reasons.clear()
                elif valid is None or look.frame.arrived >= valid:
                    reasons.append(self._reason(look, valid))
                hurry = hurry or state.glimpse is not None
            trouble = thread.stream.trouble()
            waited = now - (began if trouble else max(waiting_since, valid or 0.0))
            tried = len(reasons) >= _FRAMES or waited > max(self._trying, _TRYING) or trouble
            if (tried and waited > self._trying) or now - began > self.timeout:
                recent = reasons[-_FRAMES // 2 :] or ["the camera's pictures come too late"]
                why = trouble or max(reversed(recent), key=recent.count)
                unreadable = Reading(None, Status.UNREADABLE, detail=why, how="camera")
                # An old picture is no evidence of what the display shows now.
                return unreadable if trouble or not looked else self._reading(looked, unreadable)

    def close(self) -> None:
        thread, self._thread = self._thread, None
        if thread:
            thread.close()

    def _next(self, thread: "WatchThread", *, hurry: bool) -> "FrameResult | None":
        self._setup.check_cancelled()
        thread.want(5 * _POLL, hurry=hurry)
        return thread.latest(_POLL)

    def _saw(self, look: "FrameResult") -> None:
        with self._lock:
            self._delay.passed(look.frame.arrived, look.slip)
            if look.state.glimpse is not None and not look.still:
                self._delay.saw(look.state.glimpse, look.frame.arrived)

    def _may_yet_follow(self, look: "FrameResult") -> bool:
        arrived = look.frame.arrived
        with self._lock:
            due = self._delay.changed + self._delay.longest
        return bool(look.state.glimpse) and arrived < min(due, look.renewed + _TRYING)

    def _valid_from(self, look: "FrameResult | None") -> float | None:
        with self._lock:
            valid = self._delay.valid_from
        # After a break, the first frames may have waited for longer than any delay.
        resumed = look.frame.resumed if look else 0.0
        return None if valid is None else max(valid, resumed + self._response)

    def _reason(self, look: "FrameResult", valid: float | None) -> str:
        if look.state.text and look.still:
            return _FROZEN
        if look.state.text and valid is None:
            return _NOT_FOLLOWING
        return look.state.reason or "it was not steady for long enough"

    def _reading(self, look: "FrameResult", reading: Reading) -> Reading:
        self._used = look.frame.arrived
        if self._setup.trace:
            self._setup.trace(self._setup.name, "<", (reading.raw or reading.detail).encode())
        return replace(reading, picture=look.picture)
