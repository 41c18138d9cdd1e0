"""A leaflet's ranges, joined with what is already known of the model."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from msgspec import structs

from ..errors import InputError
from ..functions import DCV, FUNCTIONS
from ..spec.model import Jack, Spec
from .jacks import with_jacks
from .lines import LeafletRange, with_tops

_HEAD = ("model", "maker", "kind", "driver", "aliases", "dial", "overload", "input_ohms")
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
    notes: Sequence[str]

    @property
    def given(self) -> list[Section]:
        return [each for each in self.sections if each.given]


@dataclass(frozen=True)
class DraftOptions:
    """What is said of the leaflet's figures beside its table."""

    keep: bool = False
    """Whether a function that is given keeps its other ranges."""
    k: float | None = None
    four_wire: bool = False


def _keys(spec: Spec, names: Sequence[str]) -> dict[str, object]:
    return {name: getattr(spec, name) for name in names}


def head_of(spec: Spec) -> dict[str, object]:
    """What a known model keeps when its figures are replaced."""
    return _keys(spec, _HEAD)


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
    return replace(entry, used=structs.replace(entry.used, **traits))


def _given(
    entries: list[LeafletRange], old: Spec | None, wishes: DraftOptions, source: bool
) -> Section:
    function = entries[0].function
    about: dict[str, object] = {"k": wishes.k, "source": "Its leaflet, as typed in by its owner"}
    if old:
        about |= _keys(old, _TRAITS)
        entries = [_inheriting(each, old) for each in entries]
    if old and wishes.keep:
        names = {each.used.range for each in entries}
        about |= {
            "k": wishes.k or old.k,
            "source": f"Its owner's figures, and for ranges with another basis: {old.source}",
            "conditions": old.conditions,
            "unspecified": tuple(name for name in old.unspecified if name not in names),
        }
        entries += _kept(old, entries)
    if wishes.four_wire and function == "ohms":
        about["four_wire"] = True
    return Section(function, "standard", about, list(with_tops(entries, source)), given=True)


def _untouched(variants: Sequence[Spec], given: set[str]) -> Iterator[Section]:
    """The functions that are not given, as they are. Variants are chosen by those of DC volts."""
    reached = variants[:1] if DCV in given else variants
    found = {(e.function, e.variant): e for each in reached for e in each.functions.values()}
    for (function, name), spec in found.items():
        if function not in given:
            about = _keys(spec, _FIGURES + _TRAITS)
            yield Section(
                function, name, about, [LeafletRange(function, each) for each in spec.ranges]
            )


def _notes(section: Section, variants: Sequence[Spec], keep: bool) -> Iterator[str]:
    yield from (note for each in section.entries for note in each.notes)
    function = FUNCTIONS[section.function]
    if function.alternating and not section.about.get("least_share"):
        yield (
            "AC figures are taken to hold down to zero; if the leaflet says from 5 % of range, "
            "put `least_share = 0.05` in the file"
        )
    if not variants:
        return
    model, k = variants[0].model, variants[0].k
    old = {own.variant for each in variants if (own := each.functions.get(function.name))}
    if len(old) > keep:
        rest = "the other variants of " * keep
        yield f"this file replaces {rest}the spec of {function.title} that the {model} has now"
    if k and not section.about["k"]:
        yield f"your figures are taken as limits; if they are at k = {k:g} too, give --k {k:g}"


def draft(
    head: Mapping[str, object],
    entries: Sequence[LeafletRange],
    variants: Sequence[Spec],
    wishes: DraftOptions,
) -> Draft:
    """`variants` are those of the model, if it is known. It keeps each function not given."""
    old = variants[0].functions if variants else {}
    given = {each.function for each in entries}
    if DCV not in given | old.keys():
        raise InputError("a spec needs a range of DC volts, and none was given")
    if wishes.four_wire and "ohms" not in given:
        raise InputError("--four-wire is for ranges of resistance, and none was given")
    known = variants[0].jacks if variants else ()
    source = head.get("kind") == "source"
    sections = [
        _given([each for each in entries if each.function == name], old.get(name), wishes, source)
        for name in FUNCTIONS
        if name in given
    ]
    placed, jacks = with_jacks([e for each in sections for e in each.entries], known, source)
    sections = [
        replace(each, entries=[e for e in placed if e.function == each.function])
        for each in sections
    ]
    notes = [note for each in sections for note in _notes(each, variants, wishes.keep)]
    sections += _untouched(variants, given)
    sections.sort(key=lambda each: list(FUNCTIONS).index(each.function))
    return Draft(head, sections, jacks, jacks[len(known) :], list(dict.fromkeys(notes)))
