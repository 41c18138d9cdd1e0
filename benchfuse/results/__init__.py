"""Points in, results and warnings out. Every view shows what this package computes."""

from .batch import Batch, MethodResults, batches, chunks, fuse_points
from .choices import Choices
from .layout import Distinct, rows_of
from .outcome import (
    Consistency,
    Equivalence,
    Outcome,
    Row,
    Value,
    evaluate,
    measurand_keys,
    outcomes,
)

__all__ = [
    "Batch",
    "Choices",
    "Consistency",
    "Distinct",
    "Equivalence",
    "MethodResults",
    "Outcome",
    "Row",
    "Value",
    "batches",
    "chunks",
    "evaluate",
    "fuse_points",
    "measurand_keys",
    "outcomes",
    "rows_of",
]
