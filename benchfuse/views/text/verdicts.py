"""A verification."""

from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal

from ...analysis.checks import Check
from ...analysis.standards import OTHERS
from ...analysis.verification import MeterVerdict, Verification
from ...functions import Measurand
from ...quantities import spelt
from ...rounding import (
    NOTHING,
    Precision,
    amount,
    counted,
    exact,
    figure,
    listed,
    percent,
    with_unit,
)
from ...units import FUNCTIONS, takes_prefix
from .blocks import Block, Heading, Table

MOST_ROWS = 200
_HEADINGS = ("Nominal", "Range", "Reading", "Error", "U", "MPE", "Used", "TUR", "Verdict")
_LESSER_OF_METERS = ("Least TUR", "Most used", "Model", "Failed", "Judged")
_LESSER_OF_POINTS = ("TUR", "Range", "U", "MPE", "Used", "Error")
"""The columns that give way in a narrow terminal, in that order."""
_MOST_FAILED, _MOST_UNDECIDED = 16, 4
_UNPASSED = {
    "fail": "Failed",
    "conditional-fail": "Failed conditionally",
    "conditional-pass": "Passed only conditionally",
    "incomplete": "Not judged at every point",
    "not-measured": "Not judged",
}


class Failure(str):
    """Bad news, which must stand out."""

    __slots__ = ()


def _one_meter(meter: MeterVerdict, checks: list[Check]) -> Iterator[str]:
    def at(count: int) -> str:
        if count < len(checks):
            return f"at {count} of {len(checks)} points"
        return {1: "at its one point", 2: "at both points"}.get(count, f"at all {count} points")

    if meter.failed:
        how = " conditionally" if meter.verdict == "conditional-fail" else ""
        yield Failure(f"{meter.name} failed{how} {at(meter.failed)}.")
    elif meter.judged:
        narrowly = sum(each.verdict == "conditional-pass" for each in checks)
        how = f", but only conditionally at {narrowly}" if narrowly else ""
        yield f"{meter.name} passed {at(meter.judged)}{how}."
    else:
        yield f"{meter.name} could not be judged."
        return
    if meter.unconfirmed:
        yield "That rests on an unconfirmed spec."
    if meter.not_measured:
        yield f"It could not be judged {at(meter.not_measured)}."


def answer(found: Verification) -> list[str]:
    """The sentences that a page of verdicts opens with. One that names a failure is a `Failure`."""
    meters = found.meters
    if len(meters) == 1:
        return list(_one_meter(meters[0], found.checks))
    passed = sum(each.verdict == "pass" for each in meters)
    judged = [each for each in meters if each.judged]
    sentences = [
        f"{passed} of {len(meters)} meters passed." if judged else "No meter has a verdict."
    ]
    for verdict, words in _UNPASSED.items():
        names = [each.name for each in meters if each.verdict == verdict]
        if names and "fail" in verdict:
            sentences.append(Failure(f"{words}: {listed(names, _MOST_FAILED)}."))
        elif names:
            sentences.append(f"{words}: {listed(names, _MOST_UNDECIDED)}.")
    if doubted := listed(each.name for each in judged if each.unconfirmed):
        sentences.append(f"For {doubted}, that rests on an unconfirmed spec.")
    return sentences


def failures(found: Verification) -> Iterator[str]:
    """For a page without verdicts, which itself names the meters that the others contradict."""
    failed = [each for each in found.checks if each.verdict == "fail" and each.reference != OTHERS]
    if names := listed(dict.fromkeys(each.meter for each in failed), _MOST_FAILED):
        against = " and ".join(dict.fromkeys(str(each.reference) for each in failed))
        yield Failure(f"Failed against {against}: {names}. `benchfuse verify` shows where.")
    if doubted := listed(dict.fromkeys(each.meter for each in failed if each.unconfirmed)):
        yield f"For {doubted}, that rests on an unconfirmed spec."


def _words(verdict: str, unconfirmed: bool) -> str:
    words = verdict.replace("-", " ")
    return (words.upper() if "fail" in verdict else words) + (" ?" if unconfirmed else "")


def _quantity(number: float | None, unit: str) -> str:
    if number is None:
        return NOTHING
    text = f"{number:.10g}"
    return spelt(Decimal(text), unit) if takes_prefix(unit) else with_unit(text, unit)


def _size(check: Check) -> float:
    """What chooses the prefix, for a unit that takes one."""
    return abs(check.nominal or check.range or check.reading or 0)


def _budget(check: Check, digits: int) -> str:
    assert check.reference_value is not None
    unit, shown = check.unit, Precision.of(check.reference_value, check.uncertainty, digits)
    value = shown.spelt(_size(check), check.measurand.unit).value(check.reference_value)
    if check.reference == OTHERS:
        limit = amount(check.uncertainty, unit, digits, limit=True)
        return f"the meters leave values within {limit} of {with_unit(value, unit)} possible"
    terms = ", ".join(f"{name} {amount(u, unit, digits + 1)}" for name, u in check.budget.items())
    return f"against {with_unit(value, unit)} ({check.reference}); budget at k = 1: {terms}"


