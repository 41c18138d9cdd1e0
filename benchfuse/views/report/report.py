"""What a report is made from, and the analyses that several of its sections share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ...analysis import divider, verification
from ...analysis.logs import Summary
from ...analysis.trend import Trend
from ...errors import InputError
from ...functions import DC_VOLTS
from ...points import Dataset
from ...results import Outcome
from ..text import labels
from ..text.blocks import Block
from .evidence import Evidence


@dataclass(frozen=True)
class Report:
    name: str
    provenance: Sequence[Block]
    dataset: Dataset
    raw: Dataset
    """The same without corrections, which is what a verdict is about."""
    outcomes: Sequence[Outcome]
    trend: Trend | None = None
    rule: str = "simple"
    digits: int = 2
    evidence: Evidence | None = None
    log: Summary | None = None
    reference: str = "auto"
    faulted: bool = False
    """Whether the calibrator failed during the session."""

    @cached_property
    def unit(self) -> str:
        return self.dataset.unit if self.dataset.parts().keys() == {DC_VOLTS} else DC_VOLTS.unit

    @cached_property
    def names(self) -> list[str]:
        """What to call each outcome."""
        return labels.places(self.outcomes, self.unit)

    @property
    def comparison(self) -> bool:
        """Whether the inputs state their own uncertainties, as laboratories do."""
        return not self.dataset.specs

    @cached_property
    def _judged(self) -> tuple[verification.Verification | None, str]:
        asked = self.raw.source or self.reference != "auto"
        if (self.comparison and not asked) or self.trend or not self.outcomes:
            return None, ""
        faults = self.outcomes[0].faults
        try:
            found = verification.verify(
                self.raw, self.rule, reference=self.reference, faults=faults
            )
        except InputError as error:
            if self.reference != "auto":
                raise
            return None, str(error)
        return found, ""

    @property
    def verdicts(self) -> verification.Verification | None:
        return self._judged[0]

    @property
    def why_unjudged(self) -> str:
        """Empty where there are verdicts, or none were to be expected."""
        return self._judged[1]

    @cached_property
    def divider(self) -> tuple[Sequence[divider.Ratio], list[str]]:
        """The ratios, if these are a divider's readings, and their warnings."""
        try:
            found, skipped = divider.ratios(self.dataset)
        except InputError:
            return [], []
        return found, [*skipped, *(each for one in found for each in one.warnings)]
