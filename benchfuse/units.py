"""The one table of units and functions.

A new function is an entry in `FUNCTIONS`, plus its specs and drivers. Other code asks the entry
what it needs to know, and does not compare names or symbols.
"""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

PREFIXES = {-12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}
"""As benchfuse writes them, by their power of ten."""
PREFIX_LETTERS = {"p": -12, "n": -9, "u": -6, "U": -6, "µ": -6, "μ": -6, "m": -3}
PREFIX_LETTERS |= {"k": 3, "K": 3, "M": 6, "G": 9}
PREFIX_LETTERS |= {"п": -12, "н": -9, "мк": -6, "м": -3, "к": 3, "М": 6}
PREFIX_WORDS = {"": 0, "nano": -9, "micro": -6, "milli": -3, "kilo": 3, "meg": 6, "mega": 6}

HAZARDOUS_VOLTS = Decimal(33)
"""Above this, Fluke's calibrators treat their output as hazardous, and so does benchfuse."""

Sharing = Literal["parallel", "series", "alone"]


@dataclass(frozen=True, kw_only=True)
class Unit:
    """How a unit is read and written. Spellings and words are patterns that ignore case."""

    symbol: str
    plural: str
    quantity: str
    """With its article, for messages."""
    example: str
    dsi: str
    """As a digital calibration certificate writes it."""
    spellings: str
    look_alikes: tuple[str, ...] = ()
    """What `spellings` would take, but means something else."""
    prefix_alone: bool = False
    """Whether `10k` is understood without the unit."""
    least_power: int = 0
    most_power: int = 0
    """The prefixes that its values are written with. A deviation may take a smaller one."""
    least_on_display: int = -6
    """The smallest prefix that a meter is taken to show."""
    heading_words: str = ""
    """The whole words that name it in a table."""
    leaflet_words: str = ""
    """What names it anywhere in a leaflet's heading."""
    leaflet_spellings: str = ""
    """Where they differ from `spellings`."""
    example_digit: str = ""
    """A usual resolution, for the question that asks for one."""
    largest_range: int = 100_000
    """A leaflet that seems to give a larger one has been misread."""

    @property
    def takes_prefix(self) -> bool:
        """Whether its values do. In volts, only deviations and uncertainties do."""
        return self.least_power < self.most_power

    def power_for(self, size: Decimal, least: int | None = None) -> int:
        """That of the prefix which suits a value, or a smaller amount down to the power `least`."""
        least = self.least_power if least is None else least
        return min(max(size.adjusted() // 3 * 3, least), self.most_power) if size else 0


@dataclass(frozen=True, kw_only=True)
class Function:
    """What a multimeter measures at one position of its dial."""

    name: str
    title: str
    label: str
    """As a leaflet abbreviates it."""
    measured_in: Unit
    points: tuple[str, ...] = ()
    """Examples, for the message about a point that is not understood."""
    wiring: Sharing
    """How several meters share the source. Those in series use their fused current jacks."""
    alternating: bool = False
    signed: bool = False
    leads_add: bool = False
    """Whether the leads' resistance adds to it, so that it is measured with two wires or four."""
    passive: bool = False
    """Whether the source delivers no energy, and so needs no limit."""
    limit_key: str = ""
    """The bench file's key that limits it. Without one, only a passive output is ever set."""
    hazard: Decimal | None = None
    """Above this, a person must agree. Fluke sets the DC figure, and meters' manuals the AC one."""
    trial: Decimal
    """A value that harms nothing, however the leads and dials stand."""
    most_trial: Decimal | None = None
    """The most that a trial is raised to, for a coarse range: below any mA fuse, safe to touch."""

    @property
    def unit(self) -> str:
        return self.measured_in.symbol

    @property
    def coupling(self) -> str:
        """`AC` or `DC`. It is empty for a function that has neither, such as resistance."""
        if self.alternating:
            return "AC"
        return "DC" if self.signed else ""


VOLT = Unit(
    symbol="V",
    plural="volts",
    quantity="a voltage",
    example="4.98 or 199.9mV",
    dsi=r"\volt",
    spellings="volts?|[vв]",
    heading_words=r"volt\w*|v?[ad]cv?(?<!\b[ad]c)|spannung|напряжени\w+",
    leaflet_words=r"volt|spannung|напряж|\b(?:[ad]c)?m?[vu](?:[ad]c)?\b",
    example_digit="0.1 mV",
)
AMPERE = Unit(
    symbol="A",
    plural="amperes",
    quantity="a current",
    example="0.5 or 19.99mA",
    dsi=r"\ampere",
    spellings="amp(?:ere)?s?|[aа]",
    look_alikes=("Pa", "pa", "na"),
    least_power=-12,
    heading_words="amps|amperes?|curr(?:ent)?|[ad]c[ia]|i[ad]c|strom|ток",
    leaflet_words=r"curr|amp|strom|ток|\b(?:[ad]c)?[mµu]?[ai](?:[ad]c)?\b",
    leaflet_spellings="amps?|[aа]",
    example_digit="10 uA",
)
OHM = Unit(
    symbol="Ω",
    plural="ohms",
    quantity="a resistance",
    example="99.8 or 1.002kohm",
    dsi=r"\ohm",
    spellings="ohms?|ом|ω",
    prefix_alone=True,
    most_power=9,
    heading_words=r"ohm(?:[sf]|[24]w)?|f?res|resistance|widerstand|сопротивлени\w+",
    leaflet_words=r"ohm|ω|resist|widerstand|сопрот|\b(?:res|r|ом)\b",
    leaflet_spellings="ohms?|ом|ω|r",
    example_digit="0.1 ohm",
    largest_range=10**11,
)
HERTZ = Unit(
    symbol="Hz",
    plural="hertz",
    quantity="a frequency",
    example="50Hz or 1kHz",
    dsi=r"\hertz",
    spellings="hz|гц",
    most_power=9,
)

_TABLE = (
    Function(
        name="dcv",
        title="DC volts",
        label="DCV",
        measured_in=VOLT,
        points=("4.98", "199.9mV"),
        wiring="parallel",
        signed=True,
        limit_key="max_volts",
        hazard=HAZARDOUS_VOLTS,
        trial=Decimal("0.1"),
        most_trial=Decimal(10),
    ),
    Function(
        name="acv",
        title="AC volts",
        label="ACV",
        measured_in=VOLT,
        points=("10V@1kHz",),
        wiring="parallel",
        alternating=True,
        limit_key="max_volts",
        hazard=Decimal(30),
        trial=Decimal("0.1"),
        most_trial=Decimal(10),
    ),
    Function(
        name="ohms",
        title="resistance",
        label="OHM",
        measured_in=OHM,
        points=("1kohm",),
        wiring="alone",
        leads_add=True,
        passive=True,
        trial=Decimal(1000),
    ),
    Function(
        name="dci",
        title="DC current",
        label="DCA",
        measured_in=AMPERE,
        points=("100mA",),
        wiring="series",
        signed=True,
        limit_key="max_amps",
        trial=Decimal("0.0001"),
        most_trial=Decimal("0.1"),
    ),
    Function(
        name="aci",
        title="AC current",
        label="ACA",
        measured_in=AMPERE,
        wiring="series",
        alternating=True,
        limit_key="max_amps",
        trial=Decimal("0.0001"),
        most_trial=Decimal("0.1"),
    ),
)
FUNCTIONS = {each.name: each for each in _TABLE}
"""In the order that needs the fewest changes of wiring."""

CURRENTS = frozenset(each.name for each in _TABLE if each.wiring == "series")
_MEASURED = {each.unit: each.measured_in for each in _TABLE}
# Messages list these three first, in the order of Ohm's law.
UNITS = {each.symbol: each for each in (VOLT, AMPERE, OHM)} | _MEASURED
"""Those that a function measures in, by symbol. A table may be in any other, which is only text."""
KNOWN_UNITS = UNITS | {HERTZ.symbol: HERTZ}
"""Also that of an AC point's frequency."""


def takes_prefix(symbol: str) -> bool:
    """Whether each value carries its own prefixed unit, as `2.2 kΩ` does, and `0.1` V does not."""
    return symbol in UNITS and UNITS[symbol].takes_prefix


def function_of(symbol: str, alternating: bool) -> Function | None:
    matching = (e for e in _TABLE if (e.unit, e.alternating) == (symbol, alternating))
    return next(matching, None)


def function_shown(symbol: str, alternating: bool) -> Function | None:
    """The same, but a sign of AC means nothing beside a unit that has no AC function."""
    return function_of(symbol, alternating) or function_of(symbol, False)


def in_order_of_units() -> list[Function]:
    """As messages list them."""
    return sorted(_TABLE, key=lambda each: list(UNITS).index(each.unit))
