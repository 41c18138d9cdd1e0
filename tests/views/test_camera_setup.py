"""The set-up page in real Chromium, against the simulator's video stream."""

import contextlib
import http.client
import json
import os
import re
import shutil
import tomllib
from urllib.parse import urlsplit

import cv2
import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from benchfuse.bench.config import read_bench
from benchfuse.bench.editing import read_original
from benchfuse.errors import InputError
from benchfuse.views.camera.marking import Marking
from benchfuse.views.camera.server import serving
from benchmarks.served import serve, wait_for

QUIET = ["background-networking", "component-update", "sync", "quic"]
ZERO = re.compile(r"^-?0*\.?0*\d$")
"""The output is off, so a display is within a few counts of it."""
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if program is None:
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program,
            args=[*(f"--disable-{each}" for each in QUIET), "--no-first-run"],
            chromium_sandbox=getattr(os, "geteuid", lambda: 1)() != 0,
        )


@pytest.fixture
def page(browser):
    """A page on which no script may fail, and which may ask only loopback."""
    with browser.new_context(viewport={"width": 1300, "height": 760}) as context:
        page, errors, hosts = context.new_page(), [], set()
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
        yield page
    assert (errors, hosts - {None}) == ([], {"127.0.0.1"})


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with serve("camera", tmp_path_factory.mktemp("camera"), 1.0) as served:
        yield served


@pytest.fixture
def truth(served):
    """The simulator's own camera and windows, by model."""
    return {e["model"]: e for e in tomllib.loads(served.bench.read_text())["meters"]}


@contextlib.contextmanager
def visit(page, path):
    marking = Marking(read_original(path), None, print, throwaway=False)
    with contextlib.closing(marking), serving(marking.actions) as link:
        page.goto(link)
        yield


def on_screen(page, window):
    expect(page.locator("#stage")).to_be_visible()
    box = page.locator("#picture").bounding_box()
    scale = box["width"] / page.evaluate("picture.naturalWidth")
    return (np.reshape(window, (4, 2)) * scale + (box["x"], box["y"])).tolist()


def mark(page, window, order=(0, 1, 2, 3)):
    corners = on_screen(page, window)
    for place in order:
        page.mouse.click(*corners[place])
    return page.locator("article").nth(page.locator("article").count() - 1)


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end)
    page.mouse.up()


def save(page, words):
    page.click("#save")
    expect(page.locator("#notice")).to_contain_text(words)


@pytest.mark.slow
def test_from_clicks_to_a_bench_that_is_read(page, served, truth, tmp_path):
    path, window = tmp_path / "mine.toml", truth["M838"]["window"]
    path.write_text('# Mine\n[[meters]]\nname = "old"\nmodel = "M838"\ndriver = "keyboard"\n')
    camera = truth["M838"]["camera"].replace("//", "//me:hunter2@")
    process = served.start("camera", "setup", "--bench", path, "--camera", camera, "--no-browser")
    page.goto(process.stdout.readline())
    card = mark(page, window, (2, 0, 1, 3))
    save(page, "no meter yet")
    card.locator(".meter").select_option(label="old (M838)")
    expect(card.locator("output")).to_have_text(ZERO)

    x, y = on_screen(page, window)[2]
    drag(page, (x, y), (x + 30, y))
    save(page, "Saved 1 display")
    dragged = on_screen(page, read_bench(path).meters[0].entry.window)
    assert dragged[2] == pytest.approx([x + 30, y], abs=3)
    drag(page, (x + 30, y), (x, y))

    name = "<img src=x onerror=boom()>"
    card = mark(page, truth["V7-38M"]["window"], (3, 2, 1, 0))
    card.locator(".meter").select_option("new")
    card.locator(".model").select_option("V7-38M")
    card.locator(".name").fill(name)
    expect(card.locator("output")).to_have_text(ZERO)
    expect(page.locator("#overlay text")).to_have_text(["old", name])
    save(page, "Saved 2 displays")
    page.reload()
    expect(page.locator("output")).to_have_text([ZERO, ZERO])
    everything = page.content()
    page.click("#finish")
    told = "".join(process.communicate(timeout=30))
    assert (process.returncode, f"benchfuse check --bench {path}" in told) == (0, True)

    old, new = read_bench(path).meters
    assert path.read_text().startswith("# Mine\n")
    assert (old.camera, new.name, old.entry.picture) == (camera, name, new.entry.picture)
    assert old.entry.window == pytest.approx(window, abs=3)
    assert new.entry.window == pytest.approx(truth["V7-38M"]["window"], abs=3)
    assert cv2.imread(old.entry.picture).shape == (720, 1280, 3)
    checked = served.run("check", "--bench", path)
    assert checked.returncode == 0, checked.stdout
    assert ZERO.match(re.search(r"(?m)^old +(\S+) +http", checked.stdout)[1])
    assert "hunter2" not in everything + told + checked.stdout + checked.stderr


