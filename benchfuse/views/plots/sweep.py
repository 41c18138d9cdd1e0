"""Figures across a sweep's points: its results, and each meter's errors and linearity."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...analysis.checks import Check
from ...analysis.linearity import Line
from ...errors import InputError
from ...quantities import spelt
from ...results import Outcome
from ...units import takes_prefix
from ..text import labels
from . import canvas
from .canvas import ACCENT, ALARM, GREY, axis_label, scaled_unit
from .intervals import intervals, quote_label

_WIDE_SPREAD = 100
_MOST_MARKED = 60
_MOST_POINTS = 12
_MOST_LINES = 16
_VERDICT_MARKS = (
    ("Passes", "pass", "o", ACCENT),
    ("Undecided", "not-measured", "s", "#666666"),
    ("Fails", "fail", "X", ALARM),
)
_Styles = dict[str | None, dict[str, Any]]


def _nominal_axis(axes: Axes, nominals: Sequence[float | None], unit: str, ticks: int) -> None:
    """Where values take a prefix, they span too many decades for one unit: each has its own."""

    def name(number: int, nominal: float | None) -> str:
        if nominal is None:
            return str(number)
        text = f"{nominal:.10g}"
        return spelt(Decimal(text), unit) if takes_prefix(unit) else text

    names = [name(*each) for each in enumerate(nominals, 1)]
    canvas.name_ticks(axes, names, min(ticks, 8) if takes_prefix(unit) else ticks)
    title = "Nominal" if takes_prefix(unit) else axis_label("Nominal", unit)
    axes.set_xlabel("Point" if nominals[0] is None else title)


def swept(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """Those with a nominal value, if there are enough for a curve."""
    found = [each for each in outcomes if each.point.nominal is not None]
    return found if len(found) > 1 else []


def main_figure(outcomes: Sequence[Outcome]) -> Figure:
    """What --plot writes: a sweep's deviations, or else the intervals of the first points."""
    if not outcomes:
        raise InputError("there is no finished point to plot")
    if found := swept(outcomes):
        return deviations(found)
    names = labels.places(outcomes) if len(outcomes) > 1 else [""]
    return intervals(outcomes[:_MOST_POINTS], names[:_MOST_POINTS])


def deviations(outcomes: Sequence[Outcome]) -> Figure:
    """Each result's deviation from nominal, and its ±, on axes for each function and frequency."""
    parts = labels.by_function(outcomes)
    if len(parts) == 1:
        figure, panels = canvas.sheet(5.4, 2, sharex=True)
    else:
        figure, panels = canvas.sheet(0.6 + 2.4 * len(parts), len(parts), 2, sharex="row")
    curves = _curves(outcomes)
    for (heading, own), above, below in zip(parts, panels[::2], panels[1::2], strict=True):
        ordered = sorted(own, key=lambda each: each.nominal or 0)
        _deviations(above, below, ordered, curves)
        _nominal_axis(
            below, [e.nominal for e in ordered], own[0].unit, 12 if len(parts) == 1 else 4
        )
        above.set_title(heading, loc="left")
        if len(parts) > 1:
            above.set_xlabel(below.get_xlabel())
    canvas.key_below(figure, panels[::2], 2)
    return figure


def _curves(outcomes: Sequence[Outcome]) -> _Styles:
    """How to draw and label the quote, under None, and each method that stands beside it."""
    found: _Styles = {None: canvas.QUOTE | {"label": quote_label(outcomes)}}
    for number, method in enumerate(dict.fromkeys(m for each in outcomes for m in each.beside)):
        values = filter(None, (each.beside.get(method) for each in outcomes))
        kinds = {labels.kind(each) for each in values if each.value is not None} or {"no result"}
        kind = kinds.pop() if len(kinds) == 1 else "k varies"
        found[method] = canvas.series(number) | {"label": f"{labels.title(method)} ({kind})"}
    return found


