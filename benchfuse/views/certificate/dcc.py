"""PTB's Digital Calibration Certificate, schema 3.3.0."""

import re
from collections.abc import Iterable
from decimal import Decimal
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ...analysis.checks import Check
from ...certificates.calibration import Calibration, StandardUsed, stated
from ...certificates.certificate import Certificate
from ...certificates.details import Party
from ...errors import InputError
from ...printable import printable
from ...quantities import spelt
from ...rounding import either
from ...units import FUNCTIONS, HERTZ, KNOWN_UNITS, UNITS
from ...version import __version__
from . import statements
from .figures import Figures

_NOT_XML = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_CONFORMITY = {
    "pass": "pass",
    "conditional-pass": "conditionalPass",
    "conditional-fail": "conditionalFail",
    "fail": "fail",
}
_STAGES = {"found": "beforeAdjustment", "left": "afterAdjustment"}
_ROOT = {
    "xmlns:dcc": "https://ptb.de/dcc",
    "xmlns:si": "https://ptb.de/si",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": "https://ptb.de/dcc https://ptb.de/dcc/v3.3.0/dcc.xsd",
    "schemaVersion": "3.3.0",
}


def _node(tag: str, *contents: Element | object, kind: str = "") -> Element:
    """An element with children or a text. What is None or empty is left out."""
    node = Element(tag if ":" in tag else f"dcc:{tag}", {"refType": kind} if kind else {})
    for each in contents:
        if isinstance(each, Element):
            node.append(each)
        elif each is not None and each != "":
            node.text = _NOT_XML.sub(lambda found: printable(found[0]), str(each).strip())
    return node


def _text(tag: str, *texts: str) -> Element:
    return _node(tag, *(_node("content", each) for each in texts))


def _optional(tag: str, text: str) -> Element | None:
    return _node(tag, text) if text.strip() else None


def _named(tag: str, name: str, *contents: Element | None, kind: str = "") -> Element:
    """An element whose first child is its name."""
    return _node(tag, _text("name", name), *contents, kind=kind)


def _contact(tag: str, party: Party) -> Element:
    country = _optional("countryCode", party.country.upper())
    return _named(tag, party.name, _node("location", country, _text("further", party.address)))


def _identifications(*entries: tuple[str, str, str]) -> Element:
    found = (
        _node("identification", _node("issuer", issuer), _node("value", value), _text("name", name))
        for issuer, value, name in entries
        if value.strip()
    )
    return _node("identifications", *found)


def _statement(name: str, texts: Iterable[str], *more: Element | None) -> Element:
    return _named("statement", name, _text("declaration", *texts), *more)


def _conformity(verdict: str | None) -> Element | None:
    return _node("conformity", _CONFORMITY[verdict]) if verdict else None


def _condition(name: str, text: str, status: Element | None = None) -> Element:
    condition = _named("influenceCondition", name, status, _node("data", _text("text", text)))
    return _node("influenceConditions", condition)


def _statements(certificate: Certificate) -> Iterable[Element]:
    if certificate.simulated:
        yield _statement("SIMULATED", [statements.SIMULATED])
    for one in certificate.calibrations:
        name, verdict = statements.staged("Conformity", one), statements.overall(one.checks)
        yield _statement(name, [statements.conformity(one.checks)], _conformity(verdict))
    yield _statement("Decision rule", [statements.rule(certificate.rule)])
    yield _statement("Specification", statements.tolerances(certificate))
    yield _statement("Uncertainty", statements.uncertainty(certificate))
    standards = statements.standards_specifications(certificate)
    yield _statement("Traceability", [statements.TRACEABILITY, *standards])
    yield _statement("Scope", [statements.omissions(certificate), statements.SCOPE])
    if certificate.details.remarks.strip():
        yield _statement("Remarks", [certificate.details.remarks])
    yield _statement("Readings", [each.origin for each in certificate.calibrations])


def _administration(certificate: Certificate) -> Element:
    details = certificate.details
    core = {
        "countryCodeISO3166_1": details.laboratory.country.upper(),
        "usedLangCodeISO639_1": "en",
        "mandatoryLangCodeISO639_1": "en",
        "uniqueIdentifier": certificate.number,
        "beginPerformanceDate": certificate.days[0],
        "endPerformanceDate": certificate.days[1],
        "performanceLocation": "laboratory",
        "issueDate": certificate.issued,
    }
    item = _named(
        "item",
        "SIMULATED multimeter" if certificate.simulated else "Multimeter",
        _named("manufacturer", certificate.maker) if certificate.maker else None,
        _node("model", certificate.model),
        _identifications(("manufacturer", certificate.serial, "Serial number")),
    )
    signer = _named("person", details.authorised_by), _node("mainSigner", "true")
    return _node(
        "administrativeData",
        _node("dccSoftware", _named("software", "benchfuse", _node("release", __version__))),
        _node("coreData", *(_node(tag, value) for tag, value in core.items())),
        _node("items", item),
        _node("calibrationLaboratory", _contact("contact", details.laboratory)),
        _node("respPersons", _node("respPerson", *signer)),
        _contact("customer", details.customer),
        _node("statements", *_statements(certificate)),
    )


