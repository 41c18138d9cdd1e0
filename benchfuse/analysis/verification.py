"""Is each meter within its spec?"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Literal

from ..cautions import Caution, Cautioned
from ..datasets import Readings, load
from ..errors import InputError
from ..functions import DCV, Measurand, Setting
from ..fusion.bounds import check_faults
from ..points import Dataset
from ..results import Choices, Row
from ..spec.source import USUAL_BURDEN_VOLTS
from ..units import FUNCTIONS
from . import standards
from .checks import Check, Contradictions, Judge, unjudged
from .rules import Verdict, check_rule
from .standards import OTHERS

GOOD_TUR = 4
_WORST_FIRST: tuple[Verdict, ...] = ("fail", "conditional-fail", "conditional-pass", "pass")


@dataclass(frozen=True, kw_only=True)
class MeterVerdict:
    """The worst of a meter's verdicts. It is `incomplete` if none failed but some are missing."""

    name: str
    model: str
    verdict: Verdict | Literal["incomplete"]
    judged: int
    failed: int
    not_measured: int
    worst_share: float | None
    least_tur: float | None
    unconfirmed: bool
    reason: str = ""
    """The commonest reason among its points that were not measured."""


@dataclass(frozen=True, kw_only=True)
class FunctionVerdict(MeterVerdict):
    """The same for one of its functions, at all frequencies."""

    function: str


@dataclass(frozen=True, kw_only=True)
class Verification(Cautioned):
    rule: str
    checks: list[Check]
    meters: list[MeterVerdict]
    cautions: Sequence[Caution]
    warnings: list[str] = field(init=False, compare=False)
    """A field, so that `dataclasses.asdict` has it."""
    faults: int = 1
    """How many meters may be out of spec where they are judged by each other."""
    functions: list[FunctionVerdict] = field(default_factory=list)
    simulated: bool = False

    @property
    def dc_volts(self) -> bool:
        """Whether all is of the default function, which then goes without saying."""
        return all(each.function == DCV for each in self.functions)

    @property
    def failed(self) -> bool:
        return any(each.failed for each in self.meters)

    @property
    def complete(self) -> bool:
        return not any(each.not_measured for each in self.meters)

    def rows(self) -> list[Row]:
        """A row for each meter at each point, as `pandas.DataFrame` takes them."""
        return [each.row() for each in self.checks]

    def __repr__(self) -> str:
        def said(each: MeterVerdict) -> str:
            return f"{each.verdict} on an unconfirmed spec" if each.unconfirmed else each.verdict

        def apart(name: str) -> str:
            own = ", ".join(f"{e.function} {said(e)}" for e in self.functions if e.name == name)
            return "" if self.dc_volts else f" ({own})"

        bases = dict.fromkeys(
            "against the other meters" if each.reference == OTHERS else f"by the {self.rule} rule"
            for each in self.checks
            if each.reference
        )
        mark = "SIMULATED" if self.simulated else ""
        title = f"{mark} Verification {' and '.join(bases)}".strip()
        return f"<{title}. {'; '.join(f'{e.name}: {said(e)}{apart(e.name)}' for e in self.meters)}>"


def summarised(name: str, model: str, checks: list[Check]) -> MeterVerdict:
    """The verdict on some of a meter's checks."""
    verdicts = [each.verdict for each in checks]
    reasons = Counter(each.reason for each in checks if each.verdict == "not-measured")
    missing = reasons.total()
    failed = verdicts.count("fail") + verdicts.count("conditional-fail")
    worst: Verdict = next((each for each in _WORST_FIRST if each in verdicts), "not-measured")
    return MeterVerdict(
        name=name,
        model=model,
        verdict="incomplete" if missing and not failed and worst != "not-measured" else worst,
        judged=len(checks) - missing,
        failed=failed,
        not_measured=missing,
        worst_share=max((each.share for each in checks if each.share is not None), default=None),
        least_tur=min((each.tur for each in checks if each.tur is not None), default=None),
        unconfirmed=any(each.unconfirmed for each in checks),
        reason=next((reason for reason, _ in reasons.most_common(1)), ""),
    )


def _low_turs(checks: list[Check]) -> Iterator[Caution]:
    least: dict[str, dict[str, float]] = {}
    for each in checks:
        if each.tur is not None and each.tur < GOOD_TUR and each.reference != OTHERS:
            meters = least.setdefault(each.limited_by, {})
            meters[each.meter] = min(meters.get(each.meter, GOOD_TUR), each.tur)
    for cause, meters in least.items():
        yield Caution("low-tur", under=GOOD_TUR, least=tuple(meters.items()), limited_by=cause)


def _unused_nominals(dataset: Dataset, checks: list[Check]) -> Iterator[Caution]:
    if dataset.source or all(each.nominal is None for each in checks):
        return
    pairs = ((each.nominal, each.reference_value or each.reading) for each in checks)
    away = max((abs(x / n - 1) for n, x in pairs if n and x is not None), default=None)
    yield Caution("unused-nominals", away=away)


