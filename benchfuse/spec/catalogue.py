"""The spec files: those shipped, then the user's, which add to them or replace them."""

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Annotated, Literal

import msgspec
import platformdirs

from ..errors import InputError, unknown
from ..files.text import read_text
from ..files.toml import parse_toml
from ..functions import DCV
from ..units import CURRENTS, FUNCTIONS
from .model import Basis, Jack, Range, Spec
from .names import maker_keys, model_key, new_command
from .writing import keys_of


class _VariantTable(msgspec.Struct, forbid_unknown_fields=True):
    ranges: Annotated[tuple[Range, ...], msgspec.Meta(min_length=1)]
    basis: Basis = "user"
    source: str = ""
    conditions: str = ""
    k: Annotated[float, msgspec.Meta(ge=1, le=10)] | None = None
    unspecified: tuple[Decimal, ...] = ()
    least_share: Decimal = Decimal(0)
    four_wire: bool = False
    two_wire_ohms: Decimal = Decimal(0)
    two_wire_volts: Decimal = Decimal(0)

    def __post_init__(self) -> None:
        shares = (self.least_share, self.two_wire_ohms / 1000, self.two_wire_volts)
        if not all(each.is_finite() and 0 <= each < 1 for each in shares):
            raise ValueError("`least_share` and the two-wire terms must be small positive numbers")
        if len({(each.range, each.from_hz, each.to_hz) for each in self.ranges}) < len(self.ranges):
            raise ValueError("a range is listed twice")
        if not all(name.is_finite() and 0 < name < 10**12 for name in self.unspecified):
            raise ValueError("`unspecified` lists the names of ranges, such as [1000]")


class _SpecFile(msgspec.Struct, forbid_unknown_fields=True):
    model: Annotated[str, msgspec.Meta(pattern=r"\w")]
    functions: dict[str, dict[str, _VariantTable]]
    format: Literal[1] = 1
    maker: str = ""
    kind: Literal["meter", "source"] = "meter"
    driver: str = "keyboard"
    aliases: tuple[str, ...] = ()
    dial: bool = False
    overload: str = ""
    input_ohms: Annotated[float, msgspec.Meta(gt=0)] | None = None
    jacks: tuple[Jack, ...] = ()

    def __post_init__(self) -> None:
        if not self.functions.get(DCV):
            raise ValueError(f"there is no [functions.{DCV}.NAME] table")
        for variant in self.functions[DCV].values():
            if any(each.to_hz is not None for each in variant.ranges):
                raise ValueError(f"a range of `{DCV}` takes no `from_hz` or `to_hz`")
        variants = [each for function in self.functions.values() for each in function.values()]
        used = {each.jack for variant in variants for each in variant.ranges}
        if len({each.name for each in self.jacks}) < len(self.jacks):
            raise ValueError("a jack is listed twice")
        for name in used - {"", *(each.name for each in self.jacks)}:
            raise ValueError(f"a range names the jack {name!r}, which `jacks` does not list")

    def _spec(self, function: str, name: str, others: tuple[Spec, ...] = ()) -> Spec:
        """The function's variant of that name, or else its first."""
        variants = self.functions[function]
        name = name if name in variants else next(iter(variants))
        keys = msgspec.structs.asdict(variants[name])
        keys["ranges"] = tuple(sorted(keys["ranges"], key=lambda e: (e.range, e.from_hz or 0)))
        keys |= keys_of(self, "model", "maker", "kind", "driver", "aliases", "dial", "overload")
        return Spec(
            input_ohms=Decimal(str(self.input_ohms)) if self.input_ohms else None,
            function=function,
            variant=name,
            jacks=self.jacks if function == DCV or function in CURRENTS else (),
            others=others,
            **keys,
        )

    def variants(self) -> Iterator[Spec]:
        """Those of DC volts, each with the other functions."""
        functions = [each for each in FUNCTIONS if each != DCV and self.functions.get(each)]
        for name in self.functions[DCV]:
            yield self._spec(DCV, name, tuple(self._spec(each, name) for each in functions))


def user_folder() -> Path:
    """Where the user's own spec files are looked for."""
    stated = os.environ.get("BENCHFUSE_SPECS")
    return Path(stated) if stated else platformdirs.user_config_path("benchfuse", False) / "specs"


def parse_spec(text: str, name: str) -> tuple[Spec, ...]:
    """The variants in the text of one spec file."""
    return tuple(parse_toml(text, name, _SpecFile).variants())


