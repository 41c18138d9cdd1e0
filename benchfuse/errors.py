"""Expected failures. Each is one message for the user and one exit status."""

import signal
from collections.abc import Iterable


class BenchfuseError(Exception):
    """Base of every failure that benchfuse expects and explains."""

    exit_status = 2


class InputError(BenchfuseError, ValueError):
    """A file, an option or an argument cannot be used."""


class DeclinedError(InputError):
    """The person at the bench has said to stop, or has not agreed."""

    stop = False
    """Whether even an output that is on already must go off."""


class InstrumentError(BenchfuseError):
    """An instrument cannot be reached, or reports a fault."""

    exit_status = 3

    def __init__(self, message: str, raw: str = "") -> None:
        super().__init__(message)
        self.raw = raw
        """Whatever did arrive."""


class LinkLostError(InstrumentError):
    """The port cannot be opened, or has gone away."""


class NoReplyError(InstrumentError):
    """The port is open, but no whole reply came in time."""


class GarbledReplyError(InstrumentError):
    """What arrived is not an answer to what was asked."""


class WrongInstrumentError(InstrumentError):
    """Another instrument than the expected one answers at this address."""


class OutputMayBeLiveError(InstrumentError):
    """Standby could not be confirmed."""


class StoppedError(BenchfuseError):
    """The run was told to stop, by the signal with this number."""

    def __init__(self, number: int) -> None:
        super().__init__(f"stopped by {signal.Signals(number).name}" if number else "stopped")
        self.exit_status = 128 + number


def unknown(what: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`: the nearest one, or else all of them."""
    import difflib

    choices = {choice.casefold(): choice for choice in known}
    nearest = difflib.get_close_matches(name.casefold(), choices, n=1)
    if nearest:
        return InputError(f"unknown {what} {name!r}; did you mean {choices[nearest[0]]!r}?")
    listed = ", ".join(list(choices.values())[:30])
    return InputError(
        f"unknown {what} {name!r}; " + (f"choose from {listed}" if listed else "there is none")
    )
