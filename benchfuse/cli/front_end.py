"""The terminal's side of a run."""

import contextlib
import sys
from collections.abc import Iterator

from ..errors import BenchfuseError
from ..runs.operator.keyboard import KeyboardInput
from ..runs.rig import FrontEnd
from ..safety.stop import stopping
from ..views.line_operator import LineOperator
from .relay import Relay
from .terminal import leave_within

_LAST_WORDS = 15


@contextlib.contextmanager
def terminal_front_end(trace: bool, yes: bool = False) -> Iterator[tuple[FrontEnd, Relay]]:
    """While instruments are open, signals only ask to stop, and stderr never blocks."""
    with Relay(sys.stderr) as relay, stopping() as stop:
        try:
            person = LineOperator(KeyboardInput(relay))
            yield FrontEnd(stop, person, relay.trace if trace else None, yes), relay
        except BenchfuseError as error:
            if stop.signal:
                relay.write("\n" if relay.isatty() else "")
                leave_within(_LAST_WORDS, error.exit_status)
            raise
