"""Verdicts."""

import msgspec

from ...analysis.checks import Check
from ...analysis.verification import Verification
from ...results import measurand_keys
from .records import Record


def _check(check: Check) -> Record:
    record: Record = msgspec.to_builtins(check)
    del record["function"], record["frequency"], record["unit"]
    return record | measurand_keys(check.measurand, check.unit)


def verification_record(found: Verification) -> Record:
    return {
        "rule": found.rule,
        "faults": found.faults,
        "passed": found.complete and not found.failed,
        "complete": found.complete,
        "meters": msgspec.to_builtins(found.meters),
        "functions": msgspec.to_builtins(found.functions),
        "checks": list(map(_check, found.checks)),
    }
