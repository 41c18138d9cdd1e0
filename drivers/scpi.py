"""SCPI multimeters: the 34401A, 34461A and 34465A, and others that take their commands."""

from dataclasses import replace
from typing import Annotated, Any

import msgspec

from benchfuse.bench.protocols import Identity, Setup

from .dialogue import Dialogue
from .links import LineSettings
from .polled import FOUR_WIRE, NUMBER, REAR, UNSIGNED, Dialect, FunctionCommands, IntegratingMeter


def _function(node: str, mode: str, **more: Any) -> FunctionCommands:
    return FunctionCommands(
        enter=(f"CONF:{node}", mode),
        select=f"{node}:RANG {{signal}}",
        ask_range=f"{node}:RANG?",
        **more,
    )


# AC figures hold with the slow filter, whose settling the meter waits out before each reading.
_34401A = Dialect(
    prepare=("*RST", "*CLS"),
    functions={
        "dcv": _function("VOLT:DC", "VOLT:DC:NPLC {nplc}"),
        "acv": _function("VOLT:AC", "DET:BAND 3", settling=14),
        "dci": _function("CURR:DC", "CURR:DC:NPLC {nplc}", most_nplc=10),
        "aci": _function("CURR:AC", "DET:BAND 3", settling=14, most_nplc=10),
        "ohms": _function("RES", "RES:NPLC {nplc}", settling=1),
        FOUR_WIRE: _function("FRES", "FRES:NPLC {nplc}", settling=1),
    },
    # After READ? a 34401A says at once that a reply waits, and reading it then holds the bus.
    measure="INIT;:FETC?",
    number=NUMBER,
    ask_error="SYST:ERR?",
    ask_terminals="ROUT:TERM?",
    terminals={"FRON": "", "REAR": REAR},
    spec_nplc=10,
    nplc_steps=(0.02, 0.2, 1, 10, 100),
)
_OTHERS = replace(
    _34401A,
    functions={
        **_34401A.functions,
        "acv": _function("VOLT:AC", "VOLT:AC:BAND 3", settling=14),
        "aci": _function("CURR:AC", "CURR:AC:BAND 3", settling=14, most_nplc=10),
    },
)
_WITH_10_A = replace(
    _OTHERS,
    functions={
        **_OTHERS.functions,
        "dci": replace(_OTHERS.functions["dci"], jack="CURR:DC:TERM"),
        "aci": replace(_OTHERS.functions["aci"], jack="CURR:AC:TERM"),
    },
)
_DIALECTS = {"34401": _34401A, "34461": _WITH_10_A, "34465": _WITH_10_A, "34470": _WITH_10_A}
# What these makers' meters may lack is not asked of them.
_MAKERS = {
    "RIGOL": replace(
        _34401A,
        prepare=("*RST", "CMDSET AGILENT", "*CLS"),
        measure="READ?",
        number=UNSIGNED,
        ask_terminals="",
    ),
    "SIGLENT": replace(_OTHERS, measure="READ?", ask_terminals="", most_nplc=10),
}


class _ScpiOptions(msgspec.Struct, forbid_unknown_fields=True):
    nplc: Annotated[float, msgspec.Meta(ge=0.02, le=100)] = 100


class ScpiMeter(IntegratingMeter):
    bench_file_lines = ("# options = { nplc = 100 }",)

    def __init__(self, setup: Setup) -> None:
        talk = Dialogue(setup, LineSettings(stop_bits=2, dtr_dsr=True))
        dialect = next((d for name, d in _DIALECTS.items() if name in setup.spec.model), _OTHERS)
        super().__init__(setup, talk, dialect, setup.options_as(_ScpiOptions).nplc)
        # Of these models only the 34401A has RS-232, and only there does it take SYST:REM.
        self._rs232 = talk.serial and "34401" in setup.spec.model

    def connect(self) -> Identity:
        talk = self._talk
        talk.open()
        talk.clear()
        if self._rs232:
            talk.send("SYST:REM")
        identity = talk.identify()
        if self._setup.spec.answers_to(identity.model):
            maker = identity.text.split(",")[0].split()[0].upper()
            self._dialect = _MAKERS.get(maker, self._dialect)
            self._prepare()
        return identity

    def close(self) -> None:
        self._talk.close("SYST:LOC" if self._rs232 else "")
