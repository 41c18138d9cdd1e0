"""One model's accuracy on one function, and the MPE that follows from it."""

import math
from decimal import Decimal
from typing import Literal

import msgspec
from msgspec.structs import replace

from ..errors import InputError
from ..functions import Measurand
from ..quantities import last_digit, plain, spelt
from ..units import FUNCTIONS
from .names import maker_keys, model_key, new_command, phrases

LIMIT = math.sqrt(3)
"""The coverage factor of a limit of error, taken as a rectangular distribution."""

Basis = Literal["manual", "paper", "second-hand", "user", "unconfirmed"]

USUAL_TIMING = Decimal(2), 10.0, 900.0
"""The strictest of any known handheld's jack: above how many amperes, seconds on, and rest."""
_ZERO = Decimal(0)


class Range(
    msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True, omit_defaults=True
):
    """A range and its accuracy terms, which add."""

    range: Decimal
    lsd: Decimal | None = None
    max: Decimal | None = None
    percent: Decimal = _ZERO
    ppm: Decimal = _ZERO
    range_percent: Decimal = _ZERO
    range_ppm: Decimal = _ZERO
    digits: Decimal = _ZERO
    floor: Decimal = _ZERO
    above: Decimal = _ZERO
    """Where the two terms below begin; they describe self-heating at high voltage."""
    excess_ppm: Decimal = _ZERO
    square_ppm: Decimal = _ZERO
    source_ohms: Decimal = _ZERO
    basis: Basis | None = None
    from_hz: Decimal | None = None
    """With `to_hz`, the band of an AC range."""
    to_hz: Decimal | None = None
    least: Decimal = _ZERO
    """Where an AC range begins, if that is not the `least_share` of its spec."""
    jack: str = ""
    """The name of the `Jack` that it uses, where that matters."""
    dial: str = ""
    """The dial's position, on a meter that ranges by itself within each, such as "mV"."""
    test_amps: Decimal | None = None
    """On ohms: what a meter sends, or the least at which a calibrator's floor holds."""
    load_ohms: Decimal | None = None
    """With `source_ohms`: the most input resistance that a meter is taken to have here."""
    amps_per_volt: Decimal = _ZERO
    """What a calibrator's MPE on a current grows by for each volt across its load."""
    burden_volts: Decimal | None = None
    """The most across a meter's current range at full scale."""

    def __post_init__(self) -> None:
        for name in self.__struct_fields__:
            value = getattr(self, name)
            if isinstance(value, Decimal) and not (value.is_finite() and 0 <= value < 10**12):
                raise ValueError(f"`{name}` must be a number from 0 to 1e12")
        if not self.range or self.lsd == 0 or self.full_scale <= 0:
            raise ValueError("`range`, `lsd` and `max` must be above zero, and `lsd` below `range`")
        if self.digits and self.lsd is None:
            raise ValueError("`digits` needs `lsd`")
        band = (self.from_hz, self.to_hz)
        if band != (None, None) and (band[0] is None or band[1] is None or band[0] > band[1]):
            raise ValueError("a band needs both `from_hz` and `to_hz`, the lower first")
        if not self.mpe(self.range):
            raise ValueError("the range has no accuracy term, such as `percent` or `digits`")

    @property
    def full_scale(self) -> Decimal:
        """The largest magnitude that the range holds."""
        return self.max if self.max is not None else self.range - (self.lsd or 0)

    def holds(self, frequency: Decimal | None) -> bool:
        """Whether its band has this frequency."""
        if frequency is None or self.from_hz is None or self.to_hz is None:
            return False
        return self.from_hz <= frequency <= self.to_hz

    def mpe(self, reading: Decimal) -> Decimal:
        """The maximum permissible error of a reading on this range."""
        size = abs(reading)
        ppm = size * (self.percent * 10_000 + self.ppm)
        ppm += self.range * (self.range_percent * 10_000 + self.range_ppm)
        if size > self.above and (self.excess_ppm or self.square_ppm):
            ppm += (size - self.above) * self.excess_ppm
            ppm += size * self.square_ppm * (size / self.range) ** 2
        return ppm.scaleb(-6) + self.digits * (self.lsd or 0) + self.floor


