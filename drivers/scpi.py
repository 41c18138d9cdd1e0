"""SCPI multimeters: the 34401A, 34461A and 34465A."""

from typing import Annotated

import msgspec

from benchfuse.bench.protocols import Identity, Setup

from .dialogue import Dialogue
from .links import LineSettings
from .polled import NUMBER, REAR, Dialect, Function, IntegratingMeter, on_rs232

_DIALECT = Dialect(
    prepare=("*RST", "*CLS"),
    functions={
        "dcv": Function(
            enter=("CONF:VOLT:DC", "VOLT:DC:NPLC {nplc}"),
            select="VOLT:DC:RANG {signal}",
            ask_range="VOLT:DC:RANG?",
        ),
    },
    # After READ? a 34401A says at once that a reply waits, and reading it then holds the bus.
    measure="INIT;:FETC?",
    number=NUMBER,
    ask_error="SYST:ERR?",
    ask_terminals="ROUT:TERM?",
    terminals={"FRON": "", "REAR": REAR},
    spec_nplc=10,
)


class _Options(msgspec.Struct, forbid_unknown_fields=True):
    nplc: Annotated[float, msgspec.Meta(ge=0.02, le=100)] = 100


class ScpiMeter(IntegratingMeter):
    def __init__(self, setup: Setup) -> None:
        talk = Dialogue(setup, LineSettings(stop_bits=2, dtr_dsr=True))
        super().__init__(setup, talk, _DIALECT, setup.options_as(_Options).nplc)
        # Of these models only the 34401A has RS-232, and only there does it take SYST:REM.
        self._rs232 = on_rs232(setup) and "34401" in setup.spec.model

    def connect(self) -> Identity:
        talk = self._talk
        talk.open()
        talk.clear()
        if self._rs232:
            talk.send("SYST:REM")
        identity = talk.identify()
        if self._setup.spec.answers_to(identity.model):
            self._prepare()
        return identity

    def close(self) -> None:
        self._talk.close("SYST:LOC" if self._rs232 else "")
