"""Cautions on a table or a session as it was read."""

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
}
