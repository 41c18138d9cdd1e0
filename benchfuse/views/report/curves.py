"""Figures across many points: a sweep, a verification, a trend, a study, and a ratio."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...analysis.checks import Check
from ...analysis.divider import Ratio
from ...analysis.montecarlo import Study
from ...analysis.trend import Trend
from ...functions import DC_VOLTS, Measurand
from ...quantities import spelt
from ...results import Outcome
from ...rounding import Precision, prefix, with_unit
from ..text import labels
from .canvas import (
    ACCENT,
    ALARM,
    GREY,
    PLAIN,
    key_below,
    label,
    logarithmic,
    name_ticks,
    series,
    sheet,
)
from .intervals import scaled_unit

_WIDE_SPREAD = 100
_MOST_MARKED = 60
_VERDICT_MARKS = (
    ("Passes", "pass", "o", ACCENT),
    ("Undecided", "not-measured", "s", "#666666"),
    ("Fails", "fail", "X", ALARM),
)


def _tick(nominal: float, of: Measurand, digits: int) -> str:
    """Currents and resistances span too many decades for one unit."""
    text = f"{nominal:.{digits}g}"
    return text if of.unit == "V" else spelt(Decimal(text), of.unit)


def _nominal_label(of: Measurand, unit: str) -> str:
    return f"Nominal, {unit * (of.unit == 'V')}".rstrip(", ")


def sweep(outcomes: Sequence[Outcome], unit: str) -> Figure:
    """Deviation from nominal, and each method's own ± figure. Every outcome has a nominal value.

    Each function and frequency has axes of its own.
    """
    parts = labels.by_function(outcomes, unit)
    if len(parts) == 1:
        figure, panels = sheet(5.4, 2, sharex=True)
    else:
        figure, panels = sheet(0.6 + 2.4 * len(parts), len(parts), 2, sharex="row")
    for (heading, own_unit, own), above, below in zip(
        parts, panels[::2], panels[1::2], strict=True
    ):
        _deviations(above, below, own, own_unit, 12 if len(parts) == 1 else 4)
        above.set_title(heading, loc="left")
        if len(parts) > 1:
            above.set_xlabel(below.get_xlabel())
    key_below(figure, panels[::2], 3)
    return figure


def _deviations(above: Axes, below: Axes, outcomes: list[Outcome], unit: str, ticks: int) -> None:
    of = outcomes[0].point.measurand
    ordered = sorted(outcomes, key=lambda each: each.point.nominal or 0)
    nominal = np.array([float(each.point.nominal or 0) for each in ordered])
    hull = np.array(
        [(e.bounds.low, e.bounds.high) if e.bounds else (np.nan,) * 2 for e in ordered]
    ).T
    half = (hull[1] - hull[0]) / 2
    widths = half[half > 0] if (half > 0).any() else np.ones(1)
    scale, scaled = scaled_unit(float(widths.max()), unit)
    x, few = np.arange(len(ordered)), len(ordered) <= _MOST_MARKED
    low, high = (hull - nominal) / scale
    above.bar(x, high - low, 0.5 if few else 1, low, color=GREY, label="Bounds")
    above.use_sticky_edges = False
    above.axhline(0, color="black", linewidth=0.6)
    below.plot(
        x, np.where(half > 0, half, np.nan) / scale, color="#999999", linewidth=4, marker="_"
    )
    for number, method in enumerate(dict.fromkeys(m for each in ordered for m in each.results)):
        values = [each.results.get(method) for each in ordered]
        pairs = np.array(
            [(v and v.value, (v and v.uncertainty) or None) for v in values], dtype=float
        ).T
        kind = next((labels.kind(v) for v in values if v and v.value is not None), "no result")
        style = series(number)
        style["marker"] *= few
        above.plot(
            x, (pairs[0] - nominal) / scale, label=f"{labels.title(method)} ({kind})", **style
        )
        below.plot(x, pairs[1] / scale, **style)
    if widths.max() > _WIDE_SPREAD * widths.min():
        above.set_yscale("symlog", linthresh=10 ** np.ceil(np.log10(widths.min() / scale)))
        above.yaxis.set_major_formatter(PLAIN)
        if of != DC_VOLTS:
            above.locator_params("y", numticks=6)
    if (half > 0).any():
        logarithmic(below)
    above.set_ylabel(f"Deviation from nominal, {scaled}".rstrip(", "))
    below.set_ylabel(f"± figure, {scaled}".rstrip(", "))
    names = [_tick(each, of, 10) for each in nominal]
    name_ticks(below, names, ticks if of.unit == "V" else min(ticks, 8))
    below.set_xlabel(_nominal_label(of, unit))


def envelopes(meters: Sequence[tuple[str, list[Check]]]) -> Figure:
    """Each meter's error as a share of its MPE, so that one scale serves every range."""
    columns = min(len(meters), 2)
    rows = -(-len(meters) // columns)
    figure, panels = sheet(0.5 + 1.75 * rows, rows, columns)
    for axes, (title, checks) in zip(panels, meters, strict=False):
        checks = sorted(checks, key=lambda each: each.nominal or 0)
        few = len(checks) <= _MOST_MARKED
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
                    markersize=(4 if few else 1.5) + 2 * (colour == ALARM),
                    linewidth=1 if few else 0.3,
                    rasterized=not few,
                    label=words,
                )
        reach = max(130, *(115 * (each.share or 0) for each in checks))
        axes.set(ylim=(-reach, reach), xlim=(-0.6, len(checks) - 0.4), ylabel="Error, % of MPE")
        axes.set_title(title, loc="left")
        of, unit = checks[0].measurand, checks[0].unit
        names = [
            str(n) if e.nominal is None else _tick(e.nominal, of, 6)
            for n, e in enumerate(checks, 1)
        ]
        name_ticks(axes, names, 6 if of.unit == "V" else 5)
        axes.set_xlabel("Point" if checks[0].nominal is None else _nominal_label(of, unit))
    for axes in panels[len(meters) :]:
        axes.set_axis_off()
    key_below(figure, panels)
    return figure