def _assumed_currents(parts: dict[Measurand, Dataset], checks: list[Check]) -> Iterator[Caution]:
    sources = {part.source.model for part in parts.values() if part.source}
    resting = {e.meter for e in checks if FUNCTIONS[e.function].passive and e.reference in sources}
    found: dict[str, list[float]] = {}
    for measurand, part in parts.items():
        for point in part.points if FUNCTIONS[measurand.function].passive else ():
            for name in (each.name for each in point.intervals if each.name in resting):
                if (applied := standards.applied(part, point, name)) and applied.assumed_amps:
                    found.setdefault(name, []).append(float(applied.assumed_amps))
    for name, amps in found.items():
        yield Caution("assumed-test-current", meter=name, least=min(amps), most=max(amps))


def _assumed_burdens(parts: dict[Measurand, Dataset], checks: list[Check]) -> Iterator[Caution]:
    """Only where the assumption is a noticeable part of the calibrator's interval."""
    judged = {each.meter for each in checks if "compliance" in each.budget}
    names: dict[str, None] = {}
    for part in parts.values() if judged else ():
        for point in part.points:
            applied = standards.applied(part, point)
            if applied and applied.assumed_burden and applied.compliance > applied.mpe / 4:
                names |= {each.name: None for each in point.intervals if each.name in judged}
    for name in names:
        yield Caution("assumed-burden", meter=name, volts=float(USUAL_BURDEN_VOLTS))


def _unfinished(
    dataset: Dataset, checks: list[Check], present: Collection[str], omit: Collection[str]
) -> Iterator[Check]:
    """`present` are the meters that some point holds, whether they were judged or not."""
    names = dict.fromkeys(each.meter for each in checks)
    names |= {name: None for name in dataset.specs if name not in present and name not in omit}
    for at in map(Setting.of, dataset.unfinished):
        for name in (each for each in names if each in at.meters or not at.meters):
            check = unjudged(name, at.value, at.measurand, at.unit)
            yield replace(check, cause=Caution("not-reached"))


def _by_function(name: str, model: str, checks: list[Check]) -> Iterator[FunctionVerdict]:
    for function in FUNCTIONS:
        if own := [e for e in checks if e.function == function and e.unit == e.measurand.unit]:
            yield FunctionVerdict(**asdict(summarised(name, model, own)), function=function)


def verify(
    dataset: Readings,
    rule: str = "simple",
    *,
    reference: str = "auto",
    faults: int | None = None,
    exclude: Sequence[str] = (),
) -> Verification:
    """Judge every meter at every point of a dataset, or of a session's or a table's file.

    `reference` is "calibrator", a meter's name, "others", or "auto" for the first that there is.
    Against the others, `faults` meters may be out of spec, and at least one. A meter in `exclude`
    is neither judged nor judges, but it still loads the calibrator.
    """
    check_rule(rule)
    session = None
    if not isinstance(dataset, Dataset):
        dataset, session = load(Path(dataset), None, corrected=False)
    if faults is None:
        faults = session.start.faults if session else 1
    check_faults(faults)
    present = {each.name: each.model for point in dataset.points for each in point.intervals}
    models = present | {n: spec.model for n, spec in dataset.specs.items() if n not in present}
    Choices(exclude=frozenset(exclude)).check(models)
    standards.check_reference(dataset, reference, [name for name in models if name not in exclude])
    standards.check_source(dataset)
    if any(each.uncorrected is not None for point in dataset.points for each in point.intervals):
        raise InputError(
            "a verdict needs raw readings: export with --raw, or read with corrected=False"
        )
    faults = max(faults, 1)
    parts, checks = dataset.parts(), list[Check]()
    contradictions: Contradictions = {}
    for part in parts.values():
        judge = Judge(part, rule=rule, reference=reference, faults=faults, exclude=exclude)
        for point in part.points:
            checks += judge.checks(point, contradictions)
    if not checks:
        raise InputError("there is no reading of a meter to judge")
    checks += list(_unfinished(dataset, checks, present, (*exclude, reference)))
    by_meter: dict[str, list[Check]] = {}
    for check in checks:
        by_meter.setdefault(check.meter, []).append(check)
    cautions = [
        *(
            Caution("contradiction", standards=names, places=tuple(places), chosen=reference)
            for names, places in contradictions.items()
        ),
        *_unused_nominals(dataset, checks),
        *_low_turs(checks),
        *_assumed_currents(parts, checks),
        *_assumed_burdens(parts, checks),
    ]
    if doubted := dict.fromkeys(each.meter for each in checks if each.unconfirmed):
        cautions.append(Caution("unconfirmed-verdicts", meters=tuple(doubted)))
    meters = [summarised(name, models[name], own) for name, own in by_meter.items()]
    functions = [e for name, own in by_meter.items() for e in _by_function(name, models[name], own)]
    return Verification(
        rule=rule,
        checks=checks,
        meters=meters,
        cautions=cautions,
        faults=faults,
        functions=functions,
        simulated=dataset.simulated,
    )
