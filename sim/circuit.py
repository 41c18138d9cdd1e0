"""The one circuit that every simulated instrument is wired to, and its record of the truth."""

import asyncio
import json
import math
import random
import time
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import TextIO

from benchfuse.spec import Range
from benchfuse.spec.model import Jack

from .definition import Definition
from .duty import DutyCycle
from .flaws import Imperfection, clipped
from .wiring import CURRENTS, NORMAL, VOLTAGES, MeterLeads

_SOURCE_NOISE = 0.01
"""Of the source's MPE. It is shared by all meters, so it correlates their residuals."""
_MOST_AMPS = 0.025
"""What a voltage output with no source resistance gives before it trips."""
_LEAD_OHMS = 0.1
_UNSENSED = 1.01
"""What a resistance is multiplied by if it is compensated through leads that are not there."""


@dataclass(frozen=True, kw_only=True)
class Signal:
    """What a calibrator makes, apart from its size."""

    function: str = "dcv"
    frequency: Decimal | None = None
    post: str = NORMAL
    rms: float = 1.0
    """Of the amplitude, which is peak to peak unless the wave is a sine."""
    offset: float = 0.0
    compensated: bool = False
    compliance: float = math.inf
    rating: Jack | None = None


class Circuit:
    """A source, perhaps a divider, and the meters as its load."""

    def __init__(self, definition: Definition, time_scale: float, log: TextIO | None) -> None:
        self.seed, self.time_scale, self._log = definition.seed, time_scale, log
        divider, self._lead_ohms = definition.divider, definition.lead_ohms or _LEAD_OHMS
        self._ratio = (
            divider.bottom_ohms / (divider.top_ohms + divider.bottom_ohms) if divider else 1
        )
        self._rng = random.Random(f"{self.seed} source")
        self._from = self._to = 0.0 if definition.source else definition.volts
        self._began = self._settling = self._unloaded = self._source_ohms = 0.0
        self._timer: asyncio.TimerHandle | None = None
        self._duty = DutyCycle(self.log, time_scale)
        self.meters: list[MeterLeads] = []
        self.post, self.wires = NORMAL, 2
        """Where the leads are plugged into the calibrator, and how many there are."""
        self.signal = Signal()
        self.nominal: float | None = None
        """The set-point while the output is on."""
        self.settled = True
        self.point = self.wirings = 0
        """How many values have been programmed, and how often the bench has been rewired."""
        self.watchers: list[Callable[[str], None]] = []
        """Told of each "programmed", "settled", "rewiring" and "tripped"."""

    def log(self, event: str, **facts: object) -> None:
        if self._log:
            print(json.dumps({"time": time.time(), "event": event, **facts}), file=self._log)

    @property
    def hertz(self) -> float | None:
        return None if self.signal.frequency is None else float(self.signal.frequency)

    def _level(self) -> float:
        """The true size of the output now."""
        left = 0.0
        if not self.settled:
            left = math.exp(-4 * (time.monotonic() - self._began) / self._settling)
        return self._to + left * (self._from - self._to)

    def _gives(self, function: str) -> bool:
        return (self.signal.function, self.signal.post) == (function, self.post)

    def volts(self, node: str | None = None, alternating: bool = False) -> float:
        """The true voltage now: its mean, or the rms of what is left without that."""
        volts = 0.0
        if self._gives("acv" if alternating else "dcv"):
            volts = self._level()
        elif self._gives("acv") and self.nominal is not None:
            volts = self.signal.offset
        return volts * (self._ratio if node == "output" else 1)

    def amps(self, meter: MeterLeads, alternating: bool) -> float:
        """The true current through a meter's shunt."""
        if self._gives("aci" if alternating else "dci"):
            return self._level()
        return self.volts(None, alternating) / meter.ohms

    def ohms(self, meter: MeterLeads, wires: int) -> float:
        """What an ohmmeter finds. Any other meter loads the source, and may add a test current."""
        if self.nominal is None or not self._gives("ohms") or wires > self.wires:
            return math.inf
        others = [each for each in self.meters if each is not meter and each.reached]
        testing = [each for each in others if each.function == "ohms" and not each.shunted]
        ohms, signal = self._level(), self.signal
        ohms /= 1 + ohms * sum(1 / each.ohms for each in others if each not in testing)
        ohms *= (1 + len(testing)) * (_UNSENSED if signal.compensated and self.wires < 4 else 1)
        return ohms + (0 if wires == 4 and signal.compensated else self._lead_ohms)

    def served(self) -> None:
        """Every port is open, so none can miss a fault that begins at the start."""
        self._tell("served")

    def programmed(self) -> None:
        self.point += 1
        self._tell("programmed")

    def rewiring(self, post: str, wires: int) -> None:
        """The leads move. Once each meter's have, call `touched`."""
        self.post, self.wires, self.wirings = post, wires, self.wirings + 1
        self._tell("rewiring")

    def touched(self, what: str) -> None:
        """Somebody has moved leads or a dial."""
        if self.nominal is not None:
            self.log("rewired-while-on", what=what)
            self._to = self._loaded()
            self._check_load(self.nominal)

    def drive(
        self, nominal: Decimal, signal: Signal, used: Range, flaws: Imperfection, settle: float
    ) -> None:
        """Switch on, or move to a new value."""
        before, after = ((each.function, each.post) for each in (self.signal, signal))
        if self.nominal is not None and before != after:
            self.log("function-changed-while-on", before=before, after=after)
            self._from = self._to = 0.0
        sigma = _SOURCE_NOISE * float(used.mpe(nominal))
        unloaded = float(nominal) + flaws.error(float(nominal), used)
        unloaded += clipped(self._rng, sigma, 3 * sigma)
        self.signal, self._source_ohms = signal, float(used.source_ohms)
        self._unloaded = unloaded * signal.rms
        self._move(self._loaded(), float(nominal))
        self.settled, self._began = False, time.monotonic()
        self._settling = max(settle * self.time_scale, 1e-6)
        self._timer = asyncio.get_running_loop().call_later(self._settling, self._settle)
        self._check_load(float(nominal))

    def _loaded(self) -> float:
        if self.signal.function not in VOLTAGES:
            return self._unloaded
        return self._unloaded / (1 + self._source_ohms * sum(1 / m.ohms for m in self.meters))

    def _check_load(self, nominal: float) -> None:
        """Blow what the output blows, and trip if the calibrator cannot drive its load."""
        signal, size = self.signal, abs(nominal) * self.signal.rms
        load = [each for each in self.meters if each.connected and signal.post == self.post]
        tripped, through = False, []
        if signal.function in VOLTAGES:
            # The calibrator's own current limit is not trusted to save a fuse.
            volts = math.hypot(size, signal.offset)
            for each in (each for each in load if each.shunted):
                amps = volts / (each.ohms + self._source_ohms)
                self._fuse(each, amps)
                tripped |= amps > _MOST_AMPS
        elif signal.function in CURRENTS and size:
            closed = bool(load) and all(each.shunted and each.reached for each in load)
            for each in load if closed else ():
                self._fuse(each, size)
            tripped = not closed or size * sum(each.ohms for each in load) > signal.compliance
            through = [(each.name, each.rating) for each in load] + [("calibrator", signal.rating)]
        if tripped:
            self.log("tripped", function=signal.function, nominal=nominal)
            self.standby()
            self._tell("tripped")
        else:
            self._duty.flowing(size, [(name, jack) for name, jack in through if jack])

    def _fuse(self, meter: MeterLeads, amps: float) -> None:
        if meter.rating and amps > float(meter.rating.amps):
            meter.blown.add(meter.jack)
            self.log("fuse-blown", meter=meter.name, jack=meter.jack, amps=amps)

    def standby(self) -> None:
        if self.nominal is not None:
            self._move(0.0, None)
            self.settled = True
            self._duty.flowing(0.0, [])

    def _move(self, level: float, nominal: float | None) -> None:
        if self._timer:
            self._timer.cancel()
        self._from, self._to, self.nominal = self._level(), level, nominal
        self.log(
            "output",
            on=nominal is not None,
            nominal=nominal,
            volts=level,
            function=self.signal.function,
            frequency=self.hertz,
            post=self.signal.post,
            offset=self.signal.offset,
        )

    def _settle(self) -> None:
        self.settled = True
        self._tell("settled")

    def _tell(self, what: str) -> None:
        for watcher in self.watchers:
            watcher(what)
