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
    seconds,
)
from ..terminal import warn

_PACE = 0.1
"""Of simulated instruments: quick, yet slow enough to watch."""


def live(
    running: RunOptions,
    fusion: FusionOptions,
    set_: Annotated[
        str | None,
        Option("--set", metavar="POINT", help="Switch on at 10, 10V@1kHz, 1mA or 1kohm."),
    ] = None,
    function: Annotated[
        str | None, Option(metavar="NAME", help="Without --set: dci, ohms, acv@50Hz or aci@50Hz.")
    ] = None,
    out: SessionOut = None,
    duration: Annotated[float | None, seconds(0.01, "End after this long.")] = None,
    interval: Annotated[
        float | None,
        seconds(0.01, "Between points. By default each reading makes one; 1 s in a log."),
    ] = None,
    stale_after: Annotated[
        float | None, seconds(0.1, "The life of a typed reading. By default 120 s.")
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
    from ...functions import Measurand, Setting
    from ...runs.watch import LiveOptions, planned_live
    from ..live_display import LiveDisplay

    if set_ and function:
        raise InputError("the point of --set names its function, so leave --function out")
    on_screen = not json and all(each.isatty() for each in (sys.stdin, sys.stdout, sys.stderr))
    options = LiveOptions(
        point=None if set_ is None else Setting.parse(set_),
        measurand=Measurand.parse(function) if function else None,
        choices=fusion.choices(),
        location=running.where(_PACE),
        out=out,
        settle=settle,
        duration=duration,
        interval=interval or (None if on_screen else 1.0),
        stale_after=stale_after,
        notes=note or (),
    )
    with planned_live(options) as run:
        warn(run.cautions)
        if not on_screen and all(each.typed for each in run.bench.meters):
            raise InputError("every meter is typed in, which takes the full screen of a terminal")
        display = LiveDisplay(run=run, digits=digits, json=json, on_screen=on_screen)
        display.carry_out(running.trace, yes)
