"""All that a certificate says, whatever it is then written as."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

from msgspec import structs

from ..errors import InputError
from ..spec import model_key
from .calibration import Calibration, StandardUsed
from .details import Details, date_of, missing


@dataclass(frozen=True, kw_only=True)
class Certificate:
    details: Details
    meter: str
    rule: str
    calibrations: Sequence[Calibration]
    standards: Sequence[StandardUsed]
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


def _item_serial(calibrations: Sequence[Calibration], details: Details) -> str:
    """Once it is sure that all speak of the same meter."""
    models = {model_key(each.spec.model) for each in calibrations if each.spec}
    if len(models) > 1:
        raise InputError("the meter is one model as found and another as left")
    given = str(details.item.serial).strip()
    serials = dict.fromkeys(filter(None, (*(each.serial for each in calibrations), given)))
    if len(serials) > 1 and not any(each.simulated for each in calibrations):
        raise InputError(f"the meter has more than one serial number: {' and '.join(serials)}")
    return next(iter(serials))


def _with_details(standard: StandardUsed, details: Details, last: dt.date) -> StandardUsed:
    own = details.standards[standard.name]
    due = date_of(own.due, f"standards.{standard.name}.due")
    if due and due < last:
        raise InputError(
            f"the standard {standard.name} ({standard.title}) was overdue: its calibration was "
            f"due on {due}, and it was used on {last}"
        )
    given = str(own.serial).strip()
    reported = "" if standard.serial.startswith("SIMULATED") else standard.serial
    if given and reported and given != reported:
        raise InputError(
            f"the standard {standard.name} reported the serial number {reported}, not {given}"
        )
    serial = standard.serial or given
    return replace(
        standard, serial=serial, certificate=str(own.certificate), due=due, issued_by=own.issued_by
    )


def issue(
    calibrations: Sequence[Calibration], details: Details, origin: str, rule: str
) -> Certificate:
    """Refuses a missing detail or an overdue standard. `origin` names the details' file."""
    used = [each for one in calibrations for each in one.standards]
    names = dict.fromkeys(each.name for each in used)
    # A standard may be listed under its model, in place of its name.
    listed = {model_key(name): each for name, each in details.standards.items()}
    models = ((each.name, model_key(each.spec.model)) for each in used if each.spec)
    by_model = {name: listed[model] for name, model in models if model in listed}
    details = structs.replace(details, standards=by_model | details.standards)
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
    standards: dict[tuple[str, str], StandardUsed] = {}
    for one, (_, last) in zip(calibrations, spans, strict=True):
        for each in one.standards:
            standards[each.name, each.serial + each.title] = _with_details(each, details, last)
    if len(standards) > len(names):
        raise InputError(
            "two different instruments served as the same standard, as found and as left"
        )
    if len(calibrations) == 2:
        found, left = calibrations
        calibrations = replace(found, stage="found"), replace(left, stage="left")
    return Certificate(
        details=details,
        meter=calibrations[0].checks[0].meter,
        rule=rule,
        calibrations=calibrations,
        standards=list(standards.values()),
        serial=_item_serial(calibrations, details),
        days=(spans[0][0], spans[-1][1]),
        issued=today,
    )
