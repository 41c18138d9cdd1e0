"""What a meter says when it is read."""

from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum


class Status(StrEnum):
    """Whether a reading can be used, and if not, why."""

    OK = "ok"
    OVERLOAD = "overload"
    WRONG_FUNCTION = "wrong-function"
    LOW_BATTERY = "low-battery"
    NO_SPEC = "no-spec"
    TIMEOUT = "timeout"
    GARBLED = "garbled"
    DISCONNECTED = "disconnected"
    ERROR = "error"
    STALE = "stale"
    SKIPPED = "skipped"
    MISSING = "missing"
    UNREADABLE = "unreadable"


@dataclass(frozen=True, slots=True)
class Reading:
    """One answer from a meter. `value` has no prefix, and is None unless the status is OK."""

    value: Decimal | None
    status: Status = Status.OK
    range: Decimal | None = None
    """The range in use, where the driver knows it."""
    raw: str = ""
    """The reply as it arrived."""
    detail: str = ""
    """What a person should know about this reading, such as "the dial is on ohms"."""
    assumed: bool = False
    """Whether `range` is only the driver's guess. No `range` at all is a guess too."""
    function: str = ""
    """With WRONG_FUNCTION, the name of what it measures instead, such as "dci", or "other"."""
    how: str = ""
    """For a display that a camera watches: how its digits and their unit were learnt."""
    picture: bytes = field(default=b"", repr=False)
    """A small JPEG of that display, as evidence."""
    candidates: tuple["Reading", ...] = ()
    """With UNREADABLE: what clear digits may mean, if only their unit is in doubt."""
