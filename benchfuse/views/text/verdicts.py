"""A verification."""

from collections.abc import Iterator

from ...analysis.checks import OTHERS, Check
from ...analysis.verification import Verification
from ...rounding import NOTHING, Precision, amount, counted, figure, percent, with_unit
from .blocks import Block, Heading, Table

MOST_ROWS = 200
_HEADINGS = ("Nominal", "Range", "Reading", "Error", "U", "MPE", "Used", "TUR", "Verdict")


def _words(verdict: str) -> str:
    words = verdict.replace("-", " ")
    return words.upper() if "fail" in verdict else words


def _quantity(number: float | None, unit: str) -> str:
    return NOTHING if number is None else with_unit(f"{number:.10g}", unit)


def _budget(check: Check, unit: str, digits: int) -> str:
    assert check.reference_value is not None
    value = Precision.of(check.reference_value, check.uncertainty, digits).value(
        check.reference_value
    )
    if check.reference == OTHERS:
        limit = amount(check.uncertainty, unit, digits, limit=True)
        return f"the meters leave values within {limit} of {with_unit(value, unit)} possible"
    terms = ", ".join(f"{name} {amount(u, unit, digits + 1)}" for name, u in check.budget.items())
    return f"against {with_unit(value, unit)} ({check.reference}); budget at k = 1: {terms}"


def _cells(check: Check, unit: str, digits: int) -> list[str]:
    error = NOTHING
    if check.error is not None and check.mpe:
        known = min(check.uncertainty or check.mpe, check.mpe / 10)
        error = Precision.of(0, known, digits).deviation(check.error, unit)
    return [
        _quantity(check.nominal, unit),
        _quantity(check.range, unit),
        check.display or NOTHING,
        error,
        amount(check.uncertainty, unit, digits, limit=check.reference == OTHERS),
        amount(check.mpe, unit, digits + 1),
        percent(check.share),
        figure(check.tur),
        _words(check.verdict.replace("conditional", "cond.")) + " ?" * check.unconfirmed,
    ]


def _basis(found: Verification) -> Iterator[str]:
    against = dict.fromkeys(each.reference for each in found.checks if each.reference)
    if standards := [each for each in against if each != OTHERS]:
        yield (
            f"Judged against {', '.join(standards)}, by the rule {found.rule}. U is the error's "
            "uncertainty at k = 2."
        )
    if OTHERS in against:
        yield (
            "Judged against the other meters, whatever the rule. No such verdict is wrong if at "
            f"most {counted(found.faults, 'meter')} {'is' if found.faults == 1 else 'are'} out of "
            "spec. U is half the span of the values that are then possible."
        )
    yield "Used is |error|/MPE, and TUR is MPE/U." if against else "Nothing could be judged."


def by_meter(found: Verification) -> Iterator[Block]:
    """One line a meter."""
    rows: list[list[str] | str] = []
    for each in found.meters:
        rows.append(
            [
                each.name,
                each.model,
                f"{each.judged} of {each.judged + each.not_measured}",
                str(each.failed),
                percent(each.worst_share),
                figure(each.least_tur),
                _words(each.verdict) + " ?" * each.unconfirmed,
            ]
        )
        rows += filter(None, [each.reason])
    yield Table(
        ["Meter", "Model", "Judged", "Failed", "Most used", "Least TUR", "Verdict"], rows, "<<>>>>"
    )
    yield from _basis(found)
    if any(each.unconfirmed for each in found.checks):
        yield "Verdicts marked ? rest on an unconfirmed spec."


def by_point(found: Verification, unit: str, digits: int, details: bool = False) -> Iterator[Block]:
    """A table for each meter. Of very many points, it keeps those that use most of the MPE."""
    for meter in found.meters:
        checks = [each for each in found.checks if each.meter == meter.name]
        title = (
            f"{meter.name} ({meter.model})" if meter.model not in ("", meter.name) else meter.name
        )
        if len(checks) > MOST_ROWS:
            title += f": the worst 10 of {len(checks)} points"
            checks = sorted(checks, key=lambda each: -(each.share or 0))[:10]
        yield Heading(title)
        rows: list[list[str] | str] = []
        for each in checks:
            rows.append(_cells(each, unit, digits))
            # The meter's own line gives its commonest reason, once.
            if each.reason and (details or each.reason != meter.reason):
                rows.append(each.reason)
            if details and each.budget:
                rows.append(_budget(each, unit, digits))
        yield Table(_HEADINGS, rows, ">" * (len(_HEADINGS) - 1))
