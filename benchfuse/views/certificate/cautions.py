"""Cautions in a certificate's words, which are for a customer: they give an operator no advice."""

from ...cautions import Caution
from ...readings import Status
from ..cautions import wording
from ..cautions.analyses import Wordings, amps_between, at_places

_NO_STANDARD = "no standard was read at this point"

WORDINGS: Wordings = {
    "contradiction": lambda standards, places, chosen: (
        f"the standards {' and '.join(standards)} contradict each other{at_places(places)}: they "
        "differ by more than their specifications allow together"
    ),
    "assumed-test-current": lambda meter, least, most: (
        f"the test current of {meter} is only assumed ({amps_between(least, most)}), and the "
        "calibrator's uncertainty depends on it"
    ),
    "assumed-burden": (
        "the burden of {meter} is only assumed ({volts:g} V at full scale), or that of a meter in "
        "series, and the calibrator's uncertainty on AC current depends on it"
    ),
    "assumed-range": (
        "the range of {meter} is only assumed, and a verdict is given only where it would be the "
        "same on any range that could have shown the reading"
    ),
    "point-not-kept": "a fault interrupted the sweep, and the point in progress was not kept",
    "assumed-unit": "the column {heading!r} of the readings has no unit, and is taken as {unit}",
    "assumed-nominal-unit": "the nominal values were given with no unit, and are taken as {unit}",
    "assumed-k": "uncertainties that were given with no coverage factor are taken at k = 1",
    "capital-u": "the column U of the readings has no coverage factor, and is taken at k = 1",
    "ambiguous-dates": "the dates of the readings are ambiguous, and are taken as {taken}",
    # Why a point has no verdict.
    "unusable-reading": lambda status, detail: (
        "the item has no specification for this reading"
        if status == Status.NO_SPEC
        else f"the item gave no usable reading ({status})"
    ),
    "not-reached": "the sweep did not reach this point",
    "depends-on-range": lambda meters: (
        f"it depends on the range of {' and '.join(meters)}, which is only assumed"
    ),
    "tur-under-one": "it is undecided, since U exceeds the tolerance",
    "no-trusted-standard": lambda standards: f"{' and '.join(standards)} contradict each other",
    "calibrator-without-spec": "{detail}",
    "divider-loads-calibrator": "the divider loads the calibrator's 50 ohm range",
    "unknown-setting": "the calibrator's setting is not known here",
    "no-reference-reading": "the reference meter has no reading",
    **dict.fromkeys(
        ("too-few-peers", "too-many-faults", "unsteady-repeats", "peers-too-coarse"), _NO_STANDARD
    ),
}


def worded(caution: Caution) -> str:
    return wording(caution.code, caution.facts, WORDINGS)
