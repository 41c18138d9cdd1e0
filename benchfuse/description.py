"""How a table was understood. It is shown with every result, so that no guess is silent."""

from dataclasses import dataclass
from typing import Literal

Form = Literal["inputs", "sweep", "log"]

_MOST_NAMED = 12


@dataclass(frozen=True)
class ColumnRole:
    number: int
    """From 1."""
    heading: str
    role: str
    """A field such as `nominal`, or else `meter`, `unused` or `ignored`."""
    note: str = ""
    """Its model, unit, function or way of writing time, as far as its heading does not say."""

    def __str__(self) -> str:
        name = f"`{self.heading[:40]}`" if self.heading else f"column {self.number}"
        return f"{name} ({self.note})" if self.note else name


@dataclass(frozen=True)
class Description:
    form: Form
    header_line: int | None
    columns: tuple[ColumnRole, ...]
    layout: str = ""
    """What is unusual about it, such as "meters in rows"."""

    def __str__(self) -> str:
        roles: dict[str, list[str]] = {}
        for each in sorted(self.columns, key=lambda each: each.role in ("unused", "ignored")):
            roles.setdefault(each.role, []).append(str(each))
        where = f"header on line {self.header_line}" if self.header_line else "no header"
        parts = [self.layout or where]
        for role, names in roles.items():
            plural = "s" if role == "meter" and len(names) > 1 else ""
            more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
            parts.append(f"{role}{plural} {', '.join(names[:_MOST_NAMED])}{more}")
        what = {"inputs": "a table", "sweep": "a sweep", "log": "a log"}[self.form]
        return f"Read as {what}: {'; '.join(parts)}."
