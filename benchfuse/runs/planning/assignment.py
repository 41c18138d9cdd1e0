"""Which meters take part in which point, and the order that moves the fewest leads."""

from collections.abc import Collection, Iterable, Sequence

from ...bench.config import Bench, Station
from ...bench.plugins import functions_of
from ...bench.wiring import Wiring, needs_guidance
from ...cautions import Caution
from ...errors import InputError, unknown
from ...functions import Measurand, Setting
from ...rounding import either
from ...units import FUNCTIONS

_MOST_NAMED = 3


def _obstacle(station: Station, function: str) -> str:
    """Why an instrument cannot take part in a function. Empty if it can."""
    try:
        station.spec.at(Measurand(function))
    except InputError as error:
        return str(error)
    if function not in functions_of(station):
        return f"its driver `{station.driver}` cannot do {FUNCTIONS[function].title}"
    return ""


class Assignment:
    def __init__(self, bench: Bench, excluded: Collection[str] = ()) -> None:
        self._bench, self._excluded = bench, excluded
        self._names = [each.name for each in bench.meters]
        self._able: dict[str, list[Station]] = {}
        self.cautions: list[Caution] = []

    def able(self, function: str) -> list[Station]:
        """The meters that are to be connected for a function. There is at least one."""
        if not needs_guidance(function):
            return list(self._bench.meters)
        if function not in self._able:
            bench, title = self._bench, FUNCTIONS[function].title
            if bench.source and (why := _obstacle(bench.source, function)):
                raise InputError(f"{bench.source.name}: {why}")
            stay = bench.fixed and FUNCTIONS[function].wiring != "alone"
            wanted = [each for each in bench.meters if stay or each.name not in self._excluded]
            obstacles = {each.name: _obstacle(each, function) for each in wanted}
            if all(obstacles.values()):
                whys = [f"; {name}: {why}" for name, why in obstacles.items()]
                raise InputError(f"no meter can take part in {title}{''.join(whys[:_MOST_NAMED])}")
            self._able[function] = [each for each in wanted if not obstacles[each.name]]
            self.cautions += [
                Caution("meter-left-out", meter=name, function=title, reason=why)
                for name, why in obstacles.items()
                if why
            ]
        return self._able[function]

    def only(self, point: Setting, meters: Sequence[Station]) -> Setting:
        names = tuple(each.name for each in meters) if len(meters) < len(self._names) else ()
        return Setting(point.value, point.function, point.frequency, names)

    def of(self, point: Setting) -> list[Setting]:
        """The point with its meters. A resistance is a point for each."""
        meters = self.able(point.function)
        alone = FUNCTIONS[point.function].wiring == "alone"
        return [self.only(point, each) for each in ([[m] for m in meters] if alone else [meters])]

    def single(self, point: Setting, meter: str | None = None) -> Setting:
        """For a run that sets one point at a time."""
        found = [each for each in self.of(point) if meter in (None, *(each.meters or self._names))]
        function = FUNCTIONS[point.function]
        if meter and function.wiring != "alone":
            alone = (e.measured_in.quantity for e in FUNCTIONS.values() if e.wiring == "alone")
            raise InputError(f"`meter` is only for {either(alone)}; {point} goes to all the meters")
        if meter and meter not in self._names:
            raise unknown("meter", meter, self._names)
        quantity = function.measured_in.quantity
        if not found:
            raise InputError(f"{meter!r} is not one of the meters that {quantity} can go to")
        if len(found) > 1:
            raise InputError(
                f"{quantity} goes to one meter at a time; exclude the others, "
                "or in Python name it with meter=NAME"
            )
        return found[0]


def ordered(bench: Bench, points: Iterable[Setting]) -> tuple[Setting, ...]:
    """Points that share their leads come together, and among those, points of one function."""
    groups: dict[object, dict[str, list[Setting]]] = {}
    for point in points:
        functions = groups.setdefault(Wiring.of(bench, point).leads, {})
        functions.setdefault(point.function, []).append(point)
    return tuple(p for functions in groups.values() for each in functions.values() for p in each)


def moving(bench: Bench, points: Iterable[Setting]) -> Setting | None:
    """The first point for which somebody has to move a lead."""
    for point in points:
        alone = FUNCTIONS[point.function].wiring == "alone" and len(bench.meters) > 1
        # Even a prewired bench cannot have two meters on one resistance.
        by_hand = not bench.file.prewired or (alone and bench.fixed)
        if by_hand and not Wiring.of(bench, point).as_for_volts:
            return point
    return None
