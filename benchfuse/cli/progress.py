"""A sweep's progress: a bar on a terminal, and otherwise a line a point."""

import contextlib
from collections.abc import Iterator
from typing import TextIO, cast

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from ..functions import Setting
from ..points import Point
from ..printable import printable
from ..readings import Status
from ..runs.recording import Listener
from ..runs.rig import Rig
from ..runs.sweep import Sweep
from ..session import events as ev
from .relay import Relay


@contextlib.contextmanager
def progress(sweep: Sweep, rig: Rig, relay: Relay, trace: bool) -> Iterator[Listener]:
    """Prompts or a trace leave no room for a bar. A meter's trouble is told at once."""
    mark = "SIMULATED " if rig.simulated else ""
    total = len(sweep.plan.points)
    done = total - len(sweep.left)
    typed = [each.name for each in rig.bench.meters if each.typed]
    prompts = sweep.guided or any(each.typed or each.watched for each in rig.bench.meters)
    display = Progress(
        TextColumn("{task.description:<32}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        console=Console(file=cast(TextIO, relay)),
        redirect_stdout=False,
        redirect_stderr=False,
        transient=True,
        disable=prompts or trace or not relay.isatty(),
    )
    task = display.add_task(mark, total=total, completed=done)
    statuses: dict[str, Status] = {}

    def hear(event: ev.Event, points: tuple[Point, ...]) -> None:
        nonlocal done
        if isinstance(event, ev.OutputChanged) and event.nominal is not None:
            point = Setting(event.nominal, *rig.function.measurand)
            display.update(task, description=f"{mark}OUTPUT ON {point}")
        elif isinstance(event, ev.Read) and statuses.get(event.meter, Status.OK) != event.status:
            statuses[event.meter] = event.status
            news = f"{event.meter}: {event.detail or event.status}"
            if not display.disable:
                display.console.print(printable(news), markup=False, highlight=False, emoji=False)
            elif event.meter not in typed and event.point is not None:
                rig.prompter.tell(news)
        elif points and points[0].nominal is not None:
            done += 1
            display.advance(task)
            if display.disable:
                rig.prompter.tell(f"{mark}point {done} of {total} is done: {points[0].setting}")

    with contextlib.nullcontext() if display.disable else display:
        yield hear
