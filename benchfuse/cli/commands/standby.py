"""`standby`."""

import contextlib
from typing import Annotated

from typer import Option

from ...errors import InputError
from ..options import LinkOptions
from ..terminal import show


def standby(
    links: LinkOptions,
    force: Annotated[
        bool, Option("--force", help="First stop the benchfuse process that holds it.")
    ] = False,
) -> None:
    """Switch the calibrator's output off, and confirm it."""
    from ...bench.opening import USUAL_FILE, open_bench
    from ...bench.plugins import panel_of
    from ...bench.source_alone import read_source
    from ...cautions import Caution
    from ...safety.claim import Holder
    from ...safety.standby import switch_off
    from ..attending import attending

    cautions: list[Caution] = []
    with contextlib.ExitStack() as stack:
        if links.simulated:
            station = stack.enter_context(open_bench(links.where())).source
        else:
            try:
                station, cautions = read_source(links.bench or USUAL_FILE, links.specs)
            except InputError as error:
                raise InputError(f"{error}. Nothing was sent: {panel_of(None).by_hand}") from None
        if station is None:
            raise InputError("the bench has no calibrator, so there is no output to switch off")
        attendance, _ = stack.enter_context(attending(links.trace))
        for caution in cautions:
            attendance.person.warn(caution)

        def stopping(holder: Holder) -> None:
            attendance.person.tell(f"Stopping process {holder.pid} (`{holder.command}`)")

        switch_off(station, attendance.trace, stopping if force else None)
    show([f"{station} is in standby."], links.simulated)
