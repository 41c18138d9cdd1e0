"""The words by which loggers and people head the columns that are no meters, and name functions."""

import re
from functools import lru_cache

from ..quantities import WrittenUnit, parse_unit
from ..units import AMPERE, FUNCTIONS, UNITS

YES, NO = ("true", "yes", "y", "1", "x"), ("false", "no", "n", "0", "")
_PURPOSES = {
    "temperature": r"temp\w*|\w*temp|tmp\d*|t(?:amb|room|int|ext|cal|case|env)|therm\w*"
    r"|pt\d{3,4}|ntc|rtd|celsius|degc|ds18b20|lm35|температ\w*",
    "humidity": r"humid\w*|hum|rh|feuchte\w*|влажн\w*",
    "other": r"press\w*|baro\w*|dew\w*|давлен\w*|n?plc|aperture|duration|interval|delay|cycles?|run"
    r"|sweep|pass|iter\w*|year|dof|df|channel|battery|error|err|diff\w*|delta|dev\w*tion|ppm|inl"
    r"|residual|ratio|stop|end|integration|alarm|flags?|digits|watts?|capacitance|duty",
    "fraction": r"fractional",
    "statistic": r"min(?:imum)?|max(?:imum)?|std\w*|st?dev|sd|sigma|variance|var|p2p|pkpk|ptp|noise"
    r"|samples",
    "time": r"time\w*|\w*stamp|date\w*|epoch|unix\w*|utc|elapsed|sec(?:ond)?s?|minutes|hours"
    r"|days|mjd|milli(?:second)?s|microseconds|zeit\w*|datum|uhrzeit|время|дата",
    "nominal": r"v?set(?:v|i|ting|point|val\w*|volt\w*)?|v?(?:source|src)v?|vref|vnom|nom(?:inal)?"
    r"|cal(?:ibrator)?|target|stimulus|applied|soll\w*|уставка|номинал|калибратор",
    "index": r"no|nr|num(?:ber)?|index|idx|count(?:er)?|row|unnamed|seq\w*|номер",
}
_ALONE = {"n": "index", "i": "index", "id": "index", "step": "index", "v ref": "nominal"}
_ALONE |= {"power": "other", "ms": "time"}
_AC_AND_DC = re.compile(r"(?i)ac ?\+ ?dc|dc ?\+ ?ac|acdc")
_OTHER_FUNCTION = re.compile(
    r"(?i)diode|cap(?:acitance)?|cont(?:inuity)?|freq(?:uency)?|temp(?:erature)?|period|duty.*"
)
_TITLES = {each.title for each in FUNCTIONS.values()}


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold())


def is_prose(text: str) -> bool:
    small = re.search(r"(?i)(?:^| )(?:the|of|on|with|and|at|for|from|is|are|was|by|to) ", text)
    return bool(small) or len(text.split()) > 6 or "=" in text


def purpose(heading: str) -> str | None:
    """One of the keys of `_PURPOSES`, if it says one."""
    if _AC_AND_DC.search(heading):
        return "other"
    words = _words(heading)
    for name, pattern in _PURPOSES.items():
        # What a function measures is no other quantity.
        telling = set(words) - _TITLES if name == "other" else words
        if any(re.fullmatch(pattern, word) for word in telling):
            return name
    # Last, since `amb_rh` and `amb_pressure` are no temperatures.
    if {"amb", "ambient"} & set(words):
        return "temperature"
    numbered = re.search(r"[#№]\s*$", heading)
    return "index" if numbered else _ALONE.get(" ".join(words))


@lru_cache(maxsize=1024)
def parse_function(text: str) -> WrittenUnit | None:
    """The function in `Volt DC`, `Amps`, `AC` or `CURR:AC`. `AC` alone has an empty base."""
    if unit := parse_unit(text) if len(text) > 1 and text.upper() != "ADC" else None:
        return WrittenUnit(unit.base, 0, unit.alternating)
    words = [] if _AC_AND_DC.search(text) else _words(text)
    bases = [b for b, e in UNITS.items() if any(re.fullmatch(e.heading_words, w) for w in words)]
    couplings = {m[1] for word in words if (m := re.fullmatch(r"[vi]?([ad]c)[via]?", word))}
    if words == ["i", "a"]:
        bases = [AMPERE.symbol]
    if "rms" in words and not couplings:
        couplings = {"ac"}
    if len(bases) > 1 or len(couplings) > 1 or not (bases or couplings):
        return None
    return WrittenUnit("".join(bases), 0, "ac" in couplings if couplings else None)


def names_function(text: str) -> bool:
    """Also one that no spec has, such as `AC+DC` or `Diode`."""
    return bool(parse_function(text) or _AC_AND_DC.search(text) or _OTHER_FUNCTION.fullmatch(text))
