import subprocess
import sys
import tomllib

import pytest

pytest.importorskip("cv2")

from benchfuse.bench.hands import instruct
from benchfuse.errors import InputError, InstrumentError
from benchfuse_sim.camera.lcd import SegmentDisplay
from benchmarks.served import wait_for
from tests.sim.test_functions import HASTY
from tests.support import definition

WATCHED = 'model = "M838"\ncamera = true'


def test_an_lcd_blends_from_one_value_to_the_next():
    glass = SegmentDisplay(4, False, 0.1)
    glass.show("-1.7", -100)
    glass.show("1.1", 0)
    assert [glass.levels(time).sum() for time in (0, 0.1, 9)] == pytest.approx([7, 5.736, 5], 1e-3)


def test_hands_turn_a_dial_and_refuse_what_they_cannot_do(bench):
    served = bench(definition("left_on = 5", WATCHED, 'model = "MY-68"\ncamera = true'))
    hands = tomllib.loads(served.bench.read_text(encoding="utf-8"))["hands"]

    def shown():
        return [(e["text"], e["range"]) for e in served.truth("display") if e["meter"] == "M838"]

    wait_for(lambda: shown()[-1][1] == "20")
    instruct(hands, [{"meter": "M838", "range": "2"}])
    wait_for(lambda: shown()[-1] == ("1", "2"))
    for meter, to, words in (("MY-68", "4", "no dial"), ("x", "2", "reach"), ("M838", "7", "7")):
        with pytest.raises(InstrumentError, match=f": .*{words}"):
            instruct(hands, [{"meter": meter, "range": to}])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (definition("", *[WATCHED] * 5), "at most 4"),
        (definition(top="[camera]"), "no meter has"),
        (definition("", f"{WATCHED}\ntyped = true"), "not `typed`"),
        (definition("", f'{WATCHED}\nfaults = [{{ kind = "garbled" }}]'), "choose from finger"),
        (definition("", 'model = "8508A"\ncamera = true'), "no last digit"),
    ],
)
def test_what_cannot_be_filmed_is_refused(bench, text, words):
    with pytest.raises(InputError, match=words):
        bench(text)


@pytest.mark.slow
def test_only_a_bench_with_a_camera_needs_opencv(tmp_path):
    script = "import sys; sys.modules['cv2'] = None; from benchfuse.cli import main; main()"

    def check(*which):
        command = [sys.executable, "-c", script, "check", *which]
        return subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, check=False)

    assert check("--sim").returncode == 0
    assert "pip install '.[camera]'" in check("--sim-bench", "camera").stderr


def test_a_watched_display_shows_a_current_in_its_ranges_unit(lab):
    it = lab('model = "Hasty"\ncamera = true', specs=HASTY)
    it.wire("dci", ["Hasty", "", "0.2"], post="AUX")
    it.out("OUT -150 MA, 0 HZ")
    wait_for(lambda: it.truth("display")[-1]["text"][:4] in ("-149", "-150"), 10)
    assert float(it.truth("display")[-1]["text"]) == pytest.approx(-150, abs=0.2)
