"""The earlier name of `terminal_front_end`."""

from .front_end import terminal_front_end as attending

__all__ = ["attending"]
