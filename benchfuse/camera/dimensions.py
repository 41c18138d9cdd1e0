"""A picture's size, from its header: a small file can unpack to gigabytes. It needs no OpenCV."""

import io
import re
import threading
import warnings

from PIL import Image

from ..errors import InputError

MOST_PIXELS = 128_000_000
_FORMATS = ("JPEG", "PNG", "BMP", "TIFF", "GIF", "JPEG2000", "AVIF", "PPM", "SUN")
_TEXT_HEADERS = (
    re.compile(rb"#\?R.*?\n-Y *(\d{1,20}) *\+X *(\d{1,20})", re.DOTALL),
    re.compile(rb"P7(?=.*?\nWIDTH +(\d{1,20}))(?=.*?\nHEIGHT +(\d{1,20}))", re.DOTALL),
    re.compile(rb"P[Ff]\s+(\d{1,20})\s+(\d{1,20})"),
)
"""Radiance, PAM and PFM, which OpenCV reads and Pillow does not."""
_filtering = threading.Lock()


def _webp_pixels(data: bytes) -> int:
    """By RFC 9649. Pillow would set aside the whole canvas just to open the file."""

    def bits(start: int, count: int) -> int:
        return int.from_bytes(data[20:30], "little") >> start & ((1 << count) - 1)

    if data[12:16] == b"VP8X":
        return (bits(32, 24) + 1) * (bits(56, 24) + 1)
    if data[12:16] == b"VP8L":
        return (bits(8, 14) + 1) * (bits(22, 14) + 1)
    return bits(48, 14) * bits(64, 14)


def _pixels(data: bytes) -> int:
    if data.startswith(b"RIFF") and data[8:12] == b"WEBP":
        return _webp_pixels(data)
    for header in _TEXT_HEADERS:
        if found := header.match(data[:4096]):
            return int(found[1]) * int(found[2])
    try:
        # Python's filters of warnings are shared by all threads.
        with _filtering, warnings.catch_warnings(action="ignore"):
            Image.preinit()
            if not data.startswith((b"\xff\xd8", b"\x89PNG")):
                Image.init()
            known = [each for each in _FORMATS if each in Image.OPEN]
            with Image.open(io.BytesIO(data), formats=known) as image:
                return image.width * image.height
    except Image.DecompressionBombError:
        return MOST_PIXELS + 1
    # Each of Pillow's formats has its own kinds of error for a damaged header.
    except Exception:
        return 0


def is_picture(data: bytes, name: str) -> bool:
    """Whether it has the header of one. One that is too large to decode is refused."""
    if (pixels := _pixels(data)) > MOST_PIXELS:
        raise InputError(f"{name} has more than the limit of {MOST_PIXELS // 10**6} million pixels")
    return pixels > 0
