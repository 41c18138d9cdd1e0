"""A camera's newest frame. One thread for each camera takes every frame, so that none queues."""

import contextlib
import threading
import time
import zlib
from collections.abc import Callable
from typing import Self

import cv2

from ..errors import InputError, LinkLostError
from . import capture, web
from .address import masked, parse_camera
from .leaving import in_opencv
from .pictures import decode_image
from .window import Image

STILL = 1.5
"""Seconds without a new picture after which a stream has frozen or stalled."""
_OPENING, _OPENING_WEBCAM = 12.0, 45.0
"""Windows has taken 12 s over a webcam, and macOS waits for the user's permission."""
_REJOIN = 0.25
_POLL = 0.02


class Frame:
    """One picture, decoded only if it is used."""

    def __init__(
        self, arrived: float, number: int, picture: bytes | Image, resumed: float = 0.0
    ) -> None:
        self.arrived = arrived
        """By `time.monotonic`. It was taken earlier, by the camera's delay."""
        self.number = number
        """From 1, and rising even across a loss of the stream."""
        self.resumed = resumed
        """When frames last came again after a break. The first ones may have waited that long."""
        self.encoded = picture if isinstance(picture, bytes) else None
        """The file that the camera sent, if it sent one."""
        self._image = None if isinstance(picture, bytes) else picture
        self._lock = threading.Lock()

    @property
    def image(self) -> Image | None:
        """Blue, green and red, shared by all who ask; None if the picture is damaged."""
        with self._lock:
            if self._image is None and self.encoded:
                with in_opencv(), contextlib.suppress(InputError):
                    self._image = decode_image(self.encoded, "the camera's picture")
            return self._image


class _Feed:
    """The thread that takes one camera's frames, and joins it again when it is lost."""

    def __init__(self, camera: str, before: "_Feed | None") -> None:
        self.users = 0
        self.changed = threading.Condition()
        self.frame: Frame | None = None
        self.lost = ""
        self.failures = 0
        self.repeated = 0.0
        self.stopped = threading.Event()
        self._last = 0
        self._pace = STILL
        self._camera = camera
        self._before = before.thread if before else None
        self.thread: threading.Thread = threading.Thread(target=self._run, daemon=True)

    def _run(self) -> None:
        if self._before and self._camera.isdecimal():
            self._before.join(STILL)  # A webcam serves one at a time.
        source = web if self._camera.lower().startswith("http") else capture
        while not self.stopped.is_set():
            try:
                with contextlib.closing(source.pictures(self._camera)) as pictures:
                    for picture in pictures:
                        if self.stopped.is_set():
                            return
                        self._take(picture)
            except LinkLostError as error:
                with self.changed:
                    self.lost = str(error)
                    self.failures += 1
            self.stopped.wait(_REJOIN)

    def _take(self, picture: bytes | Image) -> None:
        now = time.monotonic()
        pixels = web.scan_of(picture) if isinstance(picture, bytes) else picture[::7].tobytes()
        digest = zlib.crc32(pixels)
        with self.changed:
            before = self.frame
            # A sensor's noise makes every real frame differ, so a repeat is no new picture.
            if before and digest == self._last:
                self.repeated, self.lost = now, ""
                return
            resumed = 0.0
            if before:
                gap = now - before.arrived
                broken = self.lost or gap > max(0.3, 4 * self._pace)
                resumed = now if broken else before.resumed
                self._pace += (min(gap, STILL) - self._pace) / 4
            self.frame = Frame(now, before.number + 1 if before else 1, picture, resumed)
            self._last, self.lost = digest, ""
            self.changed.notify_all()


_feeds: dict[str, _Feed] = {}
_feeds_lock = threading.Lock()


class CameraStream:
    """One user's hold on a camera. Any thread may use it."""

    def __init__(self, feed: _Feed, name: str) -> None:
        self.name = name
        """The camera, without its password."""
        self._feed = feed
        self._closed = False

    def next(self, after: Frame | None, timeout: float) -> Frame | None:
        """The newest frame, once that is later than this one; None if none comes."""
        number = after.number if after else 0
        feed = self._feed

        def come() -> bool:
            return feed.frame is not None and feed.frame.number > number

        with feed.changed:
            feed.changed.wait_for(lambda: self._closed or come(), timeout)
            return feed.frame if come() and not self._closed else None

    def first(self, check: Callable[[], object] = bool) -> Frame:
        """A frame, or `LinkLostError` if there has never been one. `check` may end the wait."""
        timeout = _OPENING_WEBCAM if self.name.isdecimal() else _OPENING
        deadline, failures = time.monotonic() + timeout, self._feed.failures
        while (frame := self.next(None, _POLL)) is None:
            check()
            if self._closed or self._feed.failures > failures or time.monotonic() > deadline:
                why = self._feed.lost or f"it sent no picture in {timeout:g} s"
                raise LinkLostError(f"cannot open the camera {self.name}: {why}")
        return frame

    def trouble(self, still: float = STILL) -> str:
        """Why no new frame has come for `still` seconds; empty while all is well."""
        frame, now = self._feed.frame, time.monotonic()
        if lost := self._feed.lost:
            return f"the camera {self.name} is lost: {lost}"
        if frame is None:
            return f"the camera {self.name} has sent no picture yet"
        if now - frame.arrived < still:
            return ""
        if now - self._feed.repeated < still:
            return f"the camera {self.name} is frozen: it repeats one picture"
        return f"the camera {self.name} has stalled: it sends no pictures"

    def close(self) -> None:
        """Return at once. The camera is let go when its last user has closed."""
        with _feeds_lock, self._feed.changed:
            if not self._closed:
                self._closed = True
                self._feed.users -= 1
                if not self._feed.users:
                    self._feed.stopped.set()
                    self._feed.frame = None
                self._feed.changed.notify_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open_stream(camera: str) -> CameraStream:
    """Begin to take frames from a device number or URL, or share them. It does not wait."""
    camera = parse_camera(camera)
    with _feeds_lock:
        feed = _feeds.get(camera)
        if feed is None or feed.stopped.is_set():
            # OpenCV's own threads would spin on every core, for pictures that are too small.
            with in_opencv():
                cv2.setNumThreads(1)
            feed = _feeds[camera] = _Feed(camera, feed)
            feed.thread.start()
        feed.users += 1
    return CameraStream(feed, masked(camera))
