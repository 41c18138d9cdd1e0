import json
import time
from decimal import Decimal

import pytest

from benchfuse import read_session
from benchmarks.served import records, wait_for
from benchmarks.terminal import Terminal
from tests.support import definition

YELLOW = 'name = "yellow"\nmodel = "M838"\ntyped = true'
GREY = 'name = "grey"\nmodel = "MY-68"\ntyped = true'


def swept(served, *arguments, typed=""):
    ran = served.run("sweep", *arguments, "--json", "--out", "run.jsonl", typed=typed)
    assert (ran.returncode, served.output_on) == (0, False), ran.stderr
    return json.loads(ran.stdout)["points"], ran.stderr


def column(points, name, key):
    return [each[key] for point in points for each in point["readings"] if each["name"] == name]


def test_the_demo_and_its_replay(cli, bench):
    ran = bench("no-calibrator").run("sweep", "--sim", "--out", "run.jsonl")
    assert ran.returncode == 0
    assert ran.stdout.startswith("SIMULATED")
    assert max(map(len, ran.stdout.splitlines())) <= 80
    assert ran.stdout.count("5 of 5") == 5
    assert cli("replay", "run.jsonl").out == ran.stdout
    for point, nominal in zip(
        cli("replay", "run.jsonl", "--json").json["points"], (1, 5, 10, 25, 50), strict=True
    ):
        assert point["bounds"]["low"] < point["nominal"] == nominal < point["bounds"]["high"]
        assert point["results"]["weighted-mean"]["excluded"] == []


FAULTS = ("silent", "late", "partial", "garbled", "non-ascii", "unplugged", "overload")


@pytest.mark.slow
@pytest.mark.parametrize("kind", FAULTS)
def test_a_faulty_meter_is_left_out_of_that_point_and_rejoins(bench, kind):
    links = {"UT61E": "pty", "V7-38M": "socket", "8508A": "gpib", "34461A": "visa"}
    fault = f'timeout = 1\nfaults = [{{ kind = "{kind}", point = 2 }}]'
    served = bench(
        definition("", *(f'model = "{m}"\nlink = "{link}"\n{fault}' for m, link in links.items()))
    )
    points, _ = swept(served, 1, -7, 15, "--settle", 0.1)
    for name in links:
        first, spoilt, last = column(points, name, "value")
        assert (first, spoilt, last) == (
            pytest.approx(1, rel=0.01),
            None,
            pytest.approx(15, rel=0.01),
        )
    assert points[1]["bounds"] is None


@pytest.mark.slow
def test_a_wrongly_set_meter_says_so_and_a_sweep_with_no_reading_exits_3(bench):
    served = bench(definition("", 'model = "UT61E"\nfaults = [{ kind = "wrong-function" }]'))
    for arguments in ((1, "--out", "run.jsonl"), ("--resume", "run.jsonl")):
        ran = served.run("sweep", *arguments, "--json")
        (point,) = json.loads(ran.stdout)["points"]
        assert "UT61E: wrong-function (the dial is on ohms" in point["warnings"][0]
        assert (ran.returncode, "no meter gave a usable reading" in ran.stderr) == (3, True)


@pytest.mark.parametrize(
    "command",
    [("sweep", 1), ("sweep", 1, "--dry-run"), ("live", "--duration", 1, "--set")],
    ids=["sweep", "dry-run", "live"],
)
@pytest.mark.parametrize(
    ("meter", "point", "words"),
    [
        ('model = "UT61E+"', "10V@50kHz", "no spec at 50 kHz"),
        ('model = "UT61E+"', "2mV@50Hz", "no spec below"),
        ('model = "34461A"\nrange = 10', "15", "fixed on its 10 V range"),
    ],
)
def test_a_point_that_no_meter_can_read_is_refused(bench, cli, command, meter, point, words):
    served = bench(definition("", meter))
    assert cli(*command, point).refused("no meter can read", words)
    assert served.truth("output") == []


def test_an_out_of_spec_meter_is_named(bench):
    points, _ = swept(bench("out-of-spec"), 10)
    assert points[0]["disagreeing"] == ["dt9205a"]


@pytest.mark.parametrize("mode", ["", "terminal = true", "terminal = true\necho = true"])
def test_rs_232_and_front_panels(bench, mode):
    served = bench(definition(f'link = "pty"\n{mode}', 'model = "34401A"\nlink = "pty"'))
    points, _ = swept(served, 10, 50, -100, "100mV")
    assert column(points, "34401A", "value") == pytest.approx([10, 50, -100, 0.1], rel=1e-3)
    panels = {each["device"]: each["remote"] for each in served.truth("panel")}
    assert panels == {"calibrator": False, "34401A": False}


@pytest.mark.slow
@pytest.mark.parametrize("link", ["socket", "pty"])
def test_a_prologix_with_a_reading_slower_than_its_wait(bench, link):
    top = f'adapter = {{ link = "{link}" }}'
    served = bench(definition('link = "gpib"', 'model = "8508A"\nlink = "gpib"', top=top))
    points, _ = swept(served, 1, -20)
    assert column(points, "8508A", "value") == pytest.approx([1, -20], rel=1e-4)
    assert served.truth("non-volatile") == []


