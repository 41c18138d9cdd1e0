"""The report, the live summary and the live screen, on other functions than DC volts."""

import asyncio
from decimal import Decimal
from unittest import mock

import pytest

import benchfuse
from benchfuse.analysis.trend import trend
from benchfuse.bench.config import read_bench
from benchfuse.functions import Setting
from benchfuse.results import Choices, evaluate
from benchfuse.runs.live import Live
from benchfuse.runs.live_orders import Orders
from benchfuse.runs.rig import FrontEnd, Rig
from benchfuse.runs.stepper import Stepper
from benchfuse.safety.stop import Stop
from benchfuse.safety.threads import spawn
from benchfuse.session import Session
from benchfuse.session import events as ev
from benchfuse.views.line_operator import LineOperator
from benchfuse.views.live.bench import BenchScreen
from benchfuse.views.live.digits import SCALES, large
from benchfuse.views.live.layout import Extras, screen
from benchfuse.views.live.player import Player
from benchfuse.views.live.state import State
from benchfuse.views.plots.sweep import main_figure
from benchfuse.views.plots.trend import live as live_figure
from benchfuse.views.text.sweep import line
from tests.analysis.sessions import MODELS, WHOLE, write_functions
from tests.support import NOON, definition, start_record
from tests.views.test_live import until


@pytest.fixture
def whole(tmp_path):
    return write_functions(tmp_path / "whole.jsonl")


def test_the_report_goes_by_function(cli, tmp_path):
    write_functions(tmp_path / "s.jsonl", [WHOLE[2], *WHOLE[-2:]])
    assert cli("report", "s.jsonl").status == 0
    page = (tmp_path / "s.html").read_text("utf-8")
    for words in ("hand (UT61E+), DC current", "AC volts at 1 kHz", "93.00 µA", "DC current. Dev"):
        assert words in page
    assert "DC volts" not in page


def test_functions_never_share_an_axis(whole):
    outcomes = list(evaluate(benchfuse.read_session(whole).points, Choices()))
    panels = main_figure(outcomes).axes[::2]
    assert [each.get_title("left") for each in panels] == [
        *("DC volts", "AC volts at 50 Hz", "AC volts at 1 kHz", "Resistance", "DC current")
    ]
    assert [len(each.patches) for each in panels] == [2, 1, 1, 3, 2]
    assert "Z  9 mA  Reference value 9.0005 ± 0.0066 mA (bound)  IF&PA" in line(outcomes[-1], 2)
    assert "Weighted mean 9.0005 ± 0.0065 mA (k = 2)" in line(outcomes[-1], 2)
    alone = next(line(each, 2) for each in outcomes if each.unit == "Ω")
    assert ("not cross-checked" in alone, "agree" in alone) == (True, False)


def test_a_live_summary_keeps_functions_and_meters_apart(cli, tmp_path):
    path = write_functions(tmp_path / "live.jsonl", mode="live", methods=("overlap",))
    found = trend(Session(path), Choices())
    tens = [each for each in found.stretches.values() if each.nominal == 10]
    assert [each.count for each in tens] == [1, 1, 1]
    assert found.seen == {"bench": 8, "hand": 7}
    assert [each.get_ylabel() for each in live_figure(found).axes] == ["V", "V", "V", "MΩ", "mA"]
    assert "9 mA Overlap 1 9.0005 ± 0.0066 mA" in cli("replay", path).prose


def test_a_replay_shows_units_and_who_is_not_connected(whole):
    player = Player(Session(whole), Choices(methods=("overlap",)))
    player.step(5)
    lines = [text for text, _ in screen(player.state, Extras("", True), NOON, 100, 30)]
    text = " ".join(" ".join(lines).split())
    assert "OUTPUT ON 1 MΩ Resistance" in text
    assert "bench 1.000050 MΩ 1 MΩ 0.12 kΩ" in text
    assert "hand not connected" in text
    assert any(large("1.00005 MΩ", scale)[1] in "\n".join(lines) for scale in SCALES)
    assert [value for _, value, _ in player.state.trend] == [pytest.approx(1000050)]


@pytest.mark.parametrize(
    ("point", "danger"), [("31V@50Hz", True), ("31", False), ("1kohm", False), ("30V@50Hz", False)]
)
def test_the_hazard_mark_goes_by_the_function(point, danger):
    at, state = Setting.parse(point), State(start_record(MODELS), Choices())
    state.apply(ev.FunctionChanged(NOON, *at.measurand))
    for output in ("on", "changing"):
        state.apply(ev.OutputChanged(NOON, output, at.value if output == "on" else Decimal(1)))
        assert ("DANGER" in screen(state, Extras(""), NOON, 80, 24)[0][0]) == danger


def test_a_ratio_is_of_dc_volts(cli, tmp_path):
    ran = cli("ratio", write_functions(tmp_path / "s.jsonl", WHOLE[-2:]))
    assert ran.refused("DC volts only, not of DC current")


@pytest.mark.slow
def test_the_keys_on_a_current(bench):
    typed = 'name = "hand"\nmodel = "UT61E+"\ntyped = true'
    served = bench(definition("", 'model = "34461A"', typed, top="max_amps = 10"), 0.05)
    answers = iter(range(5))

    def answer(prompt):
        """Enter for the leads, and the display at the trial value."""
        next(answers)
        return "" if "Enter" in prompt else f"{recording.timeline.nominal * 1000:.3f} mA"

    operator = mock.Mock(ask=answer)
    rig = Rig(read_bench(served.bench), FrontEnd(Stop(), LineOperator(operator)))

    async def use(app):
        async with app.run_test(size=(80, 24)) as pilot:
            await pilot.press("v", *"10", "enter")
            await until(pilot, "this run measures DC current")
            await pilot.press(*"5A", "enter")
            await until(pilot, "needs leads to be moved")
            await pilot.press(*"15mA", "enter")
            await until(pilot, "Set the dial of hand to DC mA")
            await pilot.press("y", "enter")
            await until(pilot, "OUTPUT ON 15 mA")
            await until(pilot, "One reading: not cross-checked")
            await pilot.press("t", *"15.002", "enter")
            await until(pilot, "hand: 15.002 mA on the 22 mA range")
            await until(pilot, "15.002 mA  22 mA")
            await until(pilot, "2 of 2 agree")
            await pilot.press("q")

    with rig.running():
        rig.connect_meters()
        recording = rig.begin(served.folder / "run.jsonl", Choices(), None)
        live, state = Live(rig, recording), State(recording.timeline.start, Choices())
        live.wiring = Stepper(rig, recording, ev.Plan((), 1, 0)).prepare(Setting.parse("12mA"))
        state.apply(rig.function)
        app = BenchScreen(live, Orders(live, {}), state, Extras(""))
        recording.listener = app.hear
        job = spawn(live.run)
        try:
            asyncio.run(use(app))
        finally:
            rig.stop.finish()
            job.result()
    assert not served.output_on
