"""Verdicts."""

from ...analysis.checks import Check
from ...analysis.verification import Verification
from .records import Record


def _check(check: Check) -> Record:
    return check.row() | {"reason_code": check.cause and check.cause.code, "budget": check.budget}


def verification_record(found: Verification) -> Record:
    return {
        "rule": found.rule,
        "faults": found.faults,
        "passed": found.complete and not found.failed,
        "complete": found.complete,
        "meters": found.meters,
        "functions": found.functions,
        "checks": list(map(_check, found.checks)),
    }
