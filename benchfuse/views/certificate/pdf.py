"""The certificate on A4 pages."""

import io
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from reportlab.lib.enums import TA_CENTER, TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    KeepTogether,
    PageTemplate,
    Spacer,
    Table,
)

from ...certificates.calibration import stated
from ...certificates.certificate import Certificate
from ...functions import Measurand
from ...printable import printable
from ..text.glossary import TERMS
from . import statements
from .paragraphs import ALARM, INK, PLAIN, RULE, SHADE, paragraph
from .results import results

_MARGIN = 20 * mm
_WIDTH = A4[0] - 2 * _MARGIN
_LABELS = 40 * mm
_TOLERANCE = f"The tolerance at each point is the item's {TERMS['MPE']} (MPE)."
_TIGHT: list[Any] = [
    ("FONT", (0, 0), (-1, -1), PLAIN, 8),
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ("LEFTPADDING", (0, 0), (-1, -1), 3),
    ("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE),
]


def _section(title: str, texts: Sequence[str] = ()) -> Iterator[Flowable]:
    yield CondPageBreak(60)
    yield paragraph(title, 10, bold=True, colour=INK, spaceBefore=11, spaceAfter=3)
    for text in texts:
        yield paragraph(text, spaceAfter=3)


def _grid(headings: Sequence[str], rows: Sequence[Sequence[str]], shares: Sequence[int]) -> Table:
    cells = [[paragraph(each, 8, bold=True) for each in headings]]
    cells += [[paragraph(each, 8) for each in row] for row in rows]
    widths = [_WIDTH * each / sum(shares) for each in shares]
    padding = [(f"{side}PADDING", (0, 0), (-1, -1), 1.5) for side in ("TOP", "BOTTOM")]
    style = [*_TIGHT, *padding, ("BACKGROUND", (0, 0), (-1, 0), SHADE)]
    return Table(cells, widths, repeatRows=1, style=style)


def _facts(certificate: Certificate) -> Table:
    customer, (first, last) = certificate.details.customer, certificate.days
    facts = {
        "Item": "Multimeter",
        "Manufacturer": certificate.maker,
        "Model": certificate.model,
        "Serial number": certificate.serial,
        "Customer": "\n".join((customer.name, customer.address, customer.country.upper())),
        "Date of calibration": str(first) if first == last else f"{first} to {last}",
        "Place of calibration": "At the laboratory",
        "Conditions": certificate.details.conditions,
        "Date of issue": str(certificate.issued),
    }
    rows = [
        [paragraph(key, 9, colour=INK), paragraph(text, 9)] for key, text in facts.items() if text
    ]
    return Table(rows, [_LABELS, _WIDTH - _LABELS], style=_TIGHT, splitInRow=1)


def _answer(certificate: Certificate) -> Iterator[Flowable]:
    yield from _section("Result")
    for one in certificate.calibrations:
        failed = "fail" in (statements.overall(one.checks) or "")
        text = (f"As {one.stage}: " if one.stage else "") + statements.conformity(one.checks)
        yield paragraph(text, 9.5, bold=True, colour=ALARM if failed else INK, spaceAfter=4)
    rows = []
    for one in certificate.calibrations:
        for function, checks in one.parts():
            verdicts = [each.verdict for each in checks if stated(each)]
            within = sum("pass" in each for each in verdicts)
            counts = len(checks), within, len(verdicts) - within, len(checks) - len(verdicts)
            rows.append([statements.staged(Measurand(function).heading, one), *map(str, counts)])
    headings = ("Function", "Points", "Within tolerance", "Out of tolerance", "No statement")
    yield _grid(headings, rows, (28, 10, 20, 20, 18))
    yield paragraph(statements.omissions(certificate), spaceBefore=5)


def _signature(certificate: Certificate) -> Flowable:
    signer = paragraph(f"Authorised by {certificate.details.authorised_by}", 8.5)
    cells = [signer, "", paragraph("Signature", 8.5)]
    widths = [share * _WIDTH for share in (0.46, 0.08, 0.46)]
    style: list[Any] = [*_TIGHT[:3], *(("LINEABOVE", (n, 0), (n, 0), 0.5, INK) for n in (0, 2))]
    return KeepTogether([Spacer(0, 18 * mm), Table([cells], widths, style=style)])


def _story(certificate: Certificate) -> Iterator[Flowable]:
    laboratory = certificate.details.laboratory
    yield paragraph(laboratory.name, 14, bold=True, colour=INK)
    address = [*laboratory.address.strip().splitlines(), laboratory.country.upper()]
    yield paragraph(", ".join(address))
    yield paragraph("Calibration Certificate", 22, bold=True, spaceBefore=9 * mm)
    yield paragraph(f"No. {certificate.number}", 12, spaceAfter=6 * mm)
    if certificate.simulated:
        boxed = {"borderColor": ALARM, "borderWidth": 1.2, "borderPadding": 5, "spaceAfter": 12}
        yield paragraph(statements.SIMULATED, 9, bold=True, colour=ALARM, **boxed)
    yield _facts(certificate)
    yield from _answer(certificate)
    yield paragraph(statements.SCOPE, 8, spaceBefore=8)
    yield _signature(certificate)
    # A new page, unless the first has already run over onto one.
    yield CondPageBreak(0.7 * A4[1])
    yield from _section("Method", [statements.method(certificate)])
    yield from _section("Standards and traceability", [statements.TRACEABILITY])
    rows = []
    for each in certificate.standards:
        number = f"{each.certificate}, {each.issued_by}" if each.issued_by else each.certificate
        rows.append([each.title, each.serial or "not stated", number, str(each.due)])
    yield _grid(("Standard", "Serial number", "Certificate", "Due"), rows, (28, 26, 32, 14))
    for text in statements.standards_specifications(certificate):
        yield paragraph(text, spaceBefore=3)
    yield from _section("Uncertainty", statements.uncertainty(certificate))
    tolerances = [_TOLERANCE, *statements.tolerances(certificate)]
    yield from _section("Specification of the item", tolerances)
    yield from _section("Decision rule", [statements.rule(certificate.rule)])
    if certificate.details.remarks.strip():
        yield from _section("Remarks", [certificate.details.remarks])
    yield Spacer(0, 14)
    yield from results(certificate, _WIDTH)
    origins = [paragraph(f"Readings: {each.origin}", 6.5) for each in certificate.calibrations]
    last = paragraph("End of certificate", bold=True, alignment=TA_CENTER, spaceBefore=8)
    yield KeepTogether([*origins, last])


def _margins(certificate: Certificate, pages: int, canvas: Canvas, _document: object) -> None:
    def put(text: str, y: float, **style: Any) -> None:
        line = paragraph(text, 8, **style)
        line.wrapOn(canvas, _WIDTH, 12)
        line.drawOn(canvas, _MARGIN, y)

    canvas.setStrokeColor(RULE)
    canvas.line(_MARGIN, 16 * mm, _MARGIN + _WIDTH, 16 * mm)
    put(f"Certificate {' '.join(certificate.number.split())}", 11 * mm)
    put(f"Page {canvas.getPageNumber()} of {pages}", 11 * mm, alignment=TA_RIGHT)
    if certificate.simulated:
        put("SIMULATED", A4[1] - 13 * mm, bold=True, colour=ALARM, alignment=TA_RIGHT)


def pdf(certificate: Certificate) -> bytes:
    """It is laid out twice, since every page tells how many there are."""
    pages, file = 0, io.BytesIO()
    mark = "SIMULATED: " if certificate.simulated else ""
    for _ in range(2):
        story, file = list(_story(certificate)), io.BytesIO()
        frame = Frame(_MARGIN, _MARGIN, _WIDTH, A4[1] - 2 * _MARGIN + 3 * mm, 0, 0, 0, 0)
        page = PageTemplate(frames=[frame], onPage=partial(_margins, certificate, pages))
        document = BaseDocTemplate(
            file,
            pagesize=A4,
            pageTemplates=[page],
            title=printable(f"{mark}Calibration certificate {certificate.number}"),
            author=printable(certificate.details.laboratory.name),
            creator="benchfuse",
            initialFontName=PLAIN,
        )
        document.build(story)
        pages = document.page
    return file.getvalue()
