"""The reader, on photographs and on plain displays that its training has no part in."""

import itertools

import cv2
import numpy as np
import pytest

from benchfuse import InputError
from benchfuse.camera import network
from benchfuse.camera.reader import ALL_ON, SMALL, read_picture
from benchfuse.camera.window import Window
from benchfuse.spec import Catalogue
from benchfuse.spec.formats import formats
from benchmarks.photographs import photographs, tally
from tests.support import ROOT

BARS = {
    "a": (8, 0, 34, 7), "b": (34, 4, 41, 34), "c": (34, 38, 41, 68), "d": (8, 65, 34, 72),
    "e": (0, 38, 7, 68), "f": (0, 4, 7, 34), "g": (8, 33, 34, 40),
}  # fmt: skip
SHAPES = {
    "0": "abcdef", "1": "bc", "2": "abdeg", "3": "abcdg", "4": "bcfg", "5": "acdfg", "6": "acdefg",
    "7": "abc", "8": "abcdefg", "9": "abcdfg", "L": "def", "-": "g", " ": "", "E": "adefg",
}  # fmt: skip
CORNERS = [20, 20, 360, 20, 360, 130, 20, 130]


def display(text):
    """Five places on a grey LCD."""
    image = np.full((150, 380, 3), 40, np.uint8)
    image[20:130, 20:360] = (165, 185, 175)
    x = 40
    for symbol in text:
        if symbol == ".":
            cv2.rectangle(image, (x - 14, 105), (x - 7, 112), (30, 30, 30), -1)
            continue
        for left, top, right, bottom in (BARS[each] for each in SHAPES[symbol]):
            cv2.rectangle(image, (x + left, 40 + top), (x + right, 40 + bottom), (30, 30, 30), -1)
        x += 62
    return image


@pytest.mark.parametrize(
    ("shown", "read"),
    [
        ("-1.999", "-1.999"),
        ("- 0.47", "-0.47"),
        (" 1000", "1000"),
        ("23456", "23456"),
        ("  0.L ", "OL"),
        (" 1  . ", "OL"),
        *((each, None) for each in ("     ", "-----", " 1E.25", "12 45", "8.8.8.8.8")),
    ],
)
def test_a_display_is_read_or_refused(shown, read):
    seen = read_picture(display(shown), Window.of(CORNERS))
    assert (seen.text, bool(seen.reason)) == (read, read is None)


def test_digits_are_found_in_their_places():
    middles = [(40 + 62 * place + 20 - 20) / 340 for place in (2, 3, 4)]
    places = read_picture(display("- 0.47"), Window.of(CORNERS)).places
    assert places == pytest.approx(middles, abs=0.04)


def test_a_model_refuses_what_it_cannot_show_and_vouches_for_eights():
    window, m838 = Window.of(CORNERS), formats(Catalogue().find("M838"))
    assert "cannot show" in read_picture(display("2.3456"), window, m838).reason
    assert read_picture(display("  8.88"), window).reason == ALL_ON
    assert read_picture(display("  8.88"), window, m838).text == "8.88"


def test_a_small_display_is_refused():
    small = cv2.resize(display("-1.999"), None, fx=0.125, fy=0.125, interpolation=cv2.INTER_AREA)
    assert read_picture(small, Window.of([each / 8 for each in CORNERS])).reason == SMALL


@pytest.mark.parametrize(
    "numbers", [CORNERS[:6], CORNERS[::-1][:4] * 2, [0, 0, 0, 9, 9, 9, 9, 0], [float("nan")] * 8]
)
def test_a_window_must_be_four_clockwise_corners(numbers):
    with pytest.raises(InputError, match="window"):
        Window.of(numbers)


def test_the_chance_of_a_text_is_that_of_all_its_spellings():
    columns = np.zeros((1, 5, len(network.SYMBOLS)))
    columns[0, :, :3] = np.random.default_rng(1).dirichlet(np.ones(3), 5)
    total = sum(
        np.prod(columns[0, range(5), path])
        for path in itertools.product(range(3), repeat=5)
        if [symbol for symbol, _ in itertools.groupby(path) if symbol] == [1, 1, 2]
    )
    assert network.chance_of("001", columns) == pytest.approx([total])


def test_the_weights_are_small():
    assert (ROOT / "benchfuse" / "camera" / network.WEIGHTS).stat().st_size < 2_000_000


def test_photographs(reference_data):
    def counts(labels):
        shown = photographs(reference_data, labels)
        return tally((each, read_picture(each.image, each.window).text) for each in shown)

    found = counts("labels.csv")
    assert found["good right"] >= 0.85 * found["good"]
    assert found["wrong"] <= 0.01 * found["all"]
    assert found["blank refused"] == found["blank"] > 0
    assert counts("series.csv")["wrong"] == 0


def test_camera_read(cli, tmp_path):
    window = ",".join(map(str, CORNERS))
    for name, text in {"число.png": "-1.999", "blank.png": ""}.items():
        (tmp_path / name).write_bytes(cv2.imencode(".png", display(text))[1].tobytes())
    (tmp_path / "notes.jpg").write_text("not a picture")
    ran = cli("camera", "read", "число.png", "--window", window, "--model", "M838", "--json")
    assert (ran.status, ran.json) == (0, {"text": "-1.999"})
    ran = cli("camera", "read", "blank.png", "--window", window, "--json")
    assert (ran.status, ran.json) == (1, {"text": None, "reason": "no digits can be seen"})
    assert cli("camera", "read", "notes.jpg", "--window", window).refused("not a picture")
    assert cli("camera", "read", "blank.png", "--window", "1,2,x").refused("eight numbers")
    assert cli("camera", "read", "blank.png", "--window", "0,0,900,0,900,99,0,99").refused("380")
