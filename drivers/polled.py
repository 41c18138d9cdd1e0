"""What the meters that answer a query with a number have in common."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from benchfuse.bench.protocols import Setup
from benchfuse.errors import InstrumentError
from benchfuse.quantities import plain
from benchfuse.readings import Reading, Status
from benchfuse.spec import Spec

from .dialogue import Dialogue

# Sign and exponent are required, so that neither end of a cut reply passes for a number.
NUMBER = r"[+-]\d+\.\d+E[+-]\d\d"
UNSIGNED = r"[+-]?\d\.\d+[Ee][+-]\d\d|[+-]?(?:9\.9E37|1E\+38)"
"""For a meter that may leave the plus sign out, or shorten its sign of overload."""

_RANGE = r"\+?(?:\d{1,10}(?:\.\d{0,12})?|\.\d{1,12})(?:[Ee][+-]?\d\d?)?"
_ERROR = r'([+-]?\d{1,6}),\s*"(.*)"'
_OVERLOAD = Decimal("1e30")
"""SCPI meters send 9.9E37, the 3458A 1E+38 and the 8508A 200.0000E+33."""
_OVER_RANGE = Decimal("1.2")
_SECONDS_A_CYCLE = 2 / 50
"""At 50 Hz; auto-zero measures twice."""
_NOT_RS232 = re.compile(r"[GH]PIB|^USB", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class Function:
    """The commands for one thing that a meter measures."""

    enter: tuple[str, ...]
    """They leave it ranging by itself, and integrating for `{nplc}` cycles."""
    select: str
    """Keeps it to the range that holds `{signal}`."""
    ask_range: str


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """The commands of one model."""

    prepare: tuple[str, ...]
    """They undo whatever the last user left, and write nothing to non-volatile memory."""
    functions: Mapping[str, Function]
    measure: str
    number: str
    ask_error: str
    ask_terminals: str
    terminals: Mapping[str, str]
    """Each answer to `ask_terminals`, and what a person should be told of it."""
    spec_nplc: float
    """The least integration at which its data sheet is taken to hold."""
    signal: Decimal = Decimal(1)
    """What selects a range, as a share of its name."""


REAR = "it is switched to its rear terminals"


class IntegratingMeter:
    """All but connecting and closing, for a meter that can be asked for its range."""

    def __init__(self, setup: Setup, talk: Dialogue, dialect: Dialect, nplc: float) -> None:
        self._setup, self._talk, self._dialect, self._nplc = setup, talk, dialect, nplc
        self._function = dialect.functions["dcv"]
        seconds = nplc * _SECONDS_A_CYCLE
        self.timeout = setup.timeout or 2 * seconds * setup.time_scale + talk.timeout
        short = nplc < dialect.spec_nplc
        self._caveat = f"read at {nplc:g} NPLC; its spec may need more" if short else ""

    def _prepare(self) -> None:
        for command in (*self._dialect.prepare, *self._function.enter):
            self._talk.send(command.format(nplc=f"{self._nplc:g}"))
        self._check()
        if self._setup.range:
            self.select(self._setup.range)

    def _next_error(self) -> str:
        code, text = self._talk.ask(self._dialect.ask_error, _ERROR).groups()
        return f"error {code}, {text}" if int(code) else ""

    def _check(self) -> None:
        if error := self._next_error():
            raise InstrumentError(f"it refused its settings: {error}")

    def select(self, range: Decimal, /) -> None:
        self._talk.send(self._function.select.format(signal=plain(range * self._dialect.signal)))
        self._check()

    def discard(self) -> None:
        """It measures only when `read` triggers it."""

    def read(self) -> Reading:
        talk, dialect = self._talk, self._dialect
        reply = talk.ask(dialect.measure, dialect.number, self.timeout)[0]
        # Both are asked each time: it ranges only as it measures, and the switch is a button.
        used = Decimal(talk.ask(self._function.ask_range, _RANGE)[0])
        side = talk.ask(dialect.ask_terminals, "|".join(dialect.terminals))[0]
        detail = "; ".join(filter(None, (dialect.terminals[side], self._caveat)))
        return decode(reply, _named(used, self._setup.spec), detail)


def _named(answer: Decimal, spec: Spec) -> Decimal:
    """The spec's name for a range, which a meter may call by its full scale instead."""
    names = (each.range for each in spec.ranges)
    return next((name for name in names if name <= answer <= name * _OVER_RANGE), answer)


def decode(reply: str, used: Decimal | None, detail: str) -> Reading:
    """A reply that matches `NUMBER` or `UNSIGNED`, as a reading."""
    value = Decimal(reply)
    if abs(value) > _OVERLOAD:
        return Reading(None, Status.OVERLOAD, used, reply)
    return Reading(value, range=used, raw=reply, detail=detail)


def on_rs232(setup: Setup) -> bool:
    """For a meter with no network port: a network address leads to a serial device server."""
    return not (setup.address and _NOT_RS232.search(setup.address.visa or ""))
