"""A thread that keeps a watch fed with a stream's frames, as often as anyone needs."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from .backlog import Backlog
from .freezing import FreezeDetector
from .leaving import in_opencv
from .stream import CameraStream, Frame
from .watch import DisplayState, Watch
from .web import tables_of

_HURRIED, _WANTED, _IDLE = 0.1, 0.3, 0.6
"""Seconds between looks. Even unasked it looks, to follow nudges and to know the old digits."""
_FASTEST = (0.02, 0.04, 0.2)
_POLL = 0.02


@dataclass(frozen=True, kw_only=True)
class FrameResult:
    """One frame, and what was made of one display in it."""

    number: int
    frame: Frame
    state: DisplayState
    picture: bytes
    """A small JPEG of the window."""
    renewed: float
    """The window has been filmed anew since the frame that came at this time."""
    still: bool
    """Whether the window only repeats an earlier frame's."""
    slip: float
    """Seconds that the stream may have lost since the last look, or has made up."""


class WatchThread:
    """It owns its stream and its watch. `saw` is given each look, in its thread."""

    def __init__(
        self,
        stream: CameraStream,
        watch: Watch,
        time_scale: float,
        saw: Callable[[FrameResult], None],
    ) -> None:
        self.stream, self.formats = stream, watch.formats
        self._watch, self._saw = watch, saw
        paces = zip((_HURRIED, _WANTED, _IDLE), _FASTEST, strict=True)
        self._paces = [max(pace * time_scale, fastest) for pace, fastest in paces]
        self._wanted = self._hurried = 0.0
        self._freeze_detector, self._backlog = FreezeDetector(), Backlog()
        self._latest: FrameResult | None = None
        self._failure: Exception | None = None
        self._looked = threading.Event()
        self._closed = threading.Event()
        threading.Thread(target=self._run, daemon=True).start()

    def want(self, seconds: float, *, hurry: bool) -> None:
        """Look more often for so long. It takes no lock."""
        until = time.monotonic() + seconds
        self._wanted = max(self._wanted, until)
        if hurry:
            self._hurried = max(self._hurried, until)

    def latest(self, wait: float) -> FrameResult | None:
        """The last look, after waiting a little for a new one."""
        self._looked.wait(wait)
        self._looked.clear()
        if self._failure:
            raise self._failure
        return self._latest

    def close(self) -> None:
        self._closed.set()
        self.stream.close()

    def _run(self) -> None:
        last, frame = 0.0, None
        try:
            while not self._closed.is_set():
                now = time.monotonic()
                pace = self._paces[0 if now < self._hurried else 1 if now < self._wanted else 2]
                # All lookouts keep the same beat, so that one decoded frame serves them all.
                due = (last // pace + 1) * pace
                if now < due:
                    self._closed.wait(min(due - now, 2 * _POLL))
                elif newer := self.stream.next(frame, 10 * _POLL):
                    last, frame = time.monotonic(), newer
                    self._look(newer)
        except Exception as error:
            self._failure = error

    def _look(self, frame: Frame) -> None:
        detector = self._freeze_detector
        with in_opencv():
            self._watch.expect(self.formats)
            if (image := frame.image) is None:
                state, picture = DisplayState(None, "the camera's pictures are damaged"), b""
            else:
                state, picture = self._watch.see(image, frame.arrived), self._watch.crop(image)
                coding = tables_of(frame.encoded or b"")
                detector.see(image, self._watch.window, frame.arrived, state.glimpse, coding)
        slip = self._backlog.add(frame.number, frame.arrived, still=detector.still)
        look = FrameResult(
            number=self._latest.number + 1 if self._latest else 1,
            frame=frame,
            state=state,
            picture=picture,
            renewed=detector.after,
            still=detector.still,
            slip=slip,
        )
        self._saw(look)
        self._latest = look
        self._looked.set()
