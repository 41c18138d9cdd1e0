"""One self-contained page, with the answer first: no script, and nothing fetched from elsewhere."""

from collections.abc import Iterable, Iterator

import jinja2

from ...printable import printable
from ...session import events as ev
from ...version import __version__
from ..plots import canvas
from ..text import glossary
from . import answer, cautions, equivalence, pictures, values, verdicts
from .evidence import evidence
from .parts import SHORT, Bullets, HtmlTable, Part, Picture, SmallPrint
from .provenance import provenance
from .report import Report

_MOST_POINTS_IN_OPENING = 16
_CAREFUL, _FURTHER = "What to be careful of", "Further warnings"


def _sections(report: Report) -> dict[str, Iterable[Part]]:
    """In the page's order. Many reference values come after the warnings, and few before."""
    first, further = cautions.divided(cautions.warnings(report))
    careful: list[Part] = [Bullets(first)] if first else []
    if further:
        careful.append(f"The section “{_FURTHER}” has {len(further)} more.")
    judged = report.verdicts
    opening: dict[str, Iterable[Part]] = {
        "Summary": values.over_time(report),
        "Who passed": verdicts.by_meter(judged) if judged else [],
        _CAREFUL: careful,
        "The last point" if report.trend else "Reference values": values.reference_values(report),
    }
    if not report.trend and len(report.outcomes) <= _MOST_POINTS_IN_OPENING:
        opening[_CAREFUL] = opening.pop(_CAREFUL)
    return opening | {
        "Divider ratio": pictures.ratios(report),
        "Degrees of equivalence": equivalence.equivalence(report),
        "Verdicts": verdicts.by_point(judged, report.digits) if judged else [],
        "Repeats": values.repeats(report),
        "Gain, offset and linearity": pictures.gains_and_offsets(report),
        "Plots": pictures.by_function(report),
        "Intervals": pictures.points(report),
        "What the camera saw": evidence(report.session) if report.session else [],
        _FURTHER: [Bullets(further)] if further else [],
        "Provenance": provenance(report),
    }


def _words(part: Part) -> str:
    match part:
        case str(text) | SmallPrint(text) | Picture(caption=text):
            return text
        case Bullets(items):
            return " ".join(items)
        case HtmlTable(columns):
            return " ".join(text for e in columns for text in (e.heading, *e.cells))
    return ""


def _spelt_out(parts: Iterable[Part], defined: set[str]) -> Iterator[Part]:
    """With each abbreviation's meaning after the part that first uses it."""
    for part in parts:
        yield part
        if terms := [each for each in glossary.used_in(_words(part)) if each not in defined]:
            defined.update(terms)
            yield SmallPrint(glossary.definitions(terms))


def page(report: Report) -> str:
    """The report's HTML."""
    defined: set[str] = set()
    opening = list(_spelt_out(answer.opening(report), defined))
    with canvas.settings():
        sections = {name: list(_spelt_out(e, defined)) for name, e in _sections(report).items()}
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["text"] = printable
    environment.filters["place"] = lambda at: str(at.setting or "standby")
    environment.filters["kind"] = lambda part: type(part).__name__
    return environment.get_template("page.html").render(
        name=report.file.name,
        simulated=report.dataset.simulated,
        answer=opening,
        sections={title: parts for title, parts in sections.items() if parts},
        short=SHORT,
        made=f"Made by benchfuse {__version__} on {ev.now():%Y-%m-%d at %H:%M} UTC.",
    )
