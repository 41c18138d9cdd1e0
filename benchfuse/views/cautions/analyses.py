"""Cautions on verdicts, ratios, fits and studies."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from ...quantities import spelt

_MOST_PLACES = 6
_LIMITED_BY = {
    "reference": "the reference is too coarse; a better one would help",
    "resolution": "the meter's own last digit limits it",
    "repeatability": "the scatter of the repeats limits it; let the readings settle for longer",
    "loading": "the meters load the calibrator's 50 ohm range; connect fewer at a time, or judge "
    "them by a reference meter",
    "leads": "two leads add their own resistance; use four wires, or state `lead_ohms` in the "
    "bench file",
    "test current": "the calibrator's resistance is less certain at so low a test current; use a "
    "standard resistor, or four wires where the meter has them",
    "compliance": "the voltage across the meters makes the calibrator's current less certain; "
    "connect fewer at a time, or state `burden_volts` in their specs",
}
"""What to say of a low TUR, by the largest term of its budget."""


def _low_tur(under: int, least: Sequence[tuple[str, float]], limited_by: str) -> str:
    named = ", ".join(f"{name} (down to {tur:.2g})" for name, tur in least)
    return f"the TUR is under {under} for {named}: {_LIMITED_BY[limited_by]}"


def at_places(places: Sequence[str]) -> str:
    found = list(dict.fromkeys(places))
    where = ", ".join(found[:_MOST_PLACES]) + (" and more" if found[_MOST_PLACES:] else "")
    return f" at {where}" if where else ""


def amps_between(least: float, most: float) -> str:
    return " to ".join(dict.fromkeys(spelt(Decimal(f"{e:.2g}"), "A") for e in (least, most)))


def _contradiction(standards: Sequence[str], places: Sequence[str], chosen: str) -> str:
    then = (
        "no verdict there rests on either"
        if chosen == "auto"
        else f"the verdicts rest on {chosen} only because --reference chose it"
    )
    return (
        f"{' and '.join(standards)} contradict each other{at_places(places)}: they "
        f"differ by more than their specs allow together, and {then}"
    )


def _unused_nominals(away: float | None) -> str:
    far = "" if away is None else f", and the meters put the value up to {100 * away:.2g} % away"
    return (
        f"the nominal values are not used{far}; to judge by them, name the calibrator that set "
        "them with --calibrator MODEL"
    )


def _loaded_divider(ohms: float) -> str:
    return (
        "meters load a divider, and no interval allows for it: one of 10 MΩ lowers the ratio of "
        f"10k:10k by 500 ppm. Those on this output, about {ohms / 1e6:.2g} MΩ if connected "
        f"together, lower it by {1e9 / ohms:.0f} ppm for each kΩ of its two arms in parallel"
    )


Wordings = dict[str, str | Callable[..., str]]

VERIFICATION: Wordings = {
    "contradiction": _contradiction,
    "unused-nominals": _unused_nominals,
    "low-tur": _low_tur,
    "assumed-test-current": lambda meter, least, most: (
        f"the test current of {meter} is only assumed ({amps_between(least, most)}), and the "
        "calibrator's uncertainty depends on it; state `test_amps` in the meter's spec"
    ),
    "assumed-burden": (
        "the burden of {meter} is only assumed ({volts:g} V at full scale), or that of a meter in "
        "series, and the calibrator's uncertainty on AC current depends on it; state "
        "`burden_volts` in the meter's spec"
    ),
    "unconfirmed-verdicts": "the verdicts on {meters} rest on an unconfirmed spec",
}

CAUSES: Wordings = {
    "unusable-reading": lambda status, detail: f"{status} ({detail})" if detail else str(status),
    "not-reached": "the sweep did not reach this point",
    "depends-on-range": lambda meters: (
        f"it depends on the range of {' and '.join(meters)}, which is only assumed; state `range` "
        "in the bench file"
    ),
    "tur-under-one": lambda limited_by: f"the TUR is under 1: {_LIMITED_BY[limited_by]}",
    "no-trusted-standard": lambda standards: (
        f"{' and '.join(standards)} contradict each other; choose the one you trust with "
        "--reference"
    ),
    "calibrator-without-spec": "{detail}",
    "divider-loads-calibrator": (
        "the divider loads the calibrator's 50 ohm range; add a reference meter"
    ),
    "unknown-setting": "the calibrator's setting is not known here",
    "no-reference-reading": "the reference meter has no reading",
    "too-few-peers": (
        "too few meters to judge each other; it takes a calibrator or a reference meter"
    ),
    "too-many-faults": (
        "the readings show that more than {faults} of the meters are out of spec; allow for more "
        "with --faults, or use a calibrator or a reference meter"
    ),
    "unsteady-repeats": "its repeats contradict each other; measure a steadier source",
    "peers-too-coarse": (
        "its interval holds only some of the values that the meters leave possible; a calibrator "
        "or a reference meter would decide it, and more meters as good as this one might"
    ),
}
"""Why a check has no verdict."""

WORDINGS: Wordings = {
    **VERIFICATION,
    **CAUSES,
    "no-ratio": lambda place, why: f"at {place}, {why}" if place else why,
    "ratio-of-other-function": "a ratio is of DC volts only, not of {functions}",
    "estimated-correlation": (
        "the correlation is estimated from {count} meters, and may be as weak as {weakest:.2f} "
        "(95 %); --correlation 0 relies on none"
    ),
    "no-last-digit": lambda meters: (
        f"no spec states the last digit of {' or '.join(meters)}, so no noise is allowed for it"
    ),
    "coarse-input": "the input is known so poorly that the external interval may be too narrow",
    "loaded-divider": _loaded_divider,
    "out-of-spec": "{meter} is out of spec: {how}",
    "no-drift": "no drift is allowed for; state it with --drift before you rely on these",
    "unconfirmed-corrections": "the calibrator's spec is unconfirmed, and so are the corrections",
    "undated-table": "the corrections count from today, since the table's own date is not known",
    "no-range-column": (
        "each reading is taken to be on the smallest range that holds it; "
        "if a range was fixed, add a column `range`"
    ),
    "held-to-prior": "the rows were held to --prior, which may itself be what is at fault",
    "unconfirmed-model": "the {model}'s spec is unconfirmed",
}
