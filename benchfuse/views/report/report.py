"""What a report is made from, and the analyses that several of its sections share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from matplotlib.figure import Figure
from msgspec.structs import replace

from ...analysis import divider
from ...analysis.linearity import Line, lines
from ...analysis.logs import Summary
from ...analysis.standards import applied
from ...analysis.trend import Trend
from ...analysis.verification import Verification, verify
from ...cautions import Caution
from ...errors import InputError
from ...points import Dataset
from ...results import Choices, Outcome, evaluate
from ...session import Session
from ..plots import canvas
from ..text import labels
from .parts import Picture


@dataclass(frozen=True, kw_only=True)
class Report:
    file: Path
    session: Session | None
    choices: Choices
    dataset: Dataset
    raw: Dataset
    """The same without corrections, which is what a verdict is about."""
    trend: Trend | None
    log: Summary | None
    rule: str
    reference: str
    digits: int

    @cached_property
    def outcomes(self) -> list[Outcome]:
        data, points = self.dataset, self.dataset.points
        if data.bare:
            return []
        if self.raw.source != data.source and self.verdicts:
            # The user has named the calibrator, so the bounds can be checked against it.
            parts = self.raw.parts()
            points = [
                replace(each, applied=applied(parts[each.measurand], each)) for each in points
            ]
        return list(evaluate(points, self.choices, data.plain_unit))

    @cached_property
    def names(self) -> list[str]:
        """What to call each outcome."""
        return labels.places(self.outcomes)

    @property
    def comparison(self) -> bool:
        """Whether the inputs state their own uncertainties, as laboratories do."""
        return not self.dataset.specs

    @property
    def _empty(self) -> bool:
        return self.dataset.bare or not self.dataset.points

    @cached_property
    def _judged(self) -> tuple[Verification | None, str]:
        asked = self.raw.source or self.reference != "auto"
        if (self.comparison and not asked) or self.trend or self._empty:
            return None, ""
        faults = self.choices.faults
        try:
            return verify(self.raw, self.rule, reference=self.reference, faults=faults), ""
        except InputError as error:
            if self.reference != "auto":
                raise
            return None, str(error)

    @property
    def verdicts(self) -> Verification | None:
        return self._judged[0]

    @property
    def why_unjudged(self) -> str:
        """Empty where there are verdicts, or none were to be expected."""
        return self._judged[1]

    @cached_property
    def divider(self) -> tuple[Sequence[divider.Ratio], list[Caution]]:
        """The ratios, if these are a divider's readings, and their cautions."""
        try:
            found, skipped = divider.find_ratios(self.dataset)
        except InputError:
            return [], []
        return found, [*skipped, *(each for one in found for each in one.cautions)]

    @cached_property
    def lines(self) -> Sequence[Line]:
        """Each meter's, for a table of a sweep."""
        table = self.raw.description
        if not (table and (table.form == "sweep" or self.reference != "auto")):
            return []
        try:
            return lines(self.raw, self.reference)
        except InputError:
            # Without models, the lines are all that there is to report.
            if self.raw.bare:
                raise
            return []

    def picture(self, figure: Figure, caption: str) -> Picture:
        return Picture(canvas.data_url(figure, self.dataset.simulated), caption)
