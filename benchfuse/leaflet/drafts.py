"""A leaflet's ranges, joined with what is already known of the model."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from msgspec import structs

from ..cautions import Caution
from ..errors import InputError
from ..functions import DCV
from ..spec.model import Jack, Spec
from ..spec.writing import keys_of
from ..units import FUNCTIONS
from .jacks import with_jacks
from .lines import LeafletRange, with_tops

_FIGURES = ("k", "basis", "source", "conditions", "unspecified")
_TRAITS = ("least_share", "four_wire", "two_wire_ohms", "two_wire_volts")
_RANGE_TRAITS = (
    *("source_ohms", "load_ohms", "amps_per_volt", "burden_volts"),
    *("least", "jack", "dial", "test_amps"),
)
"""Traits are what a leaflet's table does not say, so they outlast the figures that it replaces."""


@dataclass(frozen=True)
class Section:
    """One variant of one function."""

    function: str
    variant: str
    about: Mapping[str, object]
    entries: Sequence[LeafletRange]
    given: bool = False
    """Whether the leaflet has a part in it."""


@dataclass(frozen=True)
class Draft:
    """A spec that is not yet written."""

    head: Mapping[str, object]
    """The keys at the top of the file."""
    sections: Sequence[Section]
    jacks: tuple[Jack, ...]
    new_jacks: tuple[Jack, ...]
    cautions: Sequence[Caution]

    @property
    def given(self) -> list[Section]:
        return [each for each in self.sections if each.given]


@dataclass(frozen=True, kw_only=True)
class DraftOptions:
    """What is said of the model beside the leaflet's table."""

    driver: str | None
    dial: bool
    calibrator: bool
    keep: bool
    """Whether a function that is given keeps its other ranges."""
    k: float | None
    four_wire: bool


def _kept(spec: Spec, entries: Sequence[LeafletRange]) -> list[LeafletRange]:
    """The ranges that are not given anew. They keep their basis and their top."""
    known = (
        structs.replace(each, basis=each.basis or spec.basis, max=each.full_scale)
        for each in spec.ranges
    )
    old = (LeafletRange(spec.function, each) for each in known)
    return [each for each in old if not any(map(each.clashes, entries))]


def _inheriting(entry: LeafletRange, old: Spec) -> LeafletRange:
    same = [each for each in old.ranges if each.range == entry.used.range]
    if entry.used.to_hz is None and any(each.to_hz for each in same):
        raise InputError(
            f"{entry.name} of {FUNCTIONS[old.function].title} has no frequency band, so it could "
            "never be used in place of the one that is known; give its band"
        )
    replaced = [each for each in same if entry.clashes(LeafletRange(old.function, each))] or same
    traits = {
        name: max(values)
        for name in _RANGE_TRAITS
        if not getattr(entry.used, name)
        and (values := [value for each in replaced if (value := getattr(each, name))])
    }
    return entry.changed(**traits)


def _given(
    entries: list[LeafletRange], old: Spec | None, options: DraftOptions, source: bool
) -> Section:
    function = entries[0].function
    about: dict[str, object] = {"k": options.k, "source": "Its leaflet, as typed in by its owner"}
    if old:
        about |= keys_of(old, *_TRAITS)
        entries = [_inheriting(each, old) for each in entries]
    if old and options.keep:
        names = {each.used.range for each in entries}
        about |= {
            "k": options.k or old.k,
            "source": f"Its owner's figures, and for ranges with another basis: {old.source}",
            "conditions": old.conditions,
            "unspecified": tuple(name for name in old.unspecified if name not in names),
        }
        entries += _kept(old, entries)
    if options.four_wire and FUNCTIONS[function].leads_add:
        about["four_wire"] = True
    return Section(function, "standard", about, with_tops(entries, source), given=True)


def _untouched(variants: Sequence[Spec], given: set[str]) -> Iterator[Section]:
    """The functions that are not given, as they are. Variants are chosen by those of DC volts."""
    reached = variants[:1] if DCV in given else variants
    found = {(e.function, e.variant): e for each in reached for e in each.functions.values()}
    for (function, name), spec in found.items():
        if function not in given:
            entries = [LeafletRange(function, each) for each in spec.ranges]
            yield Section(function, name, keys_of(spec, *_FIGURES, *_TRAITS), entries)


def _cautions(section: Section, variants: Sequence[Spec], keep: bool) -> Iterator[Caution]:
    yield from (caution for each in section.entries for caution in each.cautions)
    function = FUNCTIONS[section.function]
    if function.alternating and not section.about.get("least_share"):
        yield Caution("assumed-least-share")
    if not variants:
        return
    model, k = variants[0].model, variants[0].k
    old = {own.variant for each in variants if (own := each.functions.get(function.name))}
    if len(old) > (1 if keep else 0):
        yield Caution("replaces-spec", model=model, function=function.title, keep=keep)
    if k and not section.about["k"]:
        yield Caution("assumed-limits", k=k)


def draft(
    head: Mapping[str, object],
    entries: Sequence[LeafletRange],
    variants: Sequence[Spec],
    options: DraftOptions,
) -> Draft:
    """`variants` are those of the model, if it is known. It keeps each function not given."""
    old = variants[0].functions if variants else {}
    given = {each.function for each in entries}
    if DCV not in given | old.keys():
        raise InputError("a spec needs a range of DC volts, and none was given")
    if options.four_wire and not any(FUNCTIONS[name].leads_add for name in given):
        raise InputError("--four-wire is for ranges of resistance, and none was given")
    known = variants[0].jacks if variants else ()
    source = head.get("kind") == "source"
    sections = [
        _given([each for each in entries if each.function == name], old.get(name), options, source)
        for name in FUNCTIONS
        if name in given
    ]
    placed, jacks = with_jacks([e for each in sections for e in each.entries], known, source)
    sections = [
        replace(each, entries=[e for e in placed if e.function == each.function])
        for each in sections
    ]
    cautions = [caution for each in sections for caution in _cautions(each, variants, options.keep)]
    sections += _untouched(variants, given)
    sections.sort(key=lambda each: list(FUNCTIONS).index(each.function))
    return Draft(head, sections, jacks, jacks[len(known) :], list(dict.fromkeys(cautions)))
