"""Every warning, gathered into a few with the gravest first."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate

from ...analysis.checks import CONTRADICTION
from ...results import Outcome
from ...rounding import counted, listed
from ..text import summary
from .report import Report

_DISAGREEMENT = "in disagreement"
_ROUTINE = ("only one reading", "only two readings", "some intervals hold", "the inputs are")
"""How the warnings begin that follow from the set-up, and not from what was read."""
_MOST_PLACES = 3
_MOST_METERS = 4
_LEAST_IN_OPENING, _MOST_IN_OPENING = 3, 8
_MOST_LETTERS = 1100


@dataclass
class _Kind:
    """Warnings that differ only in their meter or their figures."""

    texts: dict[str, None] = field(default_factory=dict)
    meters: Counter[str] = field(default_factory=Counter)
    places: dict[int, None] = field(default_factory=dict)


def _split(warning: str, outcome: Outcome) -> tuple[list[str], str]:
    """The meters that a warning is about, and what it says of them."""
    if outcome.disagreeing and warning.startswith(f"{_DISAGREEMENT}: "):
        return outcome.disagreeing, _DISAGREEMENT
    for each in outcome.point.intervals:
        if warning.startswith(f"{each.name}: "):
            return [each.name], warning.removeprefix(f"{each.name}: ")
    return [], warning


def _sentence(kind: _Kind, names: list[str]) -> str:
    text = next(iter(kind.texts)) + " (the figures vary)" * (len(kind.texts) > 1)
    counts = len(set(kind.meters.values())) > 1
    ranked = kind.meters.most_common()
    named = (f"{name} ({counted(n, 'point')})" if counts else name for name, n in ranked)
    meters = listed(named, _MOST_METERS)
    if meters:
        text = f"{text}: {meters}" if text == _DISAGREEMENT else f"{meters}: {text}"
    if len(names) == 1:
        return text
    if len(kind.places) == len(names):
        return f"at every point: {text}"
    places = [names[each] for each in kind.places]
    if len(places) <= _MOST_PLACES:
        return f"at {', '.join(places)}: {text}"
    return f"at {len(places)} of {len(names)} points ({listed(places, _MOST_PLACES)}): {text}"


def _of_points(report: Report) -> Iterator[tuple[bool, str]]:
    """Each kind of warning once, after whether it is routine."""
    kinds: dict[str, _Kind] = {}
    for place, outcome in enumerate(report.outcomes):
        for warning in outcome.warnings:
            meters, text = _split(warning, outcome)
            kind = kinds.setdefault(re.sub(r"(?<![\w-])-?\d[\d.]*\b", "#", text), _Kind())
            kind.texts[text] = kind.places[place] = None
            kind.meters.update(meters)
    for text, kind in sorted(kinds.items(), key=lambda each: -len(each[1].places)):
        yield text.startswith(_ROUTINE), _sentence(kind, report.names)


def warnings(report: Report) -> list[str]:
    points = [] if report.trend else list(_of_points(report))
    judged = report.verdicts.warnings if report.verdicts else []
    found = [
        *report.dataset.warnings,
        *(summary.warnings(report.trend) if report.trend else ()),
        *(each for each in judged if CONTRADICTION in each),
        *(text for routine, text in points if not routine),
        *judged,
    ]
    routine = [text for routine, text in points if routine]
    found += [e for e in report.divider[1] if not any(e in each for each in (*found, *routine))]
    return list(dict.fromkeys((*found, *routine)))


def divided(found: list[str]) -> tuple[list[str], list[str]]:
    """Those that the opening has room for, and the rest."""
    lengths = accumulate(map(len, found[:_MOST_IN_OPENING]))
    count = max(sum(each <= _MOST_LETTERS for each in lengths), _LEAST_IN_OPENING)
    return found[:count], found[count:]
