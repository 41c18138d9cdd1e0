"""How one meter is hooked up, and what that makes of it as a load."""

import math
from dataclasses import dataclass, field

from benchfuse.spec import Spec
from benchfuse.spec.model import Jack

CURRENTS = ("dci", "aci")
VOLTAGES = ("dcv", "acv")
ALTERNATING = ("acv", "aci")
NORMAL = "NORMAL"

_USUAL_INPUT_OHMS = 10e6
_BENCH_AC_OHMS = 1e6
_BENCH_DRIVERS = ("scpi", "keithley", "hp3458", "fluke8508")
_USUAL_SHUNT_OHMS = 1.0


@dataclass
class MeterLeads:
    """It begins connected for volts."""

    name: str
    spec: Spec
    burden: float
    """The volts across a current jack at its rating."""
    function: str = "dcv"
    jack: str = ""
    connected: bool = True
    open_lead: bool = False
    blown: set[str] = field(default_factory=set)

    @property
    def jacks(self) -> list[str]:
        """The names of its current jacks, the weakest first."""
        return [each.name for each in sorted(self._jacks, key=lambda each: each.amps)]

    def jack_called(self, name: str) -> str | None:
        """Current ranges for which a spec names no jack share one, which answers to any name."""
        if name in self.jacks:
            return name
        currents = (own for function, own in self.spec.functions.items() if function in CURRENTS)
        return "" if any(not each.jack for own in currents for each in own.ranges) else None

    @property
    def _jacks(self) -> set[Jack]:
        return {jack for each in self.spec.functions.values() for jack in each.jacks}

    @property
    def rating(self) -> Jack | None:
        """That of the jack in use, where the spec has one."""
        return next((each for each in self._jacks if each.name == self.jack), None)

    @property
    def reached(self) -> bool:
        """Whether both leads and any fuse make contact."""
        return self.connected and not self.open_lead and self.jack not in self.blown

    @property
    def shunted(self) -> bool:
        """Whether its leads end at a shunt. Where volts and amps share a jack, the dial decides."""
        return bool(self.jack) or (self.function in CURRENTS and not self.milliamp_jack)

    @property
    def milliamp_jack(self) -> str:
        """The jack of its lowest current range."""
        currents = (own for name, own in self.spec.functions.items() if name in CURRENTS)
        return next((own.ranges[0].jack for own in currents), "")

    @property
    def ohms(self) -> float:
        """The resistance between its leads."""
        if not self.reached:
            return math.inf
        if not self.shunted and self.function == "acv" and self.spec.driver in _BENCH_DRIVERS:
            return _BENCH_AC_OHMS
        if not self.shunted:
            return float(self.spec.input_ohms or _USUAL_INPUT_OHMS)
        return self.burden / float(self.rating.amps) if self.rating else _USUAL_SHUNT_OHMS
