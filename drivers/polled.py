"""What the meters that answer a query with a number have in common."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from benchfuse.bench.protocols import Setup
from benchfuse.errors import InstrumentError
from benchfuse.quantities import plain
from benchfuse.readings import Reading, Status
from benchfuse.spec import Spec
from benchfuse.units import FUNCTIONS

from .dialogue import Dialogue

# Sign and exponent are required, so that neither end of a cut reply passes for a number.
NUMBER = r"[+-]\d+\.\d+E[+-]\d\d"
_SIZE, _SHORT_OVERLOAD = r"\d\.\d+[Ee][+-]\d\d", r"[+-]?(?:9\.9E37|1E\+38)"
SIGNED = rf"[ +-]{_SIZE}|{_SHORT_OVERLOAD}"
"""For a meter that may send a space for its plus sign, or shorten its sign of overload."""
UNSIGNED = rf"[+-]?{_SIZE}|{_SHORT_OVERLOAD}"
"""For one that leaves the plus sign out, so that a lost minus sign cannot be noticed."""

_RANGE = r"\+?(?:\d{1,10}(?:\.\d{0,12})?|\.\d{1,12})(?:[Ee][+-]?\d\d?)?"
_ERROR = r'([+-]?\d{1,6}),\s*"(.*)"'
_OVERLOAD = Decimal("1e30")
"""SCPI meters send 9.9E37, the 3458A 1E+38 and the 8508A 200.0000E+33."""
_OVER_RANGE = Decimal("1.2")
_SECONDS_A_CYCLE = 2 / 50
"""At 50 Hz; auto-zero measures twice."""
_WIDEST_BAND = Decimal(1), Decimal(2_000_000)


@dataclass(frozen=True, kw_only=True)
class FunctionCommands:
    """The commands for one thing that a meter measures."""

    enter: tuple[str, ...]
    """They leave it ranging by itself, and integrating for `{nplc}` cycles.

    `{low}` and `{high}` are the ends of a band around the signal's frequency.
    """
    select: str
    """Keeps it to the range that holds `{signal}`."""
    ask_range: str
    most_nplc: float = math.inf
    """For a current, which some jacks in series with it stand for only 10 s."""
    settling: float = 0.0
    """The most seconds that it waits before a reading, for a filter or a high resistance."""
    jack: str = ""
    """The command that chooses between its 3 A and 10 A terminals, if it has one."""


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """The commands of one model."""

    prepare: tuple[str, ...]
    """They undo whatever the last user left, and write nothing to non-volatile memory."""
    functions: Mapping[str, FunctionCommands]
    """By their names in a spec, and `FOUR_WIRE`."""
    measure: str
    number: str
    ask_error: str
    ask_terminals: str
    """Empty for a meter that has only one set."""
    terminals: Mapping[str, str]
    """Each answer to `ask_terminals`, and what a person should be told of it."""
    spec_nplc: float
    """The least integration at which its data sheet is taken to hold."""
    signal: Decimal = Decimal(1)
    """What selects a range, as a share of its name."""
    nplc_steps: tuple[float, ...] = ()
    """Where it has only these integrations, and rounds any other up."""
    most_nplc: float = math.inf


REAR = "it is switched to its rear terminals"
FOUR_WIRE = "four-wire ohms"
_LOW_JACK, _HIGH_JACK = 3, 10


def entry_for(spec: Spec, wires: int) -> str:
    """The key of a table of commands."""
    return FOUR_WIRE if (spec.function, wires) == ("ohms", 4) else spec.function


class IntegratingMeter:
    """All but connecting and closing, for a meter that can be asked for its range."""

    functions = ("dcv", "acv", "dci", "aci", "ohms")

    def __init__(self, setup: Setup, talk: Dialogue, dialect: Dialect, nplc: float) -> None:
        self._setup, self._talk, self._dialect, self._wanted_nplc = setup, talk, dialect, nplc
        self._adopt(setup.spec, 2)

    def _adopt(self, spec: Spec, wires: int) -> None:
        setup, dialect = self._setup, self._dialect
        self._spec, self._function = spec, dialect.functions[entry_for(spec, wires)]
        self._nplc = nplc = min(self._wanted_nplc, self._function.most_nplc, dialect.most_nplc)
        taken = min((step for step in dialect.nplc_steps if step >= nplc), default=nplc)
        seconds = 2 * taken * _SECONDS_A_CYCLE + self._function.settling
        self.timeout = setup.timeout or seconds * setup.time_scale + self._talk.timeout
        short = nplc < dialect.spec_nplc and not FUNCTIONS[spec.function].alternating
        self._caveat = f"read at {nplc:g} NPLC; its spec may need more" if short else ""

    def _prepare(self) -> None:
        for command in self._dialect.prepare:
            self._talk.send(command)
        self.configure(self._setup.spec, 2)

    def configure(self, spec: Spec, wires: int, /) -> None:
        self._adopt(spec, wires)
        low, high = _WIDEST_BAND
        if hertz := spec.frequency:
            low, high = max(low, hertz / 2), min(high, hertz * 2)
        blanks = {"nplc": f"{self._nplc:g}", "low": plain(low), "high": plain(high)}
        for command in self._function.enter:
            self._talk.send(command.format(**blanks))
        if self._function.jack:
            self._talk.send(f"{self._function.jack} {_LOW_JACK}")
        self._check()
        if fixed := self._setup.range_on(spec.function):
            self.select(fixed)

    def _next_error(self) -> str:
        code, text = self._talk.ask(self._dialect.ask_error, _ERROR).groups()
        return f"error {code}, {text}" if int(code) else ""

    def _check(self) -> None:
        if error := self._next_error():
            raise InstrumentError(f"it refused its settings: {error}")

    def select(self, range: Decimal, /) -> None:
        jack, high = self._function.jack, range > _LOW_JACK
        if jack:
            self._talk.send(f"{jack} {_HIGH_JACK if high else _LOW_JACK}")
        # The 10 A terminal has one range, which the range command does not take.
        if not (jack and high):
            signal = plain(range * self._dialect.signal)
            self._talk.send(self._function.select.format(signal=signal))
        self._check()

    def _range_used(self) -> Decimal:
        if jack := self._function.jack:
            amps = self._talk.ask(f"{jack}?", rf"\+?({_LOW_JACK}|{_HIGH_JACK})")[1]
            if int(amps) == _HIGH_JACK:
                return Decimal(_HIGH_JACK)
        return _named(Decimal(self._talk.ask(self._function.ask_range, _RANGE)[0]), self._spec)

    def discard(self) -> None:
        """It measures only when `read` triggers it."""

    def read(self) -> Reading:
        talk, dialect = self._talk, self._dialect
        reply = talk.ask(dialect.measure, dialect.number, self.timeout)[0]
        # Both are asked each time: it ranges only as it measures, and the switch is a button.
        used = self._range_used()
        side = ""
        if dialect.ask_terminals:
            answer = talk.ask(dialect.ask_terminals, "|".join(dialect.terminals))[0]
            side = dialect.terminals[answer]
        return decode(reply, used, "; ".join(filter(None, (side, self._caveat))))


def _named(answer: Decimal, spec: Spec) -> Decimal:
    """The spec's name for a range, which a meter may call by its full scale instead."""
    names = [each.range for each in spec.ranges]
    # The top AC range is the 1000 V divider, held to 750 V rms.
    if spec.function == "acv" and answer == 1000 and names[-1] == 750:
        return names[-1]
    return next((name for name in names if name <= answer <= name * _OVER_RANGE), answer)


def decode(reply: str, used: Decimal | None, detail: str) -> Reading:
    """A reply that matches `NUMBER`, `SIGNED` or `UNSIGNED`, as a reading."""
    value, reply = Decimal(reply), reply.strip()
    if abs(value) > _OVERLOAD:
        return Reading(None, Status.OVERLOAD, used, reply)
    return Reading(value, range=used, raw=reply, detail=detail)
