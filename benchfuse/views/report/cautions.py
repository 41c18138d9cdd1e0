"""Every caution, gathered into a few warnings with the gravest first."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from ...cautions import Caution
from ...rounding import counted, listed
from ..text import labels
from .report import Report

_ROUTINE = {"one-reading", "two-readings", "stated-probability", "standard-uncertainties"}
"""Those that follow from the set-up, and not from what was read."""
_MOST_PLACES = 3
_MOST_METERS = 4
_MOST_DETAILS = 3
_LEAST_IN_OPENING, _MOST_IN_OPENING = 3, 8
_MOST_LETTERS = 1100


@dataclass
class _Alike:
    """Cautions that differ only in their meters or their figures."""

    variants: dict[Caution, None] = field(default_factory=dict)
    """Without their meters."""
    meters: Counter[str] = field(default_factory=Counter)
    places: dict[int, None] = field(default_factory=dict)

    def sentence(self, names: Sequence[str]) -> str:
        """`names` are those of all the report's points."""
        first, *others = self.variants
        uneven = len(set(self.meters.values())) > 1
        ranked = self.meters.most_common()
        named = (f"{name} ({counted(n, 'point')})" if uneven else name for name, n in ranked)
        text = _about(first, listed(named, _MOST_METERS)).text
        if others:
            text += " (the details vary)"
        places = [names[each] for each in self.places]
        if len(names) == 1:
            return text
        if len(places) == len(names):
            return f"at every point: {text}"
        if len(places) <= _MOST_PLACES:
            return f"at {', '.join(places)}: {text}"
        return f"at {len(places)} of {len(names)} points ({listed(places, _MOST_PLACES)}): {text}"


def _meters(caution: Caution) -> tuple[str, ...]:
    facts = caution.facts
    return (facts["meter"],) if "meter" in facts else facts.get("meters", ())


def _about(caution: Caution, meters: str) -> Caution:
    """The same caution, of other meters."""
    others = {"meter": meters, "meters": (meters,)}
    return Caution(caution.code, **{k: others.get(k, fact) for k, fact in caution.facts.items()})


def _of_points(found: list[list[Caution]]) -> list[tuple[str, _Alike]]:
    """Each kind with its code, the commonest first. A meter's few details are each a kind."""
    details = Counter((e.code, _meters(e)) for e in {each for own in found for each in own})
    kinds: dict[Caution, _Alike] = defaultdict(_Alike)
    for place, own in enumerate(found):
        for each in own:
            variant = _about(each, "")
            facts = {k: fact for k, fact in variant.facts.items() if type(fact) is not int}
            if details[each.code, _meters(each)] > _MOST_DETAILS:
                facts.pop("detail", None)
            kind = kinds[Caution(each.code, **facts)]
            kind.variants[variant] = kind.places[place] = None
            kind.meters.update(_meters(each))
    return sorted(((k.code, own) for k, own in kinds.items()), key=lambda e: -len(e[1].places))


def _in_order(report: Report) -> Iterator[object]:
    of_points = [] if report.trend else [labels.worth_telling(each) for each in report.outcomes]
    kinds, told = _of_points(of_points), {each for own in of_points for each in own}
    judged = report.verdicts.cautions if report.verdicts else []
    yield from report.dataset.cautions
    yield from report.trend.cautions if report.trend else ()
    yield from (each for each in judged if each.code == "contradiction")
    yield from (kind.sentence(report.names) for code, kind in kinds if code not in _ROUTINE)
    yield from judged
    yield from (each for each in report.divider[1] if each not in told)
    yield from (kind.sentence(report.names) for code, kind in kinds if code in _ROUTINE)


def warnings(report: Report) -> list[str]:
    return list(dict.fromkeys(map(str, _in_order(report))))


def divided(found: list[str]) -> tuple[list[str], list[str]]:
    """Those that the opening has room for, and the rest."""
    lengths = accumulate(map(len, found[:_MOST_IN_OPENING]))
    count = max(sum(each <= _MOST_LETTERS for each in lengths), _LEAST_IN_OPENING)
    return found[:count], found[count:]
