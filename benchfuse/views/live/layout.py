"""The live screen as lines of text, for any size of terminal."""

import textwrap
from dataclasses import dataclass
from datetime import datetime

from rich.cells import cell_len

from ...functions import DC_VOLTS
from ...printable import printable
from ...results import Outcome, Value
from ...rounding import DIGITS, Precision, duration
from ...session import Timeline
from ...units import takes_prefix
from ..text import labels
from ..text.blocks import pad
from ..text.glossary import definitions, used_in
from . import digits
from .rows import StyledLine, table
from .state import State

_BARS = "▁▂▃▄▅▆▇█"
_BLANK = ("", "")
_ALERTS = {
    "source-outside": "The calibrator is outside the bounds",
    "reference-outside": "A reference meter is outside the bounds",
    "no-majority": "No majority",
    "intervals-touch": "The intervals only touch: ± in doubt",
    "thin-overlap": "The intervals barely overlap: ± in doubt",
    "one-reading": "One reading: not cross-checked",
}
"""By their codes, the cautions that the screen shows."""


@dataclass
class Extras:
    """What is on the screen but no part of the session."""

    title: str
    replay: bool = False
    selected: str = ""
    node: int = 0
    digits: int = DIGITS


def _output(timeline: Timeline, replay: bool) -> tuple[str, str]:
    """The output's mark and its style. A replay must not pass for a live source."""
    if timeline.output in (None, "standby"):
        return "STANDBY" if timeline.output else "", "reverse"
    words = "OUTPUT MAY BE LIVE" if timeline.output == "unknown" else "OUTPUT ON, changing"
    if timeline.setting:
        words = f"OUTPUT ON {timeline.setting}"
    if replay:
        return words, "reverse"
    if timeline.hazardous:
        return f"██ DANGER ██ {words} ██ DANGER ██", "bold bright_white on red"
    return f"██ {words} ██", "bold black on yellow"


def _status(state: State, extras: Extras, now: datetime, width: int) -> StyledLine:
    output, style = _output(state.timeline, extras.replay)
    elapsed = duration((now - state.start.time).total_seconds())
    # A set-point names its own frequency.
    of = state.timeline.measurand
    function = of._replace(frequency=None) if state.timeline.setting else of
    marks = {
        "REPLAY": extras.replay,
        output: bool(output),
        "SIMULATED": state.start.simulated,
        "CORRECTED": any(each.corrected for each in state.outcomes),
        function.heading: of != DC_VOLTS,
        elapsed: True,
    }
    left = "  ".join(mark for mark, applies in marks.items() if applies)
    title = printable(extras.title)
    return (f" {left}  {pad(title, width - cell_len(left) - 4, right=True)}", style)


def _facts(outcome: Outcome, state: State, places: int) -> list[str]:
    """The most important first."""
    quote, point = outcome.quote, outcome.point
    where = f"{point.node.title()}: " if point.node else ""
    if quote is None:
        value = next(iter(outcome.results.values()))
        return [f"{where}{labels.quote_name(outcome)}: {value.reason}"]
    shown: dict[str, Value] = {labels.quote_name(outcome): quote}
    shown |= {labels.title(m): v for m, v in outcome.beside.items() if m == "ifpa"}
    shown.setdefault(labels.title("weighted-mean"), outcome.mean)
    facts = []
    for name, value in shown.items():
        astray = labels.astray(outcome, value)
        kind = "outside the bounds" if astray else labels.kind_at(outcome, value)
        facts.append(f"{name} {labels.result(outcome, value, places)} ({kind})")
    facts[0] = where + facts[0]
    if quote.method != "overlap":
        facts.insert(1, f"Bounds {' to '.join(labels.hull(outcome, places))}")
    if agreement := labels.agreement(outcome):
        facts.insert(1, f"{agreement} agree")
    if point.nominal is not None:
        nominal = point.setting if state.start.mode == "sweep" else "nominal"
        deviation = labels.deviation(outcome, quote, point.nominal, places)
        facts.append(f"From {nominal} {deviation}")
    for each in point.references[:1]:
        deviation = labels.deviation(outcome, quote, each.value, places)
        facts.append(f"From {printable(each.name)} {deviation}")
    if outcome.corrected:
        facts.append("The bounds rest on the fit's calibrator and drift allowance")
    return facts


def _packed(facts: list[str], width: int, style: str = "") -> list[StyledLine]:
    lines: list[str] = []
    for fact in facts:
        if lines and cell_len(lines[-1]) + 3 + cell_len(fact) <= width:
            lines[-1] += f"   {fact}"
        else:
            lines.append(f" {fact}")
    return [(each, style) for each in lines]


