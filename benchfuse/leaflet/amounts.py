"""Functions, amounts and frequency bands, as a leaflet prints them."""

import re
from decimal import Decimal

from ..errors import InputError
from ..quantities import MINUS_SIGNS
from ..units import AMPERE, KNOWN_UNITS, PREFIX_LETTERS, UNITS, VOLT

NUMBER = r"(?:[0-9]{1,3}(?: [0-9]{3})+(?:[.,][0-9]+)?|[0-9]+[.,]?[0-9]*|[.,][0-9]+)"
NUMBER += r"(?:[eE][+-]?[0-9]{1,2})?"

_LONGEST = 200
_PLAIN = MINUS_SIGNS | str.maketrans("μ\u2126×∙⋅—", "µΩ***-")
# Full-width forms. Unicode's own normalisation would also turn a footnote's 3¹ into 31.
_PLAIN |= {code + 0xFEE0: code for code in range(0x21, 0x7F)}
# In a leaflet's heading, U is a voltage and п a limit.
_POWERS = {"": 0, "К": 3, "Г": 9} | {k: v for k, v in PREFIX_LETTERS.items() if k not in "Uп"}
_SPELLINGS = {name: each.leaflet_spellings or each.spellings for name, each in KNOWN_UNITS.items()}
_AMOUNT = re.compile(rf"({NUMBER}) ?({'|'.join(_POWERS)}) ?((?i:{'|'.join(_SPELLINGS.values())}|))")
_OTHER_UNITS = {"F": "capac|kapaz|[её]мкост", "Hz": "freq|^hz|частот", "°C": "temp|темпер|°"}
_UNUSED = re.compile(
    r"diod|contin(?!u$)|durchgang|duty|period|conduct|induct|hfe|ncv|batter|lo ?z|lpf|vfd"
    r"|ac ?\+ ?dc|dc ?\+ ?ac|диод|прозвон"
    + "".join(f"|{words}" for unit, words in _OTHER_UNITS.items() if unit not in UNITS)
)
_COUPLINGS = {
    "dc": r"\b[mµu]?[vaiu]?dc[mµu]?[vaiu]?\b|[⎓=]|direct|gleich|пост|[va] ?-$",
    "ac": r"\b[mµu]?[vaiu]?ac[mµu]?[vaiu]?\b|[~∿]|altern|wechsel|перем",
}
# A lone letter names volts or amperes, so they are tried last.
_QUANTITIES = sorted(UNITS.values(), key=lambda each: each in (VOLT, AMPERE))


class AmbiguousError(InputError):
    """A cell can be read in several ways. Each choice is the cell, spelt so that it cannot."""

    def __init__(self, text: str, choices: list[str]) -> None:
        cure = " or ".join(map(repr, choices))
        super().__init__(f"{text!r} can be read in more than one way; write {cure}")
        self.text, self.choices = text, choices


def tidy(text: str) -> str:
    """Text with one spelling of each sign."""
    if len(text) > _LONGEST:
        raise InputError(f"{text[:40]!r}... is longer than the limit of {_LONGEST} characters")
    return " ".join(text.translate(_PLAIN).split())


def unused(function: str) -> bool:
    """Whether this is a function, such as a diode test, that no spec file holds."""
    return bool(_UNUSED.search(function.casefold()))


def function_parts(text: str) -> tuple[str, str]:
    """The coupling and the unit that `DCV`, `V~` or `Resistance` names; each may be empty."""
    words = tidy(text).lower().replace(".", "").replace("_", " ")
    couplings = [name for name, pattern in _COUPLINGS.items() if re.search(pattern, words)]
    unit = next((each.symbol for each in _QUANTITIES if re.search(each.leaflet_words, words)), "")
    return couplings[0] if len(couplings) == 1 else "", unit


def number(text: str) -> Decimal:
    """With a decimal point or a decimal comma."""
    return Decimal(text.replace(" ", "").replace(",", "."))


def grouped(text: str) -> re.Match[str] | None:
    """The start of `1,000 V` or `1.000 V`, whose mark may set off thousands."""
    return re.match(r"([1-9][0-9]{0,2})([.,])([0-9]{3})(?![0-9])", text)


def amount(text: str) -> tuple[Decimal, str] | None:
    """`600 mV` or `200k` in base units, with the unit if it is printed. The digits are kept."""
    match = _AMOUNT.fullmatch(text)
    if not match:
        return None
    unit = next((u for u, spelt in _SPELLINGS.items() if re.fullmatch(spelt, match[3], re.I)), "")
    # No meter measures megavolts or megamperes: MV and MA are a table in capitals.
    power = _POWERS[match[2]]
    if power == 6 and unit and KNOWN_UNITS[unit].most_power < power:
        power = -3
    return number(match[1]).scaleb(power), unit


def band(text: str) -> tuple[Decimal, Decimal]:
    """The ends in hertz of `40-400 Hz`, `45 Hz to 1 kHz`, `1~10 kHz` or `50/60 Hz`."""
    bare = re.sub(r"(?i)^(?:from|от|[>≥@]) ?|[()<≤]", "", tidy(text))
    bare = re.sub(r"(?<![0-9])([1-9][0-9]{0,2})[.,]000(?= ?(?i:hz|гц))", r"\g<1>000", bare)
    ends = re.split(r"(?i) ?(?:\.{2,3}|[-~…/÷]|to|до|bis) ?", bare)
    found = [amount(end) for end in ends]
    low, high = found[0], found[-1]
    if len(ends) > 2 or not low or not high or {low[1], high[1]} - {"", "Hz"}:
        raise InputError(f"{text!r} is not a frequency band; write it like 40-400 Hz")
    prefix = re.sub(rf"^{NUMBER} ?", "", ends[-1])
    shared = amount(f"{ends[0]} {prefix}") if re.fullmatch(NUMBER, ends[0]) else None
    if shared and low[0] < shared[0] < high[0]:
        raise AmbiguousError(text, [f"{ends[0]} {unit} to {ends[-1]}" for unit in (prefix, "Hz")])
    if low[0] > high[0]:
        raise InputError(f"{text!r} is not a frequency band; put the lower end first")
    return low[0], high[0]
