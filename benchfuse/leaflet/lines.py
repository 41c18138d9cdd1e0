"""The lines of a leaflet's table, as ranges."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from msgspec import structs

from ..cautions import Caution
from ..errors import InputError
from ..files.toml import convert
from ..quantities import last_digit, prefixed
from ..rounding import either
from ..spec.model import Range
from ..units import FUNCTIONS, UNITS, VOLT, Function, function_shown, in_order_of_units
from .accuracy import parse_accuracy
from .amounts import NUMBER, AmbiguousError, amount, band, function_parts, grouped, tidy

NOTHING = re.compile(r"(?i)[-–—]*|n/?a")
_FEWEST_COUNTS = 100
_BENCH_COUNTS = 100_000
_OVER_RANGE = Decimal("1.2")
_RATED_VOLTS = 500
_MOST_VOLTS = 1100
_LEAST = Decimal("1e-15")


@dataclass(frozen=True, kw_only=True)
class LeafletLine:
    """One row, as it is printed."""

    range: str
    accuracy: str = ""
    resolution: str = ""
    function: str = ""
    frequency: str = ""
    max: str = ""
    form: str = ""
    """What the heading says of the accuracy's terms."""
    where: str = ""
    jack: str = ""
    dial: str = ""


@dataclass(frozen=True)
class LeafletRange:
    function: str
    used: Range
    cautions: tuple[Caution, ...] = ()
    """What was taken without being printed."""

    @property
    def unit(self) -> str:
        return FUNCTIONS[self.function].unit

    @property
    def name(self) -> str:
        return f"the {prefixed(self.used.range, self.unit)} range"

    def changed(self, *cautions: Caution, **keys: object) -> "LeafletRange":
        """With these keys of its range replaced, and these cautions added."""
        used = structs.replace(self.used, **keys)
        return LeafletRange(self.function, used, self.cautions + cautions)

    def clashes(self, other: "LeafletRange") -> bool:
        """Whether both give an accuracy to one reading. Bands may share an end."""
        a, b = self.used, other.used
        if (self.function, a.range) != (other.function, b.range):
            return False
        if a.from_hz is None or a.to_hz is None or b.from_hz is None or b.to_hz is None:
            return True
        same = (a.from_hz, a.to_hz) == (b.from_hz, b.to_hz)
        return same or max(a.from_hz, b.from_hz) < min(a.to_hz, b.to_hz)


def _bare(text: str) -> tuple[str, str]:
    """A range without its `0 to`, its sign and its `DC`; and that coupling."""
    clean = re.sub(rf"^± ?|^{NUMBER} ?\w{{0,4}}? ?(?:to|до|\.\.\.?|…|-) ?±?", "", tidy(text))
    marks = r"(?i)^[ad]c |(?<=[ vaва])(?:[ad]c|[~=⎓])$"
    mark = re.search(marks, clean)
    return re.sub(marks, "", clean).strip(), function_parts(mark[0])[0] if mark else ""


def _size(text: str, what: str, unit: str) -> Decimal:
    found, most = amount(_bare(text)[0]), UNITS[unit].largest_range
    if not found or found[1] not in ("", unit) or not _LEAST < found[0] <= most:
        raise InputError(f"{text!r} is not a {what} in {unit}; write it like 6 {unit} or 1 m{unit}")
    return found[0]


def line_function(line: LeafletLine) -> Function:
    """The function that a line names, or that its range tells. Unnamed volts are DC."""
    bare, marked = _bare(line.range)
    found = amount(bare)
    no_range = InputError(f"{line.range!r} is not a range; write it like 600 mV or 6 kohm")
    if not found:
        raise no_range
    if line.function in FUNCTIONS:
        named = FUNCTIONS[line.function]
        coupling, unit = named.coupling.lower(), named.unit
    else:
        coupling, unit = function_parts(line.function)
    if line.function and not (coupling or unit):
        labels = either(each.label for each in in_order_of_units())
        raise InputError(f"unknown function {line.function!r}; write {labels}")
    if coupling and marked and coupling != marked:
        raise InputError(f"{line.range!r} is no range of {line.function!r}")
    unit, coupling = unit or found[1] or VOLT.symbol, coupling or marked
    if not coupling and re.search("[1-9]", line.frequency):
        coupling = "ac"
    function = function_shown(unit, coupling == "ac")
    if function is None:
        raise no_range
    if function.coupling and not coupling and (line.function or unit != VOLT.symbol):
        raise AmbiguousError(line.range, [f"{bare} DC", f"{bare} AC"])
    return function


def _resolution(line: LeafletLine, unit: str) -> Decimal | None:
    if NOTHING.fullmatch(line.resolution):
        return None
    text, prefix = tidy(line.resolution), re.sub(rf"^{NUMBER} ?", "", _bare(line.range)[0])
    if re.fullmatch(NUMBER, text) and _size(f"1 {prefix}", "range", unit) != 1:
        raise AmbiguousError(line.resolution, [f"{text} {prefix}", f"{text} {unit}"])
    return _size(text, "resolution", unit).normalize()


