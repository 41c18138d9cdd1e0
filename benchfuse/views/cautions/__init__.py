"""The English of every caution, by its code."""

from collections.abc import Mapping

from . import analyses, inputs, points, runs
from .analyses import Wordings

WORDINGS = points.WORDINGS | inputs.WORDINGS | analyses.WORDINGS | runs.WORDINGS
"""A template of the caution's facts, in which a tuple becomes a list with commas; or a function."""


def wording(code: str, facts: Mapping[str, object], own: Wordings | None = None) -> str:
    """A code that has no words among a view's `own` keeps its usual ones."""
    words = (own or {}).get(code) or WORDINGS[code]
    if not isinstance(words, str):
        return words(**facts)
    listed = {key: ", ".join(fact) for key, fact in facts.items() if isinstance(fact, tuple)}
    return words.format_map({**facts, **listed})
