"""Keithley 2000 and DMM6500."""

from dataclasses import replace
from decimal import Decimal
from typing import Annotated

import msgspec

from benchfuse.bench.protocols import Identity, Setup
from benchfuse.errors import InstrumentError

from .dialogue import Dialogue
from .links import LineSettings
from .polled import FOUR_WIRE, REAR, SIGNED, UNSIGNED, Dialect, FunctionCommands, IntegratingMeter


def _function(node: str, settling: float = 0.0) -> FunctionCommands:
    mode = "DET:BAND 3" if node.endswith("AC") else "NPLC {nplc}"
    return FunctionCommands(
        enter=(f":SENS:FUNC '{node}'", f":SENS:{node}:RANG:AUTO ON", f":SENS:{node}:{mode}"),
        select=f":SENS:{node}:RANG {{signal}}",
        ask_range=f":SENS:{node}:RANG?",
        settling=settling,
    )


_2000 = Dialect(
    prepare=("*RST", "*CLS", ":INIT:CONT OFF", ":FORM:ELEM READ"),
    functions={
        "dcv": _function("VOLT:DC"),
        "acv": _function("VOLT:AC", 10),
        "dci": _function("CURR:DC"),
        "aci": _function("CURR:AC", 10),
        "ohms": _function("RES", 1),
        FOUR_WIRE: _function("FRES", 1),
    },
    measure=":READ?",
    number=SIGNED,
    ask_error=":SYST:ERR?",
    ask_terminals=":SYST:FRSW?",
    terminals={"1": "", "0": REAR},
    spec_nplc=10,
    signal=Decimal("0.9"),
)
_DMM6500 = replace(
    _2000,
    prepare=("*RST", "*CLS", ":SENS:COUN 1", ":FORM:ASC:PREC 10"),
    number=UNSIGNED,
    ask_terminals=":ROUT:TERM?",
    terminals={"FRON": "", "REAR": REAR},
    spec_nplc=1,
)


class _KeithleyOptions(msgspec.Struct, forbid_unknown_fields=True):
    nplc: Annotated[float, msgspec.Meta(ge=0.01, le=12)] | None = None


class Keithley(IntegratingMeter):
    def __init__(self, setup: Setup) -> None:
        self._is_2000 = "2000" in setup.spec.model
        line = LineSettings(baud=4800, end=b"\r") if self._is_2000 else LineSettings()
        talk = Dialogue(setup, line)
        self._rs232, self._farewell = self._is_2000 and talk.serial, ""
        nplc = setup.options_as(_KeithleyOptions).nplc or (10 if self._is_2000 else 5)
        super().__init__(setup, talk, _2000 if self._is_2000 else _DMM6500, nplc)

    def connect(self) -> Identity:
        talk = self._talk
        talk.open()
        talk.clear()
        identity = talk.identify()
        # It calls itself "MODEL 2000", and a spec may call it any of these.
        bare = identity.model.removeprefix("MODEL ")
        names = (bare, f"Keithley {bare}", identity.model)
        known = next(filter(self._setup.spec.answers_to, names), None)
        if known is None:
            return identity
        if self._rs232:
            talk.send(":SYST:REM")
        if self._is_2000:
            # It is left measuring, or its display would stand still.
            self._farewell = ":INIT:CONT ON" + (";:SYST:LOC" if self._rs232 else "")
        else:
            self._check_language()
        self._prepare()
        return replace(identity, model=known)

    def _check_language(self) -> None:
        """*LANG would change it, but in non-volatile memory."""
        language = self._talk.ask("*LANG?", r"[A-Z][A-Z0-9]{2,11}")[0]
        if language != "SCPI":
            raise InstrumentError(
                f"its command set is {language}; choose SCPI on its panel, "
                "under MENU, Settings, Command Set, and restart it"
            )

    def close(self) -> None:
        farewell, self._farewell = self._farewell, ""
        self._talk.close(farewell)
