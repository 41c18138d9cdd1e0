"""What a summary must say of its points, though it shows none of them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..cautions import Caution
from ..fusion.inputs import Bools
from ..results import Curve, Fusing

_PLAIN = (Caution("thin-overlap"), Caution("inconsistent"), Caution("stated-probability"))


class Tally:
    """Counts of points, for a log or a live session."""

    def __init__(self) -> None:
        self.disagreeing: Counter[str] = Counter()
        """By meter."""
        self.outside: Counter[str] = Counter()
        """By method beside the quote: where it lies outside the bounds."""
        self.faults: set[int] = set()
        """Every number of wrong meters that a point's bounds allow for."""
        self._codes: Counter[str] = Counter()
        self._alone: Counter[str] = Counter()
        self._references_outside: Counter[str] = Counter()
        self._quoted = ""

    def count(self, code: str, where: Bools) -> None:
        self._codes[code] += int(where.sum())

    def add(self, fusing: Fusing, names: Sequence[str], curves: Iterable[Curve]) -> None:
        """`names` are those of the inputs."""
        bounds, limited = fusing.bounds, fusing.limited
        for code, where in (*fusing.doubts.items(), ("stated-probability", fusing.probable)):
            self.count(code, where)
        voted = limited[:, None] & ~np.isnan(fusing.votes)
        for counts, where in (
            (self.disagreeing, voted & ~bounds.agreeing),
            (self._alone, voted & (bounds.of == 1)[:, None]),
            (self._references_outside, limited[:, None] & fusing.references_outside),
        ):
            for name, count in zip(names, where.sum(axis=0).tolist(), strict=True):
                counts[name] += count
        self.faults.update(np.unique(bounds.faults[limited & (bounds.of > 0)]).tolist())
        for curve in curves:
            outside = bounds.excludes(curve.value) & limited
            if curve.quoted:
                self._quoted = curve.method
                self.count("quote-outside", outside)
            else:
                self.outside[curve.method] += int(outside.sum())

    @property
    def _suspects(self) -> dict[str, int]:
        """The meters that disagree somewhere, and at how many points each has the only vote."""
        return {name: points for name, points in (+self._alone).items() if self.disagreeing[name]}

    @property
    def doubts(self) -> Counter[str]:
        """By code, the points where something puts the quote in doubt."""
        return self._codes + Counter({"lone-suspect": sum(self._suspects.values())})

    @property
    def cautions(self) -> Iterator[Caution]:
        codes = self._codes
        yield from (Caution("reference-outside", name=e) for e in +self._references_outside)
        if points := codes["quote-outside"]:
            yield Caution("result-outside-at-times", method=self._quoted, points=points)
        if disagreeing := tuple(+self.disagreeing):
            yield Caution("disagreement", meters=disagreeing)
        for name, points in self._suspects.items():
            yield Caution("lone-suspect", meter=name, points=points)
        if points := codes["no-majority"]:
            yield Caution("no-majority-at-times", points=points)
        if points := codes["source-outside"]:
            yield Caution("source-outside-at-times", points=points)
        yield from (each for each in _PLAIN if codes[each.code])
