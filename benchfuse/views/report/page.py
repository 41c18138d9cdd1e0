"""One self-contained page, with the answer first: no script, and nothing fetched from elsewhere."""

import jinja2

from ...printable import printable
from ...session import events as ev
from ...version import __version__
from . import canvas, comparing, judging, plots, values
from . import cautions as care
from .answer import answer
from .contents import Report
from .parts import SHORT, Bullets, Part, laid_out

_MOST_POINTS_IN_OPENING = 16
_FURTHER = "Further warnings"


def _sections(it: Report, summary: list[Part]) -> dict[str, list[Part]]:
    """In the page's order. Many reference values come after the warnings, and few before."""
    first, further = care.divided(care.warnings(it))
    careful: list[Part] = [Bullets(first)] if first else []
    careful += [f"The section “{_FURTHER}” has {len(further)} more."] * bool(further)
    results = "The last point" if it.trend else "Reference values"
    opening = {
        "Summary": summary,
        "Who passed": list(judging.by_meter(it.verdicts)) if it.verdicts else [],
        "What to be careful of": careful,
        results: list(values.reference_values(it)),
    }
    if not it.trend and len(it.outcomes) <= _MOST_POINTS_IN_OPENING:
        opening["What to be careful of"] = opening.pop("What to be careful of")
    return opening | {
        "Divider ratio": list(plots.ratios(it)),
        "Degrees of equivalence": list(comparing.equivalence(it)),
        "Verdicts": list(judging.by_point(it.verdicts, it.digits)) if it.verdicts else [],
        "Repeats": list(values.repeats(it)),
        "Gain, offset and linearity": list(plots.linearity(it)),
        "Plots": list(plots.by_function(it)),
        "Intervals": list(plots.points(it)),
        "What the camera saw": [it.evidence] if it.evidence else [],
        _FURTHER: [Bullets(further)] if further else [],
        "Provenance": list(laid_out(it.provenance, figures=False)),
    }


def page(contents: Report) -> str:
    """The report's HTML."""
    summary = values.over_time(contents)
    with canvas.settings():
        sections = _sections(contents, summary[1:])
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
        name=contents.name,
        simulated=contents.dataset.simulated,
        answer=summary[:1] or list(answer(contents)),
        sections={title: parts for title, parts in sections.items() if parts},
        short=SHORT,
        made=f"Made by benchfuse {__version__} on {ev.now():%Y-%m-%d at %H:%M} UTC.",
    )
