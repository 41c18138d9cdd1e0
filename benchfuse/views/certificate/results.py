"""The PDF's tables of results: one for each function, with a column for each figure."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from reportlab.platypus import CondPageBreak, Flowable, Spacer, Table

from ...analysis.checks import Check
from ...certificates.calibration import stated
from ...certificates.certificate import Certificate
from ...functions import Measurand
from ...quantities import spelt
from ...rounding import NOTHING
from ...units import FUNCTIONS
from . import statements
from .figures import Figures, power_for, written
from .paragraphs import ALARM, BOLD, INK, PLAIN, RULE, SHADE, paragraph

_HEADINGS = (
    "Range",
    "Frequency",
    "",
    "Applied",
    "Reading",
    "Error",
    "U (k = 2)",
    "Tolerance",
    "Verdict",
)
_SHARES = (8, 11, 9, 15, 14, 13, 12, 13, 17)
_SIDES = ("TOP", "BOTTOM", "LEFT", "RIGHT")


def _side_by_side(stages: Sequence[Sequence[Check]]) -> list[tuple[int, Check]]:
    """Each point as found, and right below it the same point as left."""
    places: dict[object, list[list[Check]]] = {}
    for stage, checks in enumerate(stages):
        for each in checks:
            at = each.frequency, each.reference_value if each.nominal is None else each.nominal
            places.setdefault(at, [[] for _ in stages])[stage].append(each)
    pairs = (pair for own in places.values() for pair in zip_longest(*own))
    return [(stage, each) for pair in pairs for stage, each in enumerate(pair) if each]


def _powers(checks: Sequence[Check]) -> tuple[int, int]:
    """The prefixes on one range: for values, and for small figures that would be mostly zeros."""
    size, unit = max(e.range or abs(e.nominal or e.reading or 0) for e in checks), checks[0].unit
    least = min((each.uncertainty for each in checks if each.uncertainty), default=size)
    power = power_for(size, unit)
    return power, min(power, power_for(100 * least, unit))


def _cells(check: Check, powers: tuple[int, int], stage: str, note: int) -> list[str]:
    shown, unit, (power, small) = Figures.of(check), check.unit, powers
    hertz = check.measurand.frequency
    return [
        written(Decimal(repr(check.range)).normalize(), power, unit) if check.range else NOTHING,
        spelt(hertz, "Hz") if hertz else "",
        f"as {stage}" if stage else "",
        written(shown.applied, power, unit),
        written(shown.reading, power, unit),
        written(shown.error, small, unit, "+"),
        written(shown.expanded, small, unit),
        ("±" if shown.tolerance else "") + written(shown.tolerance, small, unit),
        statements.verdict(check) + (f" ({note})" if note else ""),
    ]


def _table(
    certificate: Certificate, title: str, stages: Sequence[Sequence[Check]], width: float
) -> Iterator[Flowable]:
    rows, notes, style = [], dict[str, int](), list[Any]()
    every = [each for checks in stages for each in checks]
    powers = {n: _powers([e for e in every if e.range == n]) for n in {e.range for e in every}}
    before: object = ()
    for stage, check in _side_by_side(stages):
        why = "" if stated(check) else statements.why_unstated(check)
        note = notes.setdefault(why, len(notes) + 1) if why else 0
        rows.append(_cells(check, powers[check.range], certificate.calibrations[stage].stage, note))
        line = len(rows) + 1
        if check.range != before:
            style.append(("LINEABOVE", (0, line), (-1, line), 0.4, RULE))
        if stated(check) and "fail" in check.verdict:
            style.append(("TEXTCOLOR", (0, line), (-1, line), ALARM))
            style.append(("FONTNAME", (-1, line), (-1, line), BOLD))
        before = check.range
    kept = [n for n in range(len(_HEADINGS)) if any(row[n] for row in rows)]
    whole = sum(_SHARES[n] for n in kept)
    # The title is a row, so that it stands above the table on every page.
    top = [paragraph(title, 10, bold=True, colour=INK), *[""] * (len(kept) - 1)]
    yield Table(
        [top, *([each[n] for n in kept] for each in (_HEADINGS, *rows))],
        [width * _SHARES[n] / whole for n in kept],
        repeatRows=2,
        style=[
            ("FONT", (0, 0), (-1, -1), PLAIN, 7 if len(kept) > 7 else 7.5),
            ("SPAN", (0, 0), (-1, 0)),
            ("FONTNAME", (0, 1), (-1, 1), BOLD),
            ("BACKGROUND", (0, 1), (-1, 1), SHADE),
            ("ALIGN", (0, 0), (-2, -1), "RIGHT"),
            *((f"{side}PADDING", (0, 0), (-1, -1), 1.6) for side in _SIDES),
            ("LEFTPADDING", (-1, 0), (-1, -1), 9),
            ("LINEBELOW", (0, -1), (-1, -1), 0.6, INK),
            *style,
        ],
    )
    for why, number in notes.items():
        yield paragraph(f"({number}) No statement of conformity: {why}.", 7.5, spaceBefore=2)


def results(certificate: Certificate, width: float) -> Iterator[Flowable]:
    parts = [dict(each.parts()) for each in certificate.calibrations]
    for function in FUNCTIONS:
        if any(function in each for each in parts):
            yield CondPageBreak(90)
            stages = [each.get(function, []) for each in parts]
            yield from _table(certificate, Measurand(function).heading, stages, width)
            yield Spacer(0, 12)