def _equipment(each: StandardUsed) -> Element:
    issuer = f", issued by {each.issued_by}" if each.issued_by else ""
    description = f"Certificate {each.certificate}{issuer}. Next calibration due on {each.due}."
    return _named(
        "measuringEquipment",
        each.title,
        _text("description", description),
        _optional("model", each.spec.model if each.spec else ""),
        _identifications(
            ("manufacturer", each.serial, "Serial number"),
            ("other", each.certificate, "Calibration certificate"),
        ),
    )


def _quantity(kind: str, name: str, value: Decimal | None, unit: str) -> Element | None:
    return None if value is None else _named("quantity", name, _real(value, unit), kind=kind)


def _real(value: Decimal, unit: str, uncertainty: Element | None = None) -> Element:
    number, dsi = _node("si:value", f"{value:f}"), _node("si:unit", KNOWN_UNITS[unit].dsi)
    return _node("si:real", number, dsi, uncertainty)


def _error(check: Check, shown: Figures) -> Element | None:
    """With its uncertainty, its limits and its verdict."""
    if shown.error is None:
        return None
    unit, limit = check.unit, shown.tolerance
    expanded = _node(
        "si:expandedMU",
        _node("si:valueExpandedMU", f"{shown.expanded:f}"),
        _node("si:coverageFactor", 2),
        _node("si:coverageProbability", 0.95),
    )
    real = _real(shown.error, unit, _node("si:measurementUncertaintyUnivariate", expanded))
    limits = _node(
        "data",
        _quantity("basic_toleranceLimitLower", "Lower tolerance limit", limit and -limit, unit),
        _quantity("basic_toleranceLimitUpper", "Upper tolerance limit", limit, unit),
    )
    verdict = check.verdict if stated(check) else None
    kind = "basic_conformity" if verdict else ""
    about = _node("measurementMetaData", _node("metaData", _conformity(verdict), limits, kind=kind))
    return _named("quantity", "Error", real, about, kind="basic_measurementError")


def _point(check: Check) -> Element:
    shown, unit = Figures.of(check), check.unit
    why = f"No statement of conformity: {statements.why_unstated(check)}."
    quantities = (
        _quantity("basic_referenceValue", "Applied value", shown.applied, unit),
        _quantity("", "Frequency", check.measurand.frequency, HERTZ.symbol),
        _quantity("basic_measuredValue", "Reading", shown.reading, unit),
        _error(check, shown),
    )
    if all(each is None for each in quantities):
        return _text("text", why)
    return _node("list", None if stated(check) else _text("description", why), *quantities)


def _results(one: Calibration, simulated: bool) -> Iterable[Element]:
    for function, checks in one.parts():
        results, unit = [], checks[0].unit
        for size in dict.fromkeys(each.range for each in checks):
            name = f"{spelt(Decimal(repr(size)), unit)} range" if size else "Range not known"
            points = (_point(each) for each in checks if each.range == size)
            results.append(_named("result", name, _node("data", *points)))
        title = statements.staged(FUNCTIONS[function].title, one)
        title += ", SIMULATED" if simulated else ""
        stage = None
        if one.stage:
            stage = _condition("Adjustment", f"As {one.stage}", _node("status", _STAGES[one.stage]))
        yield _named("measurementResult", title, stage, _node("results", *results))


def dcc(certificate: Certificate) -> bytes:
    units = {each.unit for one in certificate.calibrations for each in one.checks}
    for unit in units - KNOWN_UNITS.keys():
        raise InputError(
            f"a DCC needs readings in {either(UNITS)}, not {unit or 'bare numbers'}; use --unit"
        )
    method = _text("description", statements.method(certificate))
    results = _node(
        "measurementResults",
        _node("usedMethods", _named("usedMethod", "Direct comparison", method)),
        _node("measuringEquipments", *map(_equipment, certificate.standards)),
        _condition("Ambient conditions", certificate.details.conditions),
    )
    for one in certificate.calibrations:
        results.extend(_results(one, certificate.simulated))
    root = Element("dcc:digitalCalibrationCertificate", _ROOT)
    root.extend([_administration(certificate), results])
    ElementTree.indent(root)
    written: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return written + b"\n"
