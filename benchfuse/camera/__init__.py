"""Seven-segment displays, from a camera's pictures to readings. Its modules need OpenCV.

`formats` does not, and `require` is the guard to call before importing the others.
"""

import os
from importlib.util import find_spec

from ..errors import InputError


def require() -> None:
    """Say how to install what a camera needs, if that is missing."""
    # With these transforms, Windows can take minutes to open a webcam (opencv/opencv#17687).
    # OpenCV must find the setting when it is imported.
    os.environ.setdefault("OPENCV_VIDEOIO_MSMF_ENABLE_HW_TRANSFORMS", "0")
    if find_spec("cv2") is None or find_spec("tomlkit") is None:
        raise InputError(
            "a camera needs the extra benchfuse[camera]; in benchfuse's folder, "
            "install it with: pip install '.[camera]'"
        )
