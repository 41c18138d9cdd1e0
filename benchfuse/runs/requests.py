"""All that a run can ask of a person, as data. A terminal or a screen puts it into words."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from enum import Enum, auto
from typing import Protocol

from ..bench.config import Station
from ..bench.wiring import Wiring
from ..cautions import Caution
from ..functions import Setting
from ..readings import Reading
from ..spec import Spec


class Answer(Enum):
    GO = auto()
    INSIST = auto()
    """Go on, though a display says that its dial is wrong."""
    NO = auto()
    """Do not take this step. A sweep cannot go on without it, but a script or a screen can."""
    STOP = auto()
    """Nor leave anything on."""
    ENDED = auto()
    """The input has ended, so no answer will come."""


@dataclass(frozen=True)
class AskConsent:
    """May the output reach this hazardous level?"""

    point: Setting


@dataclass(frozen=True)
class Rewire:
    """Move leads and set dials for a point. The output is off."""

    point: Setting
    wiring: Wiring
    programmable: frozenset[str]
    """The meters that have no dial to set."""
    _: KW_ONLY
    by_hand: bool = True
    """False if no lead moves and no dial turns."""
    problem: str = ""
    """What the last trial value showed to be wrong."""


@dataclass(frozen=True)
class Turn:
    meter: str
    spec: Spec
    range: Decimal


def turns(
    wiring: Wiring, wanted: Mapping[str, Decimal], before: Mapping[str, Decimal]
) -> tuple[Turn, ...]:
    specs = {each.meter.name: each.spec for each in wiring.hookups}
    return tuple(Turn(n, specs[n], to) for n, to in wanted.items() if to != before.get(n))


@dataclass(frozen=True)
class TurnDials:
    """Turn these dials for a point. If this is asked, and not only shown, the output is off."""

    point: Setting
    turns: tuple[Turn, ...]
    doubts: tuple[Caution, ...] = ()
    """Why, by their displays, some have not been turned."""
    done: bool = False
    """Simulated hands have seen to it."""


@dataclass(frozen=True)
class ReadingRound:
    """The state of the output when the first of several displays is asked for."""

    point: Setting | None
    """None in standby."""
    _: KW_ONLY
    trial: bool = False
    off: bool = False
    """Its time limit is up, and the displays are to be given from memory."""
    time_limit: float | None = None
    """Seconds until then."""
    max_wait: float | None = None
    """Seconds after which it goes off if there is no answer."""


@dataclass(frozen=True)
class EnterReading:
    """Type what a meter shows. The answer is that text, which is empty to skip the meter."""

    meter: Station
    _: KW_ONLY
    opens: ReadingRound | None = None
    unseen: str = ""
    """Why a camera could not read it."""
    problem: str = ""
    """Why the last answer cannot be used."""
    doubted: Reading | None = None
    """The last answer, if it was far from the other meters."""


@dataclass(frozen=True)
class MeasureAgain:
    """The output went off for want of an answer. May it go on again?"""

    point: Setting
    waited: float


@dataclass(frozen=True)
class DriverQuestion:
    """One in a plug-in driver's own words. The answer is a line of text."""

    prompt: str


Request = AskConsent | Rewire | TurnDials | EnterReading | MeasureAgain | DriverQuestion
Reply = Answer | str


class Person(Protocol):
    """Whoever renders requests and answers them."""

    @property
    def interactive(self) -> bool:
        """False for a pipe, where asking twice would shift every later answer."""

    @property
    def scripted(self) -> bool:
        """Whether answers may come from a list, which an extra question would put out of step."""

    def answer(self, request: Request, waiting: Callable[[], None]) -> Reply:
        """Call `waiting` many times a second. It raises to withdraw the request."""

    def upcoming(self) -> Answer | None:
        """STOP or ENDED, if that is known to be the next answer, whatever is asked."""

    def show(self, request: Rewire | TurnDials) -> None:
        """Say what is needed, and wait for no answer."""

    def tell(self, message: str) -> None: ...

    def warn(self, caution: Caution) -> None: ...
