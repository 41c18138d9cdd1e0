"""Cautions on a bench, and on what a run plans to do with it."""

from collections.abc import Callable

WORDINGS: dict[str, str | Callable[..., str]] = {
    "unusable-key": "`{key}` of [source] cannot be used, and is passed over",
    "unknown-calibrator": "{model!r} is no known calibrator; it is taken for a Fluke 55xx",
    "meter-left-out": "{meter} is left out of {function}: {reason}",
    "function-left-out": "{function} is left out: {reason}",
    "ranges-not-reached": "the limits leave no point of {function} for {meter} on {ranges}",
    "will-overload": "{meter} is fixed on its {range} range, and will be overloaded at {point}",
    "meter-not-reached": "{meter}: {fault}. It will be tried again",
    "no-corrections": "{meter} has no corrections; data sheet used",
    "dial-contradicted": "{meter} shows {shown}, which is not how its {range} range looks.",
    "display-not-seen": "{meter} cannot be seen.",
    "display-unreadable": "{meter} cannot be read: {detail}.",
    "trial-not-read": (
        "nobody was asked to read the trial value on {meters}, "
        "so a dial or a lead that is left on current may go unnoticed"
    ),
    "unattended": "nobody answered within {seconds:g} s, so the output is off",
    "needs-full-screen": "without the full screen, {meters} cannot be typed in",
    "no-point": "it ended before the first point; give it a longer --duration",
}