def _cells(check: Check, digits: int) -> list[str]:
    error, reading, unit = NOTHING, check.display or NOTHING, check.unit
    if check.display and takes_prefix(unit):
        reading = exact(Decimal(check.display), unit, _size(check))
    if check.error is not None and check.mpe:
        known = min(check.uncertainty or check.mpe, check.mpe / 10)
        error = Precision.of(0, known, digits).deviation(check.error, unit)
    verdict = "undecided" if check.undecided else check.verdict.replace("conditional", "cond.")
    return [
        _quantity(check.nominal, unit),
        _quantity(check.range, unit),
        reading,
        error,
        amount(check.uncertainty, unit, digits, limit=check.reference == OTHERS),
        amount(check.mpe, unit, digits + 1),
        percent(check.share),
        figure(check.tur),
        _words(verdict, check.unconfirmed),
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
            f"spec. The error is from the reference value at --faults {found.faults}, and U is its "
            "±: half the span of the values that are then possible."
        )
    yield "Used is |error|/MPE, and TUR is MPE/U." if against else "Nothing could be judged."


def _summary(each: MeterVerdict, second: str) -> list[str]:
    points = each.judged + each.not_measured
    return [
        each.name,
        second,
        "1" if each.judged == points == 1 else f"{each.judged} of {points}",
        str(each.failed),
        percent(each.worst_share),
        figure(each.least_tur),
        _words(each.verdict, each.unconfirmed),
    ]


def by_meter(found: Verification) -> Iterator[Block]:
    """One line a meter, after one for each of its functions if DC volts are not all."""
    headings = ("Judged", "Failed", "Most used", "Least TUR", "Verdict")
    rows: list[list[str] | str] = []
    if not found.dc_volts:
        for own in found.functions:
            rows += [_summary(own, FUNCTIONS[own.function].title), *filter(None, [own.reason])]
        yield Table(["Meter", "Function", *headings], rows, "<<>>>>")
    rows = []
    for each in found.meters:
        rows.append(_summary(each, each.model))
        if each.reason and found.dc_volts:
            rows.append(each.reason)
    yield Table(["Meter", "Model", *headings], rows, "<<>>>>")
    yield from _basis(found)
    if any(each.unconfirmed for each in found.checks):
        yield "Verdicts marked ? rest on an unconfirmed spec."


def grouped(found: Verification) -> Iterator[tuple[MeterVerdict, Measurand, list[Check]]]:
    """Each meter's checks by function and frequency, with the verdict that they are part of."""
    verdicts = {(each.name, each.function): each for each in found.functions}
    for meter in found.meters:
        parts: dict[Measurand, list[Check]] = {}
        for each in (each for each in found.checks if each.meter == meter.name):
            parts.setdefault(each.measurand, []).append(each)
        for at in sorted(parts, key=lambda each: each.order):
            yield verdicts.get((meter.name, at.function), meter), at, parts[at]


def by_point(found: Verification, digits: int, details: bool = False) -> Iterator[Block]:
    """A table for each meter and function. Of very many points, those that use most of the MPE."""
    causes = {(each.meter, each.function, each.cause) for each in found.checks if each.cause}
    kinds = Counter((name, function) for name, function, _ in causes)
    for meter, measurand, checks in grouped(found):
        title = meter.name if meter.model in ("", meter.name) else f"{meter.name} ({meter.model})"
        title += "" if found.dc_volts else f", {measurand.title}"
        shown = checks
        if len(checks) > MOST_ROWS:
            title += f": the worst 10 of {len(checks)} points"
            shown = sorted(checks, key=lambda each: -(each.share or 0))[:10]
        yield Heading(title)
        rows: list[list[str] | str] = []
        # The meter's own line gives its commonest reason, which is enough if it is the only one.
        told = not details and kinds[meter.name, measurand.function] == 1
        for each in shown:
            rows.append(_cells(each, digits))
            if each.reason and not told:
                rows.append(each.reason)
            if details and each.budget:
                rows.append(_budget(each, digits))
        yield Table(_HEADINGS, rows, ">" * (len(_HEADINGS) - 1))


def _fitted(table: Table, width: int) -> Table:
    """Without as many of its lesser columns as it takes."""
    for heading in (*_LESSER_OF_METERS, *_LESSER_OF_POINTS):
        if table.width > width and heading in table.headings:
            at = table.headings.index(heading)
            rows = [e if isinstance(e, str) else [*e[:at], *e[at + 1 :]] for e in table.rows]
            headings = [each for each in table.headings if each != heading]
            table = Table(headings, rows, table.align[:at] + table.align[at + 1 :])
    return table


def within(width: int, blocks: Iterable[Block]) -> Iterator[Block]:
    """The same in a terminal of this width, with each reading and verdict still in view."""
    dropped: list[str] = []
    for block in blocks:
        if isinstance(block, Table):
            yield (table := _fitted(block, width))
            dropped += [each for each in block.headings if each not in table.headings]
        else:
            yield block
    if dropped:
        yield f"A wider terminal, or --json, also shows: {', '.join(dict.fromkeys(dropped))}."
