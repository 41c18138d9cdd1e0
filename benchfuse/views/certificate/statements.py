"""A certificate's sentences. They are the same on paper and in XML."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ...analysis.checks import Check
from ...certificates.calibration import Calibration, described, stated
from ...certificates.certificate import Certificate
from ...rounding import counted
from ...spec import Spec
from ...units import FUNCTIONS
from ...version import __version__
from .cautions import worded

SIMULATED = "SIMULATED: the readings come from simulated instruments. This certifies nothing."
SCOPE = (
    "The results concern only the item named here, at the time of its calibration. "
    "No accreditation is claimed. This certificate may be reproduced only in full."
)
_UNCERTAINTY = (
    "U is the expanded uncertainty of the error, with the coverage factor k = 2, for about 95 % "
    "probability. It combines the specification of the standard with the "
    "resolution or the scatter of the item and, where they apply, with loading, leads and test "
    "current (JCGM 100)."
)
TRACEABILITY = (
    "The results are traceable to the SI as far as the standards' own certificates are, which "
    "are listed here as the laboratory has stated them. The standards are taken to be within "
    "their specifications."
)
VERDICTS = {
    "pass": "pass",
    "conditional-pass": "conditional pass",
    "conditional-fail": "CONDITIONAL FAIL",
    "fail": "FAIL",
}
RULES = {
    "simple": "Simple acceptance (ILAC-G8): a point passes if its error is within the tolerance, "
    "with no guard band. Near the tolerance, the risk of a false decision is up to 50 %.",
    "ilac-g8": "Non-binary, with the guard band U (ILAC-G8): a point passes if its error and U "
    "together are within the tolerance, and fails if its error is beyond it by more than U. "
    "Between the two, the verdict is conditional.",
    "z540-6": "Method 6 of the handbook to ANSI/NCSL Z540.3 (z540-6): a point passes if its error "
    "is within the tolerance less a guard band that keeps the risk of a false pass under 2 %.",
}
_UNDECIDED = " Where U exceeds the tolerance, a point is undecided, unless it fails by more than U."
_BASES = {
    "manual": "from the maker's manual",
    "paper": "second-hand, from a published paper",
    "second-hand": "second-hand, not checked against the maker's own document",
    "user": "as entered by the laboratory",
    "unconfirmed": "UNCONFIRMED",
}


def rule(name: str) -> str:
    return RULES[name] + _UNDECIDED


def verdict(check: Check) -> str:
    return VERDICTS[check.verdict] if stated(check) else "no statement"


def why_unstated(check: Check) -> str:
    return worded(check.cause) if check.cause else "a specification that it rests on is unconfirmed"


def staged(title: str, one: Calibration) -> str:
    """With `as found` or `as left`, where there are both."""
    return f"{title}, as {one.stage}" if one.stage else title


def overall(checks: Sequence[Check]) -> str | None:
    """The worst verdict. Short of a failure there is none unless every point has one."""
    found = {each.verdict for each in checks if stated(each)}
    worst = next((each for each in reversed(VERDICTS) if each in found), None)
    return worst if "fail" in (worst or "") or all(map(stated, checks)) else None


def conformity(checks: Sequence[Check]) -> str:
    counts = Counter(each.verdict if stated(each) else None for each in checks)
    failed, open_ = counts["fail"] + counts["conditional-fail"], counts[None]
    narrowly, nearly = counts["conditional-pass"], counts["conditional-fail"]
    doubtful = f", {narrowly} of them conditionally" if narrowly else ""
    rest = f" No statement of conformity is made for {counted(open_, 'point')}." if open_ else ""
    if failed:
        how = f" ({nearly} conditionally)" if nearly else ""
        return f"Out of tolerance at {failed} of {counted(len(checks), 'point')}{how}.{rest}"
    if open_ == len(checks):
        return "No statement of conformity is made."
    if open_:
        return f"Within tolerance at {len(checks) - open_} of {len(checks)} points{doubtful}.{rest}"
    every = f"all {len(checks)} points" if len(checks) > 1 else "its one point"
    return f"Within tolerance at {every}{doubtful}."


def omissions(certificate: Certificate) -> str:
    """The specified ranges on which the item, as it was left, has no result."""
    last, left_out = certificate.calibrations[-1], []
    for spec in last.specs(last.spec):
        read = {e.range for e in last.checks if e.function == spec.function and e.error is not None}
        ranges = dict.fromkeys(each.range for each in spec.ranges)
        if missed := [spec.spelt(each) for each in ranges if float(each) not in read]:
            named = f"the {', '.join(missed)} range{'s' if len(missed) > 1 else ''}"
            left_out.append(f"{FUNCTIONS[spec.function].title} on {named}; ")
    return f"Not calibrated: {''.join(left_out)}any function or range that is not in the results."


def method(certificate: Certificate) -> str:
    names = " and the ".join(each.title for each in certificate.standards)
    return (
        f"Direct comparison with the {names}. The error is the item's reading less the applied "
        "value. Of repeated readings, the one with the largest error is given. "
        f"Recorded and evaluated with benchfuse {__version__}."
    )


def _specification(specs: Sequence[Spec]) -> str:
    """Of functions that share a source."""
    spec, functions = specs[0], ", ".join(FUNCTIONS[each.function].title for each in specs)
    bases = dict.fromkeys(_BASES[each.basis or spec.basis] for each in spec.ranges)
    terms = "; ".join(filter(None, (spec.conditions or spec.variant, ", and ".join(bases))))
    source = f" Source: {spec.source.rstrip('.')}." if spec.source else ""
    return f"{described(spec)}, {functions} ({terms}).{source}"


def _specifications(instruments: Iterable[Sequence[Spec]]) -> list[str]:
    """Where each instrument's figures come from, given its spec for each function."""
    texts: list[str] = []
    for specs in instruments:
        alike: dict[object, list[Spec]] = {}
        for spec in specs:
            bases = frozenset(each.basis or spec.basis for each in spec.ranges)
            alike.setdefault((spec.source, spec.conditions, spec.variant, bases), []).append(spec)
        texts += map(_specification, alike.values())
    return list(dict.fromkeys(texts))


def tolerances(certificate: Certificate) -> list[str]:
    found = _specifications(one.specs(one.spec) for one in certificate.calibrations)
    return found or ["The tolerances are those stated in the table of readings."]


def standards_specifications(certificate: Certificate) -> list[str]:
    calibrations = certificate.calibrations
    return _specifications(one.specs(each.spec) for one in calibrations for each in one.standards)


def uncertainty(certificate: Certificate) -> list[str]:
    """What U is, and then the cautions."""
    found = dict.fromkeys(worded(e) for one in certificate.calibrations for e in one.cautions)
    return [_UNCERTAINTY, *(f"{each[0].upper()}{each[1:]}." for each in found)]
