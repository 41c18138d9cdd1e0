"""The points of `sweep --verify`, which reach every range of every meter that the bench allows."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from ...bench.config import Bench, Station
from ...bench.wiring import Wiring, jack_for
from ...cautions import Caution
from ...errors import InputError
from ...functions import DCV, Measurand, Setting, function_named
from ...safety.limits import ceiling, check_setting
from ...spec import Range, Spec
from ...units import FUNCTIONS, Function
from .assignment import Assignment

_DCV_SHARES = (Decimal("0.15"), Decimal("0.5"), Decimal("0.9"))
_LOW, _MIDDLE, _HIGH = Decimal("0.1"), Decimal("0.5"), Decimal("0.9")
"""Shares of a range, after EURAMET cg-15."""
_CLEAR = Decimal("1.1")
"""How far above the range below a point must be, for a meter not to take that one."""
_DCV_CLOSE, _CLOSE = Decimal("0.07"), Decimal("0.03")
"""Within this share of a range, a point that is planned already will do."""
_LEAST_TUR = 1.5
"""Below this, the source's own error may fail a good meter, so a low point is moved up."""
_HERTZ = (Decimal(50), Decimal(1000))


def _rounded(value: Decimal, rounding: str = ROUND_FLOOR) -> Decimal:
    """To two significant digits."""
    digit = Decimal(1).scaleb(value.adjusted() - 1)
    return (value / digit).to_integral_value(rounding) * digit


def dc_volts(bench: Bench) -> tuple[Decimal, ...]:
    """Zero, and three points of each sign on every range, which is enough for `fit`.

    They come in order of size, so that each dial only turns one way. A point chosen for one meter
    serves any other on whose range it falls close enough.
    """
    meters = bench.driven
    tops = (each.spec.full_scale for each in (*meters, bench.source) if each)
    most = min(bench.file.max_volts, *tops)
    sizes: set[Decimal] = set()
    for meter in [each for each in meters if each.role == "meter"] or meters:
        floor = Decimal(0)
        for used in [meter.spec.named(meter.range)] if meter.range else meter.spec.ranges:
            width = min(used.full_scale, most) - floor
            for share in _DCV_SHARES if width > 0 else ():
                wanted = floor + share * width
                if not any(abs(size - wanted) <= width * _DCV_CLOSE for size in sizes):
                    sizes.add(_rounded(wanted) if _rounded(wanted) > floor else round(wanted, 3))
            floor = used.full_scale
    return (Decimal(0), *(sign * size for size in sorted(sizes) for sign in (1, -1)))


