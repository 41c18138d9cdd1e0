import asyncio
import contextlib
import re
from decimal import Decimal

import pytest

from benchfuse.bench.config import read_bench
from benchfuse.results import Choices
from benchfuse.runs.live import Live
from benchfuse.runs.live_orders import Orders
from benchfuse.runs.rig import FrontEnd, Rig
from benchfuse.safety.stop import Stop
from benchfuse.safety.threads import spawn
from benchfuse.session import Session
from benchfuse.session import events as ev
from benchfuse.views.line_operator import LineOperator
from benchfuse.views.live.bench import BenchScreen
from benchfuse.views.live.digits import SCALES, large
from benchfuse.views.live.layout import Extras, screen
from benchfuse.views.live.player import Player
from benchfuse.views.live.replay import ReplayScreen
from benchfuse.views.live.state import State
from benchfuse.views.text.glossary import TERMS, used_in
from benchmarks.served import records
from tests.support import FORMAT_1, NOON, definition, read, start_record


def drawn(readings, size=(80, 23), nominal=10, message=""):
    state = State(start_record({name: model for name, (model, _) in readings.items()}), Choices())
    state.apply(ev.OutputChanged(NOON, "on", Decimal(nominal)))
    for name, (_, text) in readings.items():
        state.apply(read(name, text))
    state.apply(ev.Finished(NOON, 0))
    state.message = message
    return [text for text, _ in screen(state, Extras(""), NOON, *size)]


@pytest.mark.parametrize("count", range(1, 11))
@pytest.mark.parametrize("first", ["10.001", "10.300"])
def test_the_abbreviations_are_spelt_out_in_a_small_terminal(count, first):
    text = " ".join(drawn({f"m{n}": ("UT61E", "10.001" if n else first) for n in range(count)}))
    assert {term: text.count(TERMS[term]) for term in used_in(text)} == {"IF&PA": 1}


def test_a_single_reading_has_no_resolution():
    assert "IF&PA 10.001 (the one reading)" in " ".join(drawn({"a": ("UT61E", "10.001")}))


@pytest.mark.parametrize("size", [(80, 23), (100, 30), (200, 60)])
def test_sixteen_meters_fit_and_the_odd_one_is_named_in_words(size):
    readings = {f"meter{n}": ("UT61E", "10.001" if n else "10.300") for n in range(16)}
    lines = drawn(readings, size)
    assert len(lines) <= size[1]
    assert max(map(len, lines)) <= size[0]
    assert sum("10.001 " in line and " ok " in line for line in lines) == 15
    assert all(words in "\n".join(lines) for words in ("15 of 16 agree", "DISAGREES: meter0", "█"))


def test_a_message_is_whole_even_on_a_full_screen():
    readings = {f"a-very-long-meter-{n}": ("UT61E", "10.001" if n else "10.300") for n in range(16)}
    lines = drawn(readings, (80, 22), message="word " * 20 + "the cure")
    assert (len(lines), lines[-1].endswith("the cure")) == (22, True)
    assert any("…er-1 " in line for line in lines)


def test_the_digits_show_the_quote_where_ifpa_is_outside_the_bounds():
    readings = {"m": ("M838", "10.02"), "ut": ("UT61E", "9.993"), "fine": ("8508A", "10.00031")}
    text = "\n".join(drawn(readings, (120, 30)))
    assert re.search(r"IF&PA 9\.99\d* ± [\d.]+ \(outside the bounds\)", text)
    assert text.index("Reference value 10.000310 ± ") < text.index("IF&PA 9.99")
    assert any(large("10.000310", scale)[1] in text for scale in SCALES)
    assert "The calibrator is outside the bounds" in text


def test_one_meter_agrees_with_nobody():
    text = "\n".join(drawn({"ut": ("UT61E", "10.001")}))
    assert ("One reading: not cross-checked" in text, "agree" in text) == (True, False)


