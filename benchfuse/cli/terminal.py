"""Results go to stdout; warnings, prompts and progress to stderr."""

import contextlib
import io
import os
import sys
import threading
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ..errors import InputError

if TYPE_CHECKING:
    from ..cautions import Caution
    from ..description import Description
    from ..views.text.blocks import Block


def width() -> int:
    from rich.console import Console

    return Console().width


def write(text: str) -> None:
    """To stdout at once, leaving nothing in a buffer for the exit to wait on."""
    try:
        if sys.stdout.isatty():
            print(text, end="", flush=True)
            return
        data = memoryview(text.encode(errors="replace"))
        while data:
            data = data[os.write(sys.stdout.fileno(), data) :]
    except BrokenPipeError:
        raise
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if sys.platform == "win32" and not sys.stdout.seekable():
            raise BrokenPipeError from None
        raise InputError(f"cannot write the results: {error.strerror}") from None


def show(blocks: "Iterable[Block]", simulated: bool = False) -> None:
    """Print prose and tables."""
    from rich.console import Console

    from ..views.text.blocks import SIMULATED, lines
    from ..views.text.glossary import spelt_out

    console = Console(file=io.StringIO(), width=width(), force_terminal=sys.stdout.isatty())
    for line in lines(spelt_out([SIMULATED, *blocks] if simulated else blocks), console):
        if console.is_terminal and line.style:
            with console.capture() as styled:
                console.print(line, soft_wrap=True)
            write(styled.get())
        else:
            write(f"{line.plain}\n")


def show_json(record: object) -> None:
    from ..views.data.json import dumps

    write(f"{dumps(record)}\n")


def tell(message: str) -> None:
    """A line on stderr. A terminal that has gone is no reason to fail."""
    from ..printable import printable

    with contextlib.suppress(OSError):
        print(printable(message), file=sys.stderr, flush=True)


def describe(description: "Description | None") -> None:
    """How a table was understood."""
    if description:
        tell(str(description))


def warn(warnings: "Iterable[Caution | str]") -> None:
    for warning in dict.fromkeys(map(str, warnings)):
        tell(f"warning: {warning}")


def leave_within(seconds: float, status: int) -> None:
    """For a run that was told to stop and is safe: a stuck terminal must not keep it alive."""
    timer = threading.Timer(seconds, os._exit, [status])
    timer.daemon = True
    timer.start()
