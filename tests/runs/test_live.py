import json
import signal
import time
from decimal import Decimal
from pathlib import Path

import pytest

from benchfuse import Status
from benchfuse.bench.config import parse_bench
from benchfuse.points import Interval
from benchfuse.runs.freshness import Freshness
from benchmarks.served import records, wait_for
from benchmarks.terminal import Terminal
from tests.support import definition


def lines(process, count):
    return [json.loads(process.stdout.readline()) for _ in range(count)]


@pytest.mark.slow
@pytest.mark.posix
def test_a_log_equals_its_replay_and_no_meter_holds_it_up(bench, cli):
    dead = 'model = "V7-38M"\ntimeout = 0.2\nfaults = [{ kind = "silent" }]'
    slow = 'model = "8508A"\nfaults = [{ kind = "late", point = 1 }]'
    served = bench(definition("", 'model = "UT61E"', dead, slow))
    process = served.start("live", "--set", -10, "--json", "--interval", 0.1, "--out", "run.jsonl")
    shown = lines(process, 25)
    process.send_signal(signal.SIGTERM)
    shown += map(json.loads, process.stdout)
    assert (process.wait(), served.output_on) == (143, False)
    assert shown[-1]["results"]["ifpa"]["value"] == pytest.approx(-10, rel=0.01)
    assert cli("replay", "run.jsonl", "--json").json["points"][: len(shown)] == shown
    assert "A live session of" in cli("replay", "run.jsonl").out


@pytest.mark.slow
def test_with_no_calibrator_for_a_set_time(bench):
    ran = bench("no-calibrator").run(
        "live", "--duration", 2.5, "--interval", 0.5, "--exclude", "m838"
    )
    last = ran.stdout.splitlines()[-1]
    assert ran.returncode == 0
    assert all(
        words in last for words in ("IF&PA 9.41", "4 of 4 agree", "excluded: m838", "SIMULATED")
    )


@pytest.mark.posix
def test_a_closed_pipe_ends_it_cleanly_between_points(bench):
    served = bench(definition())
    process = served.start("live", "--set", 50, "--json", "--interval", 3600)
    lines(process, 1)
    process.stdout.close()
    assert (process.wait(60), served.output_on) == (0, False)
    assert "Traceback" not in process.stderr.read()


@pytest.mark.slow
def test_a_stalled_reader_does_not_keep_it_running(bench):
    served = bench(definition())
    options = ("--json", "--interval", 0.01, "--duration", 3)
    process = served.start("live", "--set", 50, *options, pipesize=4096)
    assert (process.wait(60), served.output_on) == (0, False)


@pytest.mark.slow
def test_a_calibrator_fault_ends_it(bench):
    served = bench(definition('faults = [{ kind = "drop-out", point = 1, after = 0.5 }]'))
    ran = served.run("live", "--set", 10, "--out", "run.jsonl")
    assert (ran.returncode, "dropped to standby" in ran.stderr) == (3, True)
    assert "the nominal value is in doubt" in served.run("replay", "run.jsonl").stderr


@pytest.mark.slow
def test_no_reading_of_a_dropped_output_is_shown_or_kept_under_its_set_point(bench):
    served = bench(definition('faults = [{ kind = "drop-out", point = 1, after = 1.2 }]'))
    ran = served.run("live", "--set", 10, "--json", "--interval", 0.01, "--out", "run.jsonl")
    kept = [e["value"] for e in records(served.folder / "run.jsonl") if e.get("status") == "ok"]
    assert (ran.returncode, len(kept) > 0) == (3, True)
    assert [float(each) for each in kept] == pytest.approx([10] * len(kept), rel=0.01)
    assert served.run("verify", "run.jsonl").returncode != 1


@pytest.mark.slow
@pytest.mark.parametrize("way", ["q", "\x03", "hang up", "terminate"])
def test_on_a_real_terminal(bench, way):
    served = bench("five-meters", 0.1)
    terminal = Terminal(served, "live", "--set", 50, "--out", "run.jsonl")
    terminal.expect("DANGER")
    terminal.expect("5 of 5 agree")
    assert served.output_on
    if way == "hang up":
        terminal.hang_up()
        assert terminal.process.wait(60) == 129
    elif way == "terminate":
        terminal.process.terminate()
        assert terminal.status() == 143
    else:
        terminal.send(way)
        assert terminal.status() == (0 if way == "q" else 130)
    wait_for(lambda: records(served.folder / "run.jsonl")[-1]["type"] == "end")
    assert not served.output_on


@pytest.mark.parametrize("keys", ["nabc\x1ba", "v60\x1b\r", "S"])
def test_standby_whatever_key_follows_it(bench, keys):
    served = bench(definition(), 0.1)
    terminal = Terminal(served, "live", "--set", 50)
    terminal.expect("not cross-checked")
    terminal.send(keys[0])
    time.sleep(0.5)
    terminal.send(keys[1:])
    wait_for(lambda: terminal.listen() or not served.output_on, 20)
    terminal.send("\x1a")
    assert terminal.status() == 130
    assert [each["nominal"] for each in served.truth("output")] == [50, None]


BENCH = """\
meters = [{ name = "typed", model = "M838" }, { name = "auto", model = "UT61E", address = "COM1" }]
"""


@pytest.mark.parametrize(
    ("auto", "seconds", "reason"),
    [
        (Interval("auto", Decimal("5.006"), Decimal("0.007")), 119, None),
        (Interval("auto", Decimal("5.008"), Decimal("0.007")), 1, "auto has moved since"),
        (Interval("auto", status=Status.OVERLOAD), 1, "auto has moved since"),
        (Interval("auto", status=Status.TIMEOUT), 1, None),
        (Interval("auto", Decimal(5), Decimal("0.007")), 121, "older than 120 s"),
    ],
)
def test_when_a_typed_reading_goes_stale(auto, seconds, reason):
    freshness = Freshness(parse_bench(BENCH, "", Path()).meters, {"typed": 120, "auto": 10})
    freshness.taken("typed", 0, [Interval("auto", Decimal(5), Decimal("0.007"))])
    now = [Interval("typed", Decimal(5), Decimal("0.05")), auto]
    assert dict(freshness.expired(now, seconds)).get("typed") == reason