def test_repeats_are_all_kept(bench):
    served = bench(definition())
    (reading,) = swept(served, 10, "--repeats", 3)[0][0]["readings"]
    assert len(reading["repeats"]) == 3
    assert reading["half_width"] == pytest.approx(max(reading["repeats"]) * 0.001 + 0.002)


def test_piped_readings_are_never_shifted_or_altered(bench):
    served = bench(definition("", YELLOW, GREY))
    typed = "\ufeff4,98\r\n49.9\r\nrubbish\r\n199.9 mV\r\nOL\r\n\r\n"
    points, said = swept(served, 5, 0.2, 3, 4, typed=typed)
    assert column(points, "yellow", "status") == ["ok", "garbled", "overload", "skipped"]
    assert column(points, "grey", "value") == [49.9, 0.1999, None, None]
    assert "far from the others" in points[0]["readings"][1]["detail"]
    assert "4.98 V on the 20 V range, MPE 0.0449 V" in said


def test_the_dial_is_turned_with_the_output_off_and_a_slip_is_asked_again(bench):
    served = bench(definition("", YELLOW))
    terminal = Terminal(served, "sweep", 5, 50, "--out", "run.jsonl")
    for dial, entries in (("20", ["498", "4,98"]), ("200", ["5.01", "5.01"])):
        terminal.expect(f"Set the dial of yellow to DC {dial} V")
        assert not served.output_on
        terminal.send("\n")
        for entry in entries:
            terminal.expect("yellow (M838): ")
            terminal.send(f"{entry}\n")
    assert terminal.status() == 0
    assert b"slipped decimal point" in terminal.heard
    values = [each.intervals[0].value for each in read_session(served.folder / "run.jsonl").points]
    assert values == [Decimal("4.98"), Decimal("5.01")]


def test_a_progress_bar_on_a_terminal(bench):
    terminal = Terminal(bench(definition()), "sweep", 1, 2, "--settle", 0.5)
    terminal.expect("OUTPUT ON 2 V")
    terminal.expect("1/2")
    assert terminal.status() == 0


@pytest.mark.slow
def test_resume_needs_nothing_else_and_checks_the_instruments(bench):
    served = bench(definition())
    path = served.folder / "run.jsonl"
    process = served.start("sweep", 1, 2, 3, "--settle", 0.7, "--method", "overlap", "--out", path)
    wait_for(lambda: any(each["type"] == "point" for each in records(path)))
    process.kill()
    process.communicate()
    served.bench.unlink()
    kept = path.read_bytes() + b'{"type":"rea'
    path.write_bytes(kept.replace(b'"serial":"SIMULATED1"', b'"serial":"SIMULATED2"'))
    ran = served.run("sweep", "--resume", path)
    assert (ran.returncode, "serial number" in ran.stderr) == (3, True)
    path.write_bytes(kept)
    found = json.loads(served.run("sweep", "--resume", path, "--json").stdout)
    assert [(p["nominal"], list(p["results"])) for p in found["points"]] == [
        (n, ["overlap"]) for n in (1, 2, 3)
    ]
    assert found["warnings"] == []


def test_a_dry_run_opens_nothing(bench):
    served = bench(definition("left_on = 5", YELLOW))
    ran = served.run("sweep", "-10:10:20", 50, "--dry-run")
    assert (ran.returncode, served.output_on) == (0, True)
    assert "50 V  HAZARDOUS  yellow on 200 V" in ran.stdout
    assert not list(served.folder.glob("sweep*"))


def test_what_is_typed_ahead_is_neither_a_reading_nor_an_answer(bench):
    served = bench(definition("", YELLOW))
    terminal = Terminal(served, "sweep", 5, 5.1, 50, "--out", "run.jsonl")
    terminal.expect("DC 20 V")
    terminal.send("\n\n")
    for entry in ("5.00\n5.01\n", "5.10\n\n"):
        terminal.expect("yellow (M838): ")
        terminal.send(entry)
    terminal.expect("DC 200 V")
    time.sleep(0.5)
    assert not served.output_on
    terminal.send("\x03")
    assert terminal.status() == 130
    assert b"typed too early, and not used: 5.01" in terminal.heard
    points = read_session(served.folder / "run.jsonl").points
    assert [each.intervals[0].value for each in points] == [Decimal("5.00"), Decimal("5.10")]


def test_a_fixed_range_that_is_too_low_is_warned_of(bench):
    ran = bench(definition("", f"{YELLOW}\nrange = 2", GREY)).run("sweep", 1, -150, "--dry-run")
    assert ran.returncode == 0
    assert "yellow is fixed on its 2 V range, and will be overloaded at -150 V" in ran.stderr


@pytest.mark.slow
def test_resume_keeps_to_a_limit_that_was_lowered_since(bench):
    served = bench(definition('faults = [{ kind = "drop-out", point = 1 }]'))
    assert served.run("sweep", 1, 30, "--out", "run.jsonl").returncode == 3
    served.bench.write_text(served.bench.read_text().replace("max_volts = 200", "max_volts = 10"))
    ran = served.run("sweep", "--resume", "run.jsonl")
    assert (ran.returncode, "beyond max_volts" in ran.stderr) == (2, True)
