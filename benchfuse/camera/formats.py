"""What the digits that a camera sees on a model's display mean."""

from dataclasses import replace
from decimal import Decimal

from ..readings import Reading, Status
from ..spec import Spec
from ..spec.formats import OVERLOAD, formats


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
