"""A meter's analogue side: its function, errors, noise, ranging and last digit."""

import math
import random
from decimal import Decimal
from typing import NamedTuple

from benchfuse.functions import Measurand
from benchfuse.spec import Range, Spec

from .circuit import Circuit
from .definition import MeterDefinition
from .flaws import clipped, imperfections
from .wiring import ALTERNATING, CURRENTS, MeterLeads

_METER_NOISE = 0.02
"""Of the MPE, for a meter whose last digit is far finer than its noise."""


class Sample(NamedTuple):
    shown: Decimal | None
    used: Range
    function: str


class Converter:
    def __init__(self, circuit: Circuit, meter: MeterDefinition, name: str, spec: Spec) -> None:
        self.circuit, self.definition, self.name, self.spec = circuit, meter, name, spec
        self._flaws = imperfections(spec, f"{circuit.seed} {name}")
        self._rng = random.Random(f"{circuit.seed} {name} noise")
        self._narrowed: dict[Measurand, Spec] = {}
        self._stated = (spec.named(meter.range).range,) if meter.range else ()
        self.leads = MeterLeads(name, spec, meter.burden)
        circuit.meters.append(self.leads)
        self.among: tuple[Decimal, ...] = self._stated
        """The names of the ranges that it may choose from; empty for all of them."""
        self.wires = 2

    @property
    def manual(self) -> bool:
        """Whether it is held on a range, beyond what its dial's position does."""
        return bool(self.among) and (self.spec.dial or self.among == self._stated)

    def ranges(self, function: str) -> tuple[Range, ...]:
        """With the figures for the frequency now. Without a spec, it borrows those of DC volts."""
        if function not in self.spec.functions:
            return self.spec.ranges
        hertz = self.circuit.signal.frequency if function in ALTERNATING else None
        if (measurand := Measurand(function, hertz)) not in self._narrowed:
            self._narrowed[measurand] = self.spec.at(measurand)
        return self._narrowed[measurand].ranges

    def turn(self, function: str, to: Decimal | None) -> None:
        """Turn its dial to the position that has a range, or else to the function."""
        leads, ranges = self.leads, self.ranges(function)
        if to is not None:
            wanted = self.spec.at(Measurand(function)).named(to)
            alike = (e.range for e in ranges if (e.dial, e.jack) == (wanted.dial, wanted.jack))
            self.among = (wanted.range,) if self.spec.dial else tuple(alike)
        elif function != leads.function or function in CURRENTS:
            self.among = tuple(e.range for e in ranges if e.jack and e.jack == leads.jack)
        if function == "dcv" and self._stated and (to is None or not self.spec.dial):
            self.among = self._stated
        leads.function = function

    def sensed(self, used: Range) -> float:
        """The true value at the input of a range."""
        circuit, leads, function = self.circuit, self.leads, self.leads.function
        fed = leads.reached and leads.jack == used.jack and function in self.spec.functions
        if function == "ohms":
            return circuit.ohms(leads, self.wires) if fed else math.inf
        if not fed:
            return 0.0
        if function in CURRENTS:
            return circuit.amps(leads, function in ALTERNATING)
        node = self.definition.node
        return circuit.volts(node, True) if function in ALTERNATING else circuit.volts(node)

    def _shown(self, true: float, used: Range, digit: Decimal) -> Decimal:
        function = self.leads.function
        if function not in self._flaws:
            return 0 * digit
        mpe, lsd = float(used.mpe(Decimal(true))), float(used.lsd or 0)
        if self.definition.noise_digits:
            noise = self._rng.gauss(0, self.definition.noise_digits * float(digit))
        elif lsd:
            noise = clipped(self._rng, 0.2 * lsd, 0.45 * lsd)
        else:
            noise = clipped(self._rng, _METER_NOISE * mpe, 3 * _METER_NOISE * mpe)
        error = self._flaws[function].error(true, used, lsd) + self.definition.off_by * mpe + noise
        shown = round(Decimal(true + error) / digit) * digit
        return abs(shown) if function in ALTERNATING or (function == "ohms" and lsd) else shown

    def measure(self, digits: int = 0) -> tuple[Decimal | None, Range]:
        """What it shows now, None on overload, and on which range.

        `digits` sets the resolution of a model whose spec has no last digit.
        """
        circuit, ranges = self.circuit, self.ranges(self.leads.function)
        usable = [each for each in ranges if each.range in self.among] or ranges
        usable = [each for each in usable if each.jack == usable[0].jack]
        true = self.sensed(usable[0])
        shown: Decimal | None = None
        for used in usable:
            digit = (used.lsd or Decimal(1).scaleb(used.range.adjusted() - digits)).normalize()
            if abs(true) < 2 * used.range:
                shown = self._shown(true, used, digit)
                if abs(shown) <= used.full_scale:
                    break
            shown = None
        circuit.log(
            "reading",
            meter=self.name,
            shown=None if shown is None else f"{shown:f}",
            volts=true if math.isfinite(true) else None,
            nominal=circuit.nominal if circuit.settled else None,
            function=self.leads.function,
            sourced=circuit.signal.function,
            frequency=circuit.hertz,
        )
        return shown, used

    def sample(self) -> Sample:
        """A measurement for a display, which may show it after the dial has moved on."""
        return Sample(*self.measure(), self.leads.function)
