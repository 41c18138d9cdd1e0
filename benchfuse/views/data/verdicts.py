"""Verdicts."""

import msgspec

from ...analysis.verification import Verification
from .records import Record


def verification_record(found: Verification) -> Record:
    return {
        "rule": found.rule,
        "faults": found.faults,
        "passed": found.complete and not found.failed,
        "complete": found.complete,
        "meters": msgspec.to_builtins(found.meters),
        "checks": msgspec.to_builtins(found.checks),
    }