class _Planner:
    """For any other function: 10 % and 90 % of each range, and more on a middle DC range."""

    def __init__(self, bench: Bench, assignment: Assignment, function: Function) -> None:
        self._bench, self._assignment, self._function = bench, assignment, function
        self._able = assignment.able(function.name)
        self._alone = function.wiring == "alone"
        self.points: list[Setting] = []

    def _allowed(self, point: Setting, meters: Sequence[Station]) -> bool:
        try:
            check_setting(self._bench, self._assignment.only(point, meters))
        except InputError:
            return False
        return True

    def _covers(self, meter: Station, point: Setting) -> bool:
        try:
            meter.spec.at(point.measurand).specified(point.value)
        except InputError:
            return False
        return self._allowed(point, [meter])

    def _takers(self, meter: Station, point: Setting) -> list[Station]:
        """Those that read a point which is meant for this meter. None, if that one cannot."""
        if not self._covers(meter, point):
            return []
        if self._bench.fixed and not self._alone:
            return self._able if self._allowed(point, self._able) else []
        return [meter] if self._alone else [e for e in self._able if self._covers(e, point)]

    def _decisive(self, meter: Station, point: Setting) -> bool:
        assert self._bench.source
        source, own = (each.spec.at(point.measurand) for each in (self._bench.source, meter))
        expanded = 2 * float(source.mpe(point.value)) / source.coverage
        return float(own.mpe(point.value)) >= _LEAST_TUR * expanded

    def _add(
        self, meter: Station, used: Range, sizes: Sequence[Decimal], hertz: Decimal | None
    ) -> None:
        """Of these sizes, the first that the most meters take, and that the source can judge."""
        points = (Setting(size, self._function.name, hertz) for size in sizes)
        point, takers = max(
            ((each, self._takers(meter, each)) for each in points),
            key=lambda each: (len(each[1]), bool(each[1]) and self._decisive(meter, each[0])),
        )
        if not takers:
            return
        point, spec = self._assignment.only(point, takers), meter.spec.at(point.measurand)
        # One large current is enough, since each costs a long rest.
        timed = Wiring.of(self._bench, point).timed(point.value)
        for other in self.points:
            close = abs(other.value - point.value) <= _CLOSE * used.range
            reads = meter.name in (other.meters or [meter.name])
            own = reads and spec.pick(other.value) == spec.pick(point.value)
            if close and own and (other.frequency == hertz or timed):
                return
        self.points.append(point)

    def _frequencies(self, whole: Spec, name: Decimal) -> list[Decimal | None]:
        if not self._function.alternating:
            return [None]
        bands = [
            (e.from_hz, e.to_hz) for e in whole.ranges if e.range == name and e.from_hz and e.to_hz
        ]
        found: list[Decimal | None] = []
        for hertz in _HERTZ if bands else ():
            nearest = (min(max(hertz, low), high) for low, high in bands)
            found.append(min(nearest, key=lambda each: abs(each - hertz)))
        return list(dict.fromkeys(found))

    def _top(self, spec: Spec, used: Range) -> Decimal:
        jack = jack_for(spec, used)
        return min(used.range, jack.amps if jack else used.range)

    def meter(self, meter: Station) -> Iterator[Range]:
        """Add its points, and yield the ranges that get none."""
        assert self._bench.source
        measurand = Measurand(self._function.name)
        spec, source = meter.spec.at(measurand), self._bench.source.spec.at(measurand)
        others = [each.spec.at(measurand) for each in self._able]
        most = min(ceiling(self._bench, self._function), _HIGH * source.full_scale)
        floor = Decimal(0)
        for place, used in enumerate(spec.ranges):
            high = _rounded(min(_HIGH * self._top(spec, used), most))
            low = _rounded(
                max(_LOW * used.range, _CLEAR * floor, source.ranges[0].least), ROUND_CEILING
            )
            lower = (_rounded(_HIGH * self._top(each, each.ranges[-1])) for each in others)
            lows = [_rounded(low * n) for n in (1, 2, 3) if low * n < high]
            highs = [e for e in (high, *sorted(lower, reverse=True)) if _CLEAR * floor <= e <= high]
            wanted = [lows, highs]
            if self._function.signed and place == (len(spec.ranges) - 1) // 2 and low < high:
                wanted += [[_rounded(_MIDDLE * used.range)], [-low], [-high]]
            for hertz in self._frequencies(meter.spec.functions[spec.function], used.range):
                for sizes in filter(None, wanted):
                    self._add(meter, used, sizes, hertz)
            own = (e for e in self.points if meter.name in (e.meters or [meter.name]))
            if not any(floor < abs(each.value) <= used.full_scale for each in own):
                yield used
            floor = used.full_scale


def _function(bench: Bench, assignment: Assignment, function: Function) -> list[Setting]:
    if function.name == DCV:
        return [Setting(each) for each in dc_volts(bench)]
    if not ceiling(bench, function):
        key = function.limit_key
        raise InputError(f"{function.title} needs `{key}` in the bench file, which is 0")
    planner, able = _Planner(bench, assignment, function), assignment.able(function.name)
    for meter in [each for each in able if each.role == "meter"] or able:
        spec = meter.spec.functions[function.name]
        if missed := tuple(spec.spelt(each.range) for each in planner.meter(meter)):
            assignment.cautions.append(
                Caution(
                    "ranges-not-reached", function=function.title, meter=meter.name, ranges=missed
                )
            )
    names = [each.name for each in bench.meters]
    return sorted(
        planner.points,
        key=lambda e: (
            names.index(e.meters[0]) if e.meters and function.wiring == "alone" else 0,
            abs(e.value),
            e.value < 0,
            e.frequency or 0,
        ),
    )


def verification_points(
    bench: Bench, assignment: Assignment, names: Sequence[str]
) -> list[Setting]:
    """For the functions named, or DC volts. `all` leaves out what the bench cannot do."""
    if bench.source is None:
        check_setting(bench, Setting(Decimal(0)))
    named = {function_named(each).name for each in names if each.lower() != "all"}
    everything = any(each.lower() == "all" for each in names)
    if everything or not names:
        named.add(DCV)
    points: list[Setting] = []
    for function in FUNCTIONS.values():
        if function.name in named:
            points += _function(bench, assignment, function)
        elif everything:
            try:
                points += _function(bench, assignment, function)
            except InputError as error:
                left_out = Caution("function-left-out", function=function.title, reason=str(error))
                assignment.cautions.append(left_out)
    return points
