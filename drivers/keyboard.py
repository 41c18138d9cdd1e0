"""A meter with no port: the operator types its display."""

import math

from benchfuse.bench.protocols import Identity, Setup
from benchfuse.errors import InputError
from benchfuse.readings import Reading, Status
from benchfuse.spec.display import describe, read_display

from .measurement import Unlabelled


class Keyboard(Unlabelled):
    timeout = math.inf

    def __init__(self, setup: Setup) -> None:
        setup.no_options()
        super().__init__(setup)

    def connect(self) -> Identity:
        self._start_over()
        return Identity()

    def discard(self) -> None:
        """The prompt appears only once the output has settled."""

    def read(self) -> Reading:
        setup, operator = self._setup, self._setup.operator
        assert operator
        while True:
            line = operator.ask(f"  {setup.name} ({setup.spec.model}): ")
            setup.check_cancelled()
            if line is None:
                return Reading(None, Status.SKIPPED, detail="the input has ended")
            if not line.strip():
                return Reading(None, Status.SKIPPED)
            try:
                reading = read_display(line, self.spec, self._fixed, self._dial)
            except InputError as error:
                if not operator.interactive:
                    return Reading(None, Status.GARBLED, raw=line, detail=str(error))
                operator.tell(f"    {error}")
            else:
                operator.tell(f"    {describe(reading, self.spec)}")
                # A slip in the unit is likelier than a dial that has been turned.
                if not (operator.interactive and reading.status is Status.WRONG_FUNCTION):
                    return reading

    def close(self) -> None:
        """Nothing was opened."""
