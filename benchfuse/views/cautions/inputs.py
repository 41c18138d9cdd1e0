"""Cautions on a table, a session, a spec or a leaflet as it was read."""

from collections.abc import Callable
from datetime import UTC, datetime


def _clock(time: datetime) -> str:
    return f"{time.astimezone(UTC):%H:%M:%S}"


WORDINGS: dict[str, str | Callable[..., str]] = {
    "assumed-encoding": (
        "its encoding is taken to be {encoding}; if names are garbled, use --encoding"
    ),
    "another-table": "line {line} seems to head another table, which is not read",
    "comment-line": lambda line, text: (
        f"line {line} is taken for a comment" + (f": {text!r}" if text else "")
    ),
    "more-comments": "more lines are taken for comments",
    "summary-row": (
        "line {line} is taken for a summary, and excluded; --include {name!r} gives it a vote"
    ),
    "unused-columns": "these columns are not used: {headings:.200}",
    "column-without-numbers": "the column {heading!r} has no number, and is passed over",
    "row-without-y": "line {line} has no y, and is left out",
    "assumed-unit": "{heading} has no unit, and is taken as {unit}",
    "assumed-nominal-unit": "the nominal values have no unit, and are taken as {unit}",
    "assumed-k": "some rows have no k, and are taken as standard uncertainties",
    "capital-u": "U is taken as a standard uncertainty; if it is expanded, use --k",
    "ambiguous-dates": (
        "its dates are ambiguous, and are taken as {taken}; if they are not, add --dates {other}"
    ),
    "unreadable-times": lambda rows: (
        f"{'1 row has' if rows == 1 else f'{rows} rows have'} no time that can be read"
    ),
    "times-run-backwards": (
        "its times run backwards in places, as when clocks change; check the drift"
    ),
    "readings-without-vote": "{meter} has readings with no vote: {reason}",
    "point-not-kept": lambda time, fault: f"a point was not kept, at {_clock(time)} UTC: {fault}",
    "nominal-in-doubt": lambda since, time, fault: (
        f"the nominal value is in doubt from {_clock(since)} to {_clock(time)} UTC: {fault}"
    ),
    "torn-line": "the last line is torn, and was dropped",
    "no-end-record": "the session has no end record: it was killed, or is still running",
    "standby-unconfirmed": "standby was not confirmed at the end of this session",
    "unfinished": (
        "{done} of {of} points are finished; `benchfuse sweep --resume {path}` goes on from {next}"
    ),
    "unconfirmed-range": "the {model}'s figures on this range are unconfirmed",
    "leaflet-comment": "{where} is taken for a comment: {text!r}",
    "cell-from-above": "{where}: the {field} is taken from the row above",
    "leaflet-function-unused": "{function!r} is left out: a spec holds volts, current and ohms",
    "assumed-dc": "volts with no function and no frequency are taken to be DC",
    "assumed-resolution": "where no resolution is given, it is taken from the range's last digit",
    "range-without-band": (
        "a range of {function} has no frequency band, so it can never be used; "
        "give its band in a column `frequency`, or as `from_hz` and `to_hz` in the file"
    ),
    "assumed-over-range": (
        "ranges of 1, 10, 100 are taken to hold 20 % more, as on most bench meters; "
        "if yours do not, change `max` in the file"
    ),
    "range-beyond-jack": "{range} is used only up to the {most} of the jack {jack}",
    "assumed-jack-ratings": (
        "each jack is taken to carry its largest range, and a meter's to have a strict time limit; "
        "put its own fuse and limit into `jacks` in the file"
    ),
    "unknown-jacks": (
        "no jack is known, so a sweep takes a meter's large ranges to have jacks of their own with "
        "a strict time limit, and a calibrator to use AUX; to name them, give a column `jack`"
    ),
    "assumed-least-share": (
        "AC figures are taken to hold down to zero; if the leaflet says from 5 % of range, "
        "put `least_share = 0.05` in the file"
    ),
    "replaces-spec": lambda model, function, keep: (
        f"this file replaces {'the other variants of ' if keep else ''}the spec of {function} "
        f"that the {model} has now"
    ),
    "assumed-limits": (
        "your figures are taken as limits; if they are at k = {k:g} too, give --k {k:g}"
    ),
}
