"""One self-contained page: no script, and nothing fetched from elsewhere."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import jinja2
from matplotlib.figure import Figure

from ... import __version__
from ...analysis import divider, verification
from ...analysis.lines import lines
from ...analysis.logs import Summary
from ...analysis.trend import Trend
from ...documents import printable
from ...errors import InputError
from ...functions import DC_VOLTS
from ...points import Dataset
from ...results import Outcome
from ...session import events as ev
from ..text import labels, logs, point, ratio, summary, sweep, verdicts
from ..text import lines as line_view
from ..text.blocks import Block, Heading
from . import canvas, courses, curves, intervals
from .evidence import Evidence

MOST_PANELS = 60
_PANELS_A_FIGURE = 4
_MOST_IN_FULL = 12
_PAGE_COLUMNS = 110


@dataclass(frozen=True)
class Picture:
    url: str
    caption: str


@dataclass(frozen=True)
class Contents:
    """What a report is made from."""

    name: str
    setup: Sequence[Block]
    dataset: Dataset
    raw: Dataset
    """The same without corrections, which is what a verdict is about."""
    outcomes: Sequence[Outcome]
    trend: Trend | None = None
    rule: str = "simple"
    digits: int = 2
    evidence: Evidence | None = None
    log: Summary | None = None
    reference: str = "auto"


def _swept(outcomes: Sequence[Outcome]) -> list[Outcome]:
    found = [each for each in outcomes if each.point.nominal is not None]
    return found if len(found) > 1 else []


def main_figure(outcomes: Sequence[Outcome], unit: str) -> Figure:
    """What --plot writes: a sweep's deviations, or else the intervals of the first points."""
    if swept := _swept(outcomes):
        return curves.sweep(swept, unit)
    if not outcomes:
        raise InputError("there is no finished point to plot")
    names = labels.places(outcomes, unit) if len(outcomes) > 1 else [""]
    return intervals.intervals(outcomes[:_MOST_IN_FULL], names, unit)


