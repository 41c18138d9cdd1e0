import itertools

import pytest

pytest.importorskip("cv2")

import cv2
import numpy as np

from benchfuse.camera.freezing import FreezeDetector
from benchfuse.camera.stream import Frame
from benchfuse.camera.web import tables_of
from tests.camera.drawn import WINDOW, filmed, meter

RANDOM = np.random.default_rng(3)
CLOCKS = [(4, 20), (320, 20), (4, 294), (320, 294), (40, 92)]
"""In each corner, and reaching into the window."""


def jpeg(image, quality=80):
    return cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, quality])[1].tobytes()


def stamped(image, number, place=CLOCKS[0]):
    return cv2.putText(image.copy(), f"{number * 137:05}", place, 0, 0.7, (255,) * 3, 2)


def dithered(image):
    return np.clip(image + RANDOM.normal(0, 0.5, image.shape).round(), 0, 255).astype(np.uint8)


def renewed(pictures, digits=lambda _: "1.50"):
    """The number of the last frame after which the window is known to have been filmed."""
    detector = FreezeDetector()
    for number, picture in enumerate(pictures):
        frame = Frame(number, number, picture)
        detector.see(frame.image, WINDOW, number, digits(number), tables_of(frame.encoded or b""))
    return detector.after


ENCODINGS = {
    "raw": lambda image, _: image,
    "one quality": lambda image, _: jpeg(image),
    "changing quality": lambda image, number: jpeg(image, 70 + number * 7 % 10),
}


@pytest.mark.parametrize("place", CLOCKS)
@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("live", [1, 15])
def test_a_clock_does_not_make_a_frozen_picture_live(place, encoding, live):
    images = [filmed(meter("1.50")) for _ in range(live)]
    images += [images[-1]] * 25
    sent = [ENCODINGS[encoding](stamped(e, n, place), n) for n, e in enumerate(images)]
    assert renewed(sent) < live - 1


def test_a_faint_stirring_of_a_frozen_picture_is_not_a_sensors_noise():
    live = [jpeg(filmed(meter("1.50"))) for _ in range(10)]
    last = Frame(0, 0, live[-1]).image
    assert renewed([*live, *(jpeg(stamped(dithered(last), n), 80) for n in range(20))]) == 8


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("led", [False, True])
def test_a_steady_display_before_a_live_camera_is_renewed(encoding, led):
    sent = [ENCODINGS[encoding](filmed(meter("1.50", led=led)), n) for n in range(30)]
    assert renewed(sent) == (19 if encoding == "changing quality" else 28)


def test_a_camera_that_has_become_quieter_is_believed_once_the_digits_change():
    noisy = [filmed(meter("1.50")) for _ in range(10)]
    quiet = [dithered(each) for each in itertools.repeat(noisy[-1], 20)]
    assert renewed(noisy + quiet) < 10
    assert renewed(noisy + quiet, lambda number: "1.50" if number < 20 else "1.51") == 28
