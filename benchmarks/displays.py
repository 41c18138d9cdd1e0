"""The reader beside ssocr and RapidOCR, each given the same windows of the same photographs."""

import os
import re
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path

import cv2

from benchfuse.camera.reader import read_picture

from .photographs import Photograph, photographs, tally
from .timing import Figure

Reader = Callable[[Photograph], str | None]


def _upright(each: Photograph, height: int):
    width = round(height * each.window.width / each.window.height)
    return each.window.rectify(each.image, width, height)


def _number(text: str) -> str | None:
    """A peer's text that is no number counts as a refusal. A unit after it is forgiven."""
    found = re.fullmatch(r"\+?(-?(?:\d+\.?\d*|\.\d+))[a-zA-Z]*", re.sub(r"\s", "", text))
    return found[1] if found else None


def _ssocr(each: Photograph, threshold: int, shear: int) -> str | None:
    grey = cv2.cvtColor(_upright(each, 100), cv2.COLOR_BGR2GRAY)
    glowing = grey.mean() > cv2.medianBlur(grey, 51).mean()
    options = ["-d", "-1", "-t", str(threshold), "-b", "black" if glowing else "white"]
    command = ["ssocr", *options, "remove_isolated", "shear", str(shear), "-"]
    ran = subprocess.run(command, input=cv2.imencode(".png", grey)[1].data, capture_output=True)
    return _number(ran.stdout.decode()) if ran.returncode == 0 else None


def _rapidocr() -> Reader:
    from rapidocr import RapidOCR

    engine = RapidOCR(params={"Global.log_level": "error"})

    def read(each: Photograph) -> str | None:
        found = engine(_upright(each, 48), use_det=False, use_cls=False)
        return _number(found.txts[0]) if found.txts and found.scores[0] >= 0.95 else None

    return read


def _ours(each: Photograph) -> str | None:
    return read_picture(each.image, each.window).text


def _row(name: str, read: Reader, shown: list[Photograph]) -> str:
    read(shown[0])
    began = time.perf_counter()
    counts = tally([(each, read(each)) for each in shown])
    milliseconds = 1000 * (time.perf_counter() - began) / len(shown)
    return (
        f"{name}: {counts['right']} right, {counts['refused']} refused, {counts['wrong']} wrong; "
        f"{counts['good right']} of {counts['good']} good ones; {milliseconds:.0f} ms"
    )


def figures() -> Iterator[Figure]:
    if not (folder := os.environ.get("BENCHFUSE_REFERENCE_DATA")):
        print("skipped: BENCHFUSE_REFERENCE_DATA names no folder of photographs")
        return
    cv2.setNumThreads(1)
    shown = photographs(Path(folder))
    print(_row("benchfuse", _ours, shown))
    print(_row("benchfuse, set aside", _ours, [each for each in shown if each.aside]))
    print(_row("benchfuse, fixed camera", _ours, photographs(Path(folder), "series.csv")))
    print(_row("RapidOCR, score from 0.95", _rapidocr(), shown))
    if shutil.which("ssocr"):
        settings = product((30, 40, 50, 60), (0, 8, 16))
        readers = [partial(_ssocr, threshold=t, shear=s) for t, s in settings]
        best = max(readers, key=lambda read: tally((e, read(e)) for e in shown)["right"])
        print(_row(f"ssocr, best of {len(readers)} settings", best, shown))
    counts = tally((each, _ours(each)) for each in shown)
    yield Figure("good photographs not read", 1 - counts["good right"] / counts["good"], 0.15)
    yield Figure("photographs misread", counts["wrong"] / counts["all"], 0.01)
    yield Figure("blank or garbled displays read as numbers", counts["blank wrong"], 0)
