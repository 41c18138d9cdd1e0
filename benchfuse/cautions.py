"""What a reader must know before trusting a number, as data: a code and its facts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any


@dataclass(init=False, repr=False, eq=False)
class Caution:
    """Choose one by its `code`, never by its `text`, which any release may reword.

    `views/cautions/` has the English for each code, and so names the facts that it needs.
    The facts are hashable, so that the same caution can be told once.
    """

    code: str
    facts: dict[str, Any]

    def __init__(self, code: str, /, **facts: Any) -> None:
        self.code, self.facts = code, facts
        self._hash = hash((code, frozenset(facts.items())))

    @cached_property
    def text(self) -> str:
        # The one import upwards: the library's `warnings` are in English. It leads no further.
        from .views.cautions import wording

        return wording(self.code, self.facts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Caution) and (self.code, self.facts) == (other.code, other.facts)

    def __hash__(self) -> int:
        return self._hash

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<{self.code}: {self.text}>"


class Cautioned:
    """Gives `warnings` to whatever has `cautions`."""

    if TYPE_CHECKING:

        @property
        def cautions(self) -> Sequence[Caution]: ...

    @property
    def warnings(self) -> list[str]:
        """Its cautions, in English."""
        return [each.text for each in self.cautions]
