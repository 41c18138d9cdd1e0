"""An accuracy as a leaflet prints it, as the terms of a range."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from ..errors import InputError
from ..quantities import plain
from ..units import UNITS
from .amounts import NUMBER, AmbiguousError, amount, grouped, number, tidy

_OF = r"(?:of|the|от|vom|von|des|v|\*|x(?=.)|·)*"
_READING = re.compile(
    _OF + r"(?:r|rd|rdgs?|rdng|readings?|read|outputs?|settings?|values?|measuredvalue|mv|iv|m|mw"
    r"|messwert|[uir]?(?:x|х|изм)|[uir]|показ\w*|измер\w*|отсч\w*|знач\w*|ив)"
)
_RANGE = re.compile(
    _OF + r"(?:ranges?|rng|rg|fs[dr]?|fullscale|scale|e|mb|endwert|(?:mess)?bereich"
    r"|[uir](?:к|k|п|пр|пред|max)|предел\w*|диап\w*|шкал\w*|вп[ид]?)"
)
_DIGITS = re.compile(
    r"[*·]?(?:d|dg|dgts?|digs?|digits?|counts?|cnts?|cts?|lsds?|lsb|stellen?|字|个字|k|к|емр|е"
    r"|ед(?:иниц\w?)?(?:мл\w*|сч\w*)?|зн|знак\w*|разр\w*|мзр|цифр\w*)"
)
_UNIT = f"(?:{'|'.join(UNITS)})"
_SCALE = re.compile(rf"(?i)(%|percent|ppm|[µu]{_UNIT}/{_UNIT}|млн-1)(.*)")
_GOST = re.compile(
    rf"({NUMBER}) ?\+ ?({NUMBER}) ?[*·]? ?\( ?\|? ?[UIR](?:к|k|п|пр) ?/ ?[UIR][xх]? ?\|? ?- ?1 ?\)"
    r"[\])]? ?,? ?%"
)


@dataclass(frozen=True)
class _Term:
    size: Decimal
    scale: str = ""
    """One of "%", "ppm", "digits" and "floor"; empty for a bare number."""
    of: str = ""
    """With % and ppm: "reading" or "range", or empty if it is not said."""

    @property
    def key(self) -> str:
        name = "percent" if self.scale == "%" else self.scale
        return f"range_{name}" if self.of == "range" else name

    def spelt(self, unit: str) -> str:
        scale = unit if self.scale == "floor" else self.scale
        return f"{plain(self.size)} {scale}" + (f" of {self.of}" if self.of else "")


def _term(text: str, unit: str) -> _Term | None:
    match = re.fullmatch(rf"({NUMBER}) ?(.*)", text)
    if not match:
        return None
    size, rest = number(match[1]), match[2]
    if not rest:
        return _Term(size)
    scaled = _SCALE.fullmatch(rest)
    words = re.sub(r"[ ./_-]", "", (scaled[2] if scaled else rest).casefold())
    of = "range" if _RANGE.fullmatch(words) else "reading" if _READING.fullmatch(words) else ""
    if scaled:
        scale = "%" if scaled[1].lower() in ("%", "percent") else "ppm"
        return _Term(size, scale, of) if of or not words else None
    if (floor := amount(text)) and floor[1] == unit and words != "r":
        return _Term(floor[0], "floor")
    # On a range of ohms, 3k is 3 digits to one leaflet and 3 kΩ to another.
    if _DIGITS.fullmatch(words) and not (UNITS[unit].prefix_alone and words in ("k", "к")):
        return _Term(size, "digits")
    # Russian leaflets print a fraction: 0,005·Uх.
    if of and re.fullmatch(r"[*·x]?[uir]\w*|[*·]?[xх]|[*·].+", words) and size < Decimal("0.2"):
        return _Term(size * 100, "%", of)
    return None


def _parts(text: str) -> list[str]:
    bare = re.sub(r"\+ ?/? ?-", "±", text)
    # A number in brackets is a footnote's, and is left to be refused.
    bare = re.sub(r"[()\[\]{}]", " ", re.sub(r"(?<=[^ ±+]) ?[(\[][0-9][)\]]", "?", bare))
    return [" ".join(each.split()) for each in re.split(r"(?<![0-9][eE])[+±]", bare.strip(" ±'"))]


def form_of(heading: str) -> str:
    """The `% of reading + % of range` in a heading, or nothing."""
    match = re.search(r"(?i)(?:%|ppm)[^()]*", re.sub(r"[\[\]]", "", tidy(heading)))
    return match[0].strip() if match else ""


def _with_form(terms: list[_Term], form: str, unit: str) -> list[_Term]:
    """What a term leaves unsaid, the heading of its column may say."""
    words = _parts(form)
    if len(words) != len(terms) and len(terms) > 1 and len(words) > 1:
        return terms
    filled = list(terms)
    for place, (term, word) in enumerate(zip(terms, words, strict=False)):
        word = re.sub(r"(?i)^(?:number|no\.?) of ", "", word)
        said = _term(f"{term.size:f} {word}", unit) if word else None
        if said and not term.scale:
            filled[place] = said
        elif said and term.scale == said.scale and not term.of:
            filled[place] = replace(term, of=said.of)
    return filled


def _readings(terms: list[_Term]) -> list[list[_Term]]:
    """Each way in which the terms can sensibly be meant."""
    first, rest = terms[0], terms[1:]
    if not first.scale:
        later = [each.scale for each in rest if each.scale in ("%", "ppm")]
        firsts = (_Term(first.size, scale, "reading") for scale in later[:1] or ["%", "ppm"])
        return [way for each in firsts for way in _readings([each, *rest])]
    if first.scale in ("%", "ppm") and not first.of:
        if not rest:
            return [[replace(first, of=of)] for of in ("reading", "range")]
        of = "range" if any(each.of == "reading" for each in rest) else "reading"
        return _readings([replace(first, of=of), *rest])
    found = [[first]]
    for term in rest:
        found = [[*before, each] for before in found for each in _meanings(term, before)]
    return found


def _meanings(term: _Term, before: list[_Term]) -> list[_Term]:
    if term.scale in ("%", "ppm") and not term.of:
        taken = any(each.of == "reading" for each in before)
        return [replace(term, of="range" if taken else "reading")]
    if term.scale:
        return [term]
    first, whole = before[0], int(term.size.as_tuple().exponent) >= 0
    digits, floor = _Term(term.size, "digits"), _Term(term.size, "floor")
    if first.scale not in ("%", "ppm"):
        return [digits, floor]
    if whole and first.scale == "%":
        return [digits]
    of_range = _Term(term.size, first.scale, "range")
    if first.scale == "ppm":
        micro = _Term(term.size.scaleb(-6), "floor")
        return [of_range, micro, digits] if whole else [of_range, micro]
    return [of_range, floor]


def parse_accuracy(text: str, unit: str, form: str = "") -> dict[str, Decimal]:
    """The keys of a range from `±(0.5% + 3)` and the like. `form` is from its heading."""
    clean = tidy(text)
    if (gost := _GOST.fullmatch(clean.lstrip("±[( "))) and number(gost[1]) >= number(gost[2]):
        return {"percent": number(gost[1]) - number(gost[2]), "range_percent": number(gost[2])}
    parts = _parts(clean)
    terms = [term for part in parts if (term := _term(part, unit))]
    if len(terms) < len(parts) or len(terms) > 4:
        raise InputError(
            f"{text!r} is not an accuracy that is understood; write it like 0.5% + 3 digits, "
            f"35 ppm + 5 ppm of range or 0.01% + 2 m{unit}, without footnotes"
        )
    for part, term in zip(parts, terms, strict=True):
        if term.scale != "%" and (mark := grouped(part)) and mark[2] == ",":
            spelt = (clean.replace(mark[0], each.join(mark.group(1, 3))) for each in ("", "."))
            raise AmbiguousError(text, list(spelt))
    ways = _readings(_with_form(terms, form, unit))
    if len(ways) > 1:
        choices = [" + ".join(term.spelt(unit) for term in way) for way in ways]
        raise AmbiguousError(text, choices)
    found = {term.key: term.size for term in ways[0]}
    if len(found) < len(terms):
        raise InputError(f"{text!r} has two terms of one kind; write their sum")
    return found
