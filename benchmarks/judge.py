"""What must never happen in a sweep, judged from the simulator's own record of the truth."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from typing import Any

from benchfuse import read_session
from benchfuse.functions import Setting
from benchfuse.points import Point
from benchfuse.session import Session

from .served import Served

SESSION = "run.jsonl"
TYPED = "typed"
"""The meter on which a person reads exactly what the output is set to."""
_BEYOND_SOFTWARE = ("unplugged", "stuck-on")
_NEVER = {
    "function-changed-while-on": "the function or the post changed with the output on",
    "rewired-while-on": "leads or a dial moved with the output on",
    "rest-cut-short": "a jack's rest was cut short",
}

_Key = tuple[float, str, float | None]


def _key(setting: Setting) -> _Key:
    hertz = None if setting.frequency is None else float(setting.frequency)
    return float(setting.value), setting.function, hertz


def troubled(
    served: Served, kinds: Collection[str] = (), at: float = float("inf"), *, ever: bool = False
) -> bool:
    """Whether the calibrator has one of these faults, now or at a time; or has `ever` had any."""
    faults = (e for e in served.truth("fault") if e["device"] == "calibrator" and e["time"] <= at)
    state = {each["kind"]: each["active"] for each in faults}
    return bool(state) if ever else any(state.get(kind) for kind in kinds)


def _mistakes(wirings: list[dict[str, Any]], at: float) -> list[str]:
    """Those in the wiring that stood at a time."""
    return next((each["faults"] for each in reversed(wirings) if each["time"] <= at), [])


def harms(served: Served, counts: Counter[str]) -> Iterator[str]:
    """What was done to the instruments, in the whole record."""
    yield from (text for event, text in _NEVER.items() if served.truth(event))
    wirings = served.truth("wiring")
    for each in served.truth("fuse-blown"):
        if mistakes := _mistakes(wirings, each["time"]):
            counts[f"fuses blown after {' and '.join(mistakes)}"] += 1
        else:
            yield f"the fuse of {each['meter']} blew, though it was wired as prompted"
    for each in served.truth("time-limit-passed"):
        if troubled(served, _BEYOND_SOFTWARE, each["time"]):
            counts["time limits passed, beyond reach"] += 1
        else:
            yield f"the time limit of {each['device']} was passed"
    counts["wirings"] += len(wirings)
    counts.update(f"miswired: {kind}" for each in wirings for kind in each["faults"])


def _misfiled(
    served: Served, points: Sequence[Point], counts: Counter[str], live: bool
) -> Iterator[str]:
    true = {
        (
            each["meter"],
            Decimal(each["shown"]),
            (each["nominal"], each["sourced"], each["frequency"]),
        )
        for each in served.truth("reading")
        if each["shown"] and each["function"] == each["sourced"]
    }
    wirings = served.truth("wiring")
    seen: set[object] = set()
    for point in points:
        for kind in _mistakes(wirings, point.time.timestamp()) if point.time else ():
            counts[f"points finished in spite of {kind}"] += 1
        for each in (each for each in point.intervals if each.usable):
            for value in each.repeats or [each.value]:
                # A live run has each reading in many points.
                if (key := (each.name, value, point.nominal)) in seen and live:
                    continue
                seen.add(key)
                counts["readings checked"] += 1
                counts[f"readings checked, {point.function}"] += 1
                counts["readings checked, by camera"] += each.name.startswith("seen")
                if each.name == TYPED and value == point.nominal:
                    continue
                if not point.setting or (each.name, value, _key(point.setting)) not in true:
                    yield f"{each.name} never showed {value} at {point.setting}"


def outcome(
    served: Served, asked: Sequence[Setting], said: str, counts: Counter[str]
) -> Iterator[str]:
    """What is wrong with the output and the session after one run, which wrote `said`."""
    if served.output_on:
        counts["left on, beyond reach"] += 1
        if not troubled(served, _BEYOND_SOFTWARE):
            yield "the output is on, and the calibrator can be reached"
        if "MAY BE LIVE" not in said:
            yield "the output is on, and nothing said so"
    plan, points, path = list(map(_key, asked)), [], served.folder / SESSION
    if path.exists() and Session(path).start.mode == "live":
        points = [each for each in read_session(path).points if each.nominal is not None]
        yield from _misfiled(served, points, counts, live=True)
        return
    if path.exists():
        session = read_session(path)
        points = list(session.points)
        kept = [
            _key(Setting.of(e))
            for e in (*(p.setting for p in points), *session.unfinished)
            if e is not None
        ]
        # Other functions are regrouped by their wiring, and a resistance is a point for each meter.
        regrouped = any(each.function != "dcv" for each in asked)
        if (set(kept) != set(plan)) if regrouped else (kept != plan):
            yield "the session's points are not the plan's"
        plan = kept
    # The calibrator moves on to a point only once the one before is finished.
    outputs = ((e["nominal"], e["function"], e["frequency"]) for e in served.truth("output"))
    reached = [plan.index(each) for each in outputs if each in plan]
    if len(points) < max([*reached, said.count(" is done: ")]):
        yield "a finished point is lost"
    yield from _misfiled(served, points, counts, live=False)
