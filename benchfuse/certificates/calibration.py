"""One meter's results in one session or table, and the standards that they rest on."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..analysis.checks import OTHERS, Check
from ..analysis.verification import Verification
from ..errors import InputError, unknown
from ..files.text import sha256
from ..points import Dataset
from ..session import Session
from ..session import events as ev
from ..spec import Spec
from ..tables.log import read_log
from ..tables.table import ReadingsTable


@dataclass(frozen=True)
class StandardUsed:
    name: str
    spec: Spec | None
    serial: str
    certificate: str = ""
    due: dt.date | None = None
    issued_by: str = ""

    @property
    def title(self) -> str:
        return described(self.spec) if self.spec else self.name


def described(spec: Spec) -> str:
    """With its maker, unless the model is sold under several names."""
    plain = "/" in spec.maker or spec.model.casefold().startswith(spec.maker.casefold())
    return spec.model if plain else f"{spec.maker} {spec.model}"


def stated(check: Check) -> bool:
    """Whether a statement of conformity may rest on it."""
    return check.verdict != "not-measured" and not check.unconfirmed


@dataclass(frozen=True)
class Calibration:
    """One meter in one session or table."""

    origin: str
    """The file's name and SHA-256."""
    checks: Sequence[Check]
    spec: Spec | None
    serial: str
    standards: Sequence[StandardUsed]
    days: tuple[dt.date, dt.date] | None
    simulated: bool
    cautions: Sequence[str]
    stage: str = ""
    """Whether it is as found or as left, where there are two."""

    def parts(self) -> Iterator[tuple[str, list[Check]]]:
        """By function, and within it by range, frequency and value."""
        ordered = sorted(
            self.checks,
            key=lambda e: (
                e.measurand.order[0],
                e.range or float("inf"),
                e.frequency or 0,
                e.reference_value or e.nominal or 0,
            ),
        )
        for function in dict.fromkeys(each.function for each in ordered):
            yield function, [each for each in ordered if each.function == function]

    def specs(self, whole: Spec | None) -> list[Spec]:
        """A model's spec for each function that was calibrated."""
        functions = whole.functions if whole else {}
        return [functions[name] for name, _ in self.parts() if name in functions]


def _checks(found: Verification, meter: str | None) -> list[Check]:
    names = [each.name for each in found.meters]
    if meter is None and len(names) > 1:
        raise InputError(
            f"a certificate is for one meter; choose with --meter from {', '.join(names)}"
        )
    if meter is not None and meter not in names:
        raise unknown("meter", meter, names)
    checks = [each for each in found.checks if each.meter == (meter or names[0])]
    if any(each.reference == OTHERS for each in checks):
        raise InputError(
            "a certificate needs a traceable standard, and other meters are none; "
            "name it with --calibrator MODEL or --reference NAME"
        )
    if all(each.error is None for each in checks):
        raise InputError(f"{checks[0].meter} has no reading to certify: {checks[0].reason}")
    return checks


def _standard(used: str, data: Dataset, instruments: Sequence[ev.Instrument]) -> StandardUsed:
    """A check names a reference meter by its name, but the calibrator by its model."""
    if data.source and used == data.source.model:
        own = next((each for each in instruments if each.role == "source"), None)
        return StandardUsed(
            own.name if own else "calibrator", data.source, own.serial if own else ""
        )
    serial = next((each.serial for each in instruments if each.name == used), "")
    return StandardUsed(used, data.specs.get(used), serial)


def _days(data: Dataset, source: Session | ReadingsTable) -> tuple[dt.date, dt.date] | None:
    """In local time."""
    times = [each.time for each in data.points]
    if isinstance(source, ReadingsTable) and "time" in source.fields:
        log = read_log(source)
        seconds = log.times.seconds if log.times and log.times.began else [0]
        times = [log.time(int(end(seconds))) for end in (np.nanargmin, np.nanargmax)]
    days = [each.astimezone().date() for each in times if each]
    return (min(days), max(days)) if days else None


def calibration(
    path: Path,
    data: Dataset,
    source: Session | ReadingsTable,
    found: Verification,
    meter: str | None,
) -> Calibration:
    checks = _checks(found, meter)
    name, session = checks[0].meter, source if isinstance(source, Session) else None
    instruments = session.instruments if session else []
    used = dict.fromkeys(each.reference for each in checks if each.reference)
    assumed = f"the test current of {name} ", f"the burden of {name} "
    cautions = [each.partition(";")[0] for each in found.warnings if each.startswith(assumed)]
    if session and any(isinstance(each, ev.Fault) for each in session.notices):
        cautions.append("a fault interrupted the sweep, and the point in progress was not kept")
    return Calibration(
        f"{path.name}, SHA-256 {sha256(path)}",
        checks,
        data.specs.get(name),
        next((each.serial for each in instruments if each.name == name), ""),
        [_standard(each, data, instruments) for each in used],
        _days(data, source),
        data.simulated,
        cautions,
    )