def _alerts(outcome: Outcome) -> list[str]:
    quote, alerts = outcome.quote, []
    if outcome.disagreeing:
        alerts.append(f"DISAGREES: {printable(', '.join(outcome.disagreeing))}")
    if quote and labels.astray(outcome, quote):
        alerts.append(f"{labels.title(quote.method)} is outside the bounds")
    codes = {each.code for each in outcome.cautions}
    return alerts + [words for code, words in _ALERTS.items() if code in codes]


def _trend(state: State, width: int, places: int) -> str:
    samples = state.trend
    if len(samples) < 2:
        return " Trend"
    values = [value for _, value, _ in samples]
    low, high = min(values), max(values)
    head = f" Trend {duration((samples[-1][0] - samples[0][0]).total_seconds())[2:]} "
    shown = labels.written(state.outcomes[0].point, Precision.of(high, samples[-1][2], places))
    tail = " {} to {}".format(*shown.outward(low, high))
    room = max(min(width - len(head) - len(tail) - 1, len(values)), 1)
    picked = (values[(n + 1) * len(values) // room - 1] for n in range(room))
    bars = (_BARS[round(7 * (v - low) / (high - low)) if high > low else 3] for v in picked)
    return head + "".join(bars) + tail


def _headline(
    outcome: Outcome, facts: list[str], places: int, width: int, rows: int
) -> list[StyledLine]:
    """The value as large as `rows` allow, and the facts under it or, when tight, beside it."""
    value, bounds, text = outcome.quote, outcome.bounds, "---"
    unit = outcome.point.measurand.unit
    if value and bounds:
        # From two metres away there is no ± to see, so the digits end where the bounds' do.
        known = max((bounds.high - bounds.low) / 2, value.uncertainty or 0)
        precision = labels.written(outcome.point, Precision.of(value.value, known, places))
        text, unit = precision.value(value.value).split()[0], precision.unit or unit
        text += "?" if labels.astray(outcome, value) else ""
    style = "bold red" if outcome.disagreeing else "bold"
    below = _packed(facts, width)
    # The digits may stand alone, unless they would lose a prefix.
    forms = [f"{text} {unit}", *([] if takes_prefix(outcome.point.measurand.unit) else [text])]
    for scale in digits.SCALES:
        for shown in forms:
            big = digits.large(shown, scale)
            if len(big[0]) + 2 <= width and digits.height(scale) + max(len(below), 3) + 1 <= rows:
                below += [_BLANK] * (3 - len(below))
                return [_BLANK, *((f" {each}", style) for each in big), *below]
    big = digits.large(forms[-1], 1)
    if len(big[0]) + 3 + max(map(cell_len, facts[:3])) > width or rows < 3:
        return [(f" {forms[0]}", style), *below]
    beside = [(f" {a}  {b}", style) for a, b in zip(big, [*facts[:3], "", ""], strict=False)]
    return beside + _packed(facts[3:], width)


def screen(
    state: State, extras: Extras, now: datetime, width: int, height: int
) -> list[StyledLine]:
    """The meters get their rows first, and the digits whatever is left."""
    outcome = state.outcomes[extras.node % len(state.outcomes)]
    meters = table(state, now, width, extras.selected)
    facts = _facts(outcome, state, extras.digits)
    head = _headline(outcome, facts, extras.digits, width, height - len(meters) - 4)
    if len(head) == 1 + len(_packed(facts, width)):
        head = _headline(outcome, facts, extras.digits, width, 3)
    alerts = _packed(_alerts(outcome), width, "bold reverse")
    message = textwrap.wrap(printable(state.message), width - 2)
    foot = [(f" {each}", "italic") for each in message[:3]]
    spare = height - 1 - len(head) - len(alerts) - len(meters) - len(foot)
    if spare < 0:
        head = head[: max(3, len(head) + spare)]
    lines = [_status(state, extras, now, width), *head, *alerts]
    if not alerts and spare > 1:
        lines.append(_BLANK)
    if spare > 0:
        foot.insert(0, (_trend(state, width, extras.digits), ""))
    terms = used_in(" ".join((*facts, *message)))
    glossary = _packed([definitions([each]) for each in terms], width, "dim")
    if len(lines) + len(meters) + len(foot) + len(glossary) <= height:
        foot += glossary
    room = max(height - len(lines) - len(foot), 3)
    if len(meters) > room:
        chosen = next((n for n, (text, _) in enumerate(meters) if text.startswith(">")), 1)
        first = max(1, min(chosen - room // 2 + 1, len(meters) - room + 2))
        more = (f" … {len(meters) - room + 1} more rows; ↑ and ↓ scroll", "dim")
        meters = [meters[0], *meters[first : first + room - 2], more]
    return lines + meters + foot
