"""Cautions on one point's readings and results."""

from collections.abc import Callable

WORDINGS: dict[str, str | Callable[..., str]] = {}
