"""Making and saving figures. They read the same in greyscale, and users' text stays text."""

import base64
import contextlib
import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, NullFormatter

from ...printable import printable
from ...units import PREFIXES, UNITS
from ..text import glossary

WIDTH = 7.4
"""Inches: the text of an A4 or Letter page."""
ACCENT, ALARM, GREY = "#1f5a96", "#b3261e", "#d9d9d9"
PLAIN = FuncFormatter(lambda value, _: f"{value:g}".replace("-", "−"))
QUOTE: dict[str, Any] = {"color": "#111111", "marker": "D", "markersize": 6.5, "linewidth": 2}
"""How to draw the reference value."""

_MARKERS = "os^v<>PXphH*"
_COLOURS = (ACCENT, "#b35c00", "#5f7f4f", "#7a4b94", "#555555")
_DASHES = ("-", "--", ":", "-.")
_LONGEST_LABEL = 22
_LEGEND_LETTERS = 120
_MOST_TICKS = 12
_SETTINGS: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 8.5,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "svg.hashsalt": "benchfuse",
}


@contextlib.contextmanager
def settings() -> Iterator[None]:
    """The scope in which figures are made and saved."""
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def sheet(
    height: float, rows: int = 1, columns: int = 1, **options: Any
) -> tuple[Figure, list[Axes]]:
    figure = Figure((WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def two_abreast(count: int, row_height: float) -> tuple[Figure, list[Axes]]:
    """So many panels, in rows of two."""
    rows = math.ceil(count / 2)
    figure, panels = sheet(0.5 + row_height * rows, rows, min(count, 2))
    for spare in panels[count:]:
        spare.set_axis_off()
    return figure, panels[:count]


def scaled_unit(size: float, unit: str) -> tuple[float, str]:
    """A power of a thousand that suits numbers of this size, and what to call it."""
    power = 3 * math.floor(math.log10(size) / 3) if size > 0 else 0
    if unit in UNITS and power in PREFIXES and power <= UNITS[unit].most_power:
        return 10.0**power, PREFIXES[power] + unit
    return 10.0**power, f"1e{power} {unit}".strip() if power else unit


def axis_label(quantity: str, unit: str) -> str:
    return f"{quantity}, in {unit}" if unit else quantity


def series(number: int) -> dict[str, Any]:
    """How to draw the nth of several lines."""
    return {
        "color": _COLOURS[number % len(_COLOURS)],
        "marker": _MARKERS[number % len(_MARKERS)],
        "linestyle": _DASHES[number % len(_DASHES)],
        "markerfacecolor": "white" if number % 2 else None,
        "markersize": 4.5,
        "linewidth": 1,
    }


def logarithmic(axes: Axes, which: str = "y") -> None:
    """With plain numbers, since the usual powers of ten need the mathematics that is off."""
    for name in which:
        axes.set(**{f"{name}scale": "log"})
        axis = axes.xaxis if name == "x" else axes.yaxis
        axis.set_major_formatter(PLAIN)
        low, high = axis.get_view_interval()
        axis.set_minor_formatter(NullFormatter() if high > 10 * low else PLAIN)


def label(text: str) -> str:
    text = printable(text)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def name_ticks(axes: Axes, names: Sequence[str], most: int = _MOST_TICKS) -> None:
    """Label positions 0, 1, 2 and so on, leaving out as many as it takes to keep them apart."""
    places = range(0, len(names), -(-len(names) // most))
    shown = [label(names[place]) for place in places]
    slanted = sum(map(len, shown)) + 2 * len(shown) > 7 * most
    axes.set_xticks(
        places, shown, rotation=40 if slanted else 0, ha="right" if slanted else "center"
    )


def key_below(figure: Figure, axes: Sequence[Axes], columns: int = 5) -> None:
    """One legend for all panels, where it covers nothing."""
    found = {n: h for each in axes for h, n in zip(*each.get_legend_handles_labels(), strict=True)}
    if found:
        names = [textwrap.fill(name, _LEGEND_LETTERS // min(columns, len(found))) for name in found]
        figure.legend(found.values(), names, loc="outside lower center", ncols=columns)


def render(figure: Figure, kind: str, simulated: bool, *, alone: bool = True) -> bytes:
    """A figure as png, svg or pdf. One that stands `alone` spells out its abbreviations."""
    if simulated:
        figure.suptitle("SIMULATED", x=0.99, ha="right", weight="bold", color=ALARM, size=9)
    if alone and figure.legends:
        terms = glossary.used_in(" ".join(each.get_text() for each in figure.findobj(Text)))
        figure.legends[0].set_title(glossary.definitions(terms))
    data = io.BytesIO()
    figure.savefig(data, format=kind, dpi=160)
    return data.getvalue()


def data_url(figure: Figure, simulated: bool) -> str:
    svg = render(figure, "svg", simulated, alone=False)
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
