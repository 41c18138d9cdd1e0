"""The keys of specs and corrections as TOML, with a line for each range and each knot.

tomlkit would be no shorter, since it takes no `Decimal`, and a float would lose digits.
"""

from collections.abc import Mapping
from decimal import Decimal

from msgspec import Struct, structs

from ..files.toml import toml_string
from ..quantities import plain


def _value(value: object) -> str:
    if isinstance(value, str):
        return toml_string(value)
    if isinstance(value, Struct):
        return f"{{ {', '.join(filled_keys(structs.asdict(value)))} }}"
    if isinstance(value, tuple):
        if isinstance(value[0], Struct | tuple):
            return "[\n" + "".join(f"    {_value(each)},\n" for each in value) + "]"
        return f"[{', '.join(map(_value, value))}]"
    return plain(value) if isinstance(value, Decimal) else str(value).lower()


def keys_of(value: Struct, *names: str) -> dict[str, object]:
    return {name: getattr(value, name) for name in names}


def all_keys(keys: Mapping[str, object]) -> list[str]:
    return [f"{key} = {_value(value)}" for key, value in keys.items()]


def filled_keys(keys: Mapping[str, object]) -> list[str]:
    """Without those that are empty or zero, though a band may begin at 0 Hz."""
    return all_keys({k: v for k, v in keys.items() if v or (k == "from_hz" and v is not None)})
