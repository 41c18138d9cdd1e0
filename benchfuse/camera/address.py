"""Where a camera is, and how to say so without its password."""

import re

from ..errors import InputError

HIDDEN = "***"
_URL = re.compile(r"(?i)(https?|rtsps?)://[^/\s].*")
_LOGIN = re.compile(r"(?s)^([a-zA-Z]+:/+)?.*@")
_SECRET = re.compile(r"(?i)([^/?&;=]*(?:pass|pwd|pw\b|token|secret|key|auth|sig)[^/?&;=]*=)[^&;]*")


def masked(camera: str) -> str:
    """A device number as it is, or a URL with its login and secret values hidden.

    Passwords are often pasted unescaped, so everything before the last @ counts as one.
    """
    return _SECRET.sub(rf"\1{HIDDEN}", _LOGIN.sub(lambda m: f"{m[1] or ''}{HIDDEN}@", camera))


def parse_camera(camera: str | int) -> str:
    """A checked device number or URL."""
    text = str(camera).strip()
    if not text.isprintable() or not (re.fullmatch(r"[0-9]{1,2}", text) or _URL.fullmatch(text)):
        raise InputError(
            f'the camera {masked(text)!r} is neither a device number, such as "0", '
            "nor a URL that begins with http://, https:// or rtsp://"
        )
    return text


def is_local(camera: str) -> bool:
    """Whether a simulator could be there."""
    return bool(re.match(r"(?i)http://(\*+@)?(127\.[\d.]+|localhost)[:/]", masked(camera)))
