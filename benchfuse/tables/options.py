"""What a user can say about a table that the file does not say itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import InputError


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """Each field is the command-line option of the same name."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """A field, such as "value", and the heading or the number of its column."""
    models: Mapping[str, str] = field(default_factory=dict)
    """A meter's name or heading, and its model. The name "" stands for every other meter."""
    ignore: tuple[str, ...] = ()
    sheet: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    unit: str | None = None
    """The unit of the numbers that state none."""
    k: float | None = None
    """The coverage factor of the uncertainties that state none."""
    specs: Path | None = None
    meters: Mapping[str, str] = field(default_factory=dict)
    """The headings or numbers of the only columns that are meters, each with its model or ""."""
    keys: tuple[str, ...] = ()
    """Further columns that tell points apart, beside `columns["point"]`."""
    dates: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError("--decimal takes . or ,")
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise InputError("--separator takes one character, `tab` or `space`")
        if self.dates not in (None, "day-first", "month-first"):
            raise InputError("--dates takes day-first or month-first")
        if self.k is not None and not 0 < self.k <= 100:
            raise InputError("--k must be above 0, and at most 100")

    def refuse_for(self, session: Path) -> None:
        """None of these but `specs` has a meaning for a session."""
        for name, usual in vars(TableOptions(specs=self.specs)).items():
            if (getattr(self, name) or None) != (usual or None):
                option = {"keys": "column", "dates": "dates"}.get(name, name.removesuffix("s"))
                raise InputError(f"{session} is a session, so --{option} does not apply")
