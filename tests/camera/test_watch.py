import csv
import os
from pathlib import Path

import pytest

pytest.importorskip("cv2")

import cv2
import numpy as np

from benchfuse.camera import watch as module
from benchfuse.camera.reader import PictureText, read_picture
from benchfuse.camera.watch import Watch
from benchfuse.camera.window import Window
from tests.camera.drawn import WINDOW, credulous, filmed, meter

SKIN, BLACK, RED = (130, 155, 205), (28, 28, 28), (40, 40, 190)


@pytest.fixture(autouse=True)
def _reader(monkeypatch):
    monkeypatch.setattr(module, "read_picture", credulous)


@pytest.fixture(params=[credulous, read_picture], ids=["credulous", "network"])
def _either_reader(_reader, request, monkeypatch):
    monkeypatch.setattr(module, "read_picture", request.param)


either_reader = pytest.mark.usefixtures("_either_reader")


def watching(**looks):
    return Watch(WINDOW, (), filmed(meter("0.00", **looks)))


def last(watch, image, frames=4, **how):
    return [watch.see(filmed(image, **how), n / 10) for n in range(frames)][-1]


def across(image, x, colour, width):
    return cv2.line(image, (x, 0), (x, 140), colour, width)


def glare(image, x):
    rows, columns = np.mgrid[:300, :400]
    spot = 400 * np.exp(-((columns - x) ** 2 / 400 + (rows - 115) ** 2 / 1800))
    return np.clip(image + spot[..., None], 0, 255).astype(np.uint8)


@pytest.mark.parametrize("led", [False, True])
@pytest.mark.parametrize(
    "how",
    [
        {},
        {"light": 0.55},
        {"light": (1.3, 1.2, 1.05)},
        {"light": np.linspace(0.6, 1.1, 400)[:, None]},
        {"nudge": (1.5, -0.5, 0)},
        {"nudge": (-40, 25, 5)},
    ],
)
@either_reader
def test_a_clear_display_is_read_in_other_light_and_places_and_with_its_dial_turned(led, how):
    assert last(watching(led=led), meter("-18.51", dial=2, led=led), **how).text == "-18.51"


@pytest.mark.parametrize("saved", [True, False])
@pytest.mark.parametrize("x", [122, 168, 272], ids=["minus", "first", "last"])
@pytest.mark.parametrize(
    "hide",
    [
        lambda image, x: across(image, x, SKIN, 34),
        lambda image, x: across(image, x, BLACK, 9),
        lambda image, x: across(image, x, RED, 12),
        glare,
    ],
    ids=["finger", "black lead", "red lead", "glare"],
)
@either_reader
def test_a_hidden_sign_or_digit_is_refused_until_it_is_uncovered(hide, x, saved):
    watch = watching() if saved else Watch(WINDOW, ())
    state = last(watch, hide(meter("-18.51"), x))
    assert (state.text, state.glimpse) == (None, None)
    assert "cover" in state.reason or "lead" in state.reason
    assert last(watch, meter("-18.51")).text == "-18.51"


def test_the_reader_alone_would_be_fooled():
    assert credulous(across(meter("18.51"), 168, SKIN, 34), WINDOW, ()).text == "8.51"


def test_a_black_lead_on_a_black_meter_is_no_minus_sign():
    image = cv2.line(meter("18.51", case=BLACK), (0, 115), (130, 115), BLACK, 5)
    assert credulous(image, WINDOW, ()).text == "-18.51"
    assert "lead" in last(watching(case=BLACK), image).reason


def test_a_dark_finger_before_a_dark_led_window_is_noticed():
    image = across(meter("18.51", led=True), 168, (20, 20, 45), 34)
    assert "finger" in last(watching(led=True), image).reason


@pytest.mark.parametrize(
    ("image", "how", "words"),
    [
        (meter(""), {}, "dark or blank"),
        (meter("1.00"), {"light": 0.02}, "dark"),
        (meter("1.00"), {"nudge": (0, 190, 0)}, "has moved"),
    ],
)
@either_reader
def test_a_dark_or_lost_meter_is_refused_and_found_again(image, how, words):
    watch = watching()
    assert words in last(watch, image, **how).reason
    assert last(watch, meter("1.00")).text == "1.00"


