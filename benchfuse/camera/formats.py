"""What a model's display can show, and what its digits then mean."""

from dataclasses import dataclass, replace
from decimal import Decimal

from ..readings import Reading, Status
from ..spec import Range, Spec

OVERLOAD = "OL"
"""The text of every sign of overload."""
_PREFIXES = {-6: "µ", -3: "m", 0: "", 3: "k", 6: "M"}
_MOST_DIGITS = 9


@dataclass(frozen=True)
class Format:
    """How one range is shown: in units of 10 to the `power`, with its point in a fixed place."""

    used: Range
    power: int

    @property
    def decimals(self) -> int | None:
        """None where the spec does not give the last digit."""
        lsd = self.used.lsd
        return None if lsd is None else max(0, self.power - lsd.adjusted())

    @property
    def digits(self) -> int:
        """The most digits that it shows, a leading half digit included."""
        if self.decimals is None:
            return _MOST_DIGITS
        return max(0, self.used.full_scale.adjusted() - self.power + 1) + self.decimals

    @property
    def prefix(self) -> str:
        return _PREFIXES[self.power]

    def value(self, text: str) -> Decimal:
        return Decimal(text).scaleb(self.power)

    def fits(self, text: str) -> bool:
        """Whether this range can show a number such as "-01.50", or `OVERLOAD`."""
        if text == OVERLOAD:
            return True
        whole, _, fraction = text.lstrip("-").partition(".")
        return (
            self.decimals in (None, len(fraction))
            and len(whole.lstrip("0") + fraction) <= self.digits
            and abs(self.value(text)) <= self.used.full_scale
        )


def formats(spec: Spec, stated: Decimal | None = None) -> tuple[Format, ...]:
    """Every way in which a model shows its ranges, or the one range that is stated."""
    found = []
    for used in spec.ranges if stated is None else (spec.named(stated),):
        usual = max(-6, min(6, used.range.adjusted() // 3 * 3))
        powers = [usual]
        # 1000 V is not shown as 1 kV, and many dials have "2000m" in place of 2.
        if usual > -6 and used.range.scaleb(-usual) <= 2 and (spec.dial or usual > 0):
            powers.append(usual - 3)
        if usual == 3 and spec.function != "ohms":
            powers = [0]
        found += [Format(used, power) for power in powers]
    return tuple(found)


def reading_of(text: str, spec: Spec, stated: Decimal | None = None) -> Reading:
    """What a display's text means. If it may mean several things, those are the `candidates`."""
    if text == OVERLOAD:
        return Reading(None, Status.OVERLOAD, raw=text, how="camera")
    fitting = [each for each in formats(spec, stated) if each.fits(text)]
    if not fitting:
        whose = "no range" if stated is None else "not the range that the bench file states"
        detail = f"it seems to show {text}, which fits {whose} of the {spec.model}"
        return Reading(None, Status.UNREADABLE, raw=text, detail=detail, how="camera")
    by_power: dict[int, Reading] = {}
    for each in fitting:
        # Without a last digit in the spec, only the smallest range that holds it is known.
        guessed = stated is None and each.decimals is None
        reading = Reading(each.value(text), range=each.used.range, raw=text, assumed=guessed)
        by_power.setdefault(each.power, replace(reading, how="camera"))
    if len(by_power) == 1 and (stated is not None or 0 in by_power):
        (only,) = by_power.values()
        return only if stated is None else replace(only, how="camera, range from the bench file")
    return Reading(
        None,
        Status.UNREADABLE,
        raw=text,
        detail=f"it shows {text}, but those digits do not tell the unit",
        how="camera",
        candidates=tuple(by_power.values()),
    )