class Jack(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A meter's current input, or a calibrator's post."""

    name: str
    amps: Decimal
    """The most that it may carry: its fuse or its rating."""
    timed_above: Decimal | None = None
    """A larger current may flow for `seconds`, and then none for `rest`."""
    seconds: float = 0.0
    rest: float = 0.0
    warm_above: Decimal | None = None
    """A larger current may flow for good, but heats it, so it must rest before a timed one."""

    def __post_init__(self) -> None:
        numbers = (self.amps, self.timed_above or 0, self.warm_above or 0, self.seconds, self.rest)
        if not (self.amps.is_finite() and self.amps and all(0 <= float(n) < 1e6 for n in numbers)):
            raise ValueError("a jack's figures must be numbers from 0 to 1e6, and `amps` above 0")
        if (self.timed_above is None) != (not self.seconds):
            raise ValueError("`timed_above` and `seconds` go together")
        if self.warm_above is not None and self.timed_above is None:
            raise ValueError("`warm_above` needs `timed_above`")


class Spec(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True):
    """All that is needed to turn a model's readings into intervals. Sessions keep a copy.

    A model's own spec is that of DC volts. `at` gives that of any other function.
    """

    model: str
    maker: str = ""
    kind: Literal["meter", "source"]
    driver: str
    aliases: tuple[str, ...] = ()
    dial: bool = False
    overload: str = ""
    input_ohms: Decimal | None = None
    function: str
    variant: str
    k: float | None = None
    """The coverage factor of the figures; None for a limit."""
    basis: Basis
    source: str
    conditions: str = ""
    ranges: tuple[Range, ...]
    unspecified: tuple[Decimal, ...] = ()
    """Ranges that the instrument has, but for which no figures are known."""
    least_share: Decimal = _ZERO
    """The share of a range below which its AC figures do not hold."""
    four_wire: bool = False
    """On ohms: whether it can sense with a second pair of leads."""
    two_wire_ohms: Decimal = _ZERO
    """What a meter's MPE grows by without that pair."""
    two_wire_volts: Decimal = _ZERO
    """The same for a calibrator, to be divided by the test current."""
    jacks: tuple[Jack, ...] = ()
    """In the model's own spec, and in those of current."""
    others: tuple["Spec", ...] = ()
    """Its other functions, with an entry in `ranges` for each band of each range."""
    frequency: Decimal | None = None
    """Where `at` has chosen the bands."""

    @property
    def unit(self) -> str:
        return FUNCTIONS[self.function].unit

    @property
    def measurand(self) -> Measurand:
        return Measurand(self.function, self.frequency)

    @property
    def functions(self) -> dict[str, "Spec"]:
        return {each.function: each for each in (self, *self.others)}

    def spelt(self, value: Decimal) -> str:
        """A value of its function, with the unit."""
        return spelt(value, self.unit)

    @property
    def coverage(self) -> float:
        """What divides an MPE to give a standard uncertainty."""
        return self.k or LIMIT

    @property
    def full_scale(self) -> Decimal:
        """The largest magnitude that the top range holds."""
        return self.ranges[-1].full_scale

    def answers_to(self, identified: str) -> bool:
        """Whether the model field of an instrument's identity means this model."""
        makers = maker_keys(self.maker)
        names = {model_key(name) for name in (self.model, *self.aliases)}
        names |= {name.removeprefix(maker) for name in names for maker in makers} - {""}
        said = phrases(identified, {*makers, "MODEL", "HP"})
        if self.basis == "user":
            # An owner may call an 8846A an 8846.
            said |= {each[:-1] for each in said if each[-1:].isalpha() and each[-2:-1].isdigit()}
        return not names.isdisjoint(said)

    def _how_to_add(self, function: bool = False) -> str:
        """An owner's file is never overwritten, but it can gain a function."""
        command = f"add it from the leaflet with `{new_command(self.model)} --keep`"
        if all(each.basis != "user" for each in self.functions.values()):
            return command
        if function:
            return f"{command}, and --specs if your file is not in your own folder"
        return "add it to your spec file"

    def at(self, measurand: Measurand, *, two_wire: bool = False) -> "Spec":
        """Its figures for one function at one frequency, with one entry for each range.

        A range that has no band there keeps one that it has, so that it can still be selected.
        `specified` refuses it.
        """
        own = self.functions.get(measurand.function)
        if own is None:
            title = FUNCTIONS[measurand.function].title
            cure = self._how_to_add(function=True)
            raise InputError(f"the {self.model} has no spec for {title}; {cure}")
        extra, hertz = own.two_wire_ohms if two_wire else _ZERO, measurand.frequency
        if not (extra or FUNCTIONS[own.function].alternating):
            return own
        best: dict[Decimal, Range] = {}
        # Where two bands meet, both hold, so the closer one does.
        for each in sorted(own.ranges, key=lambda e: (not e.holds(hertz), e.mpe(e.range))):
            best.setdefault(each.range, replace(each, floor=each.floor + extra))
        return replace(own, ranges=tuple(best[name] for name in sorted(best)), frequency=hertz)

    def _no_figures(self, name: Decimal) -> str:
        cure = self._how_to_add()
        return f"the {self.model}'s {self.spelt(name)} range exists but has no spec; {cure}"

    def named(self, name: Decimal) -> Range:
        """The range that is called `name`, in the base unit."""
        for candidate in self.ranges:
            if name in (candidate.range, candidate.max):
                return candidate
        if name in self.unspecified:
            raise InputError(self._no_figures(name))
        names = ", ".join(dict.fromkeys(plain(each.range) for each in self.ranges))
        raise InputError(
            f"the spec of the {self.model} has no {self.spelt(name)} range; it has {names} "
            f"{self.unit}. If the instrument has that range, {self._how_to_add()}"
        )

    def pick(self, reading: Decimal, stated: Decimal | None = None) -> Range:
        """The range stated, or else the smallest that holds the reading."""
        candidates = self.ranges if stated is None else (self.named(stated),)
        for candidate in candidates:
            if abs(reading) <= candidate.full_scale:
                return candidate
        which, size = "top" if stated is None else self.spelt(stated), self.spelt(reading)
        holding = [name for name in self.unspecified if abs(reading) <= name]
        if holding and stated is None:
            raise InputError(
                f"{size} is beyond the spec, which ends at {self.spelt(self.full_scale)}: "
                + self._no_figures(min(holding))
            )
        raise InputError(
            f"{size} is beyond the {self.model}'s {which} range, "
            f"which ends at {self.spelt(candidates[-1].full_scale)}"
        )

    def specified(self, reading: Decimal, stated: Decimal | None = None) -> Range:
        """As `pick`, but only where that range's figures hold. They are never extrapolated."""
        used = self.pick(reading, stated)
        if not FUNCTIONS[self.function].alternating:
            return used
        whose = f"the {self.model}'s {self.spelt(used.range)} AC range"
        if self.frequency is None:
            raise InputError(f"the spec of {whose} depends on the frequency, which is not known")
        if not used.holds(self.frequency):
            raise InputError(f"{whose} has no spec at {spelt(self.frequency, 'Hz')}")
        if abs(reading) < (least := self.least_on(used)):
            raise InputError(f"{whose} has no spec below {self.spelt(least)}")
        return used

    def least_on(self, used: Range) -> Decimal:
        """Where the figures of an AC range begin."""
        return used.least or self.least_share * used.range

    def jack_of(self, used: Range) -> Jack | None:
        return next((each for each in self.jacks if each.name == used.jack), None)

    def showing(self, display: Decimal) -> Range:
        """The range whose last digit is that of a display, or else the smallest that holds it."""
        digit = last_digit(display)
        for candidate in self.ranges:
            if candidate.lsd == digit and abs(display) <= candidate.full_scale:
                return candidate
        return self.pick(display)

    def mpe(self, reading: Decimal, stated: Decimal | None = None) -> Decimal:
        """The MPE of a reading, on the range stated or the smallest that holds it."""
        return self.specified(reading, stated).mpe(reading)

    def unconfirmed(self, used: Range) -> bool:
        """Whether the figures of this range rest on no source that could be checked."""
        return (used.basis or self.basis) == "unconfirmed"
