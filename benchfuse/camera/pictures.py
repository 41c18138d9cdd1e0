"""Pictures in files."""

from pathlib import Path

import cv2
import numpy as np

from ..errors import InputError
from ..files.text import open_file, read_limited
from .dimensions import is_picture
from .window import Image

_MOST_BYTES = 64 << 20


def decode_image(data: bytes, name: str) -> Image:
    """Blue, green and red, turned upright as a viewer would show it."""
    image = None
    if is_picture(data, name):
        try:
            image = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_COLOR)
        except cv2.error as error:
            if error.code == cv2.Error.StsNoMem:
                raise InputError(f"{name} is too large for the memory; scale it down") from None
    if image is None:
        raise InputError(f"{name} is not a picture, such as a JPEG or a PNG")
    return image


def read_image(path: Path) -> Image:
    with open_file(path) as file:
        return decode_image(read_limited(file, str(path), _MOST_BYTES), str(path))


def setup_picture(path: Path) -> Image:
    try:
        return read_image(path)
    except InputError as error:
        raise InputError(
            f"no set-up picture: {error}; run `benchfuse camera setup` again"
        ) from None