def _name(text: str, lsd: Decimal | None, unit: str) -> Decimal:
    """`1,000 V` and `6,000 V` look alike, but their resolutions tell them apart."""
    size, mark = _size(text, "range", unit), grouped(_bare(text)[0])
    if not mark or lsd == last_digit(size):
        return size
    if lsd and size / lsd < _FEWEST_COUNTS:
        return _size(text.replace(mark[0], mark[1] + mark[3]), "range", unit)
    if mark[2] == "." or (unit == VOLT.symbol and size * 1000 > _MOST_VOLTS):
        return size
    spelt = (text.replace(mark[0], each.join(mark.group(1, 3))) for each in ("", "."))
    raise AmbiguousError(text, list(spelt))


def read_line(line: LeafletLine) -> LeafletRange:
    """The range on a line. Unless the line states its top, `with_tops` has still to give it."""
    function = line_function(line)
    unit, cautions = function.unit, []
    lsd = _resolution(line, unit)
    name = _name(line.range, lsd, unit)
    if lsd is None and len(name.as_tuple().digits) > 3 and re.search("[0-9][.,][0-9]", line.range):
        lsd = last_digit(name)
        cautions.append(Caution("assumed-resolution"))
    if lsd and name / lsd < _FEWEST_COUNTS / 10:
        raise InputError(
            f"a resolution of {prefixed(lsd, unit)} does not fit a range of {prefixed(name, unit)}"
        )
    top = None if NOTHING.fullmatch(line.max) else _name(line.max, lsd, unit)
    if top and not name / 2 <= top <= name * 3:
        raise InputError(f"{line.max!r} cannot be the most that the {line.range} range holds")
    if top is None and lsd and name / lsd % 100 == 99:
        # 1.999 V is the top of the 2 V range.
        name, top = name + lsd, name
    terms = parse_accuracy(line.accuracy, unit, line.form)
    if terms.get("digits") and lsd is None:
        raise InputError(f"{line.accuracy!r} counts digits, so the range needs a resolution")
    if function.alternating and not NOTHING.fullmatch(line.frequency):
        terms["from_hz"], terms["to_hz"] = band(line.frequency)
    elif function.alternating:
        cautions.append(Caution("range-without-band", function=function.title))
    elif not re.fullmatch(r"(?i)[-–—]*|n/?a|dc|0( ?hz)?", line.frequency):
        raise InputError(f"{function.title} takes no frequency, but {line.frequency!r} is given")
    places = {"jack": line.jack if function.wiring == "series" else "", "dial": line.dial}
    keys = {key: tidy(text) for key, text in places.items() if not NOTHING.fullmatch(text)}
    sizes = {"range": name, "lsd": lsd, "max": top}
    used = convert({**sizes, **terms, **keys}, repr(line.accuracy), Range)
    if used.mpe(name) >= name / 2:
        raise InputError(f"{line.accuracy!r} is half of the {line.range} range or more")
    return LeafletRange(function.name, used, tuple(cautions))


def _listed(cell: str) -> list[str]:
    return [cell] if NOTHING.fullmatch(cell) else re.split(r" ?[/;] ?|, ", cell)


def split_ranges(line: LeafletLine) -> list[LeafletLine]:
    """A line for each range of `6 V/60 V/600 V`."""
    names, digits = _listed(line.range), _listed(line.resolution)
    if len(names) == 1:
        return [line]
    if NOTHING.fullmatch(line.resolution):
        digits *= len(names)
    if len(digits) != len(names):
        raise InputError(f"{line.range!r} lists {len(names)} ranges; give a resolution for each")
    # In `2/20/200 mA` the last unit is that of all.
    for cells in (names, digits):
        unit = re.sub(rf"^{NUMBER}", "", cells[-1])
        cells[:] = [each + unit if re.fullmatch(NUMBER, each) else each for each in cells]
    return [replace(line, range=a, resolution=b) for a, b in zip(names, digits, strict=True)]


def _decade(value: Decimal) -> bool:
    return value.normalize().as_tuple().digits == (1,)


def _top(entry: LeafletRange, others: list[Range], source: bool) -> LeafletRange:
    used, volts = entry.used, entry.unit == VOLT.symbol
    counts = used.range / used.lsd if used.lsd else None
    if used.range == max(each.range for each in others):
        # The top range ends at the instrument's rating, before its display does.
        most = max((each.range / each.lsd for each in others if each.lsd), default=0)
        rated = counts is None or counts < most or (volts and used.range >= _RATED_VOLTS)
        return entry.changed(max=used.range) if rated else entry
    decades = _decade(used.range) and _decade(min(each.range for each in others))
    if source or not decades or (counts is not None and counts < _BENCH_COUNTS):
        return entry
    return entry.changed(Caution("assumed-over-range"), max=used.range * _OVER_RANGE)


def with_tops(entries: Sequence[LeafletRange], source: bool) -> list[LeafletRange]:
    """The ranges of one function in order, each with the most that it holds."""
    ranges = [each.used for each in entries]
    rising = sorted(entries, key=lambda each: (each.used.range, each.used.from_hz or 0))
    return [each if each.used.max else _top(each, ranges, source) for each in rising]
