"""The random benches and plans of the soak."""

import random
import re
from dataclasses import dataclass, replace
from typing import Literal

from benchfuse_sim.definition import (
    CAMERA_FAULTS,
    DISPLAY_FAULTS,
    LINK_FAULTS,
    METER_FAULTS,
    SOURCE_FAULTS,
    WIRING_FAULTS,
)

_ENDINGS = (None, "SIGKILL", "SIGKILL", "SIGTERM", "SIGINT", "SIGHUP")
_FILMED = 4
"""One DC-volt bench in so many also has four meters before a camera."""
_STALLED = 16
"""On one other bench in so many, a meter falls silent at a current that has a time limit."""
_POINTS = (
    ("0.15", "-3", "40", "700"),
    ("0.15V@50Hz", "7V@1kHz", "40V@50Hz", "600V@1kHz"),
    ("150ohm", "15kohm", "1.5Mohm"),
    ("150uA", "-15mA", "190mA", "0.9A", "4A"),
    ("150uA@50Hz", "15mA@1kHz", "0.3A@50Hz", "4A@50Hz"),
)
"""By function. None is a value that a trial of the wiring takes."""
_TIMED = ("7A", "-9A", "8A@50Hz")
_BENCH_METER_FAULTS = (*LINK_FAULTS, "overload")
MAX_WAIT = 0.5
_SOCKET = re.compile(r'address = "(?:socket://|TCPIP0::)127.0.0.1:+(\d+)(?:::SOCKET)?"')
_ADAPTER = re.compile(r'adapter = "socket://127.0.0.1:(\d+)"')
_PTY = re.compile(r'address = "(/[^"]+)"')
_SPELLINGS = {
    _SOCKET: (
        'address = "socket://127.0.0.1:{}"',
        'address = "socket://localhost:{}"',
        'address = "TCPIP0::127.0.0.1::{}::SOCKET"',
        'address = "TCPIP::localhost::{}::SOCKET"',
        'address = "tcpip0::127.0.0.1::{}::socket"',
    ),
    _ADAPTER: (
        'adapter = "socket://127.0.0.1:{}"',
        'adapter = "socket://localhost:{}"',
        'adapter = "PRLGX-TCPIP0::127.0.0.1::{}::INTFC"',
    ),
    _PTY: ('address = "{}"', 'address = "ASRL{}::INSTR"'),
}


@dataclass(frozen=True)
class Trial:
    definition: str
    points: list[str]
    ending: str | None
    delay: float
    """Seconds from the first output to the ending."""
    repeats: int
    time_scale: float = 0.02
    live: bool = False
    """Whether it is a live run at its only point."""
    person: Literal["terminal", "pipe"] | None = None
    """How somebody types one more meter."""


def respelt(bench: str, seed: int) -> str:
    """A bench file with each of its addresses in a random one of its spellings."""
    rng = random.Random(f"{seed} spellings")
    for pattern, spellings in _SPELLINGS.items():
        bench = pattern.sub(lambda found, of=spellings: rng.choice(of).format(found[1]), bench)
    return f"max_wait = {MAX_WAIT}\n{bench}"


def _varied(trial: Trial, seed: int, typed_model: str) -> Trial:
    """Of five runs, one is live and one has a typed meter. One calibrator in three seems real."""
    rng = random.Random(f"{seed} kind")
    if rng.random() < 1 / 3:
        real = '[source]\nidentity = "FLUKE,5520A,1,1"'
        trial = replace(trial, definition=trial.definition.replace("[source]", real))
    if seed % 5 == 1 and (points := [each for each in trial.points if "ohm" not in each]):
        return replace(trial, points=points[:1], live=True)
    if seed % 5 == 2:
        typed = f'\n[[meters]]\nname = "typed"\nmodel = "{typed_model}"\ntyped = true'
        person = rng.choice(["terminal", "pipe"])
        return replace(
            trial, definition=trial.definition + typed, person=person, delay=3 * trial.delay
        )
    return trial


def _faults(
    rng: random.Random, kinds: tuple[str, ...], chance: float, points: int, *given: str
) -> str:
    faults: list[str] = []
    while rng.random() < chance and len(faults) < 2:
        lasting = f", seconds = {rng.uniform(0.01, 1):.3f}"
        if rng.random() >= 0.85:
            lasting = ""
        when = (
            f"point = {rng.randint(1, points)}, after = {rng.choice([0, rng.uniform(0, 0.1)]):.3f}"
        )
        faults.append(f'{{ kind = "{rng.choice(kinds)}", {when}{lasting} }}')
    return f"faults = [{', '.join([*faults, *given])}]"