def _paths(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if path.suffix.lower() == ".toml" and not path.name.startswith("."):
            yield path


def spec_files(folder: Path) -> Iterator[tuple[Path, tuple[Spec, ...]]]:
    """Each spec file of a folder, with its variants."""
    for path in _paths(folder):
        yield path, parse_spec(read_text(path), str(path))


def without_figures(model: str, driver: str) -> Spec:
    """All of a calibrator's spec that it takes to switch it off."""
    return Spec(
        model=model,
        kind="source",
        driver=driver,
        function=DCV,
        variant="",
        basis="unconfirmed",
        source="",
        ranges=(),
    )


class _Names(msgspec.Struct, frozen=True):
    model: str
    maker: str = ""
    aliases: tuple[str, ...] = ()
    kind: str = "meter"
    driver: str = ""


_Variants = Callable[[], tuple[Spec, ...]]


def _head(text: str, name: str) -> _Names:
    return parse_toml(text.partition("\n[functions")[0].partition("\njacks")[0], name, _Names)


def _salvage(folder: Path) -> Iterator[tuple[_Names, _Variants]]:
    """The calibrators of a folder. Of one whose figures are broken, the driver is still known."""

    def variants(text: str, names: _Names) -> tuple[Spec, ...]:
        try:
            return parse_spec(text, "")
        except InputError:
            return (without_figures(names.model, names.driver),)

    with contextlib.suppress(OSError):
        for path in _paths(folder):
            with contextlib.suppress(InputError):
                names = _head(text := read_text(path), "")
                if names.kind == "source" and names.driver:
                    yield names, partial(variants, text, names)


def _load(folder: Path) -> list[tuple[_Names, _Variants]]:
    models: dict[str, tuple[_Names, _Variants]] = {}
    for path, variants in spec_files(folder):
        names = _Names(variants[0].model, variants[0].maker, variants[0].aliases)
        if model_key(names.model) in models:
            raise InputError(f"{path}: another file in that folder describes {names.model} too")
        models[model_key(names.model)] = names, partial(tuple, variants)
    return list(models.values())


@cache
def _built_in() -> list[tuple[_Names, _Variants]]:
    """Figures are parsed when first asked for, so that more models do not slow every start."""
    paths = sorted(Path(import_module("benchfuse_specs").__path__[0]).glob("[!.]*.toml"))
    return [
        (_head(text, name), cache(partial(parse_spec, text, name)))
        for name, text in ((str(path), read_text(path)) for path in paths)
    ]


def shipped() -> dict[str, tuple[Spec, ...]]:
    """The built-in models' variants."""
    return {model_key(names.model): variants() for names, variants in _built_in()}


class Catalogue:
    """Every known model. A later folder replaces the models of an earlier one."""

    def __init__(
        self,
        folders: Iterable[Path | None] = (),
        *,
        missing_ok: bool = False,
        broken_ok: bool = False,
    ) -> None:
        """With `broken_ok`, only calibrators are taken from the folders, as far as they can be."""
        self._models: dict[str, _Variants] = {}
        self._names: dict[str, str] = {}
        self._makers: dict[str, set[str]] = {}
        self._add(_built_in())
        usual = "BENCHFUSE_SPECS" in os.environ or os.path.isdir(user_folder())
        for folder in filter(None, (user_folder() if usual else None, *folders)):
            if os.path.isdir(folder):
                self._add(_salvage(folder) if broken_ok else _load(folder))
            elif not missing_ok:
                raise InputError(f"the spec folder {folder} does not exist")

    def _add(self, models: Iterable[tuple[_Names, _Variants]]) -> None:
        for names, variants in models:
            # A file for "Fluke 8508A" replaces the 8508A, under all of its names.
            key = self._resolve(names.model) or model_key(names.model)
            self._models[key] = variants
            self._makers.setdefault(key, set()).update(maker_keys(names.maker))
            self._names[key] = key
            self._names.update((model_key(alias), key) for alias in names.aliases)

    def _resolve(self, name: str) -> str | None:
        key = model_key(name)
        if key in self._names:
            return self._names[key]
        for maker in sorted(set().union(*self._makers.values())):
            found = self._names.get(key.removeprefix(maker))
            # A Fluke 856 is no Leader 856. A model that names no maker is sold by many.
            if found and (maker in self._makers[found] or not self._makers[found]):
                return found
        return None

    def __contains__(self, name: str) -> bool:
        return self._resolve(name) is not None

    def __iter__(self) -> Iterator[tuple[Spec, ...]]:
        """Each model's variants, the default one first."""
        models = (variants() for variants in self._models.values())
        return iter(sorted(models, key=lambda each: each[0].model))

    def _unknown(self, name: str) -> InputError:
        import difflib

        models = {spec.model.casefold(): spec for spec, *_ in self}
        error = unknown("model", name, (each.model for each in models.values()))
        nearest = difflib.get_close_matches(name.casefold(), models, n=1)
        stop, command = "" if nearest else ".", new_command(name)
        if nearest and models[nearest[0]].kind == "source":
            command += " --calibrator"
        return InputError(f"{error}{stop} If it is another, add it with `{command}`")

    def variants(self, name: str) -> tuple[Spec, ...]:
        """A model's variants, the default one first."""
        key = self._resolve(name)
        if key is None:
            raise self._unknown(name)
        return self._models[key]()

    def find(self, name: str, variant: str | None = None) -> Spec:
        """The spec of a model, however its name is spelt."""
        variants = self.variants(name)
        for spec in variants:
            if variant is None or model_key(variant) == model_key(spec.variant):
                return spec
        raise unknown(f"{variants[0].model} variant", str(variant), (s.variant for s in variants))
