"""The network that names the symbols along a display. `make model` trains it."""

from functools import cache
from importlib.resources import files
from threading import Lock

import cv2
import numpy as np

from .window import Image

WIDTH, HEIGHT = 192, 48
COLUMNS = WIDTH // 4
SYMBOLS = " 0123456789.-L?"
"""The first stands for no symbol, and the last for segments that make no digit."""
WEIGHTS = "digits.onnx"
_one_at_a_time = Lock()


def prepared(pictures: Image) -> Image:
    """Channels first, without the picture's cast. A blank picture stays faint."""
    planes = np.ascontiguousarray(pictures.transpose(0, 3, 1, 2), np.float32)
    planes -= planes.mean(axis=(2, 3), keepdims=True)
    planes /= planes.std(axis=(1, 2, 3), keepdims=True) + 4
    return planes


@cache
def _network() -> cv2.dnn.Net:
    weights = files(__package__).joinpath(WEIGHTS).read_bytes()
    return cv2.dnn.readNetFromONNX(np.frombuffer(weights, np.uint8))


def chances(pictures: Image) -> Image:
    """The probability of each symbol, by picture, column and symbol."""
    with _one_at_a_time:
        network = _network()
        network.setInput(prepared(pictures))
        scores = network.forward()[:, :, 0].transpose(0, 2, 1).astype(np.float64)
    odds = np.exp(scores - scores.max(axis=2, keepdims=True))
    return np.asarray(odds / odds.sum(axis=2, keepdims=True))


def likeliest(columns: Image) -> tuple[str, list[float]]:
    """The symbols of one picture, and where each stands, as a share of its width."""
    best = columns.argmax(axis=1)
    runs = np.split(np.arange(COLUMNS), np.flatnonzero(np.diff(best)) + 1)
    runs = [run for run in runs if best[run[0]]]
    places = [float(run.mean() + 0.5) / COLUMNS for run in runs]
    return "".join(SYMBOLS[best[run[0]]] for run in runs), places


def chance_of(text: str, columns: Image) -> Image:
    """For each picture, the probability that it shows just this text.

    It is the sum over every way to lay the text along the columns (Graves et al., 2006).
    """
    states = np.zeros(2 * len(text) + 1, int)
    states[1::2] = [SYMBOLS.index(symbol) for symbol in text]
    may_skip = states[2:] != states[:-2]
    reached = np.zeros((len(columns), len(states)))
    reached[:, 0] = 1
    for column in columns[:, :, states].transpose(1, 0, 2):
        before = reached.copy()
        reached[:, 1:] += before[:, :-1]
        reached[:, 2:] += before[:, :-2] * may_skip
        reached *= column
    return np.asarray(reached[:, -2:].sum(axis=1))