@pytest.mark.parametrize(
    ("low", "high", "alerts"),
    [("9.999", "10.001", []), ("9.9881", "10.0119", ["The intervals barely overlap: ± in doubt"])],
)
def test_a_thin_overlap_does_not_pass_for_precision(low, high, alerts):
    lines = drawn({"a": ("UT61E", low), "b": ("UT61E", high)})
    assert any("2 of 2 agree" in line for line in lines)
    assert [line.strip() for line in lines if "doubt" in line] == alerts


def test_the_mark_is_stronger_above_33_volts():
    low, high = (drawn({"ut": ("UT61E", str(volts))}, nominal=volts)[0] for volts in (33, -34))
    assert ["OUTPUT ON" in low, "DANGER" in low, "DANGER" in high] == [True, False, True]


def text_of(app):
    return "\n".join(text for text, _ in app.panel.lines)


async def until(pilot, words):
    async with asyncio.timeout(30):
        while words not in text_of(pilot.app):
            await pilot.pause(0.02)


@contextlib.contextmanager
def at_the_bench(served):
    rig = Rig(read_bench(served.bench), FrontEnd(Stop(), LineOperator(None)))
    with rig.running():
        rig.connect_meters()
        recording = rig.begin(served.folder / "run.jsonl", Choices(), None)
        live = Live(rig, recording)
        app = BenchScreen(
            live, Orders(live, {}), State(recording.timeline.start, Choices()), Extras("")
        )
        recording.listener = app.hear
        job = spawn(live.run)
        try:
            yield app
        finally:
            rig.stop.finish()
            job.result()


def test_the_keys(bench):
    typed = 'name = "[b]grey"\nmodel = "MY-68"\ntyped = true'
    served = bench(definition('identity = "FLUKE,5520A,1,1"', 'model = "UT61E"', typed), 0.2)

    async def use(app):
        async with app.run_test(size=(80, 24)) as pilot:
            await pilot.press("v", *"201", "enter")
            await until(pilot, "beyond max_volts")
            await pilot.press(*"50", "enter")
            await until(pilot, "50 V can kill")
            assert served.truth("output") == []
            await pilot.press("y", "enter")
            await until(pilot, "First a trial of 0.1 V")
            await pilot.press(*"0.0", "enter")
            await until(pilot, "The wiring seems wrong")
            assert [each["nominal"] for each in served.truth("output")] == [0.1, None]
            await pilot.press("v", *"50", "enter", "y", "enter")
            await until(pilot, "First a trial of 0.1 V")
            await pilot.press(*"100.1mV", "enter")
            await until(pilot, "OUTPUT ON 50 V")
            await until(pilot, "Reference value 50.0")
            await pilot.press("t", *"5,01", "enter")
            await until(pilot, "slipped decimal point")
            await pilot.press(*"50,1", "enter")
            await until(pilot, "2 of 2 agree")
            await pilot.press("m", "n", *"[red]q", "enter")
            await until(pilot, "Note: [red]q")
            await until(pilot, "Overlap")
            await pilot.resize_terminal(120, 40)
            await pilot.press("up", "x")
            await until(pilot, "excluded")
            await pilot.press("n", *"hal", "escape")
            await until(pilot, "STANDBY")
            assert not served.output_on
            await until(pilot, "the output has changed")
            assert "[b]grey" in text_of(app)
            await pilot.press("q")

    with at_the_bench(served) as app:
        asyncio.run(use(app))
    kinds = {each["type"] for each in records(served.folder / "run.jsonl")}
    assert kinds >= {"exclude", "methods", "note", "output", "end"}


def test_a_replay_pauses_steps_and_seeks():
    async def use():
        player = Player(Session(FORMAT_1 / "sweep.jsonl"), Choices())
        async with ReplayScreen(player, Extras(""), 0.01).run_test(size=(80, 24)) as pilot:
            await pilot.press("space", "home", "full_stop", "full_stop")
            await until(pilot, "paused, point 2/3")
            assert "From -10 V" in text_of(pilot.app)
            await pilot.press("comma")
            await until(pilot, "From 1 V")
            await pilot.press("end")
            await until(pilot, "paused, point 3/3")
            await pilot.press("left", "space", *"+" * 10)
            await until(pilot, "end, point 3/3")

    asyncio.run(use())
