"""HP, Agilent and Keysight 3458A: GPIB, in a language older than IEEE 488.2."""

from typing import Annotated, Any

import msgspec

from benchfuse.bench.protocols import Identity, Setup

from .dialogue import Dialogue
from .links import LineSettings
from .polled import FOUR_WIRE, REAR, SIGNED, Dialect, FunctionCommands, IntegratingMeter


def _function(name: str, *modes: str, **more: Any) -> FunctionCommands:
    return FunctionCommands(
        enter=(f"{name} AUTO", *modes), select=f"{name} {{signal}}", ask_range="RANGE?", **more
    )


_NPLC, _BAND = "NPLC {nplc}", "ACBAND {low},{high}"
_DIALECT = Dialect(
    # Without its input buffer, it holds the bus, and so standby, until a reading is done.
    prepare=("INBUF ON", "OFORMAT ASCII"),
    functions={
        "dcv": _function("DCV", _NPLC),
        # The most accurate of its three methods, so that no method's figures claim too much.
        "acv": _function("ACV", "SETACV SYNC", _BAND, most_nplc=100, settling=30),
        # Its spec needs 100 cycles, and its 1 A is below what any jack is timed for.
        "dci": _function("DCI", _NPLC, most_nplc=100),
        "aci": _function("ACI", _NPLC, _BAND, most_nplc=10, settling=10),
        "ohms": _function("OHM", _NPLC, settling=1),
        FOUR_WIRE: _function("OHMF", _NPLC, settling=1),
    },
    measure="TRIG SGL",
    number=SIGNED,
    ask_error="ERRSTR?",
    ask_terminals="TERM?",
    terminals={"0": "its input terminals are switched out", "1": "", "2": REAR},
    spec_nplc=100,
)
_DATA_AVAILABLE = 128
_IDENTITY = r"[A-Za-z][A-Za-z -]*(?P<model>\d{4}[A-Z])(?:,(?P<serial>[^,]*))?"
_ERROR_BITS = 32
"""In its two error registers. ERRSTR? reads and clears one."""


class _HP3458Options(msgspec.Struct, forbid_unknown_fields=True):
    nplc: Annotated[float, msgspec.Meta(ge=0.02, le=1000)] = 100


class HP3458(IntegratingMeter):
    def __init__(self, setup: Setup) -> None:
        talk = Dialogue(setup, LineSettings(ready_bit=_DATA_AVAILABLE))
        super().__init__(setup, talk, _DIALECT, setup.options_as(_HP3458Options).nplc)

    def connect(self) -> Identity:
        talk = self._talk
        talk.open()
        talk.clear()
        # It may have been left sending binary. A reset sets it running free, and turns EOI off.
        for command in ("RESET", "END ALWAYS", "TRIG HOLD"):
            talk.send(command)
        identity = talk.identify("ID?", _IDENTITY)
        if self._setup.spec.answers_to(identity.model):
            for _ in range(_ERROR_BITS):
                if not self._next_error():
                    break
            self._prepare()
        return identity

    def close(self) -> None:
        """It is left measuring, or its display would stand still."""
        self._talk.close("TRIG AUTO")
