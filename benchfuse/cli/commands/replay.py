"""`replay`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError
from ..options import DisplayOptions, FusionOptions, Raw, finite
from ..saving import check_plot


def replay(
    session: Annotated[Path, Argument(metavar="SESSION", help="The file of a sweep or live run.")],
    fusion: FusionOptions,
    showing: DisplayOptions,
    live: Annotated[bool, Option("--live", help="Play it on the live screen.")] = False,
    speed: Annotated[
        float, Option(min=0.01, max=1e6, callback=finite, metavar="X", help="The pace of --live.")
    ] = 1.0,
    raw: Raw = False,
) -> None:
    """Give a session's results again, with no hardware.

    It uses the specs and the methods that the session was recorded with, unless told otherwise.
    A live session is summarised; --json gives every point.
    """
    from .. import printing
    from ..inputs import open_session

    check_plot(showing.plot, showing.overwrite)
    file, choices = open_session(session, fusion)
    if not live:
        printing.session(file, choices, showing, corrected=not raw)
        return
    if showing.json or showing.plot or not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError("--live needs a terminal, and goes with neither --json nor --plot")
    from ...views.live.layout import Extras
    from ...views.live.player import Player
    from ...views.live.replay import ReplayScreen

    extras = Extras("", digits=showing.digits)
    ReplayScreen(Player(file, choices, not raw), extras, speed).run(mouse=False)
