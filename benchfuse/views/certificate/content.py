"""All that a certificate says, whatever it is then written as."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...analysis.checks import OTHERS, Check
from ...analysis.verification import verify
from ...errors import InputError, unknown
from ...points import Dataset
from ...session import Session
from ...session import events as ev
from ...spec import Spec, model_key
from .details import Details, date_of, missing


@dataclass(frozen=True)
class Standard:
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
    standards: Sequence[Standard]
    days: tuple[dt.date, dt.date] | None
    simulated: bool
    cautions: Sequence[str]
    stage: str = ""
    """Whether it is as found or as left, where there are two."""

    @classmethod
    def of(
        cls, data: Dataset, session: Session | None, meter: str | None, rule: str, reference: str
    ) -> "Calibration":
        found = verify(data, rule, reference=reference)
        names = [each.name for each in found.meters]
        if meter is None and len(names) > 1:
            raise InputError(
                f"a certificate is for one meter; choose with --meter from {', '.join(names)}"
            )
        if meter is not None and meter not in names:
            raise unknown("meter", meter, names)
        name = meter or names[0]
        checks = [each for each in found.checks if each.meter == name]
        if any(each.reference == OTHERS for each in checks):
            raise InputError(
                "a certificate needs a traceable standard, and other meters are none; "
                "name it with --calibrator MODEL or --reference NAME"
            )
        if all(each.error is None for each in checks):
            raise InputError(f"{name} has no reading to certify: {checks[0].reason}")
        serials = {each.name: each.serial for each in session.instruments} if session else {}
        standards = []
        for used in dict.fromkeys(each.reference for each in checks if each.reference):
            driving = data.source is not None and used == data.source.model and used not in serials
            source = session.start.source if session else None
            own = (
                (source.name if source else "calibrator")
                if driving or (source and used == source.name)
                else used
            )
            spec = (
                data.source
                if own != used or (source and own == source.name)
                else data.specs.get(used)
            )
            standards.append(Standard(own, spec, serials.get(own, "")))
        times = [each.time for each in data.points if each.time]
        days = (
            (min(times).astimezone().date(), max(times).astimezone().date())
            if session and times
            else None
        )
        assumed = (
            each
            for each in found.warnings
            if "test current" in each and name in each and "assumed" in each
        )
        cautions = [each.partition(";")[0] for each in assumed]
        if session and any(isinstance(each, ev.Fault) for each in session.asides):
            cautions.append(
                "the sweep was interrupted by a fault, and the point in progress was not kept"
            )
        serial = serials.get(name, "")
        return cls(
            "", checks, data.specs.get(name), serial, standards, days, data.simulated, cautions
        )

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


@dataclass(frozen=True)
class Certificate:
    details: Details
    meter: str
    rule: str
    calibrations: Sequence[Calibration]
    standards: Sequence[Standard]
    serial: str
    days: tuple[dt.date, dt.date]
    issued: dt.date

    @property
    def number(self) -> str:
        return str(self.details.number).strip()

    @property
    def simulated(self) -> bool:
        return any(each.simulated for each in self.calibrations)

    @property
    def model(self) -> str:
        spec = self.calibrations[0].spec
        return self.details.item.model or (spec.model if spec else self.meter)

    @property
    def maker(self) -> str:
        spec = self.calibrations[0].spec
        return self.details.item.maker or (spec.maker if spec and "/" not in spec.maker else "")


def _one_item(calibrations: Sequence[Calibration], details: Details) -> str:
    """Its serial number, once it is sure that all speak of the same meter."""
    models = {model_key(each.spec.model) for each in calibrations if each.spec}
    if len(models) > 1:
        raise InputError("the meter is one model as found and another as left")
    given = str(details.item.serial).strip()
    serials = dict.fromkeys(filter(None, (*(each.serial for each in calibrations), given)))
    if len(serials) > 1 and not any(each.simulated for each in calibrations):
        raise InputError(f"the meter has more than one serial number: {' and '.join(serials)}")
    return next(iter(serials))


def _papers(standard: Standard, details: Details, last: dt.date) -> Standard:
    own = details.standards[standard.name]
    due = date_of(own.due, f"standards.{standard.name}.due")
    if due and due < last:
        raise InputError(
            f"the standard {standard.name} ({standard.title}) was overdue: its calibration was "
            f"due on {due}, and it was used on {last}"
        )
    given = str(own.serial).strip()
    if (
        given
        and standard.serial
        and given != standard.serial
        and not standard.serial.startswith("SIMULATED")
    ):
        raise InputError(
            f"the standard {standard.name} reported the serial number {standard.serial}, "
            f"not {given}"
        )
    serial = standard.serial or given
    return replace(
        standard, serial=serial, certificate=str(own.certificate), due=due, issued_by=own.issued_by
    )


def certificate(
    calibrations: Sequence[Calibration], details: Details, origin: str, rule: str
) -> Certificate:
    """Refuses a missing detail or an overdue standard. `origin` names the details' file."""
    names = dict.fromkeys(each.name for one in calibrations for each in one.standards)
    reported = next((each.serial for each in calibrations if each.serial), "")
    if keys := ", ".join(missing(details, names, reported, all(e.days for e in calibrations))):
        raise InputError(f"{origin} still lacks {keys}")
    today, day = dt.date.today(), date_of(details.date, "date")
    spans = [each.days or (day or today, day or today) for each in calibrations]
    if day and day > today:
        raise InputError(f"{origin}: `date` is {day}, which is still to come")
    if spans[0][0] > spans[-1][1]:
        raise InputError(
            f"the readings as found are of {spans[0][0]}, which is after those as left"
        )
    standards: dict[tuple[str, str], Standard] = {}
    for one, (_, last) in zip(calibrations, spans, strict=True):
        standards |= {
            (e.name, e.serial + e.title): _papers(e, details, last) for e in one.standards
        }
    if len(standards) > len(names):
        raise InputError(
            "two different instruments served as the same standard, as found and as left"
        )
    if len(calibrations) == 2:
        calibrations = [
            replace(e, stage=s) for e, s in zip(calibrations, ("As found", "As left"), strict=True)
        ]
    serial, days = _one_item(calibrations, details), (spans[0][0], spans[-1][1])
    meter = calibrations[0].checks[0].meter
    return Certificate(
        details, meter, rule, calibrations, list(standards.values()), serial, days, today
    )