def _source(rng: random.Random, chance: float, points: int) -> list[str]:
    link = rng.choice(["visa", "socket", "pty", "gpib"])
    terminal = link in ("socket", "pty") and rng.random() < 0.6
    lines = ["[source]", 'model = "5520A"', "timeout = 1"]
    lines += [f'link = "{link}"', f"terminal = {str(terminal).lower()}"]
    lines += [f"echo = {str(terminal and rng.random() < 0.5).lower()}"]
    return [*lines, _faults(rng, SOURCE_FAULTS, chance, points)]


def dc_volts(seed: int) -> Trial:
    rng = random.Random(seed)
    plan = rng.sample([-150, -40, -12, -3, 1.5, 2.5, 7, 15, 30, 50, 120], rng.randint(3, 5))
    ending, delay, repeats = rng.choice(_ENDINGS), rng.uniform(0, 1.2), rng.choice([1, 1, 2])
    points = len(plan)
    lines = [f"seed = {seed}", "max_volts = 200", *_source(rng, 0.3, points)]
    meters = {
        "UT61E": (["socket", "pty"], METER_FAULTS, ""),
        "V7-38M": (["socket", "pty"], _BENCH_METER_FAULTS, ""),
        "8508A": (["visa", "gpib"], _BENCH_METER_FAULTS, "options = { resolution = 7 }"),
        "34401A": (["visa", "socket", "pty"], _BENCH_METER_FAULTS, ""),
    }
    for model, (links, kinds, options) in meters.items():
        lines += ["[[meters]]", f'model = "{model}"', f'link = "{rng.choice(links)}"', options]
        lines += ["timeout = 0.6", _faults(rng, kinds, 0.45, points)]
    if seed % _FILMED == _FILMED - 1:
        lines += ["[camera]", f"delay = {rng.uniform(0, 8):.2f}"]
        lines += [_faults(rng, CAMERA_FAULTS, 0.4, points)]
        for model in ("M838", "DT9205A", "V7-38M", "MY-68"):
            lines += ["[[meters]]", f'name = "seen {model}"', f'model = "{model}"', "camera = true"]
            lines += [_faults(rng, DISPLAY_FAULTS, 0.45, points)]
    trial = Trial("\n".join(lines), list(map(str, plan)), ending, delay, repeats)
    return _varied(trial, seed, "MY-68")


def _miswiring(rng: random.Random, dial: bool, wirings: int) -> list[str]:
    kind = rng.choice([each for each in WIRING_FAULTS if dial or each != "wrong-dial"])
    fault = f'{{ kind = "{kind}", wiring = {rng.randint(1, wirings)} }}'
    return [fault] if rng.random() < 0.3 else []


def all_functions(seed: int) -> Trial:
    rng, stalled = random.Random(f"{seed} functions"), seed % _STALLED == _STALLED - 1
    plan = [rng.choice(each) for each in rng.sample(_POINTS, 1 if stalled else 3)]
    if stalled or rng.random() < 0.2:
        plan.insert(0, rng.choice(_TIMED))
    steps = 2 * len(plan)  # Each wiring has a trial value, which the simulator counts as a point.
    lines = [f"seed = {seed}", "max_volts = 1000", "max_amps = 10", *_source(rng, 0.2, steps)]
    lines += ["[[meters]]", 'model = "UT61E+"', f'link = "{rng.choice(["socket", "pty"])}"']
    if stalled:
        lines += ["timeout = 30", 'faults = [{ kind = "silent", point = 2 }]']
    else:
        faults = _faults(rng, METER_FAULTS, 0.2, steps, *_miswiring(rng, True, len(plan)))
        lines += ["timeout = 0.6", faults]
    model, link = rng.choice([("34461A", "visa"), ("34461A", "gpib"), ("34465A", "socket")])
    lines += ["[[meters]]", f'model = "{model}"', f'link = "{link}"', "timeout = 0.6"]
    lines += [_faults(rng, _BENCH_METER_FAULTS, 0.2, steps, *_miswiring(rng, False, len(plan)))]
    if rng.random() < 0.3 and "700" not in plan:
        # It has no spec but for DC volts, so it must be taken off for all else.
        lines += ["[[meters]]", 'model = "M838"', "timeout = 0.6"]
        lines += [_faults(rng, (), 0, steps, *_miswiring(rng, True, len(plan)))]
    ending, delay = rng.choice(_ENDINGS), rng.uniform(0, 12 if stalled else 1.5)
    trial = Trial("\n".join(lines), plan, ending, delay, rng.choice([1, 1, 2]), 0.01)
    return _varied(trial, seed, "UT61E+")
