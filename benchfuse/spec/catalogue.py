"""The spec files: those shipped, then the user's, which add to them or replace them."""

import os
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Literal

import msgspec
import platformdirs

from ..documents import parse_toml, read_text
from ..errors import InputError, unknown
from .model import Basis, Range, Spec, model_key

FUNCTION = "dcv"


class _Variant(msgspec.Struct, forbid_unknown_fields=True):
    ranges: Annotated[tuple[Range, ...], msgspec.Meta(min_length=1)]
    basis: Basis = "user"
    source: str = ""
    conditions: str = ""
    k: Annotated[float, msgspec.Meta(ge=1, le=10)] | None = None

    def __post_init__(self) -> None:
        if len({each.range for each in self.ranges}) < len(self.ranges):
            raise ValueError("a range is listed twice")


class _SpecFile(msgspec.Struct, forbid_unknown_fields=True):
    model: Annotated[str, msgspec.Meta(pattern=r"\w")]
    functions: dict[str, dict[str, _Variant]]
    format: Literal[1] = 1
    maker: str = ""
    kind: Literal["meter", "source"] = "meter"
    driver: str = "keyboard"
    aliases: tuple[str, ...] = ()
    dial: bool = False
    overload: str = ""
    input_ohms: Annotated[float, msgspec.Meta(gt=0)] | None = None

    def __post_init__(self) -> None:
        if not self.functions.get(FUNCTION):
            raise ValueError(f"there is no [functions.{FUNCTION}.NAME] table")

    def variants(self) -> Iterator[Spec]:
        for name, variant in self.functions[FUNCTION].items():
            yield Spec(
                model=self.model,
                maker=self.maker,
                kind=self.kind,
                driver=self.driver,
                aliases=self.aliases,
                dial=self.dial,
                overload=self.overload,
                input_ohms=Decimal(str(self.input_ohms)) if self.input_ohms else None,
                function=FUNCTION,
                variant=name,
                k=variant.k,
                basis=variant.basis,
                source=variant.source,
                conditions=variant.conditions,
                ranges=tuple(sorted(variant.ranges, key=lambda each: each.range)),
            )


def user_folder() -> Path:
    """Where the user's own spec files are looked for."""
    stated = os.environ.get("BENCHFUSE_SPECS")
    return Path(stated) if stated else platformdirs.user_config_path("benchfuse", False) / "specs"


def _load(folder: Path) -> dict[str, tuple[Spec, ...]]:
    models: dict[str, tuple[Spec, ...]] = {}
    for path in sorted(folder.iterdir()):
        if path.suffix.lower() == ".toml" and not path.name.startswith("."):
            file = parse_toml(read_text(path), str(path), _SpecFile)
            if model_key(file.model) in models:
                raise InputError(f"{path}: another file in that folder describes {file.model} too")
            models[model_key(file.model)] = tuple(file.variants())
    return models


@cache
def shipped() -> dict[str, tuple[Spec, ...]]:
    """The built-in models' variants."""
    return _load(Path(str(files("benchfuse_specs"))))


class Catalogue:
    """Every known model. A later folder replaces the models of an earlier one."""

    def __init__(self, folders: Iterable[Path | None] = ()) -> None:
        self._models: dict[str, tuple[Spec, ...]] = {}
        self._names: dict[str, str] = {}
        self._makers: set[str] = {""}
        self._add(shipped())
        usual = user_folder() if "BENCHFUSE_SPECS" in os.environ or user_folder().is_dir() else None
        for folder in filter(None, (usual, *folders)):
            if not folder.is_dir():
                raise InputError(f"the spec folder {folder} does not exist")
            self._add(_load(folder))

    def _add(self, models: dict[str, tuple[Spec, ...]]) -> None:
        for key, variants in models.items():
            # A file for "Fluke 8508A" replaces the 8508A, under all of its names.
            key = self._resolve(key) or key
            self._models[key] = variants
            self._makers.update(model_key(maker) for maker in variants[0].maker.split("/"))
            self._names[key] = key
            self._names.update((model_key(alias), key) for alias in variants[0].aliases)

    def _resolve(self, name: str) -> str | None:
        key = model_key(name)
        bare = (key.removeprefix(maker) for maker in sorted(self._makers, key=len))
        return next((self._names[each] for each in bare if each in self._names), None)

    def __contains__(self, name: str) -> bool:
        return self._resolve(name) is not None

    def __iter__(self) -> Iterator[tuple[Spec, ...]]:
        """Each model's variants, the default one first."""
        return iter(sorted(self._models.values(), key=lambda each: each[0].model))

    def variants(self, name: str) -> tuple[Spec, ...]:
        """A model's variants, the default one first."""
        key = self._resolve(name)
        if key is None:
            raise unknown("model", name, (each[0].model for each in self))
        return self._models[key]

    def find(self, name: str, variant: str | None = None) -> Spec:
        """The spec of a model, however its name is spelt."""
        variants = self.variants(name)
        for spec in variants:
            if variant is None or model_key(variant) == model_key(spec.variant):
                return spec
        raise unknown(f"{variants[0].model} variant", str(variant), (s.variant for s in variants))
