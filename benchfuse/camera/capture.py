"""Pictures through OpenCV: from a webcam, or over RTSP."""

import contextlib
import os
import platform
import subprocess
import sys
import threading
import time
from collections.abc import Generator

import cv2

from ..errors import LinkLostError
from .leaving import in_opencv
from .window import Image

_SILENCE_MS = 5000
_WANTED = {cv2.CAP_PROP_FRAME_WIDTH: 1280, cv2.CAP_PROP_FRAME_HEIGHT: 720}
_ANSWERING, _AGAIN = 20.0, 1.0
"""Seconds that a Mac's user has to allow the camera, and between tries meanwhile."""
_ASK = "import sys, cv2; cv2.VideoCapture(int(sys.argv[1]))"
_asked = threading.Event()


def pictures(camera: str) -> Generator[Image, None, None]:
    """A camera's pictures, which queue unless taken at once. It ends with `LinkLostError`."""
    capture = _webcam(int(camera)) if camera.isdecimal() else _opened(camera)
    if capture is None:
        raise LinkLostError("it cannot be reached, or refuses the login")
    try:
        while True:
            with in_opencv(waits=True):
                try:
                    taken, image = capture.read()
                except cv2.error:
                    taken = False
            if not taken:
                raise LinkLostError("it gives no pictures")
            yield image
    finally:
        with in_opencv(waits=True):
            capture.release()


def _webcam(number: int) -> cv2.VideoCapture:
    capture, mac = _opened(number), platform.system() == "Darwin"
    if capture is None and mac and not _asked.is_set():
        _asked.set()
        _ask_permission(number)
        deadline = time.monotonic() + _ANSWERING
        while (capture := _opened(number)) is None and time.monotonic() < deadline:
            time.sleep(_AGAIN)
    if capture is None:
        why = "there is no such camera, or another program is using it"
        if mac:
            why += (
                ", or macOS has not allowed it; allow the program that runs benchfuse, such as "
                "Terminal, under System Settings > Privacy & Security > Camera"
            )
        raise LinkLostError(why)
    return capture


def _ask_permission(number: int) -> None:
    """OpenCV can show macOS's request only from a main thread, and a child process has one free.

    The opening that asks always fails (OpenCV issues 16255 and 16427).
    """
    command = [sys.executable, "-P", "-c", _ASK, str(number)]
    with contextlib.suppress(OSError, subprocess.TimeoutExpired):
        subprocess.run(command, input=b"", capture_output=True, timeout=15, check=False)


@in_opencv(waits=True)
def _opened(camera: int | str) -> cv2.VideoCapture | None:
    # Both would print the URL, with its password, over the live screen.
    os.environ["OPENCV_FFMPEG_LOGLEVEL"] = "-8"
    os.environ.pop("OPENCV_FFMPEG_DEBUG", None)
    getattr(getattr(cv2.utils, "logging", cv2), "setLogLevel")(0)  # noqa: B009
    try:
        if isinstance(camera, int):
            capture = cv2.VideoCapture(camera)
            for name, value in _WANTED.items():
                capture.set(name, value)
        else:
            limits = [cv2.CAP_PROP_OPEN_TIMEOUT_MSEC, _SILENCE_MS]
            limits += [cv2.CAP_PROP_READ_TIMEOUT_MSEC, _SILENCE_MS]
            capture = cv2.VideoCapture(camera, cv2.CAP_FFMPEG, limits)
    except cv2.error:
        return None
    return capture if capture.isOpened() else None