def _deviations(above: Axes, below: Axes, outcomes: list[Outcome], curves: _Styles) -> None:
    nominal = np.array([each.nominal for each in outcomes])
    ends = [(e.bounds.low, e.bounds.high) if e.bounds else (np.nan, np.nan) for e in outcomes]
    hull = np.array(ends).T
    half = (hull[1] - hull[0]) / 2
    widths = half[half > 0] if (half > 0).any() else np.ones(1)
    scale, scaled = scaled_unit(float(widths.max()), outcomes[0].unit)
    x, few = np.arange(len(outcomes)), len(outcomes) <= _MOST_MARKED
    low, high = (hull - nominal) / scale
    above.bar(x, high - low, 0.5 if few else 1, low, color=GREY, label="Bounds")
    above.use_sticky_edges = False
    above.axhline(0, color="black", linewidth=0.6)
    if any(each.quote and each.quote.method != "overlap" for each in outcomes):
        below.plot(x, np.where(half > 0, half, np.nan) / scale, "_-", color=GREY, linewidth=4)
    for method, style in curves.items():
        results = [(e, e.beside.get(method) if method else e.quote) for e in outcomes]
        pairs = [
            (v.value, labels.own_spread(e, v) or None) if v else (None, None) for e, v in results
        ]
        value, spread = np.array(pairs, dtype=float).T
        drawn = style if few else style | {"marker": ""}
        above.plot(x, (value - nominal) / scale, **drawn)
        below.plot(x, spread / scale, **drawn)
    if widths.max() > _WIDE_SPREAD * widths.min():
        above.set_yscale("symlog", linthresh=10 ** np.ceil(np.log10(widths.min() / scale)))
        above.yaxis.set_major_formatter(canvas.PLAIN)
        above.locator_params("y", numticks=7)
    if (half > 0).any():
        canvas.logarithmic(below)
    above.set_ylabel(axis_label("Deviation from nominal", scaled))
    below.set_ylabel(axis_label("± figure", scaled))


def envelopes(meters: Sequence[tuple[str, list[Check]]]) -> Figure:
    """Each meter's error as a share of its MPE, so that one scale serves every range."""
    figure, panels = canvas.two_abreast(len(meters), 1.75)
    for axes, (title, checks) in zip(panels, meters, strict=True):
        checks = sorted(checks, key=lambda each: each.nominal or 0)
        few = len(checks) <= _MOST_MARKED
        size = 4 if few else 1.5
        axes.axhspan(-100, 100, color=GREY, linewidth=0, label="MPE envelope")
        axes.axhline(0, color="white", linewidth=1)
        for words, verdict, mark, colour in _VERDICT_MARKS:
            own = [
                (place, 100 * each.error / each.mpe, 100 / (each.tur or np.inf))
                for place, each in enumerate(checks)
                if each.error is not None and each.mpe and verdict in each.verdict
            ]
            if own:
                x, y, reach_of_reference = np.array(own).T
                axes.errorbar(
                    x,
                    y,
                    reach_of_reference,
                    fmt=mark,
                    color=colour,
                    markersize=size + 2 if verdict == "fail" else size,
                    linewidth=1 if few else 0.3,
                    rasterized=not few,
                    label=words,
                )
        reach = max(130, *(115 * (each.share or 0) for each in checks))
        axes.set(ylim=(-reach, reach), xlim=(-0.6, len(checks) - 0.4), ylabel="Error, % of MPE")
        axes.set_title(title, loc="left")
        _nominal_axis(axes, [each.nominal for each in checks], checks[0].unit, 6)
    canvas.key_below(figure, panels)
    return figure


def linearity(found: Sequence[Line], named: bool = False) -> Figure:
    """What each meter's line leaves over, on a scale of its own. `named` adds its function."""
    found = found[:_MOST_LINES]
    figure, panels = canvas.two_abreast(len(found), 2.1)
    several = named or len({each.measurand for each in found}) > 1
    for axes, each in zip(panels, found, strict=True):
        reach = max(float(np.abs(each.residuals).max()), 1e-12 * float(np.ptp(each.applied)))
        scale, scaled = scaled_unit(reach, each.unit)
        axes.axhline(0, color="black", linewidth=0.6)
        axes.plot(each.applied, each.residuals / scale, "o", color=ACCENT, markersize=3.5)
        axes.set_ylim(-1.2 * reach / scale, 1.2 * reach / scale)
        name = canvas.label(each.name)
        axes.set_title(f"{name}, {each.measurand.title}" if several else name, loc="left")
        axes.set(xlabel=axis_label("Reference", each.unit), ylabel=axis_label("Residual", scaled))
    return figure
