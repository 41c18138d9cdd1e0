"""Opening a webcam on Windows and macOS, with stand-ins for what OpenCV does there."""

import os
import platform
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import pytest

pytest.importorskip("cv2")

import cv2
import numpy as np

from benchfuse.camera import capture, stream
from benchfuse.errors import LinkLostError

SETTING = "OPENCV_VIDEOIO_MSMF_ENABLE_HW_TRANSFORMS"


def webcam(opened):
    def read():
        time.sleep(0.01)
        return True, np.zeros((8, 8, 3), np.uint8)

    return SimpleNamespace(isOpened=lambda: opened, set=max, release=bool, read=read)


def test_a_webcam_may_take_half_a_minute_to_open(monkeypatch):
    clock, ready = SimpleNamespace(now=0), threading.Event()

    def tick():
        clock.now = min(clock.now + 5, 30)
        if clock.now == 30:
            ready.set()

    monkeypatch.setattr(stream, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(cv2, "VideoCapture", lambda _: webcam(ready.wait(10)))
    with stream.open_stream("11") as opened:
        assert opened.first(check=tick).image.shape == (8, 8, 3)


@pytest.mark.parametrize(("own", "found"), [({}, "0"), ({SETTING: "1"}, "1")])
def test_the_slow_transforms_are_off_before_opencv_is_imported(own, found):
    script = f"""
import os, sys
def imported(event, details):
    if event == "import" and details[0] == "cv2":
        print(os.environ.get({SETTING!r}), flush=True)
        os._exit(0)
sys.addaudithook(imported)
from benchfuse_drivers.camera import Camera
from tests.drivers.wire import setup
Camera(setup("M838", camera="0", window=(0, 0, 9, 0, 9, 9, 0, 9))).connect()
"""
    env = {name: value for name, value in os.environ.items() if name != SETTING} | own
    env["PYTHONPATH"] = os.pathsep.join(sys.path)
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, env=env, check=False)
    assert ran.stdout.decode().strip() == found, ran.stderr


@pytest.fixture
def mac(monkeypatch, tmp_path):
    """Its request appears, as a line in a file, only for an opening on a main thread."""
    requests = tmp_path / "requests"
    requests.touch()
    (tmp_path / "cv2.py").write_text(
        "import threading\n"
        "def VideoCapture(number):\n"
        "    if threading.current_thread() is threading.main_thread():\n"
        f"        print(number, file=open({str(requests)!r}, 'a'), flush=True)\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(platform, "system", lambda: "Darwin")
    monkeypatch.setattr(capture, "_asked", threading.Event())
    monkeypatch.setattr(capture, "_AGAIN", 0.01)
    return lambda: requests.read_text().split()


def test_a_mac_is_asked_for_the_camera_and_the_answer_is_waited_for(mac, monkeypatch):
    answers = iter([False, False])
    monkeypatch.setattr(cv2, "VideoCapture", lambda _: webcam(bool(mac()) and next(answers, True)))
    with stream.open_stream("12") as opened:
        assert opened.first().image is not None
    assert mac() == ["12"]


def test_a_mac_that_refuses_is_asked_once_and_the_permission_is_named(mac, monkeypatch):
    monkeypatch.setattr(capture, "_ANSWERING", 0.05)
    monkeypatch.setattr(cv2, "VideoCapture", lambda _: webcam(False))
    for _ in range(2):
        with pytest.raises(LinkLostError, match="Privacy & Security > Camera"):
            next(capture.pictures("13"))
    assert mac() == ["13"]
