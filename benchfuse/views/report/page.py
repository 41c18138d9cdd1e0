"""One self-contained page, with the answer first: no script, and nothing fetched from elsewhere."""

import jinja2

from ...printable import printable
from ...session import events as ev
from ...version import __version__
from ..plots import canvas
from . import cautions, equivalence, pictures, values, verdicts
from .answer import answer
from .parts import SHORT, Bullets, Part, laid_out
from .report import Report

_MOST_POINTS_IN_OPENING = 16
_FURTHER = "Further warnings"


def _sections(report: Report, summary: list[Part]) -> dict[str, list[Part]]:
    """In the page's order. Many reference values come after the warnings, and few before."""
    first, further = cautions.divided(cautions.warnings(report))
    careful: list[Part] = [Bullets(first)] if first else []
    careful += [f"The section “{_FURTHER}” has {len(further)} more."] * bool(further)
    results = "The last point" if report.trend else "Reference values"
    opening = {
        "Summary": summary,
        "Who passed": list(verdicts.by_meter(report.verdicts)) if report.verdicts else [],
        "What to be careful of": careful,
        results: list(values.reference_values(report)),
    }
    if not report.trend and len(report.outcomes) <= _MOST_POINTS_IN_OPENING:
        opening["What to be careful of"] = opening.pop("What to be careful of")
    return opening | {
        "Divider ratio": list(pictures.ratios(report)),
        "Degrees of equivalence": list(equivalence.equivalence(report)),
        "Verdicts": list(verdicts.by_point(report.verdicts, report.digits))
        if report.verdicts
        else [],
        "Repeats": list(values.repeats(report)),
        "Gain, offset and linearity": list(pictures.linearity(report)),
        "Plots": list(pictures.by_function(report)),
        "Intervals": list(pictures.points(report)),
        "What the camera saw": [report.evidence] if report.evidence else [],
        _FURTHER: [Bullets(further)] if further else [],
        "Provenance": list(laid_out(report.provenance, figures=False)),
    }


def page(report: Report) -> str:
    """The report's HTML."""
    summary = values.over_time(report)
    with canvas.settings():
        sections = _sections(report, summary[1:])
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
        name=report.name,
        simulated=report.dataset.simulated,
        answer=summary[:1] or list(answer(report)),
        sections={title: parts for title, parts in sections.items() if parts},
        short=SHORT,
        made=f"Made by benchfuse {__version__} on {ev.now():%Y-%m-%d at %H:%M} UTC.",
    )
