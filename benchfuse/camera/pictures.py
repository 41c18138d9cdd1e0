"""Pictures in files."""

from pathlib import Path

import cv2
import numpy as np

from ..documents import open_file, read_limited
from ..errors import InputError
from .window import Image

_MOST_BYTES = 64 << 20


def read_image(path: Path) -> Image:
    """Blue, green and red, turned upright as a viewer would show it."""
    with open_file(path) as file:
        data = np.frombuffer(read_limited(file, str(path), _MOST_BYTES), np.uint8)
    try:
        image = cv2.imdecode(data, cv2.IMREAD_COLOR)
    except cv2.error:
        image = None
    if image is None:
        raise InputError(f"{path} is not a picture, such as a JPEG or a PNG")
    return image