class _Page:
    def __init__(self, contents: Contents) -> None:
        self._it, self._unit = contents, contents.dataset.unit
        if contents.dataset.parts().keys() != {DC_VOLTS}:
            self._unit = DC_VOLTS.unit
        self._names = labels.places(contents.outcomes, self._unit)
        self.warnings = list(contents.dataset.warnings)

    def _picture(self, figure: Figure, caption: str) -> Picture:
        return Picture(canvas.data_url(figure, self._it.dataset.simulated), caption)

    @property
    def _comparison(self) -> bool:
        return not self._it.dataset.specs

    def results(self) -> Iterator[Block | Picture]:
        it = self._it
        if it.log:
            yield from logs.summary(it.log, it.digits)
            if it.log.meters:
                caption = (
                    "Each meter over time, and its Allan deviation. Shading spans the extremes."
                )
                yield self._picture(courses.log(it.log), caption)
            return
        if it.dataset.bare:
            yield "Nothing is fused, since a meter has no model; name it with --model NAME=MODEL."
            return
        if it.trend:
            self.warnings += summary.warnings(it.trend)
            yield from summary.summary(it.trend, it.dataset.source is not None, it.digits)
            yield self._picture(curves.trend(it.trend), "The reference value over time.")
            yield Heading("The last point")
        else:
            self.warnings += labels.grouped_warnings(it.outcomes, self._unit)
        if len(it.outcomes) == 1:
            ((heading, unit, (only,)),) = labels.by_function(it.outcomes, self._unit)
            yield from [Heading(heading)] * bool(heading)
            yield point.methods_table(only, unit, it.digits)
            yield point.bounds_sentence(only, unit, it.digits)
            yield from labels.legend(it.outcomes)
        elif it.outcomes:
            yield from sweep.results(it.outcomes, self._unit, it.digits, _PAGE_COLUMNS)
        else:
            yield "There is no finished point."
        for heading, unit, own in labels.by_function(it.outcomes, self._unit):
            if swept := _swept(own):
                caption = "Deviation from nominal and ± figure, by method. Grey is the bounds."
                caption = f"{heading}. " * bool(heading) + caption
                yield self._picture(curves.sweep(swept, unit), caption)

    def intervals(self) -> Iterator[Block | Picture]:
        outcomes = self._it.outcomes
        if outcomes:
            yield (
                "Each axis is zoomed to its bounds. An arrowhead marks what runs off it. "
                "A dashed interval disagrees, is excluded, or belongs to a reference meter."
            )
        if len(outcomes) > MOST_PANELS:
            yield f"These are the first {MOST_PANELS} of {len(outcomes)} points."
        names = self._names if len(outcomes) > 1 else [""]
        for first in range(0, min(len(outcomes), MOST_PANELS), _PANELS_A_FIGURE):
            part = slice(first, first + _PANELS_A_FIGURE)
            figure = intervals.intervals(outcomes[part], names[part], self._unit)
            yield self._picture(figure, f"Intervals and results: {', '.join(self._names[part])}.")

    def equivalence(self) -> Iterator[Block | Picture]:
        outcomes = self._it.outcomes if self._comparison or len(self._it.outcomes) == 1 else []
        for number, (name, outcome) in enumerate(zip(self._names, outcomes, strict=False)):
            yield from [Heading(name)] * (len(outcomes) > 1)
            yield labels.verdict(outcome)
            unit = labels.unit_of(outcome.point, self._unit)
            yield from point.equivalence_table(outcome, unit, self._it.digits)
            if outcome.equivalences and number < _MOST_IN_FULL:
                caption = "Degrees of equivalence. An open mark is no part of the result."
                yield self._picture(intervals.equivalence(outcome, self._unit), caption)

    def verdicts(self) -> Iterator[Block | Picture]:
        asked = self._it.raw.source or self._it.reference != "auto"
        if (self._comparison and not asked) or self._it.trend or not self._it.outcomes:
            return
        try:
            found = verification.verify(
                self._it.raw,
                self._it.rule,
                reference=self._it.reference,
                faults=self._it.outcomes[0].faults,
            )
        except InputError as error:
            if self._it.reference != "auto":
                raise
            yield f"There are no verdicts: {error}."
            return
        self.warnings += found.warnings
        yield from verdicts.by_meter(found)
        meters = {}
        for meter, of, checks in verdicts.grouped(found):
            name = canvas.label(meter.name) + f", {of.title}" * (not found.dc_volts)
            meters[f"{name}: {verification.summarised(meter.name, '', checks).verdict}"] = checks
        for first in range(0, len(meters), 2 * _PANELS_A_FIGURE):
            part = dict(list(meters.items())[first : first + 2 * _PANELS_A_FIGURE])
            caption = "Each meter's error inside its MPE. The bars are the error's uncertainty U."
            yield self._picture(curves.envelopes(part), caption)
        yield from verdicts.by_point(found, self._it.digits)

    def linearity(self) -> Iterator[Block | Picture]:
        data, reference = self._it.raw, self._it.reference
        if data.description and (data.description.form == "sweep" or reference != "auto"):
            with contextlib.suppress(*[InputError] * (not data.bare)):
                found = lines(data, reference)
                yield from line_view.lines(found, data.unit)
                caption = "Linearity: each reading's distance from its meter's line."
                yield self._picture(courses.linearity(found, data.unit), caption)

    def ratio(self) -> Iterator[Block | Picture]:
        with contextlib.suppress(InputError):
            found, skipped = divider.ratios(self._it.dataset)
            own = [each for one in found for each in one.warnings]
            self.warnings += [e for e in (*skipped, *own) if not any(e in w for w in self.warnings)]
            yield from ratio.ratios(found, self._it.digits)
            for each in sorted(found, key=lambda each: -abs(each.input.x))[:_PANELS_A_FIGURE]:
                yield self._picture(
                    curves.possibility(each), "Possibility distributions of the ratio."
                )


def page(contents: Contents) -> str:
    """The report's HTML."""
    made = _Page(contents)
    with canvas.settings():
        sections = {
            "Set-up": list(contents.setup),
            "Results": list(made.results()),
            "Gain, offset and linearity": list(made.linearity()),
            "Divider ratio": list(made.ratio()),
            "Intervals": list(made.intervals()),
            "Degrees of equivalence": list(made.equivalence()),
            "Verdicts": list(made.verdicts()),
            "What the camera saw": [contents.evidence] if contents.evidence else [],
        }
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["text"] = printable
    environment.filters["place"] = lambda at: str(at.setting or "standby")
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.get_template("page.html").render(
        name=contents.name,
        simulated=contents.dataset.simulated,
        sections={title: blocks for title, blocks in sections.items() if blocks},
        warnings=list(dict.fromkeys(made.warnings)),
        made=f"Made by benchfuse {__version__} on {ev.now():%Y-%m-%d at %H:%M} UTC.",
    )
