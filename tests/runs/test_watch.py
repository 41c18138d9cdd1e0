"""A live run, carried out by a front end that is no terminal."""

from dataclasses import dataclass, field

import pytest

from benchfuse import InputError
from benchfuse.bench.opening import BenchLocation
from benchfuse.errors import DeclinedError
from benchfuse.functions import Setting
from benchfuse.results import Choices
from benchfuse.runs.requests import Answer, AskConsent
from benchfuse.runs.rig import FrontEnd
from benchfuse.runs.watch import LiveOptions, planned_live
from benchfuse.safety.stop import Stop
from benchmarks.served import records
from tests.support import REAL, applied, definition


@dataclass
class Browser:
    """It deals only in data."""

    reply: Answer
    asked: list = field(default_factory=list)
    cautions: list = field(default_factory=list)
    interactive, scripted = True, False

    def answer(self, request, waiting):
        self.asked.append(request)
        return self.reply

    def warn(self, caution):
        self.cautions.append(caution)


def planned(served, point):
    options = LiveOptions(
        location=BenchLocation(file=served.bench),
        choices=Choices(),
        point=Setting.parse(point),
        out=served.folder / "run.jsonl",
    )
    return planned_live(options)


def test_any_front_end_can_carry_it_out(bench):
    absent = 'name = "absent"\nmodel = "34401A"\ntimeout = 0.1\nfaults = [{ kind = "silent" }]'
    served = bench(definition(REAL, 'model = "UT61E"', absent))
    browser, stop, heard = Browser(Answer.GO), Stop(), []

    def hear(_, points):
        heard.extend(e.intervals[0].x for e in points if e.nominal and e.intervals[0].usable)
        if heard:
            stop.finish()

    with planned(served, "50") as run:
        assert run.run(FrontEnd(stop, browser), lambda live: hear) > 0
    assert browser.asked == [AskConsent(Setting.parse("50"))]
    assert [each.code for each in browser.cautions] == ["meter-not-reached"]
    assert heard[0] == pytest.approx(50, rel=0.01)
    assert (applied(served), served.output_on) == ([50], False)
    assert records(run.path)[-1]["standby"] is True


def test_no_front_end_passes_consent_or_the_limits_by(bench):
    served = bench(definition(REAL))
    with pytest.raises(InputError, match="max_volts"), planned(served, "201"):
        pass
    with planned(served, "50") as run, pytest.raises(DeclinedError):
        run.run(FrontEnd(Stop(), Browser(Answer.NO)))
    assert applied(served) == []