def trend(found: Trend) -> Figure:
    """The reference value and its bounds over time, for each function and node."""
    valued = [each for each in found.samples if np.isfinite(each[2])] or found.samples
    places = list(dict.fromkeys(each[0] for each in valued)) or [(DC_VOLTS, None)]
    figure, panels = sheet(0.6 + 2.5 * len(places), len(places), sharex=True)
    longer = (each for each in ((3600, "h"), (60, "min")) if found.seconds > 3 * each[0])
    per, name = next(longer, (1, "s"))
    for axes, (of, node) in zip(panels, places, strict=True):
        rows = np.array([e[1:] for e in found.samples if e[0] == (of, node)]).reshape(-1, 4)
        size = float(np.nan_to_num(np.abs(rows[:, 1])).max(initial=0))
        power, unit = prefix(size, of.unit) or (0, of.unit)
        rows[:, 1:] /= 10.0**power
        seconds, value, low, high = rows[np.argsort(rows[:, 0])].T
        axes.fill_between(seconds / per, low, high, step="post", color=GREY, label="Bounds")
        axes.step(
            seconds / per, value, where="post", color=ACCENT, linewidth=1, label="Reference value"
        )
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.set_ylabel(f"{node.title()}, {unit}" if node else unit)
        axes.set_title(of.heading * (of != DC_VOLTS), loc="left")
    panels[-1].set_xlabel(f"Time from the first point, {name}")
    key_below(figure, panels)
    return figure


def study(found: Study) -> Figure:
    """The sorted deviations of each method, and IF&PA's by grid size."""
    figure, panels = sheet(
        3.8, 1, 1 + bool(found.grids), width_ratios=(2, 1)[: 1 + bool(found.grids)]
    )
    for number, each in enumerate(found.methods):
        panels[0].plot(
            *zip(*each.curve, strict=True),
            label=labels.title(each.method),
            markevery=20,
            **series(number),
        )
    what = "Deviation from the truth" + f", in {found.unit}s" * bool(found.unit)
    panels[0].set(xlabel="Probability of not exceeding it", ylabel=what, ylim=(0, None))
    panels[0].set_title(
        f"{found.scenario}: {found.trials} trials of {found.inputs} inputs", loc="left"
    )
    if found.grids:
        deviations = [each.deviations[0.95] for each in found.grids]
        panels[1].plot(deviations, **series(0))
        name_ticks(panels[1], [str(each.grid) for each in found.grids], 6)
        panels[1].set(xlabel="Grid size", ylim=(0, 1.08 * max(deviations) or 1))
        panels[1].set_title("IF&PA at P = 0.95", loc="left")
    key_below(figure, panels, 4)
    return figure


def possibility(found: Ratio) -> Figure:
    """A ratio's internal and external possibility distributions."""
    figure, (axes,) = sheet(3.4)
    alphas = np.geomspace(0.003, 1, 120)
    low, high = np.array([found.variable.external(alpha) for alpha in alphas]).T
    origin = Precision.of(found.value, high[0] - low[0]).value(found.value)
    scale, scaled = scaled_unit((high[0] - low[0]) / 2, "")

    def at(values: Sequence[float]) -> list[float]:
        return [(each - float(origin)) / scale for each in values]

    axes.plot(at([*low, *high[::-1]]), [*alphas, *alphas[::-1]], color=ACCENT, label="External")
    axes.fill_between(at(found.internal), 0, 1, color=GREY, label="Internal")
    level = f"{100 * (1 - found.alpha):g} %"
    axes.plot(at(found.gum), [found.alpha] * 2, "|--", color="black", label=f"GUM, {level}")
    if len(found.pairings) > 1:
        marks = at([each.value for each in found.pairings])
        axes.plot(
            marks,
            [0.5] * len(marks),
            "|",
            color="#444444",
            markersize=9,
            label="Pairings of meters",
        )
    if found.reference:
        axes.axvline(
            at([found.reference.value])[0], color=ALARM, linestyle=":", label="Reference ratio"
        )
    axes.xaxis.set_major_locator(MaxNLocator(8))
    axes.set(ylabel="Possibility α", ylim=(0, 1.05))
    axes.set_xlabel(f"Difference from the ratio {origin}" + f", in {scaled}" * bool(scaled))
    axes.set_title(label(f"Input {with_unit(f'{found.input.x:g}', 'V')}"), loc="left")
    key_below(figure, [axes])
    return figure
