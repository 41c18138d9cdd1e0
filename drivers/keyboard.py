"""A meter with no port. A run asks its operator for the display, so there is nothing to drive."""

from benchfuse.bench.protocols import Identity, Setup
from benchfuse.readings import Reading, Status

from .measurement import Unlabelled


class Keyboard(Unlabelled):
    timeout = 0.0

    def __init__(self, setup: Setup) -> None:
        setup.no_options()
        super().__init__(setup)

    def connect(self) -> Identity:
        return Identity()

    def discard(self) -> None:
        """It has begun no reading."""

    def read(self) -> Reading:
        return Reading(None, Status.MISSING, detail="its display must be typed in")

    def close(self) -> None:
        """Nothing was opened."""
