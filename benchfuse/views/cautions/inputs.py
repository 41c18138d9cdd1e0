"""Cautions on a table or a session as it was read."""

from collections.abc import Callable

WORDINGS: dict[str, str | Callable[..., str]] = {}
