import io
import itertools
import subprocess
import sys
import threading
import traceback

import pytest

pytest.importorskip("cv2")

import cv2
import numpy as np

from benchfuse.camera import web
from benchfuse.camera.stream import Frame, open_stream
from benchfuse.errors import LinkLostError
from tests.camera.phone import Phone, jpeg, until

RANDOM = np.random.default_rng(1)


def noise():
    return jpeg(RANDOM.integers(0, 255, (24, 32, 3), np.uint8))


def pieces(data, size):
    source = io.BytesIO(data)
    return list(web.jpegs(lambda _: source.read(size)))


@pytest.mark.parametrize("size", [1, 2, 7, 100_000])
def test_pictures_are_found_however_the_bytes_are_cut(size):
    plain, thumbnail = noise(), noise()
    exif = b"\xff\xe1" + (len(thumbnail) + 2).to_bytes(2, "big") + thumbnail
    with_thumbnail = plain[:2] + exif + plain[2:]
    options = [cv2.IMWRITE_JPEG_PROGRESSIVE, 1, cv2.IMWRITE_JPEG_RST_INTERVAL, 1]
    progressive = cv2.imencode(".jpg", Frame(0, 0, plain).image, options)[1].tobytes()
    sent = [b"", plain, with_thumbnail, noise()[:-50], progressive]
    assert pieces(b"\r\n--cut\r\n\r\n".join(sent), size) == [plain, with_thumbnail, progressive]


@pytest.mark.parametrize("start", [b"", b"\xff\xd8\xff\xda\x00\x02"])
def test_an_endless_picture_is_refused(start):
    chunks = itertools.chain([start + b"x"], itertools.repeat(b"x" * 2_000_000))
    with pytest.raises(LinkLostError, match="more than 16 MB"):
        next(web.jpegs(lambda _: next(chunks)))


@pytest.mark.parametrize(("path", "lengths"), [("video", 1), ("video", 0), ("shot.jpg", 0)])
def test_frames_come_from_streams_and_snapshots(path, lengths, monkeypatch):
    with Phone(noise, lengths) as phone, Phone(noise, login=("a", "b")) as proxy:
        monkeypatch.setenv("http_proxy", f"http://{proxy.place}")
        monkeypatch.setenv("no_proxy", "")
        with open_stream(f"http://{phone.place}/{path}") as stream:
            first = stream.first()
            second = stream.next(first, 5)
            assert second.number > first.number
            assert second.image.shape == (24, 32, 3)
            assert second.image is second.image


def test_a_damaged_picture_has_no_image():
    assert Frame(0, 1, b"\xff\xd8\xff\xd9").image is None


def test_meters_share_one_connection_until_the_last_closes():
    with Phone(noise) as phone:
        one, other = open_stream(phone.url), open_stream(phone.url)
        frame = one.first()
        one.close()
        one.close()
        assert until(lambda: other.next(None, 0).number > frame.number + 2)
        assert phone.viewers == 1
        other.close()
        until(lambda: phone.viewers == 0)


@pytest.mark.parametrize("digest", [False, True])
@pytest.mark.parametrize("written", ["p@ss/w#rd", "p%40ss%2Fw%23rd"])
def test_the_login_comes_from_the_url(digest, written):
    with (
        Phone(noise, login=("me", "p@ss/w#rd"), digest=digest) as phone,
        open_stream(f"http://me:{written}@{phone.place}/video") as stream,
    ):
        assert stream.first().image is not None


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("http://me:hunter3@{}/video", "refuses the login"),
        ("http://me:hunter2@{}/", "a web page"),
        ("http://me:hunter2@{}/vidoe?pwd=hunter2", "status 404"),
        ("http://me:hunter2@{}/a b?pwd=hunter2", "URL"),
        ("https://me:hunter2@{}/video", "HTTPS"),
        ("rtsp://me:hunter2@{}/video", "cannot be reached"),
    ],
)
def test_a_failure_is_explained_without_the_password(url, words, capfd):
    with Phone(noise, login=("me", "hunter2")) as phone:
        with (
            open_stream(url.format(phone.place)) as stream,
            pytest.raises(LinkLostError, match=words) as caught,
        ):
            stream.first()
        said = [*traceback.format_exception(caught.value), stream.trouble(), *capfd.readouterr()]
    assert "hunter" not in "".join(said)


@pytest.mark.parametrize(
    ("fault", "words"), [("frozen", "frozen"), ("stalled", "stalled"), ("gone", "lost")]
)
def test_a_break_is_said_and_the_stream_rejoined(fault, words):
    with Phone(noise) as phone, open_stream(phone.url) as stream:
        first = stream.first()
        until(lambda: stream.next(None, 0).number > first.number + 12)
        phone.fault = fault
        until(lambda: words in stream.trouble(still=0.6))
        last = stream.next(None, 0)
        phone.fault = ""
        assert stream.next(last, 5).resumed > last.arrived
        assert stream.trouble() == ""


def test_a_webcam_is_emptied_and_never_holds_up_closing(monkeypatch):
    stuck, freed, released = threading.Event(), threading.Event(), threading.Event()
    counts = itertools.count(1)

    class Webcam:
        def __init__(self, number):
            self.isOpened, self.set, self.release = lambda: number == 3, max, released.set

        def read(self):
            if (count := next(counts)) > 50:
                stuck.set()
                freed.wait(10)
            return True, np.full((8, 8, 3), count, np.uint8)

    monkeypatch.setattr(cv2, "VideoCapture", Webcam)
    with open_stream("4") as stream, pytest.raises(LinkLostError, match="no such camera"):
        stream.first()
    with open_stream("3") as stream:
        assert stuck.wait(5)
        assert stream.next(None, 0).image[0, 0, 0] == 50
    assert not released.is_set()
    freed.set()
    assert released.wait(5)


def test_the_process_leaves_cleanly_and_other_exit_handlers_come_first():
    script = """
import atexit, threading, time
def standby():
    before = len(done)
    time.sleep(0.2)
    print("still working" if len(done) > before else "stopped")
atexit.register(standby)
import cv2, numpy
from benchfuse.camera.leaving import in_opencv
done = []
def work():
    while True:
        with in_opencv():
            done.append(cv2.blur(numpy.zeros((300, 300)), (9, 9)).size)
for _ in range(3):
    threading.Thread(target=work, daemon=True).start()
"""
    ran = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "still working\n", "")


def test_the_process_waits_for_a_look_that_a_busy_computer_has_made_slow():
    script = """
import threading, time, cv2, numpy
from benchfuse.camera.leaving import in_opencv
begun = threading.Event()
def look():
    with in_opencv():
        begun.set()
        until = time.monotonic() + 1
        while time.monotonic() < until:
            cv2.blur(numpy.zeros((300, 300)), (9, 9))
        print("looked", flush=True)
threading.Thread(target=look, daemon=True).start()
begun.wait()
"""
    ran = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "looked\n", "")


@pytest.mark.slow
def test_the_process_waits_for_a_camera_that_gives_up_during_the_exit():
    """The camera hangs up only once the interpreter is being taken apart, if it gets that far."""
    script = """
import os, socket, sys, time
from benchfuse.camera.stream import open_stream
server = socket.create_server(("127.0.0.1", 0))
open_stream(f"rtsp://127.0.0.1:{server.getsockname()[1]}/video")
class Camera:
    def __del__(self, close=os.close, sleep=time.sleep):
        close(self.peer)
        sleep(0.5)
sys.camera = Camera()
sys.camera.peer = server.accept()[0].detach()
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert ran.returncode == 0, ran.stderr
