"""Pictures through OpenCV: from a webcam, or over RTSP."""

import os
from collections.abc import Generator
from typing import Any

import cv2
from numpy.typing import NDArray

from ..errors import LinkLostError
from .leaving import in_opencv

_SILENCE_MS = 5000
_WANTED = {cv2.CAP_PROP_FRAME_WIDTH: 1280, cv2.CAP_PROP_FRAME_HEIGHT: 720}


def pictures(camera: str) -> Generator[NDArray[Any], None, None]:
    """A camera's pictures, which queue unless taken at once. It ends with `LinkLostError`."""
    device = camera.isdecimal()
    with in_opencv(waits=True):
        capture = _opened(int(camera) if device else camera)
    if capture is None:
        raise LinkLostError(
            "there is no such camera, or another program is using it"
            if device
            else "it cannot be reached, or refuses the login"
        )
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
