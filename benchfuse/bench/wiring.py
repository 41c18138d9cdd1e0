"""How the bench must stand for one point: the calibrator's post, and each meter's jack and dial."""

from dataclasses import dataclass
from decimal import Decimal

from ..errors import InputError
from ..functions import DCV, Measurand, Setting
from ..spec import Jack, Range, Spec
from ..spec.model import USUAL_TIMING
from ..spec.source import USUAL_LEAD_OHMS
from ..units import CURRENTS, FUNCTIONS
from .config import Bench, MeterEntry, Station
from .plugins import panel_of
from .protocols import SourcePanel, Terminals

_USUAL_JACKS = (Decimal("0.66"), Decimal(3))
"""Where a spec names no jacks, ranges on either side of these are taken to use different ones."""


def needs_guidance(function: str) -> bool:
    """A bench is taken to stand wired for DC volts. Any other wiring is asked for, and tried."""
    return function != DCV


def jack_for(spec: Spec, used: Range) -> Jack | None:
    """A meter's jack for a current. None for volts and ohms."""
    if spec.function not in CURRENTS:
        return None
    if named := spec.jack_of(used):
        return named
    edge = next((each for each in _USUAL_JACKS if used.range <= each), spec.ranges[-1].range)
    top = max((each for each in spec.ranges if each.range <= edge), key=lambda each: each.range)
    return Jack(spec.spelt(top.range), top.full_scale, *USUAL_TIMING)


def range_for(spec: Spec, point: Decimal) -> Range:
    """The smallest range that holds whatever an in-spec meter may read, and whose fuse does."""

    def roomy(used: Range) -> bool:
        jack = jack_for(spec, used)
        fused = jack is None or abs(point) <= jack.amps
        return fused and abs(point) + used.mpe(point) <= used.full_scale

    return next(filter(roomy, spec.ranges), spec.ranges[-1])


@dataclass(frozen=True)
class Hookup:
    """One connected meter."""

    meter: Station
    spec: Spec
    used: Range
    jack: Jack | None

    @property
    def fixed(self) -> Decimal | None:
        """The range that the bench file states."""
        return self.meter.range_on(self.spec.function)

    @property
    def by_range(self) -> bool:
        """Whether a person selects each range, with nothing but the display to tell which."""
        return self.spec.dial and (self.meter.typed or self.meter.watched)

    @property
    def lowest(self) -> Range:
        """The smallest range that it can take with the same jack and the same dial."""
        if self.by_range or self.fixed:
            return self.used
        alike = (e for e in self.spec.ranges if e.dial == self.used.dial)
        return next(each for each in alike if jack_for(self.spec, each) == self.jack)


@dataclass(frozen=True, kw_only=True)
class Wiring:
    measurand: Measurand
    panel: SourcePanel
    terminals: Terminals
    post: Jack | None
    """The calibrator's, for a current."""
    hookups: tuple[Hookup, ...]
    apart: tuple[Station, ...]
    """The meters that are not connected."""

    @classmethod
    def of(cls, bench: Bench, setting: Setting) -> "Wiring":
        connected = [e for e in bench.meters if e.name in setting.meters or not setting.meters]
        hookups = []
        for meter in connected:
            spec = meter.spec.at(setting.measurand)
            fixed = meter.range_on(setting.function)
            used = spec.named(fixed) if fixed else range_for(spec, setting.value)
            hookups.append(Hookup(meter, spec, used, jack_for(spec, used)))
        panel, post, wires = panel_of(bench.source), None, 2
        function = FUNCTIONS[setting.function]
        if bench.source and (function.wiring == "series" or function.leads_add):
            source = bench.source.spec.at(setting.measurand)
            used = source.pick(setting.value)
            if function.wiring == "series":
                post = source.jack_of(used) or Jack(panel.current_post, source.full_scale)
            able = source.four_wire and setting.value < panel.four_wires_below
            wires = 4 if able and hookups and all(map(_senses, hookups)) else 2
        return cls(
            measurand=setting.measurand,
            panel=panel,
            terminals=Terminals(post.name if post else panel.post, wires),
            post=post,
            hookups=tuple(hookups),
            apart=tuple(each for each in bench.meters if each not in connected),
        )

    @property
    def leads(self) -> object:
        """Equal for two wirings between which no lead moves."""
        return self.terminals, tuple((each.meter.name, each.jack) for each in self.hookups)

    @property
    def as_for_volts(self) -> bool:
        """Whether every meter is across the calibrator's usual terminals."""
        # A current has the meters in series, even where it comes from those same terminals.
        return self.post is None and self.terminals.wires == 2 and not self.apart

    @property
    def lead_ohms(self) -> Decimal | None:
        """On ohms, the most that the leads add."""
        if not FUNCTIONS[self.measurand.function].leads_add:
            return None
        entries = (each.meter.entry for each in self.hookups)
        stated = next((e.lead_ohms for e in entries if isinstance(e, MeterEntry)), None)
        two = Decimal(str(stated)) if stated else USUAL_LEAD_OHMS
        return two if self.terminals.wires == 2 else Decimal(0)

    @property
    def jacks(self) -> dict[str, Jack]:
        """All that the current passes through, each by a name for a person."""
        found = {
            f"the {e.jack.name} jack of {e.meter.name}": e.jack for e in self.hookups if e.jack
        }
        return found | ({f"the calibrator's {self.post.name} post": self.post} if self.post else {})

    def dials(self, guided: bool = False) -> dict[str, Decimal]:
        """The range that the operator must select on each meter whose dial has a say in it.

        Only a guided run has a meter with a port turned from V to mV.
        """
        guided = guided or needs_guidance(self.measurand.function)
        turned = (each for each in self.hookups if each.by_range or (guided and each.used.dial))
        return {each.meter.name: each.lowest.range for each in turned}

    def timed(self, amps: Decimal) -> dict[str, Jack]:
        """The jacks that may carry this current only for a time."""
        jacks = self.jacks.items()
        return {n: e for n, e in jacks if e.timed_above is not None and abs(amps) > e.timed_above}

    def warm(self, amps: Decimal) -> dict[str, Jack]:
        """The jacks that may carry this current for good, but must rest before a timed one."""
        jacks = self.jacks.items()
        return {n: e for n, e in jacks if e.warm_above is not None and abs(amps) > e.warm_above}


def _senses(hookup: Hookup) -> bool:
    entry = hookup.meter.entry
    stated = entry.wires if isinstance(entry, MeterEntry) else None
    if stated == 4 and not hookup.spec.four_wire and FUNCTIONS[hookup.spec.function].leads_add:
        raise InputError(f"{hookup.meter.name} has `wires = 4`, but its spec has no `four_wire`")
    return hookup.spec.four_wire and stated != 2
