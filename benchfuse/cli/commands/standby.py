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
    from ..front_end import terminal_front_end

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
        front_end, _ = stack.enter_context(terminal_front_end(links.trace))
        for caution in cautions:
            front_end.person.warn(caution)

        def stopping(holder: Holder) -> None:
            front_end.person.tell(f"Stopping process {holder.pid} (`{holder.command}`)")

        switch_off(station, front_end.trace, stopping if force else None)
    show([f"{station} is in standby."], links.simulated)