@pytest.mark.slow
def test_a_new_bench_with_two_cameras(page, truth, tmp_path):
    path, first = tmp_path / "bench.toml", truth["M838"]["camera"]
    cameras = {"M838": first, "MY-68": first.replace("//", "//other:pw@")}
    with visit(page, path):
        page.fill("#address", "me:hunter2@front")
        page.keyboard.press("Enter")
        expect(page.locator("#notice")).to_contain_text("'***@front' is neither a device number")
        for count, (model, camera) in enumerate(cameras.items(), 1):
            if count > 1:
                page.click("#another")
            page.fill("#address", camera)
            page.keyboard.press("Enter")
            expect(page.locator("#cameras button")).to_have_count(count)
            mark(page, truth[model]["window"]).locator(".model").select_option(model)
        for _ in range(2):
            page.locator(".rotate").last.click()
        tiny = mark(page, [20, 20, 60, 20, 60, 30, 20, 30])
        tiny.locator(".model").select_option("M838")
        expect(tiny.locator(".reason")).to_contain_text("too small")
        tiny.locator(".remove").click()
        path.write_text("max_volts = 5\n")
        save(page, "changed by another program")
        save(page, "Saved 2 displays")
    bench = read_bench(path)
    assert {each.spec.model: each.camera for each in bench.meters} == cameras
    upside_down = np.roll(truth["MY-68"]["window"], 4)
    assert bench.meters[1].entry.window == pytest.approx(upside_down, abs=3)
    assert bench.file.max_volts == 5


def test_a_camera_that_is_away_costs_no_mark(page, tmp_path):
    path = tmp_path / "bench.toml"
    # This server refuses the stream's request, and keeps the port from anyone else.
    with serving({}) as away:
        text = f'[[meters]]\nmodel = "M838"\ncamera = "http://{urlsplit(away).netloc}/"\n'
        text += "window = [0, 0, 99, 0, 99, 40, 0, 40]\n"
        path.write_text(text)
        with visit(page, path):
            expect(page.locator("#trouble")).to_contain_text("is lost")
            save(page, "Saved")
    assert path.read_text() == text


@pytest.mark.slow
def test_a_trial_keeps_nothing(page, served):
    before = served.bench.read_bytes(), sorted(served.folder.iterdir())
    process = served.start("camera", "setup", "--sim", "--no-browser")
    page.goto(process.stdout.readline())
    expect(page.locator("output")).to_have_text([ZERO] * 4)
    expect(page.locator("#simulated")).to_be_visible()
    save(page, "throwaway")
    page.click("#finish")
    assert process.wait(30) == 0
    assert (served.bench.read_bytes(), sorted(served.folder.iterdir())) == before


def test_only_the_invited_browser_is_served():
    done = []
    with serving({"/save": done.append}) as link:
        url = urlsplit(link)

        def ask(path, body=None, **headers):
            with contextlib.closing(http.client.HTTPConnection(url.netloc)) as connection:
                connection.request("GET" if body is None else "POST", path, body, headers)
                return connection.getresponse()

        invitation, origin = f"/?{url.query}", f"http://{url.netloc}"
        assert url.hostname == "127.0.0.1"
        assert {ask(each).status for each in ("/", "/page.js", "/?token=%C3%A9")} == {403}
        assert ask(invitation, Host="other.invalid").status == 403
        first = ask(invitation)
        cookie, *attributes = first.headers["Set-Cookie"].split("; ")
        assert {"HttpOnly", "SameSite=Strict"} <= set(attributes)
        assert "default-src 'none'" in first.headers["Content-Security-Policy"]
        assert (ask(invitation).status, ask(invitation, Cookie=cookie).status) == (403, 200)
        assert ask("/server.py", Cookie=cookie).status == 404
        good = {"Cookie": cookie, "Origin": origin}
        for wrong in ({"Cookie": ""}, {"Origin": "null"}, {"Host": "other.invalid"}):
            assert ask("/save", b"no", **good | wrong).status == 403
        assert ask("/save", b"", **good | {"Content-Length": "70000"}).status == 413
        assert ask("/save", b"yes", **good).status == 200
        with pytest.raises(InputError, match="cannot serve on port"), serving({}, url.port):
            pass
    assert done == [b"yes"]


def test_marks_that_would_misfile_a_reading_are_refused(truth, tmp_path):
    path = tmp_path / "bench.toml"
    path.write_text('[[meters]]\nname = "a"\nmodel = "M838"\n')
    good = {"camera": 0, "window": truth["M838"]["window"], "name": "a", "model": "M838"}
    marking = Marking(read_original(path), truth["M838"]["camera"], print, throwaway=False)

    def ask(action, *marks):
        return marking.actions[action](json.dumps({"marks": marks}).encode())

    with contextlib.closing(marking):
        with pytest.raises(InputError, match="has shown no picture"):
            ask("/save", good)
        wait_for(lambda: "picture" in ask("/look"))
        with pytest.raises(InputError, match="two displays are marked as a"):
            ask("/save", good, good)
        with pytest.raises(InputError, match="name of the M838 already"):
            ask("/save", good | {"model": "MY-68"})
        with pytest.raises(InputError, match="Not saved: a: "):
            ask("/save", good | {"window": [0] * 8})
    assert os.listdir(tmp_path) == ["bench.toml"]


def test_setup_refuses_what_it_cannot_use(cli):
    assert cli("camera", "setup", "--sim", "--camera", "0").refused("choose one")
    assert cli("camera", "setup", "--sim-bench", "no-calibrator").refused("has no camera")
    assert cli("camera", "setup", "--camera", "front").refused("device number")
    assert cli("camera", "setup", "--bench", "away/bench.toml").refused("no folder")
