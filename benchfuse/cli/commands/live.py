"""`live`."""

import sys
from typing import Annotated

from typer import Option

from ...errors import InputError
from ..options import (
    Digits,
    FusionOptions,
    Json,
    Notes,
    RunOptions,
    SessionOut,
    Settle,
    Yes,
    finite,
)
from ..terminal import warn

_PACE = 0.1
"""Of simulated instruments: quick, yet slow enough to watch."""


def _seconds(least: float, text: str) -> object:
    return Option(min=least, max=1e9, callback=finite, metavar="SECONDS", help=text)


def live(
    running: RunOptions,
    fusion: FusionOptions,
    set_: Annotated[
        str | None,
        Option("--set", metavar="POINT", help="Switch on at 10, 10V@1kHz, 1mA or 1kohm."),
    ] = None,
    function: Annotated[
        str | None,
        Option(metavar="NAME", help="Without --set: dci, ohms, acv@50Hz or aci@50Hz."),
    ] = None,
    out: SessionOut = None,
    duration: Annotated[float | None, _seconds(0.01, "End after this long.")] = None,
    interval: Annotated[
        float | None,
        _seconds(0.01, "Between points. By default each reading makes one; 1 s in a log."),
    ] = None,
    stale_after: Annotated[
        float | None, _seconds(0.1, "The life of a typed reading. By default 120 s.")
    ] = None,
    settle: Settle = None,
    note: Notes = None,
    digits: Digits = 2,
    json: Json = False,
    yes: Yes = False,
) -> None:
    """Watch the reference value now, full screen, and record it.

    Esc is standby and q quits. With --json, or when the output is not a terminal, it prints a line
    for each point instead.
    """
    from dataclasses import replace
    from decimal import Decimal

    from msgspec import structs

    from ...bench.opening import open_bench
    from ...functions import Measurand, Setting
    from ...runs.planning.assignment import Assignment
    from ...runs.planning.readable import check_readable
    from ...runs.rig import check_run
    from ...runs.stepper import SETTLE
    from ...safety.limits import check_setting
    from ...session.writer import session_path
    from ..live_display import LiveOptions, watch

    if set_ and function:
        raise InputError("the point of --set names its function, so leave --function out")
    setting = None if set_ is None else Setting.parse(set_)
    idle = Setting(Decimal(0), *Measurand.parse(function)) if function else None
    choices, path = fusion.choices(), session_path(out, "live")
    on_screen = not json and all(each.isatty() for each in (sys.stdin, sys.stdout, sys.stderr))
    with open_bench(running.where(_PACE)) as bench:
        check_run(bench, choices)
        assignment = Assignment(bench, choices.exclude)
        setting, idle = (each and assignment.single(each) for each in (setting, idle))
        warn(assignment.warnings)
        if setting is not None:
            check_setting(bench, setting)
            check_readable(bench, setting)
        if not on_screen and all(each.typed for each in bench.meters):
            raise InputError("every meter is typed in, which takes the full screen of a terminal")
        if stale_after:
            bench = replace(bench, file=structs.replace(bench.file, stale_after=stale_after))
        wishes = LiveOptions(
            path=path,
            choices=choices,
            setting=setting,
            idle=idle,
            settle=SETTLE * bench.file.time_scale if settle is None else settle,
            duration=duration,
            interval=interval or (None if on_screen else 1.0),
            notes=tuple(note or ()),
            digits=digits,
            on_screen=on_screen,
            json=json,
            trace=running.trace,
            yes=yes,
        )
        watch(bench, wishes)
