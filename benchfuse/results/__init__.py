"""Points in, results and cautions out. Every view shows what this package computes."""

from .batch import Batch, MethodResults, batches, chunks, source_outside
from .cautions import cautions_of
from .choices import Choices
from .fusing import Curve, Fusing, chosen_method
from .layout import InputArrays, rows_of
from .outcome import Outcome, Quote, Row, Value, evaluate, measurand_keys, outcomes

__all__ = [
    "Batch",
    "Choices",
    "Curve",
    "Fusing",
    "InputArrays",
    "MethodResults",
    "Outcome",
    "Quote",
    "Row",
    "Value",
    "batches",
    "cautions_of",
    "chosen_method",
    "chunks",
    "evaluate",
    "measurand_keys",
    "outcomes",
    "rows_of",
    "source_outside",
]
