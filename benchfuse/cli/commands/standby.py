"""`standby`."""

import contextlib
import os
import signal
from typing import Annotated

from typer import Option

from ...errors import InputError
from ..options import Links
from ..terminal import show

_HOLDER_PATIENCE = 15.0
"""Longer than a holder tries for standby."""


def standby(
    links: Links,
    force: Annotated[
        bool, Option("--force", help="First stop the benchfuse process that holds it.")
    ] = False,
) -> None:
    """Switch the calibrator's output off, and confirm it."""
    from ...bench.config import read_source
    from ...bench.opening import USUAL_FILE, open_bench
    from ...safety.calibrator import BY_HAND
    from ...safety.claim import HeldError
    from ...safety.output import switch_off
    from ..attending import attending

    with contextlib.ExitStack() as stack:
        if links.simulated:
            station = stack.enter_context(open_bench(links.where())).source
        else:
            try:
                station = read_source(links.bench or USUAL_FILE, links.specs)
            except InputError as error:
                raise InputError(f"{error}. Nothing was sent: {BY_HAND}") from None
        if station is None:
            raise InputError("the bench has no calibrator, so there is no output to switch off")
        attendance, _ = stack.enter_context(attending(links.trace))
        operator, trace, wait = attendance.operator, attendance.trace, 0.0
        for blow in (signal.SIGTERM, getattr(signal, "SIGKILL", signal.SIGTERM), None):
            try:
                switch_off(station, trace, wait)
                break
            except HeldError as error:
                if not (force and blow and error.holder):
                    raise
                operator.tell(f"Stopping process {error.holder.pid} (`{error.holder.command}`)")
                with contextlib.suppress(OSError):
                    os.kill(error.holder.pid, blow)
                wait = _HOLDER_PATIENCE
    show([f"{station} is in standby."], links.simulated)
