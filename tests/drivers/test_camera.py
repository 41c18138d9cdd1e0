import itertools
import os
import subprocess
import sys
import threading
import time
from decimal import Decimal

import pytest

pytest.importorskip("cv2")

import cv2

from benchfuse.bench.protocols import CancelledError, Delayed, Meter
from benchfuse.errors import InputError, LinkLostError
from benchfuse.readings import Status
from benchfuse_drivers.camera import Camera
from tests.camera.drawn import CORNERS, filmed, meter
from tests.camera.phone import Phone, jpeg, until
from tests.drivers.wire import setup


@pytest.fixture
def phone():
    with Phone(lambda: jpeg(filmed(phone.scene)), login=("me", "hunter2")) as phone:
        phone.scene = meter("1.50")
        yield phone


@pytest.fixture
def camera(phone):
    made = []

    def make(**more):
        url = f"http://me:hunter2@{phone.place}/video"
        made.append(Camera(setup("M838", camera=url, window=CORNERS, time_scale=0.1, **more)))
        made[-1].connect()
        return made[-1]

    yield make
    for each in made:
        each.close()


def step(driver, phone, text, visibly=True):
    driver.changing(visibly)
    phone.scene = meter(text)
    driver.discard()
    return driver.read()


def test_a_reading_has_its_range_and_evidence(camera, phone, tmp_path):
    cv2.imwrite(str(tmp_path / "setup.jpg"), filmed(meter("0.00")))
    traced = []
    driver = camera(picture=tmp_path / "setup.jpg", trace=lambda *said: traced.append(said))
    reading = driver.read()
    assert isinstance(driver, Meter)
    assert isinstance(driver, Delayed)
    assert (reading.value, reading.range, reading.how) == (Decimal("1.50"), 20, "camera")
    assert reading.picture.startswith(b"\xff\xd8")
    assert traced == [("it", "<", b"1.50")]


@pytest.mark.slow
def test_a_late_stream_never_gives_the_value_before(camera, phone):
    phone.delay = 0.5
    driver = camera()
    assert step(driver, phone, "5.00").raw == "5.00"
    assert step(driver, phone, "5.02", visibly=False).raw == "5.02"


def test_a_stated_delay_is_kept_to(camera, phone):
    phone.delay = 0.5
    assert step(camera(options={"delay": 7}), phone, "1.52", visibly=False).raw == "1.52"


@pytest.mark.slow
def test_a_meter_on_hold_is_unreadable_even_after_a_finger_has_passed(camera, phone):
    driver = camera()
    driver.changing(True)
    phone.scene = cv2.line(meter("1.50"), (196, 0), (196, 140), (130, 155, 205), 34)
    driver.discard()
    covered = driver.read()
    assert (covered.status, covered.value) == (Status.UNREADABLE, None)
    assert "finger" in covered.detail
    assert covered.picture
    phone.scene = meter("1.50")
    assert "did not follow the output" in driver.read().detail
    phone.scene = meter("9.00")
    assert until(lambda: driver.read().value) == 9


@pytest.mark.parametrize(("fault", "words"), [("frozen", "frozen"), ("gone", "lost")])
def test_a_broken_stream_is_unreadable_until_it_returns(camera, phone, fault, words):
    driver = camera()
    phone.fault = fault
    time.sleep(0.2)
    reading = step(driver, phone, "1.52", visibly=False)
    assert (reading.status, reading.picture) == (Status.UNREADABLE, b"")
    assert words in reading.detail
    assert "hunter2" not in reading.detail
    phone.fault = ""
    assert until(lambda: driver.read().value) == Decimal("1.52")


def with_clock(image):
    return jpeg(cv2.putText(image.copy(), f"{time.time():f}", (4, 20), 0, 0.6, 0))


@pytest.mark.slow
def test_a_picture_that_freezes_between_steps_is_not_read_again_and_again(camera, phone):
    driver = camera()
    assert driver.read().raw == "1.50"
    frozen = filmed(phone.scene)
    phone.take = lambda: with_clock(frozen)
    assert "frozen" in until(lambda: driver.read().detail)


@pytest.mark.slow
def test_video_that_renews_a_steady_picture_only_now_and_then_is_read(camera, phone):
    key_frames = (each for _ in itertools.count() for each in [filmed(phone.scene)] * 12)
    phone.take = lambda: with_clock(next(key_frames))
    driver = camera()
    assert step(driver, phone, "5.00").raw == "5.00"
    assert step(driver, phone, "5.02", visibly=False).raw == "5.02"


@pytest.mark.slow
def test_a_frozen_picture_with_a_ticking_clock_gives_no_reading(camera, phone):
    driver = camera()
    assert step(driver, phone, "10.00").raw == "10.00"
    live, frozen = phone.take, filmed(phone.scene)
    phone.take = lambda: with_clock(frozen)
    for text in ("10.01", "10.02"):
        reading = step(driver, phone, text, visibly=False)
        assert (reading.status, "frozen" in reading.detail) == (Status.UNREADABLE, True)
    phone.take = live
    assert until(lambda: driver.read().raw) == "10.02"


@pytest.mark.slow
def test_a_stuck_meter_is_read_in_the_end_so_that_it_can_fail(camera, phone):
    driver = camera()
    assert "did not follow" in step(driver, phone, "1.50").detail
    driver.changing(True)
    driver.discard()
    assert until(lambda: driver.read().value, 30) == Decimal("1.50")


def test_a_wait_can_be_cancelled(camera, phone):
    stop = threading.Event()
    driver = camera(cancelled=stop.is_set, timeout=500)
    phone.fault = "stalled"
    threading.Timer(0.1, stop.set).start()
    with pytest.raises(CancelledError):
        step(driver, phone, "2.00")


def test_what_cannot_be_opened_is_named(camera, phone, tmp_path):
    (tmp_path / "text.jpg").write_text("no picture")
    for name in ("text.jpg", "missing.jpg"):
        with pytest.raises(InputError, match=f"{name}.*camera setup"):
            camera(picture=tmp_path / name)
    with pytest.raises(InputError, match="delay"):
        camera(options={"delay": -1})
    phone.fault = "gone"
    with pytest.raises(LinkLostError, match=r"cannot open the camera http://\*\*\*@"):
        camera()


def test_it_can_be_imported_without_opencv():
    script = "import sys; sys.modules['cv2'] = None; import benchfuse_drivers.camera"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.slow
def test_the_process_leaves_cleanly_while_a_meter_is_being_connected(phone, tmp_path):
    cv2.imwrite(str(tmp_path / "setup.jpg"), filmed(meter("0.00")))
    script = f"""
import pathlib, sys, threading, time, cv2
from benchfuse.camera import watch
from benchfuse_drivers.camera import Camera
from tests.drivers.wire import setup
begun = threading.Event()
def slowly(picture, *rest, read=watch.read_picture):
    begun.set()
    until = time.monotonic() + 1.5
    while time.monotonic() < until:
        cv2.blur(picture, (9, 9))
    return read(picture, *rest)
watch.read_picture = slowly
url, picture = "http://me:hunter2@{phone.place}/video", pathlib.Path(sys.argv[1])
driver = Camera(setup("M838", camera=url, window={CORNERS}, picture=picture))
threading.Thread(target=driver.connect, daemon=True).start()
begun.wait()
"""
    command = [sys.executable, "-c", script, tmp_path / "setup.jpg"]
    env = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    ran = subprocess.run(command, capture_output=True, env=env, check=False)
    assert (ran.returncode, ran.stderr) == (0, b"")
