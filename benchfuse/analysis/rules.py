"""Decision rules: from an error, its MPE and its uncertainty to a verdict."""

import math
from decimal import Decimal
from typing import Literal

from ..errors import unknown

RULES = ("simple", "ilac-g8", "z540-6")

Verdict = Literal["pass", "conditional-pass", "conditional-fail", "fail", "not-measured"]


def check_rule(rule: str) -> None:
    if rule not in RULES:
        raise unknown("rule", rule, RULES)


def guard_factor(tur: float) -> float:
    """K of ANSI/NCSL Z540.3's method 6."""
    return min(1.0, 1 - (1.04 - math.exp(0.38 * math.log(tur) - 0.54)) / tur)


def decide(rule: str, error: Decimal, mpe: Decimal, expanded: Decimal) -> Verdict:
    """The verdict on one error, given its expanded uncertainty."""
    size = abs(error)
    if mpe < expanded:
        return "fail" if size > mpe + expanded else "not-measured"
    if rule == "z540-6":
        mpe *= Decimal(guard_factor(float(mpe / expanded)))
    if rule != "ilac-g8":
        return "pass" if size <= mpe else "fail"
    if size <= mpe:
        return "pass" if size <= mpe - expanded else "conditional-pass"
    return "conditional-fail" if size <= mpe + expanded else "fail"
