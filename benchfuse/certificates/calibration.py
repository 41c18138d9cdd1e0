"""One meter's results in one session or table, and the standards that they rest on."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from ..analysis.checks import Check
from ..analysis.standards import OTHERS
from ..analysis.verification import Verification
from ..cautions import Caution
from ..errors import InputError, unknown
from ..files.text import sha256
from ..points import Dataset
from ..session import Session
from ..session import events as ev
from ..spec import Spec
from ..tables.log import Log, read_log
from ..tables.table import ReadingsTable

STATED = (
    "contradiction",
    "assumed-test-current",
    "assumed-burden",
    "assumed-range",
    "point-not-kept",
    "assumed-unit",
    "assumed-nominal-unit",
    "assumed-k",
    "capital-u",
    "ambiguous-dates",
)
"""The cautions that a certificate states: those on which one of its figures or dates rests."""
NOT_STATED = (
    # The results, or the method, show it point by point.
    *("low-tur", "unconfirmed-verdicts", "unconfirmed-spec", "unused-nominals", "unfinished"),
    *("no-reading", "readings-without-vote", "reading-note"),
    # No result rests on what was not read.
    *("another-table", "comment-line", "more-comments", "summary-row", "unused-columns"),
    *("torn-line", "unreadable-times"),
    # It bears on no figure or date.
    *("assumed-encoding", "times-run-backwards", "no-end-record", "standby-unconfirmed"),
    # Only a live session or a linear model has it, and neither is certified.
    *("nominal-in-doubt", "column-without-numbers", "row-without-y"),
)
"""A test holds every code to one of the two. One that is in neither is stated."""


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


def _order(check: Check) -> tuple[float, ...]:
    value = check.reference_value or check.nominal or 0
    return check.measurand.order[0], check.range or float("inf"), check.frequency or 0, value


@dataclass(frozen=True, kw_only=True)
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
    cautions: Sequence[Caution]
    stage: Literal["", "found", "left"] = ""
    """Whether it is as found or as left, where there are two."""

    def parts(self) -> Iterator[tuple[str, list[Check]]]:
        """By function, and within it by range, frequency and value."""
        ordered = sorted(self.checks, key=_order)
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
        name, serial = (own.name, own.serial) if own else ("calibrator", "")
        return StandardUsed(name, data.source, serial)
    serial = next((each.serial for each in instruments if each.name == used), "")
    return StandardUsed(used, data.specs.get(used), serial)


def _days(data: Dataset, log: Log | None) -> tuple[dt.date, dt.date] | None:
    """In local time."""
    times = [each.time for each in data.points]
    if log:
        seconds = log.times.seconds if log.times and log.times.began else [0]
        times = [log.time(int(end(seconds))) for end in (np.nanargmin, np.nanargmax)]
    days = [each.astimezone().date() for each in times if each]
    return (min(days), max(days)) if days else None


def calibration(
    path: Path,
    data: Dataset,
    *,
    source: Session | ReadingsTable,
    found: Verification,
    meter: str | None,
) -> Calibration:
    checks = _checks(found, meter)
    name, instruments = checks[0].meter, source.instruments if isinstance(source, Session) else []
    log = None
    if isinstance(source, ReadingsTable) and "time" in source.fields:
        log = read_log(source)
    used = dict.fromkeys(each.reference for each in checks if each.reference)
    own = (each for point in data.points for read in point.intervals for each in read.cautions)
    cautions = *found.cautions, *own, *data.cautions, *(log.cautions if log else ())
    return Calibration(
        origin=f"{path.name}, SHA-256 {sha256(path)}",
        checks=checks,
        spec=data.specs.get(name),
        serial=next((each.serial for each in instruments if each.name == name), ""),
        standards=[_standard(each, data, instruments) for each in used],
        days=_days(data, log),
        simulated=data.simulated,
        cautions=[
            each
            for each in dict.fromkeys(cautions)
            if each.code not in NOT_STATED and each.facts.get("meter", name) in (name, *used)
        ],
    )
