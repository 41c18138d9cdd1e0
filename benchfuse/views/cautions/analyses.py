"""Cautions on verdicts, ratios, logs and studies."""

from collections.abc import Callable

WORDINGS: dict[str, str | Callable[..., str]] = {}