@pytest.mark.parametrize("led", [False, True])
@either_reader
def test_a_meter_may_be_off_in_the_set_up_picture_or_the_first_frames(led):
    off = filmed(meter("", led=led))
    for watch in (Watch(WINDOW, (), off), Watch(WINDOW, ())):
        assert "dark" in watch.see(off, 0).reason
        assert last(watch, meter("12.34", led=led)).text == "12.34"


def test_a_set_up_picture_of_another_size_is_refused():
    reason = watching().see(np.zeros((720, 1280, 3), np.uint8), 0).reason
    assert "1280 × 720" in reason
    assert "400 × 300" in reason


def test_digits_must_end_in_their_usual_place():
    image = meter("1851")
    image[85:145, 255:295] = image[82, 105]
    assert last(watching(), image).reason == module.MISPLACED


@pytest.mark.parametrize(
    ("shown", "read"),
    [
        ("1.999 2.000 1.999 2.000 2.000", "- - - 2.000 2.000"),
        ("0.00 -0.00 0.01 -0.00", "- - - -0.00"),
        ("1.00 1.00 1.00 1.00 7.00 1.00", "- - - 1.00 - -"),
        ("1.00 1.00 1.00 1.01 1.01", "- - - - 1.01"),
        ("10.00 10.00 10.00 10.0 10.0", "- - - - -"),
        ("1.10 1.20 1.30 1.40 1.50", "- - - - -"),
    ],
)
@either_reader
def test_frames_must_agree_but_the_last_digit_may_flicker(shown, read):
    watch = watching()
    states = [watch.see(filmed(meter(text)), n / 10) for n, text in enumerate(shown.split())]
    assert " ".join(state.text or "-" for state in states) == read


def test_an_unchanged_window_is_not_read_again_but_a_moved_point_is(monkeypatch):
    watch, calls = watching(), []
    monkeypatch.setattr(module, "read_picture", lambda *a: calls.append(1) or credulous(*a))
    assert last(watch, meter("18.51"), 10).text == "18.51"
    assert len(calls) == 2
    assert last(watch, meter("185.1")).text == "185.1"


def test_one_mistake_of_the_reader_is_not_remembered(monkeypatch):
    watch, mistakes = watching(), [PictureText("8.51", "", (0.48, 0.67, 0.86))]
    monkeypatch.setattr(
        module, "read_picture", lambda *a: mistakes.pop() if mistakes else credulous(*a)
    )
    assert {watch.see(filmed(meter("18.51")), n).text for n in range(6)} == {None, "18.51"}


def test_the_evidence_is_small_and_shows_nothing_of_the_room():
    picture = watching().crop(filmed(meter("18.51", case=(0, 0, 255))))
    image = cv2.imdecode(np.frombuffer(picture, np.uint8), cv2.IMREAD_COLOR).astype(int)
    assert len(picture) < 2500
    assert (image[..., 2] - image[..., 1]).max() < 30


def test_real_frames_are_clear_until_something_is_painted_on_them(monkeypatch):
    folder = Path(os.environ.get("BENCHFUSE_REFERENCE_DATA", "unset")) / "displays"
    if not folder.is_dir():
        pytest.skip("BENCHFUSE_REFERENCE_DATA has no photographs of displays")
    monkeypatch.setattr(module, "read_picture", lambda *_: PictureText("1", "", ()))
    first, *rows = csv.DictReader((folder / "series.csv").read_text().splitlines())
    window = Window.of([float(each) for each in first["window"].split(",")])
    watch = Watch(window, (), cv2.imread(str(folder / first["file"])))
    for number, row in enumerate(rows):
        image = cv2.imread(str(folder / row["file"]))
        assert watch.see(image, number).glimpse
        colour, width = [(SKIN, 70), (BLACK, 14), (RED, 14)][number % 3]
        cv2.line(image, (200, 0), (60 + 9 * number, 200), colour, width)
        assert not watch.see(image, number).glimpse
