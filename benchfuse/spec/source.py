"""What a calibrator puts on the meters' terminals, by its own spec."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Self

from ..errors import InputError
from ..functions import Setting
from ..units import FUNCTIONS
from .model import LIMIT, Range, Spec

USUAL_INPUT_OHMS = Decimal(10_000_000)
USUAL_LEAD_OHMS = Decimal("0.2")
"""The most that a pair of leads and their contacts are taken to have, unless the bench says."""
USUAL_TEST_VOLTS = Decimal("0.1")
"""An ohmmeter whose test current is not known is taken to make this much at full scale."""
USUAL_BURDEN_VOLTS = Decimal(1)
"""An ammeter whose burden is not known is taken to drop this much at full scale."""
_ZERO = Decimal(0)


def load_ohms(meters: Iterable[Spec | None], most: Decimal | None = None) -> Decimal:
    """The resistance of one or more meters in parallel. None stands for an unknown model."""
    ohms = ((spec and spec.input_ohms) or USUAL_INPUT_OHMS for spec in meters)
    return 1 / sum((1 / min(each, most or each) for each in ohms), Decimal(0))


def _range_for(meter: Spec | None, function: str, value: Decimal) -> Range | None:
    own = meter.functions.get(function) if meter else None
    return next((e for e in own.ranges if abs(value) <= e.full_scale), None) if own else None


def _burden(meter: Spec | None, setting: Setting) -> tuple[Decimal, bool]:
    """The volts across an ammeter on its most sensitive range, and whether they are assumed."""
    its = _range_for(meter, setting.function, setting.value)
    if its is None:
        return USUAL_BURDEN_VOLTS, True
    share = abs(setting.value) / its.range
    return (its.burden_volts or USUAL_BURDEN_VOLTS) * share, not its.burden_volts


def _test_amps(its: Range | None, used: Range) -> tuple[Decimal, bool]:
    """An ohmmeter's test current on `its` range, and whether that is only assumed."""
    if its and its.test_amps:
        return its.test_amps, False
    return USUAL_TEST_VOLTS / (its.range if its else 10 * used.range), True


@dataclass(frozen=True, slots=True)
class Applied:
    """A set-point, less the drop that the meters cause across the source resistance."""

    value: Decimal
    mpe: Decimal
    k: float
    drop: Decimal
    """Input resistances are known only roughly, so the drop is uncertain by its own size."""
    unconfirmed: bool
    leads: Decimal = _ZERO
    """The most that two leads add to a resistance."""
    starved: Decimal = _ZERO
    """What a synthesised resistance's MPE grows by for a low test current, and for two wires."""
    assumed_amps: Decimal | None = None
    """The test current, where it is only assumed."""
    compliance: Decimal = _ZERO
    """What a current's MPE grows by for the voltage across the meters."""
    assumed_burden: bool = False

    @classmethod
    def of(
        cls,
        source: Spec,
        setting: Setting,
        meters: Iterable[Spec | None],
        divider: bool = False,
        leads: Decimal | None = None,
    ) -> Self | None:
        """None where a divider loads a source resistance, or where an AC spec does not reach.

        `leads` is 0 for four wires, and None where that is not known.
        """
        nominal, connected, drop = setting.value, list(meters), _ZERO
        source = source.at(setting.measurand)
        source.pick(nominal)
        try:
            used = source.specified(nominal)
        except InputError:
            return None
        if used.source_ohms and nominal:
            if divider:
                return None
            if connected:
                load = load_ohms(connected, used.load_ohms)
                drop = nominal * used.source_ohms / (used.source_ohms + load)
        mpe, doubted = used.mpe(nominal), source.unconfirmed(used)
        found = cls(nominal - drop, mpe, source.coverage, abs(drop), doubted)
        if used.amps_per_volt and connected:
            volts, assumed = zip(*(_burden(each, setting) for each in connected), strict=True)
            adder = used.amps_per_volt * sum(volts)
            found = replace(found, compliance=adder, assumed_burden=any(assumed))
        if not FUNCTIONS[setting.function].leads_add:
            return found
        its = _range_for(next(iter(connected), None), source.function, found.value)
        amps, guessed = _test_amps(its, used)
        leads = USUAL_LEAD_OHMS if leads is None else leads
        starved = used.floor * max((used.test_amps or amps) / amps - 1, _ZERO)
        two_wires = source.two_wire_volts / amps if leads else _ZERO
        return replace(
            found,
            leads=leads,
            starved=starved + two_wires,
            assumed_amps=amps if guessed else None,
            unconfirmed=doubted or used.test_amps is None,
        )

    @property
    def limit(self) -> Decimal:
        """How far the true value can be from `value`."""
        return self.mpe + self.drop + self.leads + self.starved + self.compliance

    @property
    def budget(self) -> dict[str, float]:
        """Standard uncertainties by their cause."""
        limits = {"loading": self.drop, "leads": self.leads, "test current": self.starved}
        limits["compliance"] = self.compliance
        rest = {cause: float(limit) / LIMIT for cause, limit in limits.items() if limit}
        return {"reference": float(self.mpe) / self.k} | rest
