"""What a Fluke 55xx can put out, and what a setting of its controls comes to."""

import math
from dataclasses import dataclass
from decimal import Decimal

from benchfuse.functions import Measurand
from benchfuse.spec import Range, Spec

from .circuit import Signal
from .wiring import NORMAL

WAVES = {"SINE": 1.0, "SQUARE": 0.5, "TRI": 0.5 / math.sqrt(3)}
"""The rms of each, for an amplitude of one."""
COMPENSATED_BELOW = 110_000
AMPLIFIER = "BOOST"
"""The terminals of a 5500A's amplifier, where no meter is ever connected."""

_LEAST = {"acv": 0.001, "aci": 29e-6}
_BANDS_5520 = {
    "acv": ((3.3, 10, 500e3), (33, 10, 100e3), (330, 45, 100e3), (math.inf, 45, 10e3)),
    "aci": ((0.33, 10, 30e3), (3, 10, 10e3), (math.inf, 45, 5e3)),
}
"""Below each amplitude, the lowest and highest frequency."""
_BANDS_5500 = {
    "acv": ((3.3, 10, 500e3), (33, 10, 100e3), (330, 45, 20e3), (math.inf, 45, 10e3)),
    "aci": ((0.33, 10, 10e3), (2.2, 10, 5e3), (math.inf, 45, 1e3)),
}
_COMPLIANCE = {
    "dci": ((0.0033, 10), (0.33, 7), (3, 6), (math.inf, 4)),
    "aci": ((0.033, 7), (0.33, 5), (3, 4), (math.inf, 3)),
}
"""Below each current, the most volts. Of the AC figures, only the two ends have a source."""


class RefusedError(Exception):
    """The calibrator cannot be set so."""


@dataclass(frozen=True, kw_only=True)
class Controls:
    """As they are after a reset."""

    amplitude: Decimal = Decimal(0)
    unit: str = "V"
    hertz: Decimal = Decimal(0)
    wave: str = "SINE"
    offset: Decimal = Decimal(0)
    post: str = "AUX"
    zcomp: str = "NONE"
    lcomp: str = "OFF"
    earth: str = "OPEN"
    extguard: str = "OFF"
    boost: str = "OFF"
    locked: tuple[str, Decimal] | None = None
    """A DC function, and the name of the range that it is held on."""

    @property
    def function(self) -> str:
        if self.unit == "OHM":
            return "ohms"
        return ("ac" if self.hertz else "dc") + ("v" if self.unit == "V" else "i")

    @property
    def volts(self) -> Decimal:
        return abs(self.amplitude) if self.unit == "V" else Decimal(0)

    def output(self, spec: Spec) -> tuple[Signal, Range]:
        """What they make, and on which range."""
        function, size = self.function, abs(self.amplitude)
        if function not in spec.functions:
            raise RefusedError("its spec has no such function")
        if self.amplitude < 0 and function not in ("dcv", "dci"):
            raise RefusedError("the amplitude cannot be negative")
        own = spec.at(Measurand(function, self.hertz or None))
        post = self.post if self.unit == "A" else NORMAL
        ranges = [e for e in own.ranges if post in (NORMAL, AMPLIFIER, e.jack or "AUX")]
        if self.locked and self.locked[0] == function:
            ranges = [each for each in ranges if each.range == self.locked[1]]
            if not any(size <= each.full_scale for each in ranges):
                raise RefusedError("beyond the range that is locked")
        used = next((each for each in ranges if size <= each.full_scale), None)
        if used is None:
            raise RefusedError("beyond the limit" if post == NORMAL else "beyond this post's limit")
        if self.hertz:
            bands = (_BANDS_5500 if "5500" in spec.model else _BANDS_5520)[function]
            least, most = next(band for below, *band in bands if float(size) < below)
            if float(size) < _LEAST[function] or not least <= self.hertz <= most:
                raise RefusedError("no such amplitude at this frequency")
        steps = _COMPLIANCE.get(function, ())
        signal = Signal(
            function=function,
            frequency=self.hertz or None,
            post=AMPLIFIER if self.boost == "ON" else post,
            rms=WAVES[self.wave] if self.hertz else 1.0,
            offset=float(self.offset) if function == "acv" else 0.0,
            compensated=function == "ohms" and self.zcomp != "NONE",
            compliance=next((volts for below, volts in steps if float(size) < below), math.inf),
            rating=own.jack_of(used),
        )
        return signal, used
