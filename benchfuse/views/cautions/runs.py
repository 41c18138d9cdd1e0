"""Cautions on a bench, and on what a run plans to do with it."""

from collections.abc import Callable

WORDINGS: dict[str, str | Callable[..., str]] = {}
