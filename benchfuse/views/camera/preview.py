"""What one frame shows in one window, for the person who is marking it."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import cv2
import numpy as np

from ...camera.formats import reading_of
from ...camera.leaving import in_opencv
from ...camera.reader import read_picture
from ...camera.window import Image, Window
from ...errors import InputError
from ...readings import Status
from ...spec import Spec
from ...spec.formats import formats

_CROP_HEIGHT = 72
_WIDEST_CROP = 480


@dataclass(frozen=True)
class Preview:
    text: str | None
    reason: str
    crop: str | None = None
    """The window, straightened, as a data URL: it shows which way is up."""


@in_opencv()
def jpeg(image: Image, quality: int = 80) -> bytes:
    return cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, quality])[1].tobytes()


def data_url(picture: bytes) -> str:
    return f"data:image/jpeg;base64,{base64.b64encode(picture).decode()}"


@in_opencv()
def preview(
    image: Image, numbers: Sequence[float], spec: Spec | None, stated: Decimal | None = None
) -> Preview:
    """With no `spec` yet there is only the crop."""
    try:
        window = Window.of(numbers)
    except InputError as error:
        return Preview(None, str(error))
    width = int(np.clip(_CROP_HEIGHT * window.width / window.height, 8, _WIDEST_CROP))
    crop = data_url(jpeg(window.rectify(image, width, _CROP_HEIGHT)))
    if spec is None:
        return Preview(None, "", crop)
    seen = read_picture(image, window, formats(spec))
    if seen.text is None:
        return Preview(None, seen.reason, crop)
    reading = reading_of(seen.text, spec, stated)
    if reading.status is Status.UNREADABLE and not reading.candidates:
        return Preview(None, reading.detail, crop)
    return Preview(seen.text, "", crop)
