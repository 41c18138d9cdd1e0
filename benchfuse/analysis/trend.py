"""A long live session in a few figures. It takes one pass, and memory that does not grow."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from decimal import Decimal

import numpy as np

from ..cautions import Caution
from ..functions import Measurand
from ..fusion import method_names
from ..fusion.inputs import Floats
from ..points import Node, Point
from ..results import Choices, Fusing, InputArrays, chosen_method, chunks, source_outside
from ..session import Session
from .tally import Tally

_MOST_SAMPLES = 2000

Place = tuple[Measurand, Node | None]
"""What is measured, and where."""


@dataclass
class Stretch:
    """The points that share a set-point, a node, a function and a frequency, by one method."""

    nominal: Decimal | None
    node: Node | None
    method: str
    measurand: Measurand
    _: KW_ONLY
    quoted: bool
    """Whether it is the reference value, or only shown beside that."""
    count: int = 0
    first: float = math.inf
    last: float = -math.inf
    _means: Floats = field(default_factory=lambda: np.zeros(4))
    """Of time, value and the two bounds."""
    _moments: Floats = field(default_factory=lambda: np.zeros((4, 4)))

    def add(self, rows: Floats) -> None:
        """Chan's update of means and co-moments, which loses no digits to a large mean."""
        means, count = rows.mean(axis=0), self.count + len(rows)
        shift, centred = means - self._means, rows - means
        self._moments += (
            centred.T @ centred + np.outer(shift, shift) * self.count * len(rows) / count
        )
        self._means += shift * len(rows) / count
        self.count = count
        self.first, self.last = min(self.first, rows[0, 0]), max(self.last, rows[-1, 0])

    @property
    def mean(self) -> float:
        return float(self._means[1])

    @property
    def half_width(self) -> float:
        """To the further mean bound. A mean of many readings is known no better than one."""
        return float(abs(self._means[2:] - self._means[1]).max())

    @property
    def scatter(self) -> float | None:
        return math.sqrt(self._moments[1, 1] / (self.count - 1)) if self.count > 1 else None

    @property
    def drift(self) -> float | None:
        """The change of the least-squares line from the first point to the last."""
        if self.count < 3 or not self._moments[0, 0]:
            return None
        return float(self._moments[0, 1] / self._moments[0, 0] * (self.last - self.first))


@dataclass
class Trend:
    driven: bool
    """Whether there was a calibrator."""
    chosen: bool
    """Whether the user chose the method of the reference value."""
    faulted: bool = False
    points: int = 0
    began: datetime | None = None
    ended: datetime | None = None
    stretches: dict[tuple[object, ...], Stretch] = field(default_factory=dict)
    seen: Counter[str] = field(default_factory=Counter)
    """Per meter: the points that it belongs to, and those that it voted in."""
    voted: Counter[str] = field(default_factory=Counter)
    tally: Tally = field(default_factory=Tally)
    tried: dict[str, None] = field(default_factory=dict)
    """The methods that were quoted on the screen for a time, and are not here."""
    corrected: dict[str, None] = field(default_factory=dict)
    """The meters whose corrections were used at any point."""
    samples: list[tuple[Place, float, float, float, float]] = field(default_factory=list)
    """Evenly thinned: place, seconds, the quoted value, and the two bounds."""
    final: Sequence[Point] = ()
    """The last point that has a value, on each node."""
    _stride: int = 1

    @property
    def seconds(self) -> float:
        return (self.ended - self.began).total_seconds() if self.began and self.ended else 0.0

    @property
    def cautions(self) -> list[Caution]:
        doubted = (e.name for point in self.final for e in point.intervals if e.unconfirmed)
        found = [Caution("unconfirmed-spec", meter=name) for name in dict.fromkeys(doubted)]
        if self.tried:
            found.append(Caution("methods-changed", methods=tuple(self.tried)))
        return [*found, *self.tally.cautions]

    def _add(self, points: list[Point], methods: Sequence[str], choices: Choices) -> None:
        """Points of one node, of one function, and with the same meters."""
        fusing = Fusing.of(InputArrays(points), choices)
        x, hull, curves = fusing.votes, fusing.bounds, list(fusing.curves(methods))
        self.tally.add(fusing, [each.name for each in points[0].intervals], curves)
        self.tally.count("source-outside", source_outside(points, hull))
        origin, node = self.began.timestamp() if self.began else 0, points[0].node
        measurand = points[0].measurand
        seconds = np.array([each.time.timestamp() if each.time else 0 for each in points]) - origin
        for place, each in enumerate(points[0].intervals):
            if each.role == "meter":
                if any(p.intervals[place].shared for p in points):
                    self.corrected[each.name] = None
                self.seen[each.name] += len(points)
                self.voted[each.name] += int(np.isfinite(x[:, place]).sum())
        groups: dict[Decimal | None, list[int]] = {}
        for place, point in enumerate(points):
            groups.setdefault(point.nominal, []).append(place)
        for method, quoted, value, _ in curves:
            rows = np.column_stack([seconds, value, hull.low, hull.high])
            valued = np.isfinite(value)
            for nominal, places in groups.items():
                if len(own := rows[places][valued[places]]):
                    key = nominal, node, method, measurand
                    self.stretches.setdefault((*key, quoted), Stretch(*key, quoted=quoted)).add(own)
            if quoted:
                table = rows[:: self._stride].tolist()
                self.samples += [((measurand, node), t, v, low, high) for t, v, low, high in table]
            if quoted and valued.any():
                last = points[np.flatnonzero(valued)[-1]]
                self.final = [*(each for each in self.final if each.node != node), last]

    def extend(self, points: list[Point], methods: Sequence[str], choices: Choices) -> None:
        self.began, self.ended = self.began or points[0].time, points[-1].time
        alike: dict[tuple[object, ...], list[Point]] = {}
        for each in points:
            meters = [interval.name for interval in each.intervals]
            alike.setdefault((each.node, each.function, each.frequency, *meters), []).append(each)
        for own in alike.values():
            if own[0].node != "output":
                self.points += len(own)
            if own[0].intervals:
                self._add(own, methods, choices)
        while len(self.samples) > 2 * _MOST_SAMPLES:
            self.samples, self._stride = self.samples[::2], 2 * self._stride


def trend(session: Session, choices: Choices, *, corrected: bool = True) -> Trend:
    """By one set of methods throughout, whichever were tried on the screen meanwhile."""
    methods = choices.methods or method_names(session.start.methods)
    found = Trend(driven=session.start.source is not None, chosen=bool(chosen_method(methods)))
    for shown, chunk in chunks(session.points(corrected=corrected), choices):
        then, now = (chosen_method(each) or "overlap" for each in (shown, methods))
        if then != now:
            found.tried[then] = None
        found.extend(chunk, methods, choices)
    found.faulted = bool(session.faults)
    return found
